package fixedpoint

import (
	"fmt"
	"slices"

	"github.com/spindmft/lab/spindmft/stats"
)

// Solution is a fixed point with all that its errors need.
type Solution[X any] struct {
	Ensemble[X]
	// Problem is the one that was solved: the trunk, if a [Branch] did not hold.
	Problem Problem[X]
	Mean    X
	Errors  Errors
	// Samples is the number in one pass of all replicas.
	Samples int
	// Growth is the Jacobian's largest eigenvalue, as last measured. Above 1 the solution is unstable.
	Growth float64
	// Trouble says why the tolerance was not reached, and is nil if it was.
	Trouble error

	// gapNoise is the sampling error of the grid's, and size what each replica was asked for.
	gapNoise, size float64
	// faded says that a [Branch] does not hold, and atBifurcation that the noise hides whether it does.
	faded, atBifurcation bool
}

// gridGap returns the mean of Rough − Best, and its noise.
func gridGap[X Vector[X]](images []Image[X]) (X, float64) {
	gaps := make([]X, len(images))
	for i, image := range images {
		gaps[i] = plus(image.Rough, -1, image.Best)
	}
	return meanAndNoise(gaps)
}

// newEnsemble returns that of the replicas, whose mean may be off by grid and by loop.
func (s *Search[X]) newEnsemble(replicas []X, grid, loop X) (Ensemble[X], X) {
	centre := mean(replicas)
	all := slices.Concat(replicas, []X{s.moved(centre, centre.Scaled(0)), s.moved(centre, grid), s.moved(centre, loop)})
	return Ensemble[X]{variants: all, floor: s.f.Floor(centre), settled: true}, centre
}

func (s *Search[X]) newSolution(replicas []X, grid, loop X) *Solution[X] {
	_, count := s.f.Cost(s.samples)
	solution := &Solution[X]{Problem: s.problem, Samples: Replicas * count, Growth: s.jacobian.growth, size: s.samples}
	solution.Ensemble, solution.Mean = s.newEnsemble(replicas, grid, loop)
	for _, c := range s.problem.Reported(solution.Ensemble) {
		solution.Errors.include(c)
	}
	return solution
}

// unsettled returns the present state, with errors as large as a state can be.
func (s *Search[X]) unsettled() *Solution[X] {
	largest := 1.0
	if bounded, ok := s.problem.(Bounded[X]); ok {
		largest = bounded.Largest()
	}
	return &Solution[X]{
		Ensemble: Ensemble[X]{variants: slices.Repeat([]X{s.x}, Variants), floor: largest},
		Problem:  s.problem, Mean: s.x, Errors: Errors{Total: largest, Loop: largest}, size: s.samples,
	}
}

// Outcome says whether the tolerance was reached, and why not.
func (s *Solution[X]) Outcome() stats.Outcome {
	switch {
	case s.Trouble == nil:
		return stats.Stopped(stats.Converged)
	case !s.Settled():
		return stats.Stopped(stats.NotReached, fmt.Sprintf("no solution was reached, and the values are only the last iterate: %v", s.Trouble))
	}
	return stats.Stopped(stats.NotReached, fmt.Sprintf("the tolerance was not reached, and the error is %.1e: %v", s.Errors.Total, s.Trouble))
}

// Interrupted is the outcome of a cancelled computation, which may have no estimate yet.
func Interrupted(estimated bool) stats.Outcome {
	if estimated {
		return stats.Stopped(stats.Interrupted)
	}
	return stats.Stopped(stats.Interrupted, "it was stopped before its first estimate, so it holds no values")
}
