package onsite

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spindmft/lab/spindmft/internal/tensor"
)

// Path is one history of the field, at the times 0, Δτ, …, β − Δτ.
type Path []tensor.Vec

// Drawer draws independent paths of a real field's fluctuation about its mean.
type Drawer struct {
	field  field
	random *rand.Rand
	batch  paths
	static [lanes]tensor.Vec
	used   int
}

// NewDrawer returns a drawer for the problem's covariance.
func NewDrawer(p Problem, seed Seed) *Drawer {
	return &Drawer{field: newField(p), random: rand.New(seed.source()), batch: newPaths(p.Covariance.Slices()), used: lanes}
}

// Draw fills path with the next one.
func (d *Drawer) Draw(path Path) {
	if d.used == lanes {
		for _, row := range d.field.rows {
			for i := range lanes {
				d.batch[row][i] = d.random.NormFloat64()
			}
		}
		for i := range d.static {
			d.static[i] = d.field.static.Apply(lane(d.batch, 0, i))
		}
		d.field.shape(d.batch, nil)
		d.used = 0
	}
	for l := range path {
		path[l] = d.static[d.used].Plus(1, lane(d.batch, l, d.used))
	}
	d.used++
}

// Stepper gives the spin-1/2 propagator, times scale, over one time step between
// two values of the field.
type Stepper func(from, to tensor.Vec, step, scale float64) spinor

// Midpoint is one exponential of the step's mean field.
func Midpoint(from, to tensor.Vec, step, scale float64) spinor {
	return exponential(from.Plus(1, to).Scale(-step/4), tensor.Vec{}, scale)
}

// CFET is the commutator-free propagator of Alvermann and Fehske, with the
// paper's estimates of the moments A_j from the two ends of the step.
func CFET(from, to tensor.Vec, step, scale float64) spinor {
	// A_j = −(2j − 1)(Δτ/2)(H_l − (−1)^j H_{l−1}), and H = V·σ/2.
	a1, a2 := to.Plus(1, from).Scale(-step/4), to.Plus(-1, from).Scale(-3*step/4)
	a3 := a1.Scale(5)
	outer := a1.Scale(11./40).Plus(7./50, a3)
	late := exponential(outer.Plus(20./87, a2), tensor.Vec{}, scale)
	middle := exponential(a1.Scale(9./20).Plus(-7./25, a3), tensor.Vec{}, 1)
	early := exponential(outer.Plus(-20./87, a2), tensor.Vec{}, 1)
	both := late.times(&middle)
	return both.times(&early)
}

// propagate fills slices for the field mean + path, using as many of the path's
// points as there are slices. Their product is scaled by exp(−size/2).
func propagate(slices []spinor, stepper Stepper, beta float64, mean tensor.Vec, path Path, size float64) {
	n, stride := float64(len(slices)), len(path)/len(slices)
	scale := math.Exp(-size / (2 * n))
	for l := range slices {
		slices[l] = stepper(mean.Plus(1, path[l*stride]), mean.Plus(1, path[(l+1)*stride%len(path)]), beta/n, scale)
	}
}

// TracePath returns the traces Tr[U(β,τ) S^a U(τ,0) S^b] of a spin 1/2 along one path.
func TracePath(beta float64, path Path, stepper Stepper) Series {
	slices, sums := make([]spinor, len(path)), make(Series, len(path)+1)
	propagate(slices, stepper, beta, tensor.Vec{}, path, 0)
	(&character{twoS: 1}).add(sums, slices, 1, 1)
	return sums
}

// Run is what one Markov chain, or one series of independent draws, measured.
type Run struct {
	Estimate
	// Step is pCN's γ, Acceptance the share of accepted proposals, and Sign the
	// average sign of Re Z.
	Step, Acceptance, Sign float64
}

// ChainWork returns the cost of a chain's step, in the units of [Plan.Work].
func ChainWork(p Problem) float64 { return 40 * float64(p.Covariance.Slices()) }

// chain is the paper's sampler: preconditioned Crank–Nicolson steps through the
// distribution p[V]·|Re Z[V]|.
type chain struct {
	Problem
	drawer         *Drawer
	tracer         character
	path, proposal Path
	slices         []spinor
	// size is the typical β|V|, which is scaled out of the traces.
	size, partition float64
	sums            traceSums
}

