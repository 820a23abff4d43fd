package spindmft_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/internal/run/check"
	"github.com/spindmft/lab/spindmft/internal/run/progress"
	"github.com/spindmft/lab/spindmft/stats"
)

func refused(t *testing.T, err error, name string) {
	t.Helper()
	if !check.IsInput(err) || !strings.Contains(err.Error(), name) {
		t.Errorf("got %v, want a refusal that names %q", err, name)
	}
}

func TestBadInputIsRefusedByName(t *testing.T) {
	good, nan, inf := Model{Beta: 1, JQ: 1}, math.NaN(), math.Inf(1)
	for name, m := range map[string]Model{
		"beta = 0": {}, "beta = -1": {Beta: -1}, "beta = +Inf": {Beta: inf}, "jq = -1": {Beta: 1, JQ: -1}, "jq = NaN": {Beta: 1, JQ: nan},
		"jl = +Inf": {Beta: 1, JL: inf}, "b = NaN": {Beta: 1, B: nan}, "beta × jq": {Beta: 1e9, JQ: 1}, "beta × b": {Beta: 1, B: 1e300},
		"direction y": {Beta: 1, Direction: [3]float64{0, nan}}, "anisotropy x": {Beta: 1, Anisotropy: [3]float64{inf}},
		"noise z": {Beta: 1, Noise: [3]float64{0, 0, -1}}, "spin = 0.7": {Beta: 1, Spin: 0.7}, "spin = 4": {Beta: 1, Spin: 4},
		"spin = NaN": {Beta: 1, Spin: nan}, "single-ion": {Beta: 1, SingleIon: 1}, "sublattices = 3": {Beta: 1, Sublattices: 3},
		"direction = [1 0 0]": {Beta: 1, B: 1, Direction: [3]float64{1}, Sublattices: 2},
	} {
		_, err := spindmft.Solve(t.Context(), m)
		refused(t, err, name)
	}
	for name, s := range map[string]Settings{
		"tol": {Tol: -1}, "tol = NaN": {Tol: nan}, "points": {Points: 1}, "points = 1000000000": {Points: 1e9}, "workers": {Workers: -1},
		"budget": {Budget: inf}, "sampler": {Sampler: "gibbs"}, "start": {Start: &spindmft.Result{}},
	} {
		_, err := spindmft.Solve(t.Context(), good, s)
		refused(t, err, name)
	}
	_, err := spindmft.Solve(t.Context(), Model{Beta: 1, Quenched: true}, Settings{Sampler: spindmft.PCN})
	refused(t, err, "quenched")
	_, err = spindmft.Thermodynamics(t.Context(), good, Settings{Sampler: spindmft.PCN})
	refused(t, err, "pcn")
	_, err = spindmft.Sweep(t.Context(), []Model{good, {Beta: -1}})
	refused(t, err, "models[1]")
	for name, m := range map[string]Model{
		"jl = 0": {JQ: 1}, "b = 1": {JL: 1, B: 1}, "complex": {JL: 1, Complex: true}, "jl = NaN": {JL: nan}, "jq = -1": {JL: 1, JQ: -1},
		"no instability": {JL: -0.01, JQ: 1},
	} {
		_, err = spindmft.CriticalPoint(t.Context(), m)
		refused(t, err, name)
	}

	r := solve(t, good)
	_, err = r.At(1.5)
	refused(t, err, "tau = 1.5")
	_, err = r.Matsubara(0)
	refused(t, err, "frequencies")
	r.Sublattices[0].Gzz.Value = r.Sublattices[0].Gzz.Value[:3]
	_, err = r.At(0.5)
	refused(t, err, "damaged")
}

// JSON has no NaN, so a result that survives it has none.
func survivesJSON(t *testing.T, r spindmft.Result) {
	t.Helper()
	data, err := json.Marshal(r)
	var back spindmft.Result
	if err := errors.Join(err, json.Unmarshal(data, &back)); err != nil || !reflect.DeepEqual(back, r) {
		t.Errorf("%+v does not survive JSON: %v", r.Model, err)
	}
}

func TestExtremesGiveAnAnswerOrSayThatTheyDoNot(t *testing.T) {
	for _, m := range []Model{
		{Beta: 50, JQ: 1}, {Beta: 50, JQ: 1, JL: cubic, B: 0.5}, {Beta: 1000, JQ: 1, B: 0.5}, {Beta: 1, JQ: 1, B: 500}, {Beta: 1, JQ: 1, B: -1e4},
		{Beta: 1e-90, JQ: 1, JL: 1, B: 1}, {Beta: 1e90, JQ: 1e-90}, {Beta: 1, JQ: 1e-200, B: 1e-300}, {Beta: 1, JL: 1e4, B: 100}, {Beta: 100, JQ: 1, JL: -100, B: 1},
		{Beta: 30, JQ: 1, B: 1, Complex: true, Quenched: true}, {Beta: 20, JQ: 1, Spin: 3.5, SingleIon: -1, Noise: [3]float64{1, 2, 3}},
		{Beta: 1, B: 5000, Spin: 1, SingleIon: 1000, Direction: [3]float64{1, 0, 0}}, {Beta: 1, B: 5000, Spin: 3.5, SingleIon: 1000},
		{Beta: 1, Noise: [3]float64{1000, 500, 100}}, {Beta: 1, JQ: 1, B: 1, Direction: [3]float64{1e-200, 1e-200, 0}},
	} {
		r, err := spindmft.Solve(t.Context(), m, Settings{Budget: 0.005})
		if err != nil {
			t.Fatalf("%+v: %v", m, err)
		}
		// Tol holds between the points of the solver's grid too.
		between, err := r.At(stats.Grid(0, m.Beta, 2*len(r.Sublattices[0].Gzz.X)-1)...)
		largest := max(r.MaxErr(), between.MaxErr())
		if err != nil || r.Gxx.Validate() != nil || r.Converged != (largest <= 1e-5) || (!r.Converged && (r.Status != stats.NotReached || len(r.Warnings) == 0)) {
			t.Errorf("%+v: %v, largest error %g, %+v", m, err, largest, r.Outcome)
		}
		survivesJSON(t, r)
	}
	// Second-order perturbation theory: the field's one mode has the frequency B.
	r := solve(t, Model{Beta: 1, JQ: 10, B: 500})
	agree(t, "m", r.M, stats.Value{Value: -0.5 + 100./(32*500*500), Err: 1e-8})
}

