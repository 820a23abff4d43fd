package maxent

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// defaultModel is a shape with a root-mean-square frequency.
type defaultModel struct {
	shape Shape
	width float64
	// power is the exponent of 1/cosh in the shape [Matched]. Below 1 it counts as 1.
	power float64
}

// logSech returns the logarithm of 1/cosh to a power, scaled to width 1, up to a constant.
func logSech(power float64) func(x float64) float64 {
	scale := math.Sqrt(mathext.Zeta(2, power/2) / 2)
	return func(x float64) float64 {
		y := scale * math.Abs(x)
		return -power * (y + math.Log1p(math.Exp(-2*y)))
	}
}

// sechPower returns the power of 1/cosh with the kurtosis ⟨ω⁴⟩/⟨ω²⟩². That is 5
// for the first power, and falls to a Gaussian's 3.
func sechPower(kurtosis float64) float64 {
	low, high := 1.0, 16.0
	for range 50 {
		power := (low + high) / 2
		if 3+3*mathext.Zeta(4, power/2)/math.Pow(mathext.Zeta(2, power/2), 2) > kurtosis {
			low = power
		} else {
			high = power
		}
	}
	return low
}

// logShape returns the logarithm of the shape at width 1, up to a constant.
func (m defaultModel) logShape() func(x float64) float64 {
	switch m.shape {
	case Gaussian:
		return func(x float64) float64 { return -x * x / 2 }
	case Flat:
		return func(x float64) float64 { return -math.Log1p(math.Exp(min(6*(x-1.65), 700))) }
	case Matched:
		return logSech(max(m.power, 1))
	default:
		return logSech(1)
	}
}

// onGrid returns the logarithm of a spectrum, given that of its density against ω/width.
func (m defaultModel) onGrid(g grid, logDensity func(x float64) float64) []float64 {
	logs := make([]float64, len(g.omega))
	for j, omega := range g.omega {
		logs[j] = math.Log(g.cell[j]) + logDensity(omega/m.width)
	}
	floats.AddConst(-floats.LogSumExp(logs), logs)
	return logs
}

// logWeights returns the logarithm of the model's spectrum on the grid.
func (m defaultModel) logWeights(g grid) []float64 { return m.onGrid(g, m.logShape()) }

// split returns the logarithm of a model of the same width in two parts, as a
// spin in a frozen field has: a third at rest, and the rest precessing.
func (m defaultModel) split(g grid) []float64 {
	const lobe, centre = 0.25, 1.19
	peak := logSech(1)
	return m.onGrid(g, func(x float64) float64 {
		return floats.LogSumExp([]float64{peak(x / lobe), peak((x - centre) / lobe)})
	})
}

// rivals returns the logarithms of other default models that one might as well
// have chosen: a wider one, one with slow weight, the fixed shapes, and one with
// the peaks of the solution found, but sharper.
func (m defaultModel) rivals(g grid, found solution) [][]float64 {
	const slow, narrowing, sharpening = 0.1, 10, 3
	shape := m.logShape()
	rivals := [][]float64{
		m.onGrid(g, func(x float64) float64 { return shape(x / 2) }),
		m.onGrid(g, func(x float64) float64 {
			return floats.LogSumExp([]float64{math.Log(1-slow) + shape(x), math.Log(slow*narrowing) + shape(narrowing*x)})
		}),
	}
	for _, other := range []Shape{Gaussian, Sech, Flat} {
		if other != m.shape {
			rivals = append(rivals, defaultModel{shape: other, width: m.width}.logWeights(g))
		}
	}
	sharper := m.logWeights(g)
	for j, l := range found.logWeights {
		sharper[j] += sharpening * (l - sharper[j])
	}
	floats.AddConst(-floats.LogSumExp(sharper), sharper)
	return append(rivals, sharper)
}
