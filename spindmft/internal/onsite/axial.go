package onsite

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spindmft/lab/spindmft/internal/tensor"
)

func broadcast(v float64) quad { return quad{v, v, v, v} }

// traceAxial traces a group's paths with the vectorized kernel: the paper's
// case of a spin 1/2 in a real field that is symmetric about z.
func (s *sampler) traceAxial(ctx context.Context, g *group, mean tensor.Vec, logScale float64, random *rand.PCG) error {
	if s.scratch == nil {
		s.scratch = make([]pathScratch, s.field.slices+1)
		for level := range s.axial {
			s.axial[level] = make([]pathSums, len(s.sums[level]))
		}
	}
	rows, factors := s.field.rows[3:], s.field.diagonal()[3:]
	var jobs [levels][2]pathJob // for a path and its opposite
	for _, n := range g.nodes {
		static := mean.Plus(1, s.field.static.Apply(n.at))
		weight := math.Exp(n.logWeight-logScale+s.Beta*static.Norm()/2) / float64(2*lanes*n.batches)
		for level := range jobs {
			jobs[level][0].set(static, s.Beta/float64(s.field.slices), 1<<level, weight)
			jobs[level][1] = jobs[level][0]
			jobs[level][1].factor = broadcast(-jobs[level][0].factor[0])
		}
		s.stream.Reset(len(rows), random)
		for batch := range n.batches {
			if batch%64 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			clear(s.re[:3])
			s.stream.Next(s.re, rows, factors)
			transform(s.field.synthesis, s.re)
			for level := range jobs {
				for sign := range jobs[level] {
					for first := 0; first < lanes; first += width {
						tracePaths(&jobs[level][sign], s.re, first, s.scratch, s.axial[level])
					}
				}
			}
		}
	}
	for level, sums := range s.axial {
		unpackAxial(s.sums[level], sums)
		clear(sums)
	}
	return nil
}

func (job *pathJob) set(static tensor.Vec, finestStep float64, stride int, weight float64) {
	half := finestStep * float64(stride) / 2
	job.weight, job.factor, job.stride = broadcast(weight), broadcast(-half), stride
	for a, component := range static {
		job.offset[a] = broadcast(-half * component)
	}
	scale := math.Exp(-half * static.Norm())
	for k := range job.cosh {
		job.cosh[k], job.sinh[k] = broadcast(scale*coshSeries[k]), broadcast(scale*sinhSeries[k])
	}
}

// unpackAxial turns the kernel's sums into those of the traces.
func unpackAxial(to Series, from []pathSums) {
	total := func(q quad) float64 { return q[0] + q[1] + q[2] + q[3] }
	partition := total(from[0][0])
	for l, sum := range from {
		plusMinus, minusPlus := total(sum[1]), total(sum[2])
		xx, xy := (plusMinus+minusPlus)/4, (plusMinus-minusPlus)/4
		to[l] = tensor.Mat{{xx, xy, 0}, {-xy, xx, 0}, {0, 0, (2*total(sum[0]) - partition) / 4}}
	}
}
