package imaginary

import (
	"context"
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// batch is several paths side by side, each given by its spin-1/2 slices.
type batch struct {
	slices []spinors
	// det is the determinant of the slices' product.
	det, weight [lanes]float64
}

// batchTracer sums the paths' traces Tr[U(β,τ) S^a U(τ,0) S^b], times their weights.
type batchTracer interface {
	start(Symmetry)
	add(*batch)
	// finish writes the sum to a series of zeros.
	finish(Series)
}

// statics holds, for each path of a batch, the static mode's value in units of its spread,
// and the logarithm of its weight.
type statics struct {
	at        [3][lanes]float64
	logWeight [lanes]float64
}

// traceAny traces a group's paths for any spin and any field.
func (s *sampler) traceAny(ctx context.Context, g *group, mean tensor.Vec, logScale float64) error {
	rows := s.field.rows
	if !g.cloud() {
		rows = rows[3:]
	}
	factors, tracer := slices.Repeat([]float64{1}, len(rows)), s.batchTracer()
	tracer.start(g.symmetry)
	s.restart(len(rows))
	var nodes statics
	trace := func() {
		s.draw(rows, factors)
		normals := [3][lanes]float64(s.re[:3])
		s.field.shape(s.re, s.im)
		for _, sign := range []float64{1, -1} {
			drawn := nodes
			if g.cloud() {
				drawn.scatter(g.spread.Scale(sign), normals[:])
			}
			s.fillBatch(&drawn, sign, mean)
			tracer.add(s.batch)
		}
	}
	waiting := 0
	for _, n := range g.nodes {
		logWeight := n.logWeight - logScale - math.Log(float64(2*n.pairs))
		for range n.pairs {
			nodes.at[x][waiting], nodes.at[y][waiting], nodes.at[z][waiting] = n.at[x], n.at[y], n.at[z]
			nodes.logWeight[waiting] = logWeight
			if waiting = (waiting + 1) % lanes; waiting == 0 {
				if err := ctx.Err(); err != nil {
					return err
				}
				trace()
			}
		}
	}
	if waiting > 0 {
		for i := waiting; i < lanes; i++ {
			nodes.logWeight[i] = math.Inf(-1)
		}
		trace()
	}
	tracer.finish(s.sums)
	return nil
}

func (s *sampler) batchTracer() batchTracer {
	n := s.field.slices
	if s.batch == nil {
		s.batch, s.characters = &batch{slices: make([]spinors, n)}, newCharacters(n)
	}
	if s.multiplet == nil {
		s.characters.twoS = int(2 * s.Spin)
		return s.characters
	}
	if s.matrices == nil || s.matrices.multiplet != *s.multiplet {
		s.matrices = newMatrices(s.multiplet, n)
	}
	return s.matrices
}

// scatter moves each value by spread·ξ, and weighs it by how much likelier the standard
// normal distribution makes it.
func (d *statics) scatter(spread tensor.Mat, xi paths) {
	var shift [3][lanes]float64
	mix(shift[:], spread, xi)
	for a := range shift {
		for i := range lanes {
			d.at[a][i] += shift[a][i]
			d.logWeight[i] += (xi[a][i]*xi[a][i] - d.at[a][i]*d.at[a][i]) / 2
		}
	}
}

// fillBatch sets the batch to the paths mean + static mode + sign·V.
func (s *sampler) fillBatch(d *statics, sign float64, mean tensor.Vec) {
	b, n := s.batch, float64(s.field.slices)
	step := s.Beta / n
	if s.im != nil {
		// A field that is constant on a slice misses the commutator that the
		// covariance's jump brings there. This term restores it, and with it
		// a step error of second order.
		mean = mean.Plus(step/4, s.Covariance[0].Dual())
	}
	job := sliceJob{factor: broadcast(-sign * step / 2), hyperbolic: unitHyperbolic}
	mix(job.offset[:], s.field.static, d.at[:])
	size, scale, det := 0.0, 1.0, 1.0
	for i := range lanes {
		vx, vy, vz := mean[x]+job.offset[x][i], mean[y]+job.offset[y][i], mean[z]+job.offset[z][i]
		job.offset[x][i], job.offset[y][i], job.offset[z][i] = -step/2*vx, -step/2*vy, -step/2*vz
		// The scale only prevents overflow, so one serves all paths of about the same size.
		const leeway = 20
		if own := s.Beta * math.Sqrt(vx*vx+vy*vy+vz*vz); math.Abs(own-size) > leeway {
			size, scale, det = own, math.Exp(-own/(2*n)), math.Exp(-own)
		}
		job.scale[i], b.det[i], b.weight[i] = scale, det, math.Exp(d.logWeight[i]+s.Spin*size)
	}
	exponentials(&job, s.re, s.im, b.slices)
}

// sliceJob says how paths become slices: scale·exp(a·σ), with a = offset + factor·V.
type sliceJob struct {
	offset [3][lanes]float64
	scale  [lanes]float64
	factor quad
	// excess is the kernel's sum of |a|^16, which tells whether its series held.
	excess quad
	hyperbolic
}

var unitHyperbolic = newHyperbolic(1)

// exponentialsGo fills the slices for a field of any size, and with an imaginary part unless im is nil.
func exponentialsGo(job *sliceJob, re, im paths, slices []spinors) {
	var u spinor
	f := job.factor[0]
	for l := range slices {
		v := re[3*l:][:3]
		for i := range lanes {
			ax, ay, az := job.offset[x][i]+f*v[x][i], job.offset[y][i]+f*v[y][i], job.offset[z][i]+f*v[z][i]
			if im == nil {
				u.setReal(ax, ay, az, job.scale[i])
			} else {
				w := im[3*l:][:3]
				u.setComplex(complex(ax, f*w[x][i]), complex(ay, f*w[y][i]), complex(az, f*w[z][i]), job.scale[i])
			}
			slices[l].setLane(i, &u)
		}
	}
}
