package fixedpoint

import "context"

// Search is a solution in the making.
type Search[X Vector[X]] struct {
	solver  *Solver[X]
	problem Problem[X]
	x       X
	// f is the map as it was last laid out, and samples each replica's size.
	f        Map[X]
	samples  float64
	jacobian jacobian[X]
	// rate is the factor by which an iteration shrinks the distance to the solution.
	rate float64
	// pooledRate is that rate as [Search.pooledStage] last measured it, or 0.
	pooledRate float64
	// rounds is how many the last stage took.
	rounds int
	// trouble says why the pilot found no solution.
	trouble error
}

func (s *Solver[X]) newSearch(p Problem[X], x X) *Search[X] {
	return &Search[X]{solver: s, problem: p, x: x, samples: s.firstSamples()}
}

// X returns the present state.
func (s *Search[X]) X() X { return s.x }

// Found reports whether the pilot has reached a solution.
func (s *Search[X]) Found() bool { return s.trouble == nil }

// Survey runs one stage with this many times the first one's samples, to compare searches
// before one is refined. It returns nil if the pilot or the stage has failed.
func (s *Search[X]) Survey(ctx context.Context, factor float64) *Solution[X] {
	if !s.Found() {
		return nil
	}
	defer func(samples float64) { s.samples = samples }(s.samples)
	s.samples *= factor
	solution, _ := s.stage(ctx, true) // Refine meets the same error, and reports it
	return solution
}

func (s *Search[X]) layOut(ctx context.Context, tol float64) (err error) {
	s.f, err = s.problem.Map(ctx, s.x, Demand{Tol: tol, Growth: s.jacobian.growth})
	return err
}

// restart lays the map out and measures its Jacobian anew, after a change of the
// state, its grid or the problem.
func (s *Search[X]) restart(ctx context.Context, samples float64) error {
	if err := s.layOut(ctx, s.solver.Tol); err != nil {
		return err
	}
	_, err := s.linearize(ctx, samples)
	return err
}

// smooth returns the map that may be differentiated.
func (s *Search[X]) smooth() Map[X] {
	if jagged, ok := s.f.(Jagged[X]); ok {
		return jagged.Smooth()
	}
	return s.f
}

func (s *Search[X]) adapt() {
	if adaptive, ok := s.problem.(Adaptive[X]); ok {
		s.x = adaptive.Adapted(s.x, s.solver.Tol)
	}
}

func (s *Search[X]) moved(x, step X) X {
	if bounded, ok := s.problem.(Bounded[X]); ok {
		return bounded.Move(x, step)
	}
	return plus(x, 1, step)
}

func (s *Search[X]) relative(change X) float64 {
	if bounded, ok := s.problem.(Bounded[X]); ok {
		return bounded.Relative(change)
	}
	return change.Size()
}

// limited shortens a step to this relative length.
func (s *Search[X]) limited(step X, longest float64) X {
	if length := s.relative(step); length > longest {
		return step.Scaled(longest / length)
	}
	return step
}
