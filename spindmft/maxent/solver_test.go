package maxent_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spindmft/lab/spindmft"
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
