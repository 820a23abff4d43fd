package fixedpoint

import (
	"context"
	"math"
)

const (
	// ClearAmplitude is one that the pilot's noise cannot fake.
	ClearAmplitude = 0.02
	// UndecidedGrowth is the least that [Solver.Growth] cannot tell from 1.
	UndecidedGrowth = 0.98
	// Above strongGrowth a mode is soft. It magnifies errors, and a pilot, whose growth is
	// off by some hundredths in the cold, may be on the wrong side of a bifurcation.
	strongGrowth = 0.8
)

// amplitude returns that of x, and false if the problem is no [Branch].
func (s *Search[X]) amplitude(x X) (float64, bool) {
	if branch, ok := s.problem.(Branch[X]); ok {
		return branch.Amplitude(x), true
	}
	return 0, false
}

// OnBranch reports whether the pilot has clearly found an amplitude, or has failed.
func (s *Search[X]) OnBranch() bool {
	amplitude, _ := s.amplitude(s.x)
	return s.trouble != nil || math.Abs(amplitude) > ClearAmplitude
}

// Promise returns the pilot's growth, if that is so near 1 that the replicas may find an
// amplitude where it found none, and else 0.
func (s *Search[X]) Promise() float64 {
	if s.jacobian.growth > strongGrowth {
		return s.jacobian.growth
	}
	return 0
}

// keptOnBranch shortens a step that would jump to the mirror image. The amplitude may
// still fade, tenfold in each step.
func (s *Search[X]) keptOnBranch(step X) X {
	const most = 0.9
	now, _ := s.amplitude(s.x)
	if change, _ := s.amplitude(step); math.Abs(now) > ClearAmplitude && change/now < -most {
		return step.Scaled(-most * now / change)
	}
	return step
}

// seedAmplitude starts the replicas from some amplitude where the pilot found next to
// none. Zero is always a solution, so they would never leave it.
func (s *Search[X]) seedAmplitude(ctx context.Context) (err error) {
	branch, ok := s.problem.(Branch[X])
	if !ok || math.Abs(branch.Amplitude(s.x)) > ClearAmplitude {
		return nil
	}
	s.x = branch.Displaced(s.x, 3*ClearAmplitude-branch.Amplitude(s.x))
	// One plain step makes the rest of the state fit.
	if s.x, err = s.pilotImage(ctx, false); err != nil {
		return err
	}
	return s.restart(ctx, s.solver.pilotSamples())
}

// critical reports whether the feedback is so nearly 1 that the cubic term of the map
// counts, and a Jacobian holds only where it was measured.
func (s *Search[X]) critical() bool {
	const marginal = 0.99
	return s.jacobian.growth > marginal
}

// lostAmplitude reports whether all replicas have lost their amplitude.
func (s *Solution[X]) lostAmplitude() bool {
	const (
		// At the bifurcation the residual is the amplitude's cube, and rounding hides this much.
		hidden = 5e-5
		// With a larger error, an amplitude that agrees with zero is merely unknown.
		sharp = ClearAmplitude / 10
	)
	branch, ok := s.Problem.(Branch[X])
	if !ok {
		return false
	}
	amplitude := s.Value(branch.Amplitude)
	return math.Abs(amplitude.Value) <= 4*amplitude.Err+hidden && amplitude.Err < sharp
}
