package closure

import (
	"context"
	"math"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
	"github.com/spindmft/lab/spindmft/internal/trace/imaginary"
	"github.com/spindmft/lab/spindmft/stats"
)

// Sampling says how the tracer averages, and where g is wanted.
type Sampling struct {
	Method imaginary.Method
	Seed   uint64
	// Points is the number of equidistant times.
	Points int
}

// equation is a system's self-consistency, as package fixedpoint needs it.
type equation struct {
	System
	Sampling
}

// orderedEquation is that of a system with spontaneous order.
type orderedEquation struct{ equation }

var (
	_ fixedpoint.Linearizable[State] = equation{}
	_ fixedpoint.Bounded[State]      = equation{}
	_ fixedpoint.Adaptive[State]     = equation{}
	_ fixedpoint.Branch[State]       = orderedEquation{}
	_ fixedpoint.Jagged[State]       = chainFeedback{}
)

func newEquation(sys System, sampling Sampling) fixedpoint.Problem[State] {
	if sys.Order.Kind == None {
		return equation{sys, sampling}
	}
	return orderedEquation{equation{sys, sampling}}
}

func (e equation) Map(ctx context.Context, x State, demand fixedpoint.Demand) (fixedpoint.Map[State], error) {
	smooth, err := e.newFeedback(ctx, imaginary.Quasi, x, demand)
	if err != nil || e.Method == imaginary.Quasi {
		return smooth, err
	}
	chain, err := e.newFeedback(ctx, e.Method, x, demand)
	return chainFeedback{chain, smooth}, err
}

func (equation) Refined(x State) (State, bool) {
	return x.resampled(2 * x.Slices()), x.Slices() < imaginary.MaxSlices
}

func (e equation) Adapted(x State, tol float64) State {
	slices := 0
	for i := range x {
		slices = max(slices, e.site(x, i).SlicesFor(tol))
	}
	return x.resampled(slices)
}

func (e equation) Reported(all fixedpoint.Ensemble[State]) (curves []stats.Curve) {
	for i := range e.Order.spins() {
		spin := fixedpoint.Derived(all, func(x State) imaginary.Moments { return x[i].Moments() })
		curves = append(curves, imaginary.Reported(spin, e.Points)...)
	}
	return curves
}

// Directions returns what feeds back strongly: m, the spread, and the lowest polynomials
// in τ of each component of G that the symmetry allows.
func (e equation) Directions(x State) (directions []State) {
	add := func(fill func(*Spin)) {
		for i := range x {
			direction := x.zero()
			fill(&direction[i])
			directions = append(directions, direction)
		}
	}
	addPower := func(component tensor.Mat, power float64) {
		add(func(s *Spin) {
			for l := range s.G {
				s.G[l] = component.Scale(math.Pow(2*float64(l)/float64(s.G.Slices())-1, power))
			}
		})
	}
	symmetry := e.symmetry()
	if e.JL != 0 || (e.Quenched && e.JQ != 0) {
		for _, axis := range symmetry.Axes() {
			add(func(s *Spin) { s.M = axis })
		}
	}
	if e.JQ == 0 {
		return directions
	}
	for _, component := range symmetry.Real() {
		addPower(component, 0)
		addPower(component, 2)
		// What needs a fine grid is far from a parabola.
		if x.Slices() > 2*imaginary.MinSlices {
			addPower(component, 4)
		}
		// A spread that the symmetry holds at zero stays there, up to rounding.
		if math.Abs(x[0].Spread.Dot(component)) > 1e-9 {
			add(func(s *Spin) { s.Spread = component })
		}
	}
	if e.Complex {
		for _, component := range symmetry.Imaginary() {
			addPower(component, 1)
		}
	}
	return directions
}

func (e equation) Move(x, step State) State { return e.constrained(x.Scaled(1).Add(1, step)) }

func (e equation) Relative(change State) float64 {
	vectors, matrices := change.extent()
	return max(vectors/e.Spin, matrices/(e.Spin*e.Spin))
}

func (e equation) Largest() float64 { return max(e.Spin, e.Spin*e.Spin) }

// constrained restores, in place, what a linear step breaks in second order:
//
//	|m| ≤ S      Σ_a g^aa(0) = S(S+1)      Re g^ab(0) = δ_ab/4 for spin 1/2
func (sys System) constrained(x State) State {
	for i := range x {
		s := &x[i]
		if length := s.M.Norm(); length > sys.Spin {
			s.M = s.M.Scale(sys.Spin / length)
		}
		equalTime := s.G[0].Symmetric().Plus(1, s.Q())
		missing := tensor.Identity().Scale((sys.Casimir() - equalTime.Trace()) / 3)
		if sys.Spin == 0.5 {
			missing = tensor.Identity().Scale(0.25).Plus(-1, equalTime)
		}
		for l := range s.G {
			s.G[l].Add(1, &missing)
		}
	}
	return x
}

func (e orderedEquation) Amplitude(x State) float64 { return e.Order.Parameter(x) / e.Spin }

func (e orderedEquation) Displaced(x State, amplitude float64) State {
	x = x.Scaled(1)
	for i := range x {
		x[i].M[e.Order.Axis] += sign(i) * amplitude * e.Spin
	}
	return x
}

func (e orderedEquation) Stretched(x State, f float64) State {
	return x.Scaled((1+f)/2).Add((1-f)/2, e.Order.reversed(x))
}

func (e orderedEquation) Trunk(x State) (fixedpoint.Problem[State], State) {
	e.Order = Order{}
	return e.equation, e.admit(x)
}
