package loop

import (
	"context"
	"math"
)

// newJobs returns one job for each replica, with random numbers not used before.
func (r *run) newJobs(sys System) []job {
	jobs := make([]job, replicas)
	for i := range jobs {
		jobs[i] = job{sys, r.x, r.streams + 1 + uint64(i)}
	}
	return jobs
}

// stage iterates all replicas side by side, from the present state. With an error
// it returns the last finished round, if there is one.
func (r *run) stage(ctx context.Context, first bool) (*Solution, error) {
	const maxRounds = 400
	if err := r.plan(ctx, r.Tol); err != nil {
		return nil, err
	}
	jobs := r.newJobs(r.System)
	r.streams += replicas
	// A chain's result is no smooth function of the field: it gets one Newton step.
	plain := r.Plain && r.Sampler == Quasi
	var solution *Solution
	last, slow := 0.0, 0
	for round := 1; ; round++ {
		outcomes, err := r.evaluate(ctx, r.Sampler, r.paths, jobs)
		if err != nil {
			return solution, err
		}
		residuals, steps := make([]State, replicas), make([]State, replicas)
		length := 0.0
		for i, o := range outcomes {
			residuals[i] = o.best.plus(-1, jobs[i].x)
			if steps[i] = residuals[i]; !plain && !r.isolated() {
				steps[i] = r.limited(r.slope.step(residuals[i]), maxMove/3)
			}
			jobs[i].x = r.moved(jobs[i].x, steps[i])
			length = math.Hypot(length, steps[i].size()/math.Sqrt(replicas))
		}
		r.measureRate(round, length, last, plain, first)
		remainder := r.rate / (1 - r.rate)
		solution = r.newSolution(jobs, outcomes, mean(steps).scaled(remainder))
		r.x, last = solution.Mean, length
		r.record(mean(residuals).size(), solution.Paths)

		// The mean must be in place, and each replica near enough for an honest scatter.
		sampling := solution.Errors.Sampling
		settled := solution.Errors.Loop <= 0.25*max(r.Tol, sampling) && remainder*length <= max(0.5*sampling, 0.01*r.Tol)
		// Only a second round measures the rate. A weak feedback can do without.
		unmeasured := first && round == 1 && (sampling > r.Tol || r.slope.growth > 0.8)
		if (settled && !unmeasured) || length < 1e-14 || r.Sampler != Quasi || r.isolated() || round == maxRounds {
			return solution, nil
		}
		if (round > 1 || r.critical()) && r.rate > 0.3 && !plain {
			// Replicas that lie too far apart to share a slope need more paths.
			if slow++; slow > 4 && sampling > r.Tol || slow > 40 {
				return solution, nil
			}
			if _, err := r.linearize(ctx, r.paths); err != nil {
				return solution, err
			}
		}
	}
}

// measureRate updates the factor by which a round shrinks the distance to the solution.
func (r *run) measureRate(round int, length, last float64, plain, first bool) {
	switch {
	case r.isolated():
		r.rate = 0
	case plain:
		r.rate = min(max(r.slope.radius, 0.02), 0.9999)
	case r.Sampler != Quasi:
		r.rate = 0.1
	case r.critical():
		// Newton's method shrinks a cubic's distance to its root by 2/3.
		r.rate = 2. / 3
		if round > 2 && last > 1e-13 {
			r.rate = min(max(length/last, r.rate), 0.95)
		}
	case round > 1 && last > 1e-13:
		r.rate = min(max(length/last, 0.005), 0.95)
	case first:
		r.rate = min(max(r.rate, 0.05), 0.95)
	}
}
