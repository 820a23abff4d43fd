// Package fixedpoint solves x = F(x) for a map F that is known only through
// sampling, on a grid, and says how far the answer can be trusted. It knows no physics.
//
// Sixteen replicas solve the equation side by side, each with random numbers of its
// own. Their scatter is the sampling error, as the feedback has amplified it. Samples
// are added and the grid is refined until the error is within the tolerance.
//
//	[Solver.Solve]    keeps each replica's random numbers fixed, and takes Newton steps.
//	                  F must be smooth in x for fixed random numbers.
//	[Solver.Relax]    draws fresh numbers for each pass, and averages. F must contract.
//	[Solver.Average]  is for an F that does not depend on x.
//
// A [Problem] is all that they need. [Linearizable], [Bounded], [Adaptive] and [Branch]
// are optional.
package fixedpoint

import (
	"context"

	"github.com/spindmft/lab/spindmft/stats"
)

// Problem is the equation x = F(x).
type Problem[X any] interface {
	// Map lays F out for states near x, on the grid of x.
	Map(ctx context.Context, x X, demand Demand) (Map[X], error)
	// Refined returns x on the next finer grid, or false if there is none.
	Refined(x X) (X, bool)
	// Reported returns the values whose errors the tolerance bounds. They come from
	// [Ensemble.Curve], and may have been transformed since with their Modes.
	Reported(e Ensemble[X]) []stats.Curve
}

// Demand says how well a [Map] must be laid out.
type Demand struct {
	// Tol is the error that the layout's own should lie well below.
	Tol float64
	// Growth is the largest eigenvalue of the Jacobian, or 0 if none is known. Errors
	// of F reach the solution magnified by 1/(1 − Growth).
	Growth float64
}

// Map estimates F. It must be safe for concurrent use.
type Map[X any] interface {
	// Apply estimates F(x) from about this many samples. One stream always gives the
	// same random numbers, and different streams independent ones. It leaves x as it is.
	Apply(ctx context.Context, x X, samples float64, stream uint64) (Image[X], error)
	// Cost returns the work of one Apply, in the units of [Options.Work], and the
	// number of samples that it really takes.
	Cost(samples float64) (work float64, count int)
	// Floor returns the error at x that neither samples nor a finer grid remove.
	Floor(x X) float64
}

// Image is an estimate of F(x).
type Image[X any] struct {
	// Best is extrapolated to a vanishing grid step, and Rough one order less far.
	// Their difference bounds the error of the step.
	Best, Rough X
}

// Jagged is a [Map] that is not smooth in x even for a fixed stream, such as a Markov
// chain. Each replica then takes a single Newton step.
type Jagged[X any] interface {
	// Smooth returns another estimate of the same F, which finds the solution's place
	// and the Jacobian.
	Smooth() Map[X]
}

// Linearizable is a [Problem] for Newton's method. Without it the steps are plain, and
// the grid's error is not magnified by the feedback.
type Linearizable[X any] interface {
	// Directions returns a few independent vectors that span the strong feedback at x.
	// Each costs one Apply of the pilot's size.
	Directions(x X) []X
}

// Bounded is a [Problem] whose states obey constraints, or are not of order 1.
type Bounded[X any] interface {
	// Move returns x + step as a new vector, with the constraints restored.
	Move(x, step X) X
	// Relative returns the size of a change, as a share of the largest state's.
	Relative(change X) float64
	// Largest bounds every reported value. It is the error of an iterate that is no solution.
	Largest() float64
}

// Adaptive is a [Problem] whose grid should follow the state while it is still far
// from the solution. [Vector.Dot] must then accept a vector on another grid.
type Adaptive[X any] interface {
	// Adapted returns x on a grid that suits it and the tolerance.
	Adapted(x X, tol float64) X
}

// Branch is a [Problem] beyond a pitchfork bifurcation: F is odd in an amplitude, so
// that amplitude 0 always solves it, and the solution sought has another.
type Branch[X any] interface {
	// Amplitude is linear in x, and at most 1 in size.
	Amplitude(x X) float64
	// Displaced returns x with this much added to its amplitude.
	Displaced(x X, amplitude float64) X
	// Stretched returns x with all that is odd in the amplitude multiplied by f.
	Stretched(x X, f float64) X
	// Trunk returns the problem that is held at amplitude 0, and x as a state of it.
	Trunk(x X) (Problem[X], X)
}
