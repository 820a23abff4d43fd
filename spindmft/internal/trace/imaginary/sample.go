package imaginary

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spindmft/lab/spindmft/internal/numeric/seeds"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// Seed picks one of the independent randomizations of a sampler.
type Seed struct{ Run, Replica uint64 }

func (s Seed) source() *rand.PCG { return seeds.Stream(s.Run, s.Replica) }

// Sample averages by quadrature over the static mode and by quasi-Monte Carlo
// over the others. The levels share the random numbers of the modes that they
// have in common, so that extrapolating adds no noise.
func Sample(ctx context.Context, p Problem, plan *Plan, seed Seed) (Estimate, error) {
	direct, err := sampleOnce(ctx, p, plan, seed)
	if err != nil || plan.images() == 1 {
		return direct, err
	}
	image, err := sampleOnce(ctx, p.turned(plan.turn), plan, seed)
	if err != nil {
		return Estimate{}, err
	}
	var mean Estimate
	mean.add(0.5, direct)
	mean.add(0.5, Estimate{image.Best.turned(plan.turn), image.Rough.turned(plan.turn)})
	return mean, nil
}

func sampleOnce(ctx context.Context, p Problem, plan *Plan, seed Seed) (Estimate, error) {
	var samplers [levels]*sampler
	random := seed.source()
	for level := range samplers {
		samplers[level] = newSampler(p, level, random)
		defer samplers[level].giveBack()
	}
	root := plan.frozenRoot(p)
	var total Estimate
	for i := range plan.groups {
		// Every frozen field sees the same points. Its ratio of two averages is
		// then no noisier than the result, and the ratio's bias negligible.
		g := &plan.groups[i]
		mean := p.Mean.Plus(1, root.Apply(g.at))
		var at [levels]Moments
		for level, s := range samplers {
			var err error
			if at[level], err = s.average(ctx, g, mean); err != nil {
				return Estimate{}, err
			}
		}
		if e := extrapolate(p, at); len(plan.groups) == 1 {
			total = e
		} else {
			total.add(g.weight, e)
		}
	}
	p.Symmetry.projectMoments(&total.Best)
	p.Symmetry.projectMoments(&total.Rough)
	return total, nil
}

// sampler traces the paths of one level.
type sampler struct {
	Problem
	*workspace
	field  field
	random rand.PCG
	// im is the paths' imaginary part, if they have one.
	im paths
	// multiplet is nil without single-ion anisotropy.
	multiplet *multiplet
}

func newSampler(p Problem, level int, random *rand.PCG) *sampler {
	n := p.Covariance.Slices() >> level
	if level > 0 {
		p.Covariance = p.Covariance.Resample(n)
	}
	s := &sampler{Problem: p, field: newField(p), random: *random, workspace: borrowWorkspace(n)}
	if s.field.im != nil {
		s.im = newPaths(n)
	}
	if p.SingleIon != 0 {
		s.multiplet = newMultiplet(p)
	}
	return s
}

// restart goes back to the first point. The nodes take successive blocks of one
// sequence, so that their errors partly cancel.
func (s *sampler) restart(dimensions int) {
	random := s.random
	s.stream.Reset(dimensions, &random)
}

// draw writes the next normal numbers, times their factors, to these rows of the paths.
func (s *sampler) draw(rows []int, factors []float64) {
	// A field that stands still leaves them zero, and need not wait for the tables.
	if s.Covariance[0] != (tensor.Mat{}) {
		s.stream.Next(s.re, rows, factors)
	}
}

// average returns the thermal averages in one frozen field.
func (s *sampler) average(ctx context.Context, g *group, mean tensor.Vec) (Moments, error) {
	clear(s.sums)
	// Each path is traced without its factor exp(βS|static field|), and weights
	// are taken relative to the heaviest node's, so that nothing overflows.
	logScale := math.Inf(-1)
	for _, n := range g.nodes {
		logScale = max(logScale, n.logWeight+s.Beta*s.Spin*mean.Plus(1, s.field.static.Apply(n.at)).Norm())
	}
	trace := s.traceAny
	if g.axial {
		trace = s.traceAxial
	}
	if err := trace(ctx, g, mean, logScale); err != nil {
		return Moments{}, err
	}
	if s.multiplet != nil {
		logScale -= s.Beta * s.multiplet.floor // its tracer leaves the lowest energy out
	}
	return normalize(s.sums, s.Casimir(), g.symmetry, logScale)
}
