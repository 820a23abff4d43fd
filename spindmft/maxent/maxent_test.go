package maxent_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/maxent"
	"github.com/spindmft/lab/spindmft/stats"
)

func gaussian(beta float64) known { return smooth(beta, peak(0, 0.7)) }

// distance returns the largest difference between two results' g(t).
func distance(a, b maxent.Result) float64 {
	return max(floats.Distance(a.ReGxx.Value, b.ReGxx.Value, math.Inf(1)), floats.Distance(a.ImGxx.Value, b.ImGxx.Value, math.Inf(1)))
}

func TestRecoversKnownSpectra(t *testing.T) {
	t.Parallel()
	// early and late bound the miss of g(t) up to t = 1 and up to t = 10.
	for _, c := range []struct {
		name               string
		truth              known
		sigma, early, late float64
	}{
		{"Gaussian", gaussian(2.5), 1e-4, 2e-3, 1e-2},
		{"Gaussian", gaussian(2.5), 1e-7, 2e-5, 5e-4},
		{"Gaussian", gaussian(0.5), 1e-7, 2e-4, 2e-3},
		{"Gaussian", gaussian(200), 1e-7, 5e-4, 2e-3},
		{"two peaks", twoPeaks(2.5), 1e-7, 2e-4, 3e-2},
		{"two peaks", twoPeaks(10), 1e-4, 1e-2, 5e-2},
		{"two peaks", twoPeaks(10), 1e-7, 1e-4, 1e-2},
	} {
		for kind, curve := range map[string]stats.Curve{"independent": c.truth.noisy(c.sigma, 1), "16 replicas": c.truth.replicated(t, c.sigma, 16, 1)} {
			t.Run(fmt.Sprintf("%s, β = %g, %s, %g", c.name, c.truth.beta, kind, c.sigma), func(t *testing.T) {
				r := mustContinue(t, curve)
				early, _ := c.truth.miss(r, 1)
				late, bands := c.truth.miss(r, 10)
				t.Logf("misses by %.1e for t ≤ 1 and %.1e for t ≤ 10, at most %.1f bands", early, late, bands)
				if early > c.early || late > c.late || bands > 4 {
					t.Errorf("want at most %g, %g and 4 bands", c.early, c.late)
				}
				if !r.Converged || len(r.Warnings) > 0 || r.AddedErr != 0 {
					t.Errorf("good data gave %+v and the added error %g", r.Outcome, r.AddedErr)
				}
			})
		}
	}
}

func TestResolvesTwoPeaks(t *testing.T) {
	t.Parallel()
	s := mustContinue(t, twoPeaks(10).noisy(1e-6, 2)).Spectrum
	gap, _ := slices.BinarySearch(s.X, 1.25)
	top := gap + floats.MaxIdx(s.Value[gap:])
	if math.Abs(s.X[top]-2.5) > 0.15 || s.Value[gap] > s.Value[top]/10 {
		t.Errorf("the upper peak has height %g at ω = %g over a gap of %g, want it at 2.5 and well apart", s.Value[top], s.X[top], s.Value[gap])
	}
	if weight := integrate.Trapezoidal(s.X[gap:], s.Value[gap:]); math.Abs(weight-0.125) > 2e-3 {
		t.Errorf("the upper peak has the weight %g, want 0.125", weight)
	}
}

// Whatever the spectrum, the result is positive, in detailed balance and
// normalized, fits within the noise, and has S(ω) as the transform of g(t).
func TestPropertiesOfRandomSpectra(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(5, 0))
	for seed := range uint64(8) {
		beta, sigma := 0.3*math.Pow(100, random.Float64()), math.Pow(10, -3-4*random.Float64())
		slow, fast, share := peak(0, 0.1+random.Float64()), peak(3*random.Float64(), 0.2+random.Float64()), random.Float64()
		curve := smooth(beta, func(omega float64) float64 { return share*slow(omega) + (1-share)*fast(omega) }).noisy(sigma, seed)
		r := mustContinue(t, curve, maxent.Settings{Resamples: 2})
		s, name := r.Spectrum, fmt.Sprintf("β = %.3g, σ = %.1e", beta, sigma)
		if err := s.Validate(); err != nil || floats.Min(s.Value) < 0 {
			t.Fatalf("%s: the spectrum is negative or invalid: %v", name, err)
		}
		transformed := make([]float64, len(s.X))
		for j, omega := range s.X {
			if mirror := s.Value[len(s.X)-1-j]; omega > 0 && math.Abs(mirror-math.Exp(-beta*omega)*s.Value[j]) > 1e-12*s.Value[j] {
				t.Fatalf("%s: no detailed balance at ω = %g", name, omega)
			}
			transformed[j] = -s.Value[j] * math.Sin(omega*r.T[10])
		}
		if sum := integrate.Trapezoidal(s.X, s.Value); math.Abs(sum-0.25) > 1e-6 || math.Abs(r.ReGxx.Value[0]-0.25) > 1e-12 {
			t.Errorf("%s: ∫S = %g and g(0) = %g, want 1/4", name, sum, r.ReGxx.Value[0])
		}
		if im := integrate.Trapezoidal(s.X, transformed); math.Abs(im-r.ImGxx.Value[10]) > 1e-6 {
			t.Errorf("%s: S(ω) transforms to Im g = %g, but ImGxx is %g", name, im, r.ImGxx.Value[10])
		}
		chi2 := floats.Dot(r.Residuals.Value, r.Residuals.Value) / (sigma * sigma)
		if math.Abs(chi2-r.Chi2) > 1e-3*chi2 || chi2 < 50 || chi2 > 170 {
			t.Errorf("%s: the residuals give χ² = %g and the result says %g, want both near 101", name, chi2, r.Chi2)
		}
	}
}

