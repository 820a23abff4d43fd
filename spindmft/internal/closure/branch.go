package closure

import (
	"context"
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/stats"
)

// candidate is a solution in one order, as far as the pilot has found it.
type candidate struct {
	System
	*fixedpoint.Search[State]
}

func (c candidate) freeEnergy(x State) float64 {
	_, free := c.Energies(x)
	return free
}

// lower reports whether a has a lower free energy than b. A pilot's noise often exceeds
// the difference, so replicas measure it, until it is clear or has had its share of the work.
func (s *Solver) lower(ctx context.Context, a, b candidate) bool {
	const errors, workShare, leap, most = 4, 0.01, 4, 256
	difference := stats.Value{Value: a.freeEnergy(a.X()) - b.freeEnergy(b.X())}
	for factor := 1.0; factor <= most; factor *= leap {
		first, second := a.Survey(ctx, factor), b.Survey(ctx, factor)
		if first == nil || second == nil {
			break
		}
		difference = first.Value(a.freeEnergy).Sub(second.Value(b.freeEnergy))
		if math.Abs(difference.Value) > errors*difference.Err || s.Spent() > workShare*s.Work {
			break
		}
	}
	return difference.Value < 0
}

// beats reports whether c may be ordered, and is a better choice than other, which may be missing.
func (s *Solver) beats(ctx context.Context, c, other candidate) bool {
	switch {
	case other.Search == nil:
		return c.OnBranch() || c.Promise() > 0
	case c.OnBranch() && other.OnBranch():
		// Stability comes first, since not every closure's free energy is stationary.
		if stable := s.resists(ctx, c, []Order{other.Order}); stable != s.resists(ctx, other, []Order{c.Order}) {
			return stable
		}
		return s.lower(ctx, c, other)
	}
	return c.OnBranch() || (!other.OnBranch() && c.Promise() > other.Promise())
}

func (s *Solver) locate(ctx context.Context, sys System, start State) (candidate, error) {
	search, err := s.Locate(ctx, newEquation(sys, s.Sampling), sys.startFrom(ctx, start))
	return candidate{sys, search}, err
}

// chooseBranch returns the solution to refine, and whether another has a lower free energy.
func (s *Solver) chooseBranch(ctx context.Context, sys System, orders []Order, start State) (chosen candidate, metastable bool, err error) {
	best, own, err := s.locateOrders(ctx, sys, orders, start)
	if err != nil {
		return best, false, err
	}
	if best.Search == nil {
		chosen, err = s.locate(ctx, sys, start)
		return chosen, false, err
	}
	if start != nil && !slices.ContainsFunc(orders, func(o Order) bool { return sys.Holds(o, start) }) {
		if own, err = s.locate(ctx, sys, start); err != nil {
			return best, false, err
		}
	}
	// Where the pilot is in doubt, the replicas decide, and end without order if there is none.
	inDoubt := !best.OnBranch() && own.Order.Kind == None
	if own.Search == nil || own.Search == best.Search || inDoubt || !s.resists(ctx, own, orders) {
		return best, false, ctx.Err()
	}
	return own, s.lower(ctx, best, own), ctx.Err()
}

// locateOrders returns the best ordered solution, and that in the
// start's own order. Either may be missing.
func (s *Solver) locateOrders(ctx context.Context, sys System, orders []Order, start State) (best, own candidate, err error) {
	for _, sys.Order = range orders {
		from := start
		if !sys.Holds(sys.Order, start) {
			from = nil
		}
		c, err := s.locate(ctx, sys, from)
		if err != nil {
			return best, own, err
		}
		if s.beats(ctx, c, best) {
			best = c
		}
		if from != nil && sys.Holds(sys.Order, c.X()) {
			own = c
		}
	}
	return best, own, nil
}

// resists reports whether a small seed of each other order would fade.
func (s *Solver) resists(ctx context.Context, c candidate, orders []Order) bool {
	// At a continuous transition the pilot's noise must not keep the unordered state alive.
	limit := 1.0
	if c.Order.Kind == None {
		limit = fixedpoint.UndecidedGrowth
	}
	return c.Found() && !slices.ContainsFunc(orders, func(seed Order) bool {
		if seed == c.Order {
			return false
		}
		growth, err := s.GrowthOf(ctx, seed, c.System, c.X())
		return err != nil || growth > limit
	})
}