func newChain(p Problem, seed Seed) *chain {
	n := p.Covariance.Slices()
	c := &chain{
		Problem: p, drawer: NewDrawer(p, seed), tracer: character{twoS: int(2 * p.Spin)},
		path: make(Path, n), proposal: make(Path, n), slices: make([]spinor, n), sums: newTraceSums(n),
		size: p.Beta * (p.Mean.Norm() + p.Beta*p.Spin*max(p.Covariance.Mean().Largest(), 0)/2),
	}
	c.partition = c.partitionOf(c.path)
	return c
}

func (c *chain) partitionOf(path Path) float64 {
	propagate(c.slices, CFET, c.Beta, c.Mean, path, c.size)
	whole := unitSpinor
	for l := range c.slices {
		whole = c.slices[l].times(&whole)
	}
	partition, _, _ := c.tracer.polynomial(whole[0]+whole[3], math.Exp(-c.size))
	return real(partition)
}

// propose makes a proposal, and reports whether it is to be accepted. The step
// acts on the fluctuation, so that the mean stays where it is.
func (c *chain) propose(gamma float64) (partition float64, accepted bool) {
	c.drawer.Draw(c.proposal)
	kept := math.Sqrt(1 - gamma*gamma)
	for l, fresh := range c.proposal {
		c.proposal[l] = c.path[l].Scale(kept).Plus(gamma, fresh)
	}
	partition = c.partitionOf(c.proposal)
	return partition, c.drawer.random.Float64()*math.Abs(c.partition) < math.Abs(partition)
}

func (c *chain) accept(partition float64) {
	c.path, c.proposal, c.partition = c.proposal, c.path, partition
}

func (c *chain) measure(weight float64) {
	for _, sums := range c.sums {
		slices := c.slices[:sums.Slices()]
		propagate(slices, CFET, c.Beta, c.Mean, c.path, c.size)
		c.tracer.add(sums, slices, math.Exp(-c.size), weight)
	}
}

// WarmUp is how many steps a chain takes to forget its start and tune γ.
const WarmUp = 400

// Chain averages over steps of pCN. The field must be real, with no frozen part,
// and the spin without single-ion anisotropy.
func Chain(ctx context.Context, p Problem, steps int, seed Seed) (Run, error) {
	const targetAcceptance = 0.4
	c, run := newChain(p, seed), Run{Step: 1}
	// Tuning stops before measuring starts: it would break detailed balance.
	for i := range WarmUp {
		miss := -targetAcceptance
		if partition, accepted := c.propose(run.Step); accepted {
			c.accept(partition)
			miss++
		}
		run.Step = min(run.Step*math.Exp(miss/math.Sqrt(float64(4+i))), 1)
	}
	stay := 0.0 // a path is measured once, when the chain leaves it
	leave := func() {
		c.measure(stay / math.Abs(c.partition))
		run.Sign += math.Copysign(stay, c.partition)
		stay = 0
	}
	for i := range steps {
		if i%64 == 0 && ctx.Err() != nil {
			return Run{}, ctx.Err()
		}
		if partition, accepted := c.propose(run.Step); accepted {
			leave()
			c.accept(partition)
			run.Acceptance++
		}
		stay++
	}
	leave()
	run.Sign, run.Acceptance = run.Sign/float64(steps), run.Acceptance/float64(steps)
	var err error
	// The chain knows Z only up to a factor, so its LogZ means nothing.
	run.Estimate, err = c.sums.estimate(p, p.Symmetry, 0)
	return run, err
}

// Direct averages over independent paths from p[V] alone, with Z as their weight.
// It has the limits of [Chain], and is of use only to show why one needs better.
func Direct(ctx context.Context, p Problem, paths int, seed Seed) (Estimate, error) {
	c := newChain(p, seed)
	for i := range paths {
		if i%64 == 0 && ctx.Err() != nil {
			return Estimate{}, ctx.Err()
		}
		c.drawer.Draw(c.path)
		c.measure(1 / float64(paths))
	}
	return c.sums.estimate(p, p.Symmetry, p.Spin*c.size)
}
