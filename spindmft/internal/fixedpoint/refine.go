package fixedpoint

import (
	"context"
	"math"
)

// Shares of the tolerance in the error budget.
const (
	// aim is what a stage is sized for, so that its own scatter rarely makes it miss.
	aim = 0.75
	// gridShare is the most that the grid may take before it is refined.
	gridShare = 0.65
)

// Factors on the number of samples, from one stage to the next.
const (
	// A stage must be this much larger to be worth its work: freely chosen, and at the budget's end.
	leastGrowth, leastLastGrowth = 1.6, 1.4
	// A stage over longLeap times the last is prepared by one of a twelfth its size, which
	// makes its start and its size right.
	longLeap, rehearsal, longestRehearsal = 40, 12, 64
)

// Refine solves with all replicas, and adds samples and grid points in stages until the
// error is within the tolerance. It returns what [Solver.Solve] does.
func (s *Search[X]) Refine(ctx context.Context) (*Solution[X], error) {
	if s.trouble == nil {
		s.trouble = s.seedAmplitude(ctx)
	}
	return s.inStages(ctx, s.stage)
}

func (s *Search[X]) inStages(ctx context.Context, stage func(ctx context.Context, first bool) (*Solution[X], error)) (*Solution[X], error) {
	var latest *Solution[X]
	for s.trouble == nil {
		next, err := stage(ctx, latest == nil || latest.faded)
		if next != nil {
			latest = next
		}
		switch {
		case err == nil && next.faded:
			s.problem, s.x = s.problem.(Branch[X]).Trunk(s.x)
			s.samples = s.solver.firstSamples() // the trunk does not amplify noise as the branch did
			s.trouble = s.restart(ctx, s.solver.pilotSamples())
		case next != nil && (next.Errors.Total <= s.solver.Tol || s.solver.Once):
			return next, nil
		case err != nil:
			s.trouble = err
		default:
			s.trouble = s.enlarge(ctx, next)
		}
	}
	return s.giveUp(ctx, latest)
}

// giveUp returns what there is, and why there is no more.
func (s *Search[X]) giveUp(ctx context.Context, latest *Solution[X]) (*Solution[X], error) {
	if latest == nil && ctx.Err() == nil {
		latest = s.unsettled()
	}
	if latest != nil {
		latest.Trouble = s.trouble
	}
	return latest, ctx.Err()
}

// enlarge chooses the grid and the size of the next stage.
func (s *Search[X]) enlarge(ctx context.Context, last *Solution[X]) error {
	// Work is worth doing only down to a few times the error that no work removes.
	e, tol := last.Errors, max(s.solver.Tol, 3*last.floor)
	if e.Total <= tol {
		return ErrFloor
	}
	gridError, target, refined := last.gridError(tol), aim*tol, false
	if gridError <= gridShare*tol {
		target = aim * math.Sqrt(tol*tol-gridError*gridError)
	} else {
		var err error
		if refined, err = s.refineGrid(ctx, e, tol); err != nil {
			return err
		}
	}
	outlook := s.outlookAfter(last)
	factor := math.Pow(e.Sampling/target, 1/outlook.decay)
	switch {
	case !refined:
		factor = max(factor, leastGrowth)
	case factor < 1:
		return nil
	}
	return s.growSamples(factor, outlook)
}

// gridError returns the grid's error less the noise of its estimate, which must not
// pass for a reason to refine. Once the samples suffice, that doubt is no excuse.
func (s *Solution[X]) gridError(tol float64) float64 {
	const (
		enough = 0.6 // of the tolerance
		// Shares of the sampling error that leak into the step's, and that interpolation
		// takes for roughness.
		leak, roughness = 0.15, 0.8
	)
	e := s.Errors
	if e.Sampling < enough*tol {
		return e.Grid
	}
	return max(max(e.step-leak*e.Sampling, e.Grid-roughness*e.Sampling)-3*s.gapNoise, 0)
}

// refineGrid moves to the next grid. Without one it fails if samples cannot help either.
func (s *Search[X]) refineGrid(ctx context.Context, e Errors, tol float64) (bool, error) {
	finer, ok := s.problem.Refined(s.x)
	if ok {
		s.x = finer
		return true, s.restart(ctx, s.solver.pilotSamples())
	}
	if e.gridIsHopeless(tol) {
		return false, ErrGrid
	}
	return false, nil
}

// gridIsHopeless reports whether the grid leaves too little of the tolerance to the samples.
func (e Errors) gridIsHopeless(tol float64) bool { return e.Grid > 0.9*tol && e.Sampling < e.Grid }

// growSamples multiplies the samples by the factor, or by as much as the budget pays for.
func (s *Search[X]) growSamples(factor float64, o outlook) error {
	const (
		overhead = 1.15 // for the rehearsal and the Jacobian
		largest  = 1e9
	)
	work := func(factor float64) float64 {
		each, _ := s.f.Cost(factor * s.samples)
		return overhead * Replicas * each
	}
	// Where most work is a fixed cost, more samples are nearly free, and a second try is not.
	for factor >= leastGrowth && factor < longLeap && work(factor) < leastGrowth*work(1) && work(factor) < s.solver.left() {
		factor *= 1.1
	}
	factor = min(factor, largest)
	limit, short := s.solver.left(), s.solver.shortfall(work(factor), s.rounds, o.decay)
	if short.hopeless() && o.patience > 0 {
		limit = min(limit, o.patience-s.solver.spent)
	}
	for ; work(factor) > limit; factor *= 0.9 {
		if factor < leastLastGrowth {
			return short
		}
	}
	s.solver.expected = s.solver.spent + work(factor)
	if factor > longLeap {
		factor = min(factor/rehearsal, longestRehearsal)
	}
	s.samples *= min(factor, o.longestLeap)
	return nil
}
