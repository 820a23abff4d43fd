package onsite

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spindmft/lab/spindmft/internal/sobol"
	"github.com/spindmft/lab/spindmft/internal/tensor"
)

// Seed picks one of the independent randomizations of a sampler.
type Seed struct{ Run, Replica uint64 }

func (s Seed) source() *rand.PCG {
	// PCG's streams are alike for seeds that are alike, so the seeds are hashed.
	var key [32]byte
	for i := range 8 {
		key[i], key[8+i] = byte(s.Run>>(8*i)), byte(s.Replica>>(8*i))
	}
	hash := rand.NewChaCha8(key)
	return rand.NewPCG(hash.Uint64(), hash.Uint64())
}

// Sample averages by quadrature over the static mode and by quasi-Monte Carlo
// over the others.
func Sample(ctx context.Context, p Problem, plan *Plan, seed Seed) (Estimate, error) {
	s := newSampler(p)
	root, start := plan.frozenRoot(p), seed.source()
	var total Estimate
	for i := range plan.groups {
		g := &plan.groups[i]
		// Every frozen field sees the same points. Its ratio of two averages is
		// then no noisier than the result, and the ratio's bias negligible.
		random := *start
		e, err := s.average(ctx, g, p.Mean.Plus(1, root.Apply(g.at)), &random)
		if err != nil {
			return Estimate{}, err
		}
		total.Best.add(g.weight, e.Best)
		total.Rough.add(g.weight, e.Rough)
	}
	p.Symmetry.projectMoments(&total.Best)
	p.Symmetry.projectMoments(&total.Rough)
	return total, nil
}

// sampler is the workspace of one evaluation.
type sampler struct {
	Problem
	field  field
	stream sobol.Stream
	re, im paths
	sums   traceSums

	tracer tracer
	slices []spinor
	// floor is the lowest anisotropy energy, which the tracer leaves out.
	floor float64

	scratch []pathScratch
	axial   [levels][]pathSums
}

func newSampler(p Problem) *sampler {
	n := p.Covariance.Slices()
	s := &sampler{Problem: p, field: newField(p), re: newPaths(n), sums: newTraceSums(n), slices: make([]spinor, n)}
	if s.field.im != nil {
		s.im = newPaths(n)
	}
	s.tracer = &character{twoS: int(2 * p.Spin)}
	if p.SingleIon != 0 {
		m := newMultiplet(p)
		s.tracer, s.floor = m, m.floor
	}
	return s
}

// average returns the thermal averages in one frozen field.
func (s *sampler) average(ctx context.Context, g *group, mean tensor.Vec, random *rand.PCG) (Estimate, error) {
	for _, sum := range s.sums {
		clear(sum)
	}
	// Each path is traced without its factor exp(βS|static field|), and weights
	// are taken relative to the heaviest node's, so that nothing overflows.
	logScale := math.Inf(-1)
	for _, n := range g.nodes {
		logScale = max(logScale, n.logWeight+s.Beta*s.Spin*mean.Plus(1, s.field.static.Apply(n.at)).Norm())
	}
	trace := s.traceAny
	if g.axialSpinor(s.Problem) {
		trace = s.traceAxial
	}
	if err := trace(ctx, g, mean, logScale, random); err != nil {
		return Estimate{}, err
	}
	return s.sums.estimate(s.Problem, g.symmetry, logScale-s.Beta*s.floor)
}

// traceAny traces a group's paths one by one, for any spin and any field.
func (s *sampler) traceAny(ctx context.Context, g *group, mean tensor.Vec, logScale float64, random *rand.PCG) error {
	rows, cloud := s.field.rows, g.spread != (tensor.Mat{})
	if !cloud {
		rows = rows[3:]
	}
	ones := make([]float64, len(rows))
	for d := range ones {
		ones[d] = 1
	}
	for _, n := range g.nodes {
		s.stream.Reset(len(rows), random)
		logWeight := n.logWeight - logScale - math.Log(float64(2*lanes*n.batches))
		for range n.batches {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.stream.Next(s.re, rows, ones)
			normals := [3][lanes]float64(s.re[:3])
			s.field.shape(s.re, s.im)
			for i := range lanes {
				for _, sign := range []float64{1, -1} {
					at, logRatio := n.at, 0.0
					if cloud {
						xi := lane(normals[:], 0, i)
						at = at.Plus(sign, g.spread.Apply(xi))
						logRatio = (xi.Dot(xi) - at.Dot(at)) / 2
					}
					s.tracePath(i, sign, mean.Plus(1, s.field.static.Apply(at)), logWeight+logRatio)
				}
			}
		}
	}
	return nil
}

// tracePath traces static + sign·(path i) at every level.
func (s *sampler) tracePath(i int, sign float64, static tensor.Vec, logWeight float64) {
	size := s.Beta * static.Norm()
	weight, det := math.Exp(logWeight+s.Spin*size), math.Exp(-size)
	for level, sums := range s.sums {
		slices := s.slices[:sums.Slices()]
		step, scale := s.Beta/float64(len(slices)), math.Exp(-size/float64(2*len(slices)))
		offset := static
		if s.im != nil {
			// A field that is constant on a slice misses the commutator that the
			// covariance's jump brings there. This term restores it, and with it
			// a step error of second order.
			offset = offset.Plus(step/4, s.Covariance[0].Dual())
		}
		offset = offset.Scale(-step / 2)
		for l := range slices {
			var im tensor.Vec
			if s.im != nil {
				im = lane(s.im, l<<level, i).Scale(-sign * step / 2)
			}
			slices[l] = exponential(offset.Plus(-sign*step/2, lane(s.re, l<<level, i)), im, scale)
		}
		s.tracer.add(sums, slices, det, weight)
	}
}
