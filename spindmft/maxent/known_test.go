package maxent_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/spindmft/lab/spindmft/maxent"
	"github.com/spindmft/lab/spindmft/stats"
)

// line is a δ peak of S(ω).
type line struct{ omega, weight float64 }

// known is a spectrum whose correlations are summed straight from their definition.
type known struct {
	beta  float64
	lines []line
}

// smooth returns the spectrum of a spin 1/2 with S(ω) + S(−ω) ∝ symmetric(|ω|).
func smooth(beta float64, symmetric func(omega float64) float64) known {
	k, sum := known{beta: beta}, 0.0
	for _, omega := range stats.Grid(-12, 12, 4801) {
		weight := symmetric(math.Abs(omega)) / (1 + math.Exp(-beta*omega))
		if weight > 1e-30 {
			k.lines, sum = append(k.lines, line{omega, weight}), sum+weight
		}
	}
	for i := range k.lines {
		k.lines[i].weight /= 4 * sum
	}
	return k
}

func peak(centre, width float64) func(float64) float64 {
	return func(omega float64) float64 {
		a, b := (omega-centre)/width, (omega+centre)/width
		return (math.Exp(-a*a/2) + math.Exp(-b*b/2)) / width
	}
}

func twoPeaks(beta float64) known {
	return smooth(beta, func(omega float64) float64 { return peak(0, 0.3)(omega) + peak(2.5, 0.4)(omega) })
}

// at returns g at the complex time z: τ, or i·t.
func (k known) at(z complex128) complex128 {
	var sum complex128
	for _, l := range k.lines {
		sum += complex(l.weight, 0) * cmplx.Exp(-z*complex(l.omega, 0))
	}
	return sum
}

func (k known) exact(tau []float64) stats.Curve {
	c := stats.Curve{X: tau, Beta: k.beta}
	for _, x := range tau {
		// The mirror image avoids huge exponentials of tiny weights.
		c.Value = append(c.Value, real(k.at(complex(min(x, k.beta-x), 0))))
	}
	return c
}

// noisy returns 101 points with independent errors.
func (k known) noisy(sigma float64, seed uint64) stats.Curve {
	return addNoise(k.exact(stats.Grid(0, k.beta, 101)), sigma, seed)
}

func addNoise(c stats.Curve, sigma float64, seed uint64) stats.Curve {
	random := rand.New(rand.NewPCG(seed, 1))
	noisy := stats.Curve{Beta: c.Beta}
	for i, x := range c.X {
		noisy.Add(x, stats.Value{Value: c.Value[i] + sigma*random.NormFloat64(), Err: sigma})
	}
	return noisy
}

// replicated returns the mean of replicas with smooth, symmetric errors of about sigma.
func (k known) replicated(t testing.TB, sigma float64, count int, seed uint64) stats.Curve {
	t.Helper()
	exact := k.exact(stats.Grid(0, k.beta, 101))
	random := rand.New(rand.NewPCG(seed, 2))
	replicas := make([][]float64, count)
	for r := range replicas {
		replicas[r] = append([]float64(nil), exact.Value...)
		for n := 1.0; n < 40; n += 2 {
			amplitude := sigma * math.Sqrt(float64(count)) * random.NormFloat64() / (n * n * n)
			for i, tau := range exact.X {
				replicas[r][i] += amplitude * math.Sin(n*math.Pi*tau/k.beta)
			}
		}
	}
	c, err := stats.FromReplicas(exact.X, replicas)
	if err != nil {
		t.Fatal(err)
	}
	c.Beta = k.beta
	return c
}

// miss returns the largest deviation of Re g and Im g up to tMax, and the
// largest in units of the band.
func (k known) miss(r maxent.Result, tMax float64) (absolute, bands float64) {
	for i, t := range r.T {
		if t > tMax || t == 0 {
			continue
		}
		off := cmplx.Abs(complex(r.ReGxx.Value[i], r.ImGxx.Value[i]) - k.at(complex(0, t)))
		absolute, bands = max(absolute, off), max(bands, off/math.Hypot(r.ReGxx.Err[i], r.ImGxx.Err[i]))
	}
	return absolute, bands
}

func mustContinue(t testing.TB, c stats.Curve, settings ...maxent.Settings) maxent.Result {
	t.Helper()
	r, err := maxent.Continue(t.Context(), c, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
