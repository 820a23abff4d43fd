package qmc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/stats"
)

const (
	// mixedShare is the largest share of the variance of single sweeps that may
	// remain in the means of half chains. A half then spans 8 autocorrelation times.
	mixedShare = 0.25
	// significant is the number of standard errors that counts as a real difference.
	significant = 4.5
	// rounding is the relative size below which variances and differences are noise
	// of the arithmetic.
	rounding = 1e-11
)

// sweepVariance returns the variance of a scalar between single sweeps.
func sweepVariance(bins series, k int) float64 {
	mean := stat.Mean(slices.Concat(bins.column(k)...), nil)
	return stat.Mean(slices.Concat(bins.column(scalars+k)...), nil) - mean*mean
}

// unmixed compares the halves of all chains, as Gelman and Rubin's split test
// does. It says what keeps them apart, or returns "".
func (r *run) unmixed(bins series) string {
	var halves [][]float64
	for _, rows := range bins {
		halves = append(halves, stats.Rebin(rows, 2)...)
	}
	for k, name := range scalarNames {
		mean, between := stat.MeanVariance(series{halves}.column(k)[0], nil)
		if total := sweepVariance(bins, k); between > mixedShare*total+rounding*mean*mean {
			return fmt.Sprintf("%s still differs between the chains after %d sweeps", name, r.Warmup+r.sweeps())
		}
	}
	return ""
}

// drifting looks for a trace of the start that is small beside the scatter of
// single sweeps, but not beside the error. It names the trace, or returns "".
func (r *run) drifting(bins series) string {
	for k, name := range scalarNames {
		var early, late, fromOrder, fromDisorder [][]float64
		for i, chain := range bins.column(k) {
			early, late = append(early, chain[:len(chain)/4]), append(late, chain[len(chain)/4:])
			if ordered(i) {
				fromOrder = append(fromOrder, chain)
			} else {
				fromDisorder = append(fromDisorder, chain)
			}
		}
		switch {
		case differ(early, late):
			return fmt.Sprintf("%s still drifts after %d sweeps", name, r.Warmup+r.sweeps())
		case differ(fromOrder, fromDisorder):
			return fmt.Sprintf("%s still depends on the start after %d sweeps", name, r.Warmup+r.sweeps())
		}
	}
	return ""
}

func differ(these, those [][]float64) bool {
	a, _, errA := stats.ChainMean(these...)
	b, _, errB := stats.ChainMean(those...)
	difference := a.Sub(b)
	return errA != nil || errB != nil || math.Abs(difference.Value) > significant*difference.Err+rounding*math.Abs(a.Value)
}