func TestDoesNotDependOnTheGrid(t *testing.T) {
	t.Parallel()
	for _, truth := range []known{gaussian(2.5), twoPeaks(10)} {
		curve := truth.replicated(t, 1e-6, 16, 3)
		usual := mustContinue(t, curve, maxent.Settings{Resamples: 2})
		for _, s := range []maxent.Settings{{Frequencies: 200}, {Frequencies: 1200}, {OmegaMax: 12}, {OmegaMax: 60}} {
			s.Resamples = 2
			d := distance(usual, mustContinue(t, curve, s))
			t.Logf("β = %g, %d frequencies up to %g: g(t) moves by %.1e", truth.beta, s.Frequencies, s.OmegaMax, d)
			if d > 1e-7 {
				t.Error("want at most 1e-7")
			}
		}
	}
}

func TestScalesWithTheUnits(t *testing.T) {
	t.Parallel()
	const unit = 1e-6
	curve := gaussian(2.5).noisy(1e-5, 4)
	usual := mustContinue(t, curve)
	curve.Beta, curve.X = unit*curve.Beta, floats.ScaleTo(make([]float64, len(curve.X)), unit, curve.X)
	if d := distance(usual, mustContinue(t, curve, maxent.Settings{TMax: 10 * unit})); d > 1e-6 {
		t.Errorf("another unit of time moves g(t) by %g", d)
	}
}

func TestBothRulesForAlpha(t *testing.T) {
	t.Parallel()
	truth := gaussian(2.5)
	curve := truth.noisy(1e-5, 5)
	kink, classic := mustContinue(t, curve), mustContinue(t, curve, maxent.Settings{Rule: maxent.Classic})
	if kink.Alpha != classic.KinkAlpha || classic.Alpha != kink.ClassicAlpha {
		t.Errorf("α = %g and %g, but the other result lists %g and %g", kink.Alpha, classic.Alpha, classic.KinkAlpha, kink.ClassicAlpha)
	}
	if classic.Alpha >= kink.Alpha || classic.Chi2 >= kink.Chi2 {
		t.Errorf("the classic rule has α = %g and χ² = %g, want both below the kink's %g and %g", classic.Alpha, classic.Chi2, kink.Alpha, kink.Chi2)
	}
	if miss, bands := truth.miss(classic, 10); miss > 1e-2 || bands > 2 {
		t.Errorf("the classic rule misses g(t) by %g, or %.1f bands", miss, bands)
	}
	if scan := kink.Scan; !slices.IsSorted(scan.X) || scan.Value[len(scan.X)-1] < 10*scan.Value[0] {
		t.Errorf("the scan does not climb from its plateau: %v", scan)
	}
}

func TestResamplingGivesTheScatterOverNoise(t *testing.T) {
	t.Parallel()
	const at = 15 // t = 1.5
	truth := gaussian(5)
	var values, quoted []float64
	for seed := range uint64(24) {
		// The classic α hardly moves with the noise, and resampling keeps α.
		r := mustContinue(t, truth.noisy(1e-4, seed), maxent.Settings{Rule: maxent.Classic, Resamples: 8, Seed: seed, Frequencies: 60})
		values, quoted = append(values, r.ReGxx.Value[at]), append(quoted, r.ResamplingErr[at])
		if total := math.Hypot(r.ResamplingErr[at], r.DefaultModelErr[at]); math.Abs(total-r.ReGxx.Err[at]) > 1e-12 {
			t.Fatalf("the band's parts add up to %g, not %g", total, r.ReGxx.Err[at])
		}
	}
	ratio := stat.StdDev(values, nil) / stat.Mean(quoted, nil)
	t.Logf("the scatter is %.2f times the quoted error", ratio)
	if ratio < 0.6 || ratio > 1.6 {
		t.Error("want 0.6 to 1.6")
	}
}

