package exact

import (
	"slices"

	"github.com/spindmft/lab/spindmft/stats"
)

// A reading is what one model's channel yields: these numbers, then two curves.
// They are Re and Im g^xx in real time. In imaginary time they are g^zz and
// nothing, or g^xx and Im g^xy, for τ ≤ β/2. Every number carries the factor
// that stands first, the reading's own estimate of the partition function.
const (
	atPartition = iota
	atEnergy
	// atShare is the channel's part of the measured site's share of the energy.
	atShare
	// From here on the tolerance applies.
	atMagnetization
	atCurves
)

// A sample is the readings of all models, one after the other.

// times returns the number of points of a reading's curves.
func (q *question) times() int {
	if q.realTime() {
		return q.Settings.Points
	}
	return (q.Settings.Points + 1) / 2
}

func (q *question) readingLength() int { return atCurves + 2*q.times() }

// place returns where a model's channel starts in a sample.
func (q *question) place(model int, c channel) int {
	readings := 0
	for i, m := range q.Models[:min(model+1, len(q.Models))] {
		for before := range channels {
			if (i < model || before < c) && q.measures(m, before) {
				readings++
			}
		}
	}
	return readings * q.readingLength()
}

func (q *question) sampleLength() int { return q.place(len(q.Models), longitudinal) }

// estimate is a number with its error, and its part in some patterns of error.
type estimate struct {
	stats.Value
	modes []float64
}

func (q *question) reported() Settings {
	s := q.Settings
	s.Workers, s.Memory = 0, 0
	return s
}

// acrossField returns the reading that holds a model's g^xx.
func (q *question) acrossField(s solution, model int) []estimate {
	if q.Models[model].B == 0 {
		return s.estimates[q.place(model, longitudinal):]
	}
	return s.estimates[q.place(model, transverse):]
}

func newResult(q *question, s solution, model int) Result {
	r := Result{Model: q.Models[model], Settings: q.reported(), Outcome: s.Outcome, Work: s.Work}
	if s.estimates == nil {
		return r
	}
	along, across := s.estimates[q.place(model, longitudinal):], q.acrossField(s, model)
	r.M, r.Energy = across[atMagnetization].Value, along[atEnergy].Value
	r.Tau = stats.Grid(0, r.Model.Beta, q.Settings.Points)
	unfold := func(half []estimate, parity float64) stats.Curve {
		whole := slices.Clone(half[:q.times()])
		for i := q.times(); i < len(r.Tau); i++ {
			whole = append(whole, half[len(r.Tau)-1-i].scaled(parity))
		}
		if parity < 0 && len(r.Tau)%2 == 1 {
			whole[len(r.Tau)/2] = whole[len(r.Tau)/2].scaled(0)
		}
		return newCurve(r.Tau, whole, r.Model.Beta)
	}
	r.Gzz, r.Gxx, r.ImGxy = unfold(along[atCurves:], 1), unfold(across[atCurves:], 1), unfold(across[atCurves+q.times():], -1)
	return r
}

func newEvolution(q *question, s solution, model int) Evolution {
	e := Evolution{Model: q.Models[model], Settings: q.reported(), Outcome: s.Outcome, Work: s.Work}
	if s.estimates != nil {
		curves := q.acrossField(s, model)[atCurves:]
		e.T = stats.Grid(0, q.TMax, q.Settings.Points)
		e.ReGxx, e.ImGxx = newCurve(e.T, curves, 0), newCurve(e.T, curves[q.times():], 0)
	}
	return e
}

func (e estimate) scaled(factor float64) estimate {
	s := estimate{Value: e.Scale(factor)}
	s.Value.Value += 0 // not −0
	for _, part := range e.modes {
		s.modes = append(s.modes, factor*part)
	}
	return s
}

func newCurve(x []float64, points []estimate, beta float64) stats.Curve {
	c := stats.Curve{Beta: beta}
	for i := range x {
		c.Add(x[i], points[i].Value)
	}
	if c.MaxErr() == 0 {
		return c
	}
	for k := range points[0].modes {
		mode := make([]float64, len(x))
		for i := range mode {
			mode[i] = points[i].modes[k]
		}
		c.Modes = append(c.Modes, mode)
	}
	return c
}
