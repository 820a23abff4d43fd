package loop

import (
	"context"
	"math"

	"github.com/spindmft/lab/spindmft/internal/onsite"
)

// replicas is the number of independent solutions whose scatter gives the
// sampling error. Each is self-consistent by itself, so the scatter includes
// what the loop makes of the noise.
const replicas = 16

// refine adds paths and time slices in stages, until the error is within the tolerance.
func (r *run) refine(ctx context.Context) (*Solution, error) {
	if r.Sampler != Quasi {
		r.paths = 2 * onsite.WarmUp
	}
	if r.Paths > 0 {
		r.paths = float64(r.Paths) / replicas
	}
	trouble := r.seedOrder(ctx)
	var solution *Solution
	for trouble == nil {
		var next *Solution
		if next, trouble = r.stage(ctx, solution == nil); next != nil {
			if solution = next; next.faded() && trouble == nil {
				r.Order, solution = Order{}, nil
				trouble = r.restart(ctx, pilotPaths)
				continue
			}
			if solution.Errors.Total <= r.Tol || r.Paths > 0 {
				return solution, nil
			}
		}
		if trouble == nil {
			trouble = r.enlarge(ctx, solution)
		}
	}
	if solution != nil {
		solution.Trouble = trouble
	} else if ctx.Err() == nil {
		solution = r.unsettled(trouble)
	}
	return solution, ctx.Err()
}

// restart measures the slope anew, after a change of the state, its grid or its order.
func (r *run) restart(ctx context.Context, paths float64) error {
	r.x = r.admit(r.x)
	if err := r.plan(ctx, r.Tol); err != nil {
		return err
	}
	_, err := r.linearize(ctx, paths)
	return err
}

// seedOrder makes the replicas start from some order where the pilot found
// next to none. No order is always a solution, so they would never leave it.
func (r *run) seedOrder(ctx context.Context) error {
	if r.Order.Kind == None || r.Holds(r.Order, r.x) {
		return nil
	}
	missing := 0.06*r.Spin - r.Order.Parameter(r.x)
	for i := range r.x {
		r.x[i].M[r.Order.Axis] += missing * float64(1-2*i)
	}
	// One plain step makes g fit the new moment.
	mapped, err := r.pilotMap(ctx, false)
	if err != nil {
		return err
	}
	r.x = mapped
	return r.restart(ctx, pilotPaths)
}

// critical reports whether the feedback is so nearly 1 that the cubic term of the
// map counts, and a slope holds only where it was measured.
func (r *run) critical() bool {
	return r.slope.growth > 0.99 || (r.Order.Kind != None && r.slope.growth > 0.8 && math.Abs(r.Order.Parameter(r.x)) < 0.15*r.Spin)
}

// faded reports whether all replicas have lost the order that they were allowed.
func (s *Solution) faded() bool {
	order := s.Value(s.Order.Parameter)
	// At the transition itself rounding hides an order of this size, as the residual is its cube.
	hidden := 5e-5 * s.Spin
	return s.Order.Kind != None && math.Abs(order.Value) <= 4*order.Err+hidden && order.Err < 0.002*s.Spin
}

// enlarge chooses the size of the next stage.
func (r *run) enlarge(ctx context.Context, s *Solution) error {
	// Work is worth doing only down to the error that no work removes.
	e, tol := s.Errors, max(r.Tol, 3*s.floor)
	if e.Total <= tol {
		return errFloor
	}
	// Noise in the step error must not pass for a reason to halve the step.
	step := max(e.TimeStep-3*s.stepNoise-0.15*e.Sampling, 0)
	if e.Sampling < 0.6*tol {
		step = e.TimeStep
	}
	coarse, target := step > 0.65*tol, 0.75*tol
	if !coarse {
		target = 0.75 * math.Sqrt(tol*tol-step*step)
	}
	refined := coarse && r.x.Slices() < onsite.MaxSlices
	if refined {
		r.x = r.x.resampled(2 * r.x.Slices())
		if err := r.restart(ctx, pilotPaths); err != nil {
			return err
		}
	} else if coarse && e.TimeStep > 0.9*tol && e.Sampling < e.TimeStep {
		return errGrid
	}
	// Quasi-random errors fall about as paths^−0.9, and a chain's as paths^−0.5.
	power := 2.0
	if r.Sampler == Quasi {
		power = 1 / 0.9
	}
	factor := math.Pow(e.Sampling/target, power)
	switch {
	case !refined:
		factor = max(factor, 1.6)
	case factor < 1:
		return nil
	}
	work := func(factor float64) float64 {
		one, _ := r.cost(r.Sampler, factor*r.paths)
		return replicas * one
	}
	for factor = min(factor, 1e9); 1.15*work(factor) > r.left(); factor *= 0.9 {
		if factor < 1.4 {
			return errBudget
		}
	}
	r.expected = r.spent + 1.1*work(factor)
	// A stage of a twelfth the size makes the last one's start and size right.
	if factor > 40 {
		factor = min(factor/12, 64)
	}
	r.paths *= factor
	return nil
}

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
