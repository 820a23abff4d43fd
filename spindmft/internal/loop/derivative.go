package loop

import (
	"context"
	"math"

	"github.com/spindmft/lab/spindmft/stats"
)

// Derivative returns df/dt at t = 0 along a family of systems through the
// solution's. Both sides of the difference use the same points, so that their
// noise cancels. With an error it returns what it has.
func (s *Solver) Derivative(ctx context.Context, at *Solution, family func(t float64) System,
	f func(t float64, x State) float64,
) (stats.Value, error) {
	const h, maxRounds = 1e-4, 30
	r := &run{Solver: s, System: family(h), x: at.Mean, paths: at.paths}
	unknown := stats.Value{Err: 1e100}
	if err := r.restart(ctx, 4*pilotPaths); err != nil {
		return unknown, err
	}
	sides := [2][]job{r.newJobs(family(h)), r.newJobs(family(-h))}
	derivative, last := unknown, 0.0
	for round := range maxRounds {
		samples := make([][]float64, atLoop+1)
		for side, jobs := range sides {
			outcomes, err := r.evaluate(ctx, Quasi, r.paths, jobs)
			if err != nil {
				return derivative, err
			}
			for i, o := range outcomes {
				jobs[i].x = r.moved(jobs[i].x, r.slope.solve(o.best.plus(-1, jobs[i].x), 0))
			}
			for i, x := range r.newSolution(jobs, outcomes, r.x.zero()).variants {
				if side == 0 {
					samples[i] = []float64{f(h, x) / (2 * h)}
				} else {
					samples[i][0] -= f(-h, x) / (2 * h)
				}
			}
		}
		// The difference quotient is off by about h², and the loop by its last change.
		value := samples[atMean][0]
		settled := combine(samples, 10*h*h*(1+math.Abs(value))).Point(0)
		derivative = stats.Value{Value: settled.Value, Err: math.Hypot(settled.Err, value-last)}
		if round > 0 && derivative.Err < max(1.5*settled.Err, 0.3*s.Tol) {
			return derivative, nil
		}
		last = value
	}
	return derivative, errRestive
}
