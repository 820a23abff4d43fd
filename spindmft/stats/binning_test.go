package stats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/stats"
)

func TestBinsKeepEverySampleInOrder(t *testing.T) {
	var bins stats.Bins
	for n := range 1100 {
		bins.Next(1)[0] += float64(n)
		size, means := float64(bins.Size()), bins.Means()
		if len(means) > 64 || len(means) < min(n+1, 32) {
			t.Fatalf("%d samples fill %d bins", n+1, len(means))
		}
		for i, mean := range means {
			if want := float64(i)*size + (size-1)/2; mean[0] != want {
				t.Fatalf("after %d samples bin %d is %g, want %g", n+1, i, mean[0], want)
			}
		}
	}
}

// The process x′ = ρx + √(1−ρ²) ξ has unit variance and the autocorrelation
// time (1+ρ)/(2(1−ρ)).
func TestChainMeanOfAutoregressiveProcess(t *testing.T) {
	const runs, length = 200, 1000
	random := rand.New(rand.NewPCG(1, 2))
	for _, rho := range []float64{0, 0.5, 0.9} {
		var scores, times []float64
		for range runs {
			chains := make([][]float64, 4)
			for c := range chains {
				for x := random.NormFloat64(); len(chains[c]) < length; x = rho*x + math.Sqrt(1-rho*rho)*random.NormFloat64() {
					chains[c] = append(chains[c], x)
				}
			}
			mean, time, err := stats.ChainMean(chains...)
			if err != nil {
				t.Fatal(err)
			}
			scores, times = append(scores, mean.Value/mean.Err), append(times, time)
		}
		if scatter := stat.StdDev(scores, nil); math.Abs(scatter-1) > 0.17 {
			t.Errorf("ρ = %g: the scatter is %.2f times the quoted error", rho, scatter)
		}
		if got, want := stat.Mean(times, nil), (1+rho)/(2*(1-rho)); math.Abs(got/want-1) > 0.1 {
			t.Errorf("ρ = %g: autocorrelation time %.2f, want %.2f", rho, got, want)
		}
	}
}

func TestChainsThatDisagreeEnlargeTheError(t *testing.T) {
	low, high := make([]float64, 1000), make([]float64, 1000)
	for i := range high {
		high[i] = 2
	}
	if mean, _, err := stats.ChainMean(low, high); err != nil || mean.Err < 0.7 {
		t.Errorf("chains stuck at 0 and 2 give %v, %v", mean, err)
	}
}

// The jackknife turns the biased variance into the unbiased one exactly.
func TestJackknifeRemovesTheLeadingBias(t *testing.T) {
	samples := []float64{1, 4, 2, 8, 5, 7}
	var bins [][]float64
	for _, x := range samples {
		bins = append(bins, []float64{x, x * x})
	}
	pseudo, err := stats.Jackknife(bins, func(m []float64) []float64 { return []float64{m[1] - m[0]*m[0]} })
	if err != nil {
		t.Fatal(err)
	}
	if got, want := stats.Rebin(pseudo, 1)[0][0], stat.Variance(samples, nil); math.Abs(got-want) > 1e-12 {
		t.Errorf("variance %g, want %g", got, want)
	}
}

func TestErrorAnalysisRefusesBadSamples(t *testing.T) {
	for _, chain := range [][]float64{nil, {1}, {1, math.NaN()}, {1, math.Inf(1)}} {
		if _, _, err := stats.ChainMean(chain); err == nil {
			t.Errorf("ChainMean accepted %v", chain)
		}
	}
	inverse := func(m []float64) []float64 { return []float64{1 / m[0]} }
	for _, bins := range [][][]float64{{{1}}, {{1}, {1, 2}}, {{1}, {-1}}} {
		if _, err := stats.Jackknife(bins, inverse); err == nil {
			t.Errorf("Jackknife accepted %v", bins)
		}
	}
}

func ExampleJackknife() {
	// Each bin holds the means of sign × value and of the sign.
	bins := [][]float64{{0.19, 0.9}, {0.15, 0.8}, {0.21, 1.0}, {0.17, 0.9}}
	ratios, _ := stats.Jackknife(bins, func(means []float64) []float64 {
		return []float64{means[0] / means[1]}
	})
	ratio, _ := stats.FromReplicas([]float64{0}, ratios)
	fmt.Println(ratio.Point(0))
	// Output: 0.200(6)
}
