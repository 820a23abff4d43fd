package maxent

import "math"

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

// moment returns the mean of ωⁿ in a spectrum.
func (g grid) moment(weights []float64, n float64) float64 {
	sum := 0.0
	for j, w := range weights {
		sum += w * math.Pow(g.omega[j], n)
	}
	return sum
}

func exponentials(logs []float64) []float64 {
	values := make([]float64, len(logs))
	for j, l := range logs {
		values[j] = math.Exp(l)
	}
	return values
}
