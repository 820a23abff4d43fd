package fixedpoint

import (
	"context"
	"math"
	"slices"
)

// deflation is Newton's method with the trivial solution divided out. Near a bifurcation
// the equation of the amplitude a is
//
//	a (δ − u a² + …) = 0
//
// Its slope vanishes with δ, and is swamped by the noise of δ. Divided by a it is linear
// in a², with the slope u, which every replica shares. So the unknowns here are a², the
// even part of the state, and the odd part over a. A step is written as the change of a
// state with the amplitude at, at which the Jacobian was measured.
type deflation[X Vector[X]] struct {
	Branch[X]
	jacobian[X]
	at float64
	// soft is the step that changes a² and keeps all other equations solved. Its amplitude is 1.
	soft X
}

// deflate measures the Jacobian of the divided equation: d(r/a) = (dr − r da/a)/a.
func (s *Search[X]) deflate(ctx context.Context, branch Branch[X], samples float64) (deflation[X], error) {
	d, probe := deflation[X]{Branch: branch, at: branch.Amplitude(s.x)}, *s
	// At a smaller amplitude the cubic term would be lost in the differences' error.
	if math.Abs(d.at) < ClearAmplitude {
		probe.x = s.moved(branch.Stretched(s.x, ClearAmplitude/math.Abs(d.at)), s.x.Scaled(0))
		d.at = branch.Amplitude(probe.x)
	}
	image, err := probe.linearize(ctx, samples)
	if err != nil {
		return d, err
	}
	// Noise that is not odd in a is no part of the slope.
	even, err := s.solver.evaluate(ctx, []job[X]{{f: s.smooth(), x: d.Stretched(probe.x, 0)}}, samples)
	if err != nil {
		return d, err
	}
	residual, j := d.odd(plus(image, -1, probe.x).Add(-1, even[0].Best)), probe.jacobian
	responses := slices.Clone(j.responses)
	for k, e := range j.directions {
		responses[k] = plus(responses[k], -d.Amplitude(e)/d.at, residual)
	}
	d.jacobian = newJacobian(j.directions, responses)
	d.soft = d.step(d.Displaced(s.x.Scaled(0), 1))
	d.soft = d.soft.Scaled(1 / d.Amplitude(d.soft))
	return d, nil
}

func (d deflation[X]) odd(x X) X { return plus(x, -1, d.Stretched(x, 0)) }

// stepFrom returns the step for a residual at x.
func (d deflation[X]) stepFrom(x, residual X) X {
	return d.step(d.Stretched(residual, d.at/d.Amplitude(x)))
}

// squareGain returns what a step adds to a².
func (d deflation[X]) squareGain(step X) float64 { return 2 * d.at * d.Amplitude(step) }

// change returns what a step from x does to a state whose amplitude has this size. The
// size itself grows by gain.
func (d deflation[X]) change(x, step X, size, gain float64) X {
	shape := d.odd(x).Scaled(1 / d.Amplitude(x))
	rest := d.Stretched(plus(step, -d.Amplitude(step), shape), size/math.Abs(d.at))
	return rest.Add(math.Copysign(1, d.at)*gain, shape)
}

// arrival returns where a step from x leads, if the amplitude is then given this size.
func (d deflation[X]) arrival(x, step X, size float64) X {
	now := math.Abs(d.Amplitude(x))
	step = plus(step, (size*size-now*now-d.squareGain(step))/(2*d.at), d.soft)
	return plus(x, 1, d.change(x, step, size, size-now))
}
