package maxent

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// kernel is g(τ)/g(0) for a pair of lines at ±ω in detailed balance, in units
// of β: cosh(ω(1/2 − τ))/cosh(ω/2), written so that it cannot overflow.
func kernel(tau, omega float64) float64 {
	return (math.Exp(-tau*omega) + math.Exp((tau-1)*omega)) / (1 + math.Exp(-omega))
}

// grid holds frequencies ω ≥ 0, in units of 1/β, with their trapezoid weights.
// A spectrum on it is a list of weights that add up to 1, each for both ±ω.
type grid struct {
	omega, cell []float64
}

// newGrid is even below both the temperature and the spectrum's width, and
// logarithmic above.
func newGrid(width, omegaMax float64, n int) grid {
	g := grid{make([]float64, n), make([]float64, n)}
	knee := min(width, 3)
	step := math.Asinh(omegaMax/knee) / float64(n-1)
	for j := range g.omega {
		g.omega[j] = knee * math.Sinh(step*float64(j))
	}
	for j := range g.cell {
		g.cell[j] = (g.omega[min(j+1, n-1)] - g.omega[max(j-1, 0)]) / 2
	}
	return g
}

// correlation returns g(τ)/g(0) of a spectrum.
func (g grid) correlation(weights []float64, tau float64) float64 {
	sum := 0.0
	for j, w := range weights {
		sum += w * kernel(tau, g.omega[j])
	}
	return sum
}

// width returns the root-mean-square frequency of a spectrum.
func (g grid) width(weights []float64) float64 {
	sum := 0.0
	for j, w := range weights {
		sum += w * g.omega[j] * g.omega[j]
	}
	return math.Sqrt(sum)
}

// shapes holds the logarithm of each default model of width 1, up to a constant.
var shapes = map[Shape]func(x float64) float64{
	Sech:     func(x float64) float64 { return -math.Pi/2*x - math.Log1p(math.Exp(-math.Pi*x)) },
	Gaussian: func(x float64) float64 { return -x * x / 2 },
	Flat:     func(x float64) float64 { return -math.Log1p(math.Exp(min(6*(x-1.65), 700))) },
}

// defaultModel is a shape, with a share of its weight moved into a narrow peak
// at ω = 0.
type defaultModel struct {
	shape       Shape
	width, slow float64
}

// logWeights returns the logarithm of the model's spectrum on the grid.
func (m defaultModel) logWeights(g grid) []float64 {
	const narrowing = 10
	logs := make([]float64, len(g.omega))
	for j, omega := range g.omega {
		x := omega / m.width
		logs[j] = math.Log(g.cell[j]) + floats.LogSumExp([]float64{
			math.Log(1-m.slow) + shapes[m.shape](x),
			math.Log(m.slow*narrowing) + shapes[m.shape](narrowing*x),
		})
	}
	floats.AddConst(-floats.LogSumExp(logs), logs)
	return logs
}

// split returns the logarithm of a model of the same width in two parts, as a
// spin in a frozen field has: a third at rest, and the rest precessing.
func (m defaultModel) split(g grid) []float64 {
	const lobe, centre = 0.25, 1.19
	logs := make([]float64, len(g.omega))
	for j, omega := range g.omega {
		x := omega / m.width
		logs[j] = math.Log(g.cell[j]) + floats.LogSumExp([]float64{shapes[Sech](x / lobe), shapes[Sech](math.Abs(x-centre) / lobe)})
	}
	floats.AddConst(-floats.LogSumExp(logs), logs)
	return logs
}

// rivals returns the logarithms of other default models that one might as well
// have chosen: a wider one, one with slow weight, the other shapes, and one
// with the peaks of the solution found, but sharper.
func (m defaultModel) rivals(g grid, found solution) [][]float64 {
	rivals := [][]float64{
		defaultModel{shape: m.shape, width: 2 * m.width}.logWeights(g),
		defaultModel{shape: m.shape, width: m.width, slow: 0.1}.logWeights(g),
	}
	for _, shape := range []Shape{Gaussian, Sech, Flat} {
		if shape != m.shape {
			rivals = append(rivals, defaultModel{shape: shape, width: m.width}.logWeights(g))
		}
	}
	const sharpening = 3
	sharper := m.logWeights(g)
	for j, l := range found.logWeights {
		sharper[j] += sharpening * (l - sharper[j])
	}
	floats.AddConst(-floats.LogSumExp(sharper), sharper)
	return append(rivals, sharper)
}

func exponentials(logs []float64) []float64 {
	values := make([]float64, len(logs))
	for j, l := range logs {
		values[j] = math.Exp(l)
	}
	return values
}
