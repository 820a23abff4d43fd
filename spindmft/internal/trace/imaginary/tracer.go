package imaginary

import (
	"context"
	"math"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/sobol"
)

// Tracer turns a field into correlations. It serves all problems near the one that it
// was made for, and is safe for concurrent use.
type Tracer interface {
	// Trace averages over about this many paths.
	Trace(ctx context.Context, p Problem, paths float64, seed Seed) (Estimate, error)
	// Cost returns the work of one Trace, in time slices of the axial kernel, and the
	// number of paths that it really takes.
	Cost(p Problem, paths float64) (work float64, count int)
	// Floor returns the error of a result g that neither paths nor slices remove.
	Floor(p Problem, g Series) float64
}

// DefaultWork is the budget of one solution: one to two minutes on two cores.
const DefaultWork = 1e10

// Method is a kind of [Tracer].
type Method int

const (
	// Quasi is a [Plan]: quadrature over the static mode, and quasi-Monte Carlo over the
	// others. Only its result is smooth in the problem.
	Quasi Method = iota
	// Chain is the paper's Markov chain. The field must be real, with no frozen part, and
	// the spin without single-ion anisotropy.
	Chain
	// Direct draws independent paths from p[V] alone, with Z as their weight. It has the
	// limits of Chain, and is of use only to show why one needs better.
	Direct
)

// Tuned returns the options with what the method needs of the solver.
func (m Method) Tuned(o fixedpoint.Options) fixedpoint.Options {
	o.Decay, o.FirstSamples = 0, 0
	if m != Quasi {
		o.Decay, o.FirstSamples = 0.5, 2*warmUp
	}
	return o
}

// NewTracer returns the method's tracer for p. broken says that p is ordered spontaneously.
func (m Method) NewTracer(ctx context.Context, p Problem, demand fixedpoint.Demand, broken bool) (Tracer, error) {
	switch m {
	case Chain:
		return markov{}, nil
	case Direct:
		return independent{}, nil
	}
	// Near a transition the loop amplifies the quadrature's error too. The plan's own
	// margin covers a factor of 10.
	plan, err := NewPlan(ctx, p, demand.Tol*min(max(10*math.Abs(1-demand.Growth), 1e-4), 1))
	if err != nil {
		return nil, err
	}
	// Mirror images double the cost, which pays where the loop amplifies noise, and
	// where the moment is so small that its relative error matters.
	const strongFeedback, weakField = 0.85, 0.02
	if broken || demand.Growth > strongFeedback || p.Beta*p.Mean.Norm()*p.Spin < weakField {
		plan = plan.Mirrored(p)
	}
	return plan, nil
}

// Trace is [Sample] with about this many paths.
func (plan *Plan) Trace(ctx context.Context, p Problem, paths float64, seed Seed) (Estimate, error) {
	return Sample(ctx, p, plan.WithPaths(paths), seed)
}

// Cost returns that of [Plan.Trace].
func (plan *Plan) Cost(p Problem, paths float64) (float64, int) {
	sized := plan.WithPaths(paths)
	return sized.Work(p), sized.Paths()
}

// Floor adds the errors of rounding, of the quadrature, and of the normal numbers'
// variance, to which the fall of g is proportional.
func (plan *Plan) Floor(p Problem, g Series) float64 {
	floor := roundingFloor(p, g) + plan.Miss
	if !plan.still {
		floor += sobol.VarianceError * g[0].Plus(-1, g[g.Slices()/2]).Symmetric().MaxAbs()
	}
	return floor
}

// roundingFloor allows a few units in the last place for each slice.
func roundingFloor(p Problem, g Series) float64 { return 1e-15 * float64(g.Slices()) * p.Casimir() }
