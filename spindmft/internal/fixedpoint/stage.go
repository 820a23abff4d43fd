package fixedpoint

import (
	"cmp"
	"context"
	"math"
)

const (
	// maxRounds lets plain iteration settle at a rate of 0.97.
	maxRounds = 400
	// Slow rounds mean that the replicas lie too far apart to share a Jacobian. After a
	// few, more samples are the better cure, unless the error is small enough already.
	fewSlowRounds, manySlowRounds = 4, 40
)

// stage iterates all replicas side by side from the present state, each with its
// random numbers fixed. With an error it returns the last round that it finished, if any.
func (s *Search[X]) stage(ctx context.Context, first bool) (solution *Solution[X], err error) {
	if err := s.layOut(ctx, s.solver.Tol); err != nil {
		return nil, err
	}
	replicas := s.solver.newReplicas(s.f, s.x)
	if _, jagged := s.f.(Jagged[X]); jagged {
		return s.singleRound(ctx, replicas)
	}
	lastLength, slowRounds := 0.0, 0
	for number := 1; number <= maxRounds; number++ {
		if branch, ok := s.nearBifurcation(); ok {
			pooled, err := s.pooledStage(ctx, branch, replicas)
			return cmp.Or(pooled, solution), err
		}
		r, err := s.advance(ctx, replicas, s.solver.Plain)
		if err != nil {
			return solution, err
		}
		s.rounds = number
		s.rate = s.convergenceRate(number, first, r.length, lastLength)
		solution, lastLength = s.conclude(r), r.length

		// Only a second round measures the rate. A weak feedback can do without.
		guessed := first && number == 1 && (solution.Errors.Sampling > s.solver.Tol || s.jacobian.growth > strongGrowth)
		if r.length < rounding || (s.settled(solution, r.length) && !guessed) {
			break
		}
		if (number == 1 && !s.critical()) || s.rate <= slowRate || s.solver.Plain {
			continue
		}
		if slowRounds++; slowRounds > manySlowRounds || (slowRounds > fewSlowRounds && solution.Errors.Sampling > s.solver.Tol) {
			break
		}
		if _, err := s.linearize(ctx, s.samples); err != nil {
			return solution, err
		}
	}
	return solution, nil
}

// singleRound is the stage of a jagged map, whose noise would swamp a second step.
func (s *Search[X]) singleRound(ctx context.Context, replicas []job[X]) (*Solution[X], error) {
	r, err := s.advance(ctx, replicas, false)
	if err != nil {
		return nil, err
	}
	s.rate = 0.1 // what a Jacobian from the pilot leaves, generously
	return s.conclude(r), nil
}

// round is one step of all replicas.
type round[X any] struct {
	images []Image[X]
	// states are the replicas after their steps.
	states, residuals, steps []X
	// length is the steps' root mean square size.
	length float64
}

// advance moves each replica by one step.
func (s *Search[X]) advance(ctx context.Context, replicas []job[X], plain bool) (r round[X], err error) {
	if r.images, err = s.solver.evaluate(ctx, replicas, s.samples); err != nil {
		return r, err
	}
	for i, image := range r.images {
		residual := plus(image.Best, -1, replicas[i].x)
		step := residual
		if !plain {
			step = s.limited(s.jacobian.step(residual), longestStep/3)
		}
		replicas[i].x = s.moved(replicas[i].x, step)
		r.states, r.residuals, r.steps = append(r.states, replicas[i].x), append(r.residuals, residual), append(r.steps, step)
		r.length = math.Hypot(r.length, step.Size()/math.Sqrt(Replicas))
	}
	return r, nil
}

// toCome is the sum of all further steps, in units of the last: rate + rate² + ….
func toCome(rate float64) float64 { return rate / (1 - rate) }

// conclude returns the solution after a round, and continues from its mean.
func (s *Search[X]) conclude(r round[X]) *Solution[X] {
	gap, noise := gridGap(r.images)
	solution := s.newSolution(r.states, s.jacobian.solve(gap, 0), mean(r.steps).Scaled(toCome(s.rate)))
	solution.gapNoise, solution.faded, s.x = noise, solution.lostAmplitude(), solution.Mean
	s.solver.record(Pass[X]{s.x, mean(r.residuals).Size(), solution.Samples})
	return solution
}

// settled reports whether the mean is in place, and each replica so near its own
// solution that their scatter is honest.
func (s *Search[X]) settled(solution *Solution[X], length float64) bool {
	tol, sampling := s.solver.Tol, solution.Errors.Sampling
	// A quarter adds 3 % in quadrature. Half an error of the mean is an eighth of a replica's.
	return solution.Errors.Loop <= max(tol, sampling)/4 && toCome(s.rate)*length <= max(sampling/2, tol/100)
}

// convergenceRate returns the factor by which a round shrinks the distance to the solution.
func (s *Search[X]) convergenceRate(number int, first bool, length, lastLength float64) float64 {
	const (
		slowest = 0.95   // a ratio of two steps cannot tell slower rates apart
		cubic   = 2. / 3 // of Newton's method at a triple root
		// The fastest rates to believe: of an eigenvalue, of two steps, and of the pilot's.
		fastestPlain, fastestMeasured, fastestPilot = 0.02, 0.005, 0.05
	)
	measurable := number > 1 && lastLength > 10*rounding
	switch {
	case s.solver.Plain:
		return min(max(s.jacobian.radius, fastestPlain), 0.9999)
	case s.critical() && measurable && number > 2:
		return min(max(length/lastLength, cubic), slowest)
	case s.critical():
		return cubic
	case measurable:
		return min(max(length/lastLength, fastestMeasured), slowest)
	case first:
		return min(max(s.rate, fastestPilot), slowest)
	}
	return s.rate
}
