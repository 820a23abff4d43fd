package fixedpoint_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/stats"
)

type (
	solver   = fixedpoint.Solver[floats]
	strategy = func(*solver, context.Context, fixedpoint.Problem[floats], floats) (*fixedpoint.Solution[floats], error)
)

// dottie solves x = cos x.
const dottie = 0.7390851332151607

func solved(t *testing.T, run strategy, s *solver, p fixedpoint.Problem[floats], start float64) *fixedpoint.Solution[floats] {
	t.Helper()
	solution, err := run(s, t.Context(), p, at(start))
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func wantWithin(t *testing.T, got stats.Value, want, tol float64) {
	t.Helper()
	if got.Err > tol || math.Abs(got.Value-want) > 4*got.Err {
		t.Errorf("got %v, want %v to %g", got, want, tol)
	}
}

func TestErrorsMatchTheScatterOverSeeds(t *testing.T) {
	for name, c := range map[string]struct {
		run   strategy
		exact func(float64) float64
		root  float64
	}{
		"Newton":                {(*solver).Solve, math.Cos, dottie},
		"Newton, strong":        {(*solver).Solve, line(0.95), 0.4},
		"Newton, oscillating":   {(*solver).Solve, line(-3), 0.4},
		"relaxation":            {(*solver).Relax, math.Cos, dottie},
		"relaxation, with gain": {(*solver).Relax, line(0.6), 0.4},
		"average":               {(*solver).Average, line(0), 0.4},
	} {
		const seeds, tol = 200, 1e-4
		var misses, errs float64
		for seed := range uint64(seeds) {
			got := solved(t, c.run, newSolver(tol), toy{exact: c.exact, noise: 0.05, seed: seed}, 0).Value(first)
			if got.Err > tol {
				t.Fatalf("%s: got %v", name, got)
			}
			misses, errs = math.Hypot(misses, got.Value-c.root), math.Hypot(errs, got.Err)
		}
		if ratio := misses / errs; ratio < 0.8 || ratio > 1.25 {
			t.Errorf("%s: the miss is %.2f times the error", name, ratio)
		}
	}
}

func TestGridIsRefinedAsFarAsNeeded(t *testing.T) {
	for _, run := range []strategy{(*solver).Solve, (*solver).Relax} {
		p := toy{exact: line(0.5), noise: 1e-3, bias: 1e-2}
		s := solved(t, run, newSolver(1e-5), p, 0)
		wantWithin(t, s.Value(first), 0.4, 1e-5)
		// The gap is 0.01 step⁴, which the feedback doubles.
		if step := s.Mean[1]; step > 0.126 || step < 0.06 {
			t.Errorf("the step is %v", step)
		}
		p.finest = 0.51
		if s = solved(t, run, newSolver(1e-5), p, 0); !errors.Is(s.Trouble, fixedpoint.ErrGrid) {
			t.Errorf("got %v", s.Trouble)
		}
		wantWithin(t, s.Value(first), 0.4, 1e-2)
	}
}

func TestNewtonLeavesAnUnstableRootAndKeepsItsSign(t *testing.T) {
	// x = tanh 2x
	const root = 0.9575040240772688
	for _, start := range []float64{0.03, -0.03, 1, -1} {
		s := solved(t, (*solver).Solve, newSolver(1e-7), pitchfork{toy{exact: tanh(2)}}, start)
		wantWithin(t, s.Value(first), math.Copysign(root, start), 1e-7)
		growth, err := newSolver(1).Growth(t.Context(), s.Problem, s.Mean)
		if want := 2 * (1 - root*root); err != nil || math.Abs(growth-want) > 1e-5 || s.Growth > 1 {
			t.Errorf("the growth is %v, want %v: %v", growth, want, err)
		}
	}
}

func TestBranchEndsAtTheBifurcation(t *testing.T) {
	s := solved(t, (*solver).Solve, newSolver(1e-6), pitchfork{toy{exact: tanh(0.999)}}, 1)
	if _, branched := s.Problem.(pitchfork); branched || s.Value(first) != (stats.Value{}) {
		t.Errorf("below the bifurcation got %v", s.Value(first))
	}
	const root = 0.0173
	s = solved(t, (*solver).Solve, newSolver(1e-6), pitchfork{toy{exact: tanh(math.Atanh(root) / root)}}, 1)
	wantWithin(t, s.Value(first), root, 1e-6)
}

// At first the noise of the gain is thirty times its distance from 1, so that single
// replicas lie on both sides of the bifurcation.
func TestNoiseThatHidesTheBifurcationLeavesHonestErrors(t *testing.T) {
	const root, seeds = 0.05, 100
	for _, c := range []struct{ tol, noise float64 }{{0.1, 0}, {0.02, 0}, {1e-3, 0}, {0.02, 0.01}, {1e-3, 0.01}} {
		tol, chiSquared := c.tol, 0.0
		for seed := range uint64(seeds) {
			p := pitchfork{toy{exact: tanh(math.Atanh(root) / root), gainNoise: 0.4, noise: c.noise, seed: seed}}
			s := solved(t, (*solver).Solve, newSolver(tol), p, 1)
			x := s.Value(first)
			if s.Trouble != nil || x.Err == 0 {
				t.Fatalf("Tol %g, seed %d: %v, %v", tol, seed, x, s.Trouble)
			}
			chiSquared += math.Pow((math.Abs(x.Value)-root)/x.Err, 2) / seeds
		}
		if chiSquared < 0.3 || chiSquared > 2 {
			t.Errorf("%+v: the mean square of the misses is %.2f squared errors", c, chiSquared)
		}
	}
	for seed := range uint64(20) {
		s := solved(t, (*solver).Solve, newSolver(1e-3), pitchfork{toy{exact: tanh(0.999), gainNoise: 0.4, seed: seed}}, 1)
		if s.Trouble != nil || s.Value(first) != (stats.Value{}) {
			t.Errorf("below the bifurcation, seed %d: %v, %v", seed, s.Value(first), s.Trouble)
		}
	}
}

func TestTheBifurcationItselfEndsEarlyWithHonestErrors(t *testing.T) {
	const seeds = 200
	beyondThree, gaveUp := 0, 0
	for seed := range uint64(seeds) {
		hasty := newSolver(1e-6)
		hasty.Patience = 1e6
		s := solved(t, (*solver).Solve, hasty, pitchfork{toy{exact: math.Tanh, gainNoise: 0.4, seed: seed}}, 1)
		if hasty.Spent() > 20*hasty.Patience {
			t.Errorf("seed %d took %g", seed, hasty.Spent())
		}
		if x := s.Value(first); math.Abs(x.Value) > 3*x.Err {
			beyondThree++
		}
		if errors.Is(s.Trouble, fixedpoint.ErrBudget) {
			gaveUp++
		}
	}
	if beyondThree > seeds/50 || gaveUp < seeds*98/100 {
		t.Errorf("of %d, %d lie beyond three errors, and %d gave up", seeds, beyondThree, gaveUp)
	}
}

func TestFailuresSayWhyAndClaimNothing(t *testing.T) {
	plain, poor := newSolver(1e-4), newSolver(1e-6)
	plain.Plain, poor.Work = true, 1e6
	flip := func(x float64) float64 { return -math.Tanh(8 * x) }
	for _, s := range []*fixedpoint.Solution[floats]{
		solved(t, (*solver).Solve, plain, toy{exact: flip}, 0.1),
		solved(t, (*solver).Relax, newSolver(1e-4), toy{exact: flip, noise: 1e-3}, 0.1),
	} {
		if !errors.Is(s.Trouble, fixedpoint.ErrUnsettled) || s.Outcome().Converged || s.Value(first).Err < 1 {
			t.Errorf("got %v with %v", s.Value(first), s.Trouble)
		}
	}
	s := solved(t, (*solver).Solve, poor, toy{exact: math.Cos, noise: 0.1}, 0)
	if wantWithin(t, s.Value(first), dottie, 1e-2); !errors.Is(s.Trouble, fixedpoint.ErrBudget) || poor.Spent() > poor.Work {
		t.Errorf("got %v after %v", s.Trouble, poor.Spent())
	}
}

func TestAHopelessToleranceEndsEarlyWithAdviceThatWorks(t *testing.T) {
	problem := toy{exact: math.Cos, noise: 0.1}
	limited := func(tol, work float64) *solver {
		s := newSolver(tol)
		s.Work, s.Patience = work, 1e5
		return s
	}
	hopeless := limited(1e-7, 1e8)
	s := solved(t, (*solver).Solve, hopeless, problem, 0)
	var times, tol float64
	_, err := fmt.Sscanf(s.Trouble.Error(), "the work budget is too small: multiply Budget by %g, or raise Tol to %g", &times, &tol)
	if wantWithin(t, s.Value(first), dottie, 1e-2); err != nil || hopeless.Spent() > 2*hopeless.Patience {
		t.Fatalf("%v after %v", s.Trouble, hopeless.Spent())
	}
	for _, advised := range []*solver{limited(tol, 1e8), limited(1e-7, times*1e8)} {
		if s := solved(t, (*solver).Solve, advised, problem, 0); s.Trouble != nil {
			t.Errorf("with %+v: %v", advised.Options, s.Trouble)
		}
	}
}

func TestCancellingKeepsTheLatestEstimate(t *testing.T) {
	for _, run := range []strategy{(*solver).Solve, (*solver).Relax} {
		ctx, cancel := context.WithCancel(t.Context())
		s := newSolver(1e-6)
		s.Observe = func(p fixedpoint.Pass[floats]) {
			if p.Samples > 1e5 {
				cancel()
			}
		}
		solution, err := run(s, ctx, toy{exact: math.Cos, noise: 0.1}, at(0))
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		wantWithin(t, solution.Value(first), dottie, 1e-3)
		if solution, _ = run(s, ctx, toy{exact: math.Cos}, at(0)); solution != nil {
			t.Errorf("got %v without any work", solution.Mean)
		}
	}
}

func TestNumbersDoNotDependOnTheCores(t *testing.T) {
	for _, run := range []strategy{(*solver).Solve, (*solver).Relax} {
		one, many, p := newSolver(1e-4), newSolver(1e-4), toy{exact: math.Cos, noise: 0.1, bias: 1e-3}
		one.Workers, many.Workers = 1, 5
		if a, b := solved(t, run, one, p, 0).Value(first), solved(t, run, many, p, 0).Value(first); a != b {
			t.Errorf("got %v and %v", a, b)
		}
	}
}

// x = tanh(a (x + t)) has dx/dt = a/(1 − a) at x = 0.
func TestDerivativeCoversItsOwnStep(t *testing.T) {
	for _, gain := range []float64{0.2, 0.9, 0.9975, 0.99999} {
		s, p := newSolver(1e-6), toy{exact: tanh(gain)}
		got, err := s.Derivative(t.Context(), solved(t, (*solver).Solve, s, p, 0), fixedpoint.Family[floats]{
			Problem: p, Start: at(0),
			At:       func(_ fixedpoint.Map[floats], t float64) fixedpoint.Map[floats] { return toy{exact: p.exact, t: t} },
			Quantity: func(_ float64, x floats) float64 { return x[0] },
		})
		if err != nil {
			t.Fatal(err)
		}
		want := gain / (1 - gain)
		wantWithin(t, got, want, 1e-3*want)
	}
}

func TestJackknifeTakesTheFunctionOfTheMean(t *testing.T) {
	s := solved(t, (*solver).Average, newSolver(0.02), toy{exact: line(0), noise: 1}, 0)
	mean, cube := s.Value(first), func(x floats) []float64 { return []float64{x[0] * x[0] * x[0]} }
	_, floor := s.Variants()
	leftOut := fixedpoint.LeftOut(fixedpoint.NewEnsemble(s.Variants()))
	got := fixedpoint.Jackknife(floor, func(i int) []float64 { return cube(leftOut[i]) }).Point(0)
	if math.Abs(got.Value-cube(floats{mean.Value})[0]) > 1e-14 || math.Abs(got.Err/(3*mean.Value*mean.Value*mean.Err)-1) > 0.02 {
		t.Errorf("the cube of %v is %v", mean, got)
	}
}
