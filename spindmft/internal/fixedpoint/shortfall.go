package fixedpoint

import (
	"fmt"
	"math"
)

// outlook is what more samples promise.
type outlook struct {
	// The error falls as samples^−decay. patience is that of [Options].
	decay, patience float64
	// longestLeap limits the factor on the samples.
	longestLeap float64
}

func (s *Search[X]) outlookAfter(last *Solution[X]) outlook {
	o := outlook{s.solver.decay(), s.solver.Patience, math.Inf(1)}
	if last.atBifurcation {
		// The amplitude's error is then the root of its square's. But any stage may show
		// which side the solution is on, and make the tolerance easy.
		return outlook{o.decay / 2, 4 * o.patience, 4}
	}
	return o
}

// shortfall is [ErrBudget] with a forecast of what would do.
type shortfall struct {
	// times is the work that the tolerance needs, as a multiple of the budget.
	times float64
	// reach is the tolerance that the budget would have paid for.
	reach float64
}

// shortfall returns the forecast for a next stage with this much work in each round. It will
// take about as many rounds as the last, and may well take a second.
func (s *Solver[X]) shortfall(each float64, lastRounds int, decay float64) shortfall {
	times := (s.spent + float64(max(lastRounds, 2))*each) / s.Work
	return shortfall{times, s.Tol * math.Pow(times, decay)}
}

// hopeless reports whether no luck could make the budget do.
func (e shortfall) hopeless() bool { return e.times > 4 }

func (e shortfall) Error() string {
	return fmt.Sprintf("the work budget is too small: multiply Budget by %.0f, or raise Tol to %.0e", roundUp(e.times), roundUp(e.reach))
}

func (shortfall) Unwrap() error { return ErrBudget }

// roundUp keeps one digit.
func roundUp(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v)))
	return math.Ceil(v/unit) * unit
}
