package fixedpoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spindmft/lab/spindmft/stats"
)

// Ensemble is a state with its errors, held as variants of it. Any function of the
// state gets its errors by being evaluated on each.
type Ensemble[X any] struct {
	variants []X
	floor    float64
	// settled is false for a mere iterate.
	settled bool
}

// The places of the variants that follow the replicas, and the number of all.
const (
	MeanVariant = Replicas + iota
	GridVariant
	LoopVariant
	Variants
)

// Variants returns the replicas, then their mean, then the mean moved by the error of the
// grid and by that of the loop; and the error that every value has.
func (e Ensemble[X]) Variants() (variants []X, floor float64) { return e.variants, e.floor }

// NewEnsemble undoes [Ensemble.Variants]. It needs all [Variants].
func NewEnsemble[X any](variants []X, floor float64) Ensemble[X] {
	return Ensemble[X]{variants, floor, true}
}

// LeftOut returns the variants with each replica replaced by the mean of the others. A
// function too nonlinear for a single replica's noise is taken of these, for [Jackknife].
func LeftOut[X Vector[X]](e Ensemble[X]) []X {
	out := slices.Clone(e.variants)
	for i, x := range out[:Replicas] {
		out[i] = out[MeanVariant].Scaled(Replicas).Add(-1, x).Scaled(1. / (Replicas - 1))
	}
	return out
}

// Jackknife is [Ensemble.Curve] for a function that is known on the variants of [LeftOut].
// The means that leave a replica out scatter 15 times less than the replicas.
func Jackknife(floor float64, f func(variant int) []float64) stats.Curve {
	values := make([][]float64, Variants)
	for i := range values {
		values[i] = slices.Clone(f(i))
	}
	average := make([]float64, len(values[0]))
	for _, v := range values[:Replicas] {
		floats.AddScaled(average, 1./Replicas, v)
	}
	for _, v := range values[:Replicas] {
		floats.Sub(v, average)
		floats.AddScaledTo(v, values[MeanVariant], 1-Replicas, v)
	}
	return NewEnsemble(values, floor).Curve(func(v []float64) []float64 { return v })
}

// Derived returns the ensemble of f's values, for a function that is too dear to call twice.
func Derived[X, Y any](e Ensemble[X], f func(X) Y) Ensemble[Y] {
	out := Ensemble[Y]{make([]Y, len(e.variants)), e.floor, e.settled}
	for i, x := range e.variants {
		out.variants[i] = f(x)
	}
	return out
}

// Settled reports whether the loop came near enough to a solution to measure errors.
func (e Ensemble[X]) Settled() bool { return e.settled }

// Curve returns the values of f with their errors. Its Modes are one for each replica,
// then the grid's and the loop's. X is left empty.
func (e Ensemble[X]) Curve(f func(X) []float64) stats.Curve {
	values := Derived(e, f).variants
	// What is zero on all variants of a solution is so by symmetry, and exact. On a mere
	// iterate it may be zero for want of a step.
	nonZero := func(v []float64) bool { return floats.Norm(v, 1) != 0 }
	if n := len(values[0]); e.settled && !slices.ContainsFunc(values, nonZero) {
		return stats.Curve{Value: make([]float64, n), Err: make([]float64, n)}
	}
	return combine(values, e.floor)
}

// Value returns the value of f with its error.
func (e Ensemble[X]) Value(f func(X) float64) stats.Value {
	return e.Curve(func(x X) []float64 { return []float64{f(x)} }).Point(0)
}

// combine turns the values that something takes on each variant into a curve:
//
//	error² = (scatter of the replicas)²/16 + grid² + loop² + floor²
func combine(values [][]float64, floor float64) stats.Curve {
	// The grid's true error need not vanish where its estimate does, so every point gets
	// this share of the largest.
	const everywhere = 0.05
	n := len(values[0])
	c, _ := stats.FromReplicas(make([]float64, n), values[:Replicas]) // their number and length are right
	grid := floats.SubTo(make([]float64, n), values[GridVariant], values[MeanVariant])
	loop := floats.SubTo(make([]float64, n), values[LoopVariant], values[MeanVariant])
	c.X, c.Modes = nil, append(c.Modes, grid, loop)
	floor = math.Hypot(floor, everywhere*floats.Norm(grid, math.Inf(1)))
	for i, sampling := range c.Err {
		c.Err[i] = math.Sqrt(sampling*sampling + grid[i]*grid[i] + loop[i]*loop[i] + floor*floor)
	}
	return c
}

// Errors holds the largest error of any reported value, in total and by source. Grid
// is all that is neither sampling nor loop.
type Errors struct {
	Total, Sampling, Grid, Loop float64
	// step is the part of Grid that is not the interpolation's.
	step float64
}

// include takes in the errors of a curve with the Modes of [Ensemble.Curve].
func (e *Errors) include(c stats.Curve) {
	for i, total := range c.Err {
		var samplingSquared, loop float64
		if c.Modes != nil {
			for _, mode := range c.Modes[:Replicas] {
				samplingSquared += mode[i] * mode[i]
			}
			e.step, loop = max(e.step, math.Abs(c.Modes[Replicas][i])), math.Abs(c.Modes[Replicas+1][i])
		}
		e.Total, e.Sampling, e.Loop = max(e.Total, total), max(e.Sampling, math.Sqrt(samplingSquared)), max(e.Loop, loop)
		e.Grid = max(e.Grid, math.Sqrt(max(total*total-samplingSquared-loop*loop, 0)))
	}
}