func TestABudgetThatRunsOutKeepsHonestErrors(t *testing.T) {
	m := Model{Beta: 3, JQ: 1, B: 0.5}
	r, err := spindmft.Solve(t.Context(), m, Settings{Tol: 1e-10, Budget: 1e-3})
	if err != nil || r.Converged || r.Status != stats.NotReached || !warns(r.Outcome, "budget") || r.MaxErr() > 1e-4 {
		t.Fatalf("%v, %+v, largest error %g", err, r.Outcome, r.MaxErr())
	}
	agreeResults(t, r, solve(t, m, Settings{Seed: 1, Tol: 2e-6}), 1)
}

func TestCancellingKeepsTheLatestEstimate(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The fraction moves once a first stage has shown how much work is left.
	ctx = progress.With(ctx, func(u progress.Update) {
		if u.Fraction > 0 {
			cancel()
		}
	})
	r, err := spindmft.Solve(ctx, Model{Beta: 5, JQ: 1}, Settings{Tol: 1e-9})
	if !errors.Is(err, context.Canceled) || r.Status != stats.Interrupted || r.Gxx.Validate() != nil || r.MaxErr() > 1e-3 {
		t.Errorf("%v, %+v, largest error %g", err, r.Outcome, r.MaxErr())
	}
	if r, err = spindmft.Solve(ctx, Model{Beta: 5, JQ: 1}); !errors.Is(err, context.Canceled) || r.Status != stats.Interrupted {
		t.Errorf("cancelled from the start: %v, %+v", err, r.Outcome)
	}
	if c, err := spindmft.GlassPoint(ctx, Model{JQ: 1}); !errors.Is(err, context.Canceled) || c.Status != stats.Interrupted {
		t.Errorf("glass point: %v, %+v", err, c.Outcome)
	}
}

func TestTheSeedAloneFixesTheNumbers(t *testing.T) {
	m := Model{Beta: 2, JQ: 1, JL: -1, B: 0.5}
	one := solve(t, m, Settings{Seed: 7, Workers: 1})
	if !reflect.DeepEqual(one, solve(t, m, Settings{Seed: 7, Workers: 5})) {
		t.Error("the result depends on the number of workers")
	}
	if one.M == solve(t, m, Settings{Seed: 8}).M {
		t.Error("the result does not depend on the seed")
	}
	survivesJSON(t, one)
}

func TestSweepFollowsABranch(t *testing.T) {
	var models []Model
	for _, b := range []float64{0.5, 0.1, 0.001, 0} {
		models = append(models, Model{Beta: 2.5, JQ: 1, JL: -cubic, B: b})
	}
	results, err := spindmft.Sweep(t.Context(), models, Settings{Tol: 1e-4})
	if err != nil || len(results) != len(models) {
		t.Fatal(err, len(results))
	}
	agreeResults(t, results[1], solve(t, models[1], Settings{Seed: 1}), 1)
	agreeResults(t, results[3], solve(t, models[3], Settings{Seed: 1, Ordered: true}), -1)
	if again := solve(t, models[1], Settings{Tol: 1e-4, Start: &results[1]}); again.History[0].Residual > 5e-3 {
		t.Errorf("a start at the solution has the residual %g", again.History[0].Residual)
	}
}

func TestAToleranceBelowRoundingIsNotChased(t *testing.T) {
	r, err := spindmft.Solve(t.Context(), Model{Beta: 0.2, JQ: 1}, Settings{Tol: 1e-12})
	if err != nil || r.Status != stats.NotReached || !warns(r.Outcome, "rounding") || r.MaxErr() > 1e-10 {
		t.Errorf("%v, %+v, largest error %g", err, r.Outcome, r.MaxErr())
	}
}

func TestAnIterateThatIsNoSolutionClaimsNoExactValue(t *testing.T) {
	r, err := spindmft.Solve(t.Context(), Model{Beta: 1, B: 5000, Spin: 3.5, SingleIon: 1000}, Settings{Budget: 0.005})
	if err != nil || r.Status != stats.NotReached || r.M.Err < 3.5 || r.ImGxy.MaxErr() < 3.5 {
		t.Errorf("%v, %q, m = %v", err, r.Status, r.M)
	}
}

// Few paths make g rough, which is no reason for a finer grid.
func TestNoiseDoesNotRefineTheGrid(t *testing.T) {
	for seed := range uint64(12) {
		r := solve(t, Model{Beta: 2, JQ: 1, JL: -cubic, B: 0.5}, Settings{Tol: 1e-6, Seed: seed})
		if slices := len(r.Sublattices[0].Gzz.X) - 1; slices != 32 {
			t.Errorf("seed %d ends on %d slices, with a step error of %.0e", seed, slices, r.Errors.TimeStep)
		}
	}
}