// An error common to all inner points is large in Err, but leaves the shape exact.
func TestUsesTheCorrelationOfErrors(t *testing.T) {
	t.Parallel()
	truth := gaussian(2.5)
	curve := truth.noisy(1e-7, 6)
	common := make([]float64, len(curve.X))
	for i := 1; i < len(common)-1; i++ {
		common[i] = 1e-5
		curve.Value[i] += common[i]
		curve.Err[i] = math.Hypot(curve.Err[i], common[i])
	}
	diagonal, _ := truth.miss(mustContinue(t, curve), 1)
	curve.Modes = [][]float64{common}
	full, _ := truth.miss(mustContinue(t, curve), 1)
	if full > diagonal/5 {
		t.Errorf("g(t ≤ 1) is missed by %g with the covariance and %g without, want a fifth", full, diagonal)
	}
}

func TestSingularCovariance(t *testing.T) {
	t.Parallel()
	truth := gaussian(2.5)
	for _, replicas := range []int{2, 4, 200} {
		r := mustContinue(t, truth.replicated(t, 1e-5, replicas, 7))
		if miss, bands := truth.miss(r, 10); !r.Converged || miss > 1e-2 || bands > 3 {
			t.Errorf("%d replicas: %s, and g(t) is missed by %g, or %.1f bands", replicas, r.Status, miss, bands)
		}
	}
}

func TestSharpLines(t *testing.T) {
	t.Parallel()
	// A spin 1/2 in the field b has one line at each of ±b.
	free := func(beta, b float64) known {
		return known{beta, []line{{b, 0.25 / (1 + math.Exp(-beta*b))}, {-b, 0.25 / (1 + math.Exp(beta*b))}}}
	}
	for name, truth := range map[string]known{
		"at rest": free(2, 0), "at rest, β = 200": free(200, 0), "precessing": free(2, 1), "precessing, β = 200": free(200, 0.5),
	} {
		r := mustContinue(t, truth.noisy(1e-7, 8), maxent.Settings{Resamples: 2})
		if miss, _ := truth.miss(r, 10); r.Spectrum.Validate() != nil || !r.Converged || !(miss <= 1e-3) {
			t.Errorf("%s: %+v, and g(t) is missed by %g", name, r.Outcome, miss)
		}
	}
}

// A magnetized spin's g^zz holds m², a line at ω = 0 under a continuum. MaxEnt
// smears it, which the band must show. Subtracting m² cures that.
func TestLineUnderAContinuum(t *testing.T) {
	t.Parallel()
	const square = 0.125
	connected := gaussian(5)
	for i := range connected.lines {
		connected.lines[i].weight /= 2
	}
	whole := known{connected.beta, append(slices.Clone(connected.lines), line{0, square})}
	curve := whole.noisy(1e-7, 8)
	if miss, bands := whole.miss(mustContinue(t, curve), 10); bands > 4 {
		t.Errorf("g(t) is missed by %g, which is %.1f bands", miss, bands)
	}
	floats.AddConst(-square, curve.Value)
	if miss, _ := connected.miss(mustContinue(t, curve), 10); miss > 1e-3 {
		t.Errorf("without m², g(t) is missed by %g", miss)
	}
}

func TestTrustedUntil(t *testing.T) {
	t.Parallel()
	truth := gaussian(1)
	rough, precise := mustContinue(t, truth.noisy(1e-4, 9)), mustContinue(t, truth.noisy(1e-7, 9))
	if a, b := rough.TrustedUntil(1e-3), precise.TrustedUntil(1e-3); !(0 < a && a < b && b < 10) {
		t.Errorf("errors of 1e-4 are trusted until t = %g and errors of 1e-7 until %g", a, b)
	}
	for _, r := range []maxent.Result{rough, precise} {
		if miss, _ := truth.miss(r, r.TrustedUntil(1e-3)); miss > 1e-3 {
			t.Errorf("g(t) is missed by %g where it is trusted to 1e-3", miss)
		}
	}
}

func BenchmarkContinue(b *testing.B) {
	for _, c := range []struct {
		name  string
		curve stats.Curve
	}{
		{"errors=1e-4", gaussian(2.5).replicated(b, 1e-4, 16, 1)},
		{"errors=1e-7", gaussian(2.5).replicated(b, 1e-7, 16, 1)},
		{"beta=200", twoPeaks(200).replicated(b, 1e-7, 16, 1)},
		{"points=1001", addNoise(gaussian(2.5).exact(stats.Grid(0, 2.5, 1001)), 1e-5, 1)},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				mustContinue(b, c.curve)
			}
		})
	}
}
