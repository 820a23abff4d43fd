package closure

import (
	"context"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
	"github.com/spindmft/lab/spindmft/internal/trace/imaginary"
)

// Solver solves systems one after another, on one budget.
type Solver struct {
	fixedpoint.Solver[State]
	Sampling
}

// Solution is a self-consistent state of a system.
type Solution struct {
	// System has the order that the solution holds.
	System
	*fixedpoint.Solution[State]
	// Metastable says that another order has a lower free energy.
	Metastable bool
}

// Spins returns the ensemble of what pick takes from each state.
func (s *Solution) Spins(pick func(State) Spin) fixedpoint.Ensemble[imaginary.Moments] {
	return fixedpoint.Derived(s.Ensemble, func(x State) imaginary.Moments { return pick(x).Moments() })
}

// Solve finds the solution in whichever of the orders is stable against the others and has the
// lowest free energy, or without order if none holds. A start, unless it is nil, keeps its own branch for as
// long as no small disturbance grows.
//
// If the tolerance is out of reach, the solution says why. On cancellation it is
// the last one with errors, which may be nil.
func (s *Solver) Solve(ctx context.Context, sys System, orders []Order, start State) (*Solution, error) {
	s.Options = s.Method.Tuned(s.Options)
	if sys.JQ == 0 && sys.JL == 0 {
		return newSolution(s.Average(ctx, equation{sys, s.Sampling}, sys.startFrom(ctx, start)))
	}
	chosen, metastable, err := s.chooseBranch(ctx, sys, orders, start)
	if err != nil {
		return nil, err
	}
	solution, err := newSolution(chosen.Refine(ctx))
	if solution != nil {
		solution.Metastable = metastable
	}
	return solution, err
}

func newSolution(found *fixedpoint.Solution[State], err error) (*Solution, error) {
	if found == nil {
		return nil, err
	}
	if ordered, ok := found.Problem.(orderedEquation); ok {
		return &Solution{System: ordered.System, Solution: found}, err
	}
	return &Solution{System: found.Problem.(equation).System, Solution: found}, err
}

// startFrom returns what the symmetry allows of start, or of a guess if that is nil.
func (sys System) startFrom(ctx context.Context, start State) State {
	if start == nil {
		start = sys.guess(ctx)
	}
	return sys.admit(start)
}

// fullyOrdered returns classical spins along the order, or in a ferromagnet along the field.
func (sys System) fullyOrdered() State {
	x := make(State, sys.Order.spins())
	for i := range x {
		x[i].G = make(imaginary.Series, imaginary.MinSlices+1)
		if sys.JL*sys.Applied.Dot(sys.Exchange.Times(sys.Applied)) < 0 {
			x[i].M = sys.Applied.Scale(-sys.Spin / sys.Applied.Norm())
		}
		if sys.Order.Kind != None {
			x[i].M[sys.Order.Axis] = sign(i) * sys.Spin
		}
	}
	return x
}

// guess returns spins in the static field of fully ordered neighbours. If that fails it
// returns the neighbours, and the loop meets and reports the same trouble.
func (sys System) guess(ctx context.Context) State {
	sys.JQ, sys.Noise = 0, tensor.Vec{}
	x, slices := sys.fullyOrdered(), 0
	for i := range x {
		slices = max(slices, sys.site(x, i).FewestSlices())
	}
	x = x.resampled(slices)
	static, err := equation{System: sys}.newFeedback(ctx, imaginary.Quasi, x, fixedpoint.Demand{Tol: 1})
	if err != nil {
		return x
	}
	image, err := static.Apply(ctx, x, 1, 0)
	if err != nil {
		return x
	}
	return image.Best
}
