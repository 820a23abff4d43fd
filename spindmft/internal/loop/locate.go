package loop

import (
	"context"
	"fmt"
	"math"
)

// maxMove is the longest step, as a share of the spin's size.
const maxMove = 0.3

// locate iterates a cheap version of the map, with one fixed set of points, until
// it is near a solution. The run is nil if the context was cancelled.
func (s *Solver) locate(ctx context.Context, sys System, start State) (*run, error) {
	r := &run{Solver: s, System: sys, paths: pilotPaths}
	if start == nil {
		start = sys.guess(ctx)
	}
	r.x = sys.admit(start)
	err := r.settle(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, err
}

func (r *run) settle(ctx context.Context) error {
	maxIterations := 150
	if r.Plain {
		maxIterations = 1000
	}
	var last State
	reach, sincePlan, stale := maxMove, math.Inf(1), true
	lowest, stalled := math.Inf(1), 0
	for range maxIterations {
		if sincePlan > 0.05 {
			r.x, sincePlan, stale = r.x.resampled(r.slices(r.x, r.leastSlices(), r.Tol)), 0, true
			if err := r.plan(ctx, pilotTol); err != nil {
				return err
			}
		}
		mapped, err := r.pilotMap(ctx, stale && !r.Plain)
		if err != nil {
			return err
		}
		residual := mapped.plus(-1, r.x)
		step := residual
		if !r.Plain && !r.isolated() {
			step = r.slope.step(residual)
			if last != nil && step.dot(last.resampled(step.Slices())) < 0 && r.relative(step) > 0.7*r.relative(last) {
				reach = r.relative(last) / 2 // it overshot
			} else {
				reach = min(1.3*reach, maxMove)
			}
			step = r.limited(step, reach)
			// Order may fade, but must not jump to its mirror image.
			if now, change := r.Order.Parameter(r.x), r.Order.Parameter(step); r.Holds(r.Order, r.x) && change/now < -0.9 {
				step = step.scaled(-0.9 * now / change)
			}
		}
		length := r.relative(step)
		if r.rate = 0; last != nil && length > 0 {
			r.rate = length / r.relative(last)
		}
		r.x = r.moved(r.x, step)
		_, paths := r.cost(Quasi, pilotPaths)
		r.record(residual.size(), paths)
		near := max(length, r.relative(residual)) < 2e-4 && (r.Plain || r.slope.growth < 1)
		// Where few paths make the map rough, it stalls at its noise. More paths mend that.
		if stalled++; r.relative(residual) < 0.8*lowest {
			lowest, stalled = r.relative(residual), 0
		}
		near = near || (stalled > 5 && r.relative(residual) < 0.03 && r.slope.growth < 0.9 && !r.Plain)
		if near || residual.size() < 1e-14 || r.isolated() {
			return r.checkPlain(ctx, nil)
		}
		last, sincePlan, stale = step, sincePlan+length, r.rate > 0.3
	}
	return r.checkPlain(ctx, errRestive)
}

func (r *run) pilotMap(ctx context.Context, linearize bool) (State, error) {
	if linearize {
		return r.linearize(ctx, pilotPaths)
	}
	outcomes, err := r.evaluate(ctx, Quasi, pilotPaths, []job{{System: r.System, x: r.x}})
	if err != nil {
		return nil, err
	}
	return outcomes[0].best, nil
}

// checkPlain gives plain iteration the slope that its errors need, and explains
// its failure.
func (r *run) checkPlain(ctx context.Context, failure error) error {
	if !r.Plain {
		return failure
	}
	if _, err := r.linearize(ctx, pilotPaths); err != nil {
		return err
	}
	if failure != nil || r.slope.radius >= 1 {
		return fmt.Errorf("%w under plain iteration, which needs a slope between −1 and 1: leave Plain unset", errRestive)
	}
	return nil
}

func (sys System) limited(step State, reach float64) State {
	if length := sys.relative(step); length > reach {
		return step.scaled(reach / length)
	}
	return step
}

// Growth returns the factor by which an iteration multiplies a small seed of this
// order. Above 1 the solution is unstable against it.
func (s *Solver) Growth(ctx context.Context, solution *Solution, order Order) (float64, error) {
	// The check runs on an account of its own, so that it is never skipped.
	r := &run{Solver: &Solver{Options: s.Options}, System: solution.System, x: solution.Mean}
	r.Order, r.Budget, r.Tol = order, math.Inf(1), pilotTol
	err := r.restart(ctx, 4*pilotPaths)
	return r.slope.growth, err
}
