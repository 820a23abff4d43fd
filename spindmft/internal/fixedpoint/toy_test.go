package fixedpoint_test

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/seeds"
	"github.com/spindmft/lab/spindmft/stats"
)

type floats = fixedpoint.Floats

// toy is x = exact(x + t) + noise/√samples + bias·step⁴, in one dimension. The state's
// second element is the step of its grid.
type toy struct {
	exact          func(x float64) float64
	noise, bias, t float64
	finest         float64
	// gainNoise is like noise, but multiplies the map, and so keeps it odd.
	gainNoise float64
	seed      uint64
}

func at(x float64) floats { return floats{x, 1} }

func (p toy) Map(context.Context, floats, fixedpoint.Demand) (fixedpoint.Map[floats], error) {
	return p, nil
}

func (p toy) Refined(x floats) (floats, bool) { return floats{x[0], x[1] / 2}, x[1] > p.finest }

func (toy) Reported(e fixedpoint.Ensemble[floats]) []stats.Curve {
	return []stats.Curve{e.Curve(func(x floats) []float64 { return x[:1] })}
}

func (p toy) Apply(_ context.Context, x floats, samples float64, stream uint64) (fixedpoint.Image[floats], error) {
	draw := rand.New(seeds.Stream(p.seed, stream)).NormFloat64() / math.Sqrt(samples)
	value := p.exact(x[0]+p.t)*(1+p.gainNoise*draw) + p.noise*draw
	miss := p.bias * math.Pow(x[1], 4)
	return fixedpoint.Image[floats]{Best: floats{value + miss/4, x[1]}, Rough: floats{value + 1.25*miss, x[1]}}, nil
}

func (toy) Cost(samples float64) (float64, int) { return samples, int(samples) }
func (toy) Floor(floats) float64                { return 1e-15 }
func (toy) Directions(floats) []floats          { return []floats{{1, 0}} }

// pitchfork seeks the solution of an odd toy away from zero.
type pitchfork struct{ toy }

func (pitchfork) Amplitude(x floats) float64           { return x[0] }
func (pitchfork) Displaced(x floats, a float64) floats { return floats{x[0] + a, x[1]} }
func (pitchfork) Stretched(x floats, f float64) floats { return floats{f * x[0], x[1]} }

func (pitchfork) Trunk(x floats) (fixedpoint.Problem[floats], floats) {
	return toy{exact: func(float64) float64 { return 0 }}, floats{0, x[1]}
}

func newSolver(tol float64) *fixedpoint.Solver[floats] {
	return &fixedpoint.Solver[floats]{Options: fixedpoint.Options{Tol: tol, Work: 1e12, Workers: 2, Decay: 0.5}}
}

func first(x floats) float64 { return x[0] }

// line has its fixed point at 0.4.
func line(slope float64) func(float64) float64 {
	const root = 0.4
	return func(x float64) float64 { return root + slope*(x-root) }
}

func tanh(gain float64) func(float64) float64 {
	return func(x float64) float64 { return math.Tanh(gain * x) }
}
