package imaginary

import (
	"context"
	"math"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// traceAxial traces a group's paths with the fastest kernel: the paper's
// case of a spin 1/2 in a real field that is symmetric about z.
func (s *sampler) traceAxial(ctx context.Context, g *group, mean tensor.Vec, logScale float64) error {
	scratch, sums := s.scratch, s.kernelSums
	clear(sums)
	rows, factors := s.field.rows[3:], s.field.diagonal()[3:]
	var jobs [2]pathJob // for a path and its opposite
	s.restart(len(rows))
	for _, n := range g.nodes {
		static := mean.Plus(1, s.field.static.Apply(n.at))
		weight := math.Exp(n.logWeight-logScale+s.Beta*static.Norm()/2) / float64(2*n.pairs)
		jobs[0].set(static, s.Beta/float64(s.field.slices), weight)
		jobs[1] = jobs[0]
		jobs[1].factor = broadcast(-jobs[0].factor[0])
		for batch := range n.pairs / lanes {
			if batch%64 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			clear(s.re[:3])
			s.draw(rows, factors)
			hartleyTransform(s.field.synthesis, s.re)
			for sign := range jobs {
				for first := 0; first < lanes; first += width {
					tracePaths(&jobs[sign], s.re, first, scratch, sums)
				}
			}
		}
	}
	unpackAxial(s.sums, sums)
	return nil
}

func (job *pathJob) set(static tensor.Vec, step, weight float64) {
	half := step / 2
	job.weight, job.factor = broadcast(weight), broadcast(-half)
	for a, component := range static {
		job.offset[a] = broadcast(-half * component)
	}
	job.hyperbolic = newHyperbolic(math.Exp(-half * static.Norm()))
}

// unpackAxial turns the kernel's sums into those of the traces.
func unpackAxial(to Series, from []pathSums) {
	partition := total(from[0][0])
	for l, sum := range from {
		plusMinus, minusPlus := total(sum[1]), total(sum[2])
		xx, xy := (plusMinus+minusPlus)/4, (plusMinus-minusPlus)/4
		to[l] = tensor.Mat{{xx, xy, 0}, {-xy, xx, 0}, {0, 0, (2*total(sum[0]) - partition) / 4}}
	}
}
