package exact

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// Samples are dealt into bins, whose scatter gives the errors.
	bins = 64
	// A result keeps the correlation of its errors in this many patterns.
	modes = 16
)

// tally sums the samples of one stratum.
type tally struct {
	Count int
	Sums  [][]float64
}

func (t *tally) add(sample []float64) {
	if t.Count < bins {
		t.Sums = append(t.Sums, make([]float64, len(sample)))
	}
	floats.Add(t.Sums[t.Count%bins], sample)
	t.Count++
}

// scatter returns the mean and, for each bin, a deviation from it. The squares
// of the deviations add up to the variance of the mean.
func (t *tally) scatter() (mean []float64, deviations [][]float64) {
	mean = make([]float64, len(t.Sums[0]))
	for _, sum := range t.Sums {
		floats.Add(mean, sum)
	}
	n := float64(t.Count)
	for i := range mean {
		mean[i] /= n
	}
	for bin, sum := range t.Sums {
		count := float64((t.Count - bin + bins - 1) / bins)
		deviation := floats.AddScaledTo(make([]float64, len(sum)), sum, -count, mean)
		floats.Scale(1/math.Sqrt(count*n*float64(len(t.Sums)-1)), deviation)
		deviations = append(deviations, deviation)
	}
	return mean, deviations
}

// control removes from the mean and the deviations what follows linearly from
// the last entries, the control variates, whose true means are zero.
func control(mean []float64, deviations [][]float64, controls int) {
	n, length := len(deviations), len(mean)-controls
	if controls == 0 || n < 4*controls {
		return
	}
	x, y := mat.NewDense(n, controls, nil), mat.NewDense(n, length, nil)
	for bin, deviation := range deviations {
		x.SetRow(bin, deviation[length:])
		y.SetRow(bin, deviation[:length])
	}
	var slopes mat.Dense
	if slopes.Solve(x, y) != nil {
		return
	}
	for _, values := range append(deviations[:n:n], mean) {
		for k, value := range values[length:] {
			floats.AddScaled(values[:length], -value, slopes.RawRowView(k))
		}
	}
	// The fit uses up degrees of freedom, and its slopes have errors of their own.
	free := float64(n - 1 - controls)
	for _, deviation := range deviations {
		floats.Scale(math.Sqrt(float64(n-1)/free*float64(n-2)/(free-1)), deviation)
	}
}

// analysis is what the tallies say so far.
type analysis struct {
	estimates []estimate
	// worst is the largest error that the tolerance applies to, and variances are
	// the strata's parts of its square.
	worst     float64
	variances []float64
}

// analyse adds up the means of the strata, and divides each reading by its
// partition function. Errors and the ratio's bias follow from the linear terms.
func (q *question) analyse(tallies []tally) analysis {
	length := q.sampleLength()
	total, deviations := make([]float64, length), make([][][]float64, len(tallies))
	for k := range tallies {
		var mean []float64
		mean, deviations[k] = tallies[k].scatter()
		control(mean, deviations[k], len(mean)-length)
		floats.Add(total, mean[:length])
	}
	a := analysis{estimates: make([]estimate, length), variances: make([]float64, len(tallies))}
	variances := make([]float64, len(tallies))
	for i := range total {
		first := i - i%q.readingLength()
		ratio, inverse := total[i]/total[first], 1/total[first]
		e := estimate{modes: make([]float64, modes)}
		e.Value.Value = ratio
		clear(variances)
		for k, stratum := range deviations {
			for bin, deviation := range stratum {
				residual := (deviation[i] - ratio*deviation[first]) * inverse
				variances[k] += residual * residual
				e.Value.Value += residual * deviation[first] * inverse
				e.modes[(bin+groupLanes*k)%modes] += residual
			}
		}
		e.Err = math.Sqrt(floats.Sum(variances))
		if norm := floats.Norm(e.modes, 2); norm > 0 {
			floats.Scale(e.Err/norm, e.modes)
		}
		if a.estimates[i] = e; i-first >= atMagnetization && !(e.Err <= a.worst) {
			a.worst = e.Err
			copy(a.variances, variances)
		}
	}
	return a
}
