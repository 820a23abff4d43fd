package loop

import (
	"context"
	"math"
)

// seedOrder makes the replicas start from some order where the pilot found
// next to none. No order is always a solution, so they would never leave it.
func (r *run) seedOrder(ctx context.Context) error {
	if r.Order.Kind == None || r.Holds(r.Order, r.x) {
		return nil
	}
	missing := 0.06*r.Spin - r.Order.Parameter(r.x)
	for i := range r.x {
		r.x[i].M[r.Order.Axis] += missing * float64(1-2*i)
	}
	// One plain step makes g fit the new moment.
	mapped, err := r.pilotMap(ctx, false)
	if err != nil {
		return err
	}
	r.x = mapped
	return r.restart(ctx, pilotPaths)
}

// critical reports whether the feedback is so nearly 1 that the cubic term of the
// map counts, and a slope holds only where it was measured.
func (r *run) critical() bool {
	return r.slope.growth > 0.99 || (r.Order.Kind != None && r.slope.growth > 0.8 && math.Abs(r.Order.Parameter(r.x)) < 0.15*r.Spin)
}

// faded reports whether all replicas have lost the order that they were allowed.
func (s *Solution) faded() bool {
	order := s.Value(s.Order.Parameter)
	// At the transition itself rounding hides an order of this size, as the residual is its cube.
	hidden := 5e-5 * s.Spin
	return s.Order.Kind != None && math.Abs(order.Value) <= 4*order.Err+hidden && order.Err < 0.002*s.Spin
}
