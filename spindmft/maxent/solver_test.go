package maxent_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/exact"
	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/maxent"
	"github.com/spindmft/lab/spindmft/stats"
)

func ExampleContinue() {
	ctx := context.Background()
	solved, err := spindmft.Solve(ctx, spindmft.Model{JQ: 1, Beta: 1.5}, spindmft.Settings{Tol: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	r, err := maxent.Continue(ctx, solved.Gxx, maxent.Settings{TMax: 2, Points: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Re g(t = 0, 1, 2) = %.2f\n", r.ReGxx.Value)
	fmt.Printf("Im g(t = 1) = %.2f\n", r.ImGxx.Value[1])
	// Output:
	// Re g(t = 0, 1, 2) = [0.25 0.19 0.10]
	// Im g(t = 1) = -0.06
}

func solvedCurve(t testing.TB, beta, tol float64) stats.Curve {
	t.Helper()
	r, err := spindmft.Solve(t.Context(), spindmft.Model{JQ: 1, Beta: beta}, spindmft.Settings{Tol: tol})
	if err != nil {
		t.Fatal(err)
	}
	return r.Gxx
}

// The two share neither their time axis nor their sampling.
func TestHotSpinDMFTAgainstInfiniteTemperature(t *testing.T) {
	t.Parallel()
	direct, err := spindmft.InfiniteTemperature(t.Context(), spindmft.Model{JQ: 1}, spindmft.InfiniteSettings{Tol: 4e-4})
	if err != nil {
		t.Fatal(err)
	}
	// β = 0.3 itself moves Re g by about 2e-4.
	curve := solvedCurve(t, 0.3, 1e-7)
	for _, rule := range []maxent.Rule{maxent.Kink, maxent.Classic} {
		r := mustContinue(t, curve, maxent.Settings{Rule: rule, Resamples: 2})
		miss := floats.Distance(r.ReGxx.Value, direct.ReGxx.Value, math.Inf(1))
		t.Logf("%s: off by %.1e", rule, miss)
		if miss > 3e-3 || r.Chi2 > 200 {
			t.Errorf("χ² = %g: want a fit that is off by at most 3e-3", r.Chi2)
		}
	}
}

func TestSpinDMFTAtEveryTolerance(t *testing.T) {
	t.Parallel()
	for _, beta := range []float64{0.5, 1.5} {
		var finest maxent.Result
		for i, tol := range []float64{1e-7, 1e-6, 1e-5, 1e-4} {
			curve := solvedCurve(t, beta, tol)
			r := mustContinue(t, curve, maxent.Settings{Resamples: 8})
			if i == 0 {
				finest = r
			}
			if residual := r.Residuals.Largest(); !r.Converged || len(r.Warnings) > 0 || math.Abs(residual.Value) > 6*curve.MaxErr() {
				t.Errorf("β = %g, tol %g: %+v, with the residual %v", beta, tol, r.Outcome, residual)
			}
			for k := 1; k < len(r.T); k++ {
				if off := r.ReGxx.Point(k).Sub(finest.ReGxx.Point(k)); math.Abs(off.Value) > min(3*off.Err, 5e-3) {
					t.Fatalf("β = %g, t = %g: tol %g and tol 1e-7 differ by %v", beta, r.T[k], tol, off)
				}
			}
		}
	}
}

// A cluster's spectrum is a forest of lines, of which MaxEnt gives the envelope.
// Its conserved total spin puts one of them at ω = 0.
func TestSmallCluster(t *testing.T) {
	t.Parallel()
	graph, err := lattice.Random(8, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	model := lattice.Model{Graph: graph, Beta: 2.5}
	imaginary, err1 := exact.Solve(t.Context(), model)
	truth, err2 := exact.Evolve(t.Context(), model, 10)
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	// Each level of noise has a time up to which it gives g(t) to 2e-3.
	for sigma, until := range map[float64]float64{1e-4: 0.8, 1e-7: 2} {
		r := mustContinue(t, addNoise(imaginary.Gxx, sigma, 1))
		var early, late, bands float64
		for i := 1; i < len(r.T); i++ {
			off := math.Hypot(r.ReGxx.Value[i]-truth.ReGxx.Value[i], r.ImGxx.Value[i]-truth.ImGxx.Value[i])
			late, bands = max(late, off), max(bands, off/math.Hypot(r.ReGxx.Err[i], r.ImGxx.Err[i]))
			if r.T[i] <= until {
				early = late
			}
		}
		t.Logf("noise %g: misses by %.1e for t ≤ %g and %.1e for t ≤ 10, at most %.1f bands", sigma, early, until, late, bands)
		if !r.Converged || early > 2e-3 || bands > 4 {
			t.Errorf("%s: want at most 2e-3 and 4 bands", r.Status)
		}
	}
}
