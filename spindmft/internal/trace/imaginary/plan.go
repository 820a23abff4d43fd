package imaginary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// Plan says where the quadrature nodes lie and how many paths each gets. Nodes
// are in units of the field's spread, so under one plan and one seed the result
// is a smooth function of the problem, which Newton's method needs.
type Plan struct {
	// frame holds the principal axes of the frozen field.
	frame  tensor.Mat
	groups []group
	// still says that all paths are alike, as nothing fluctuates.
	still bool
	// turn, unless zero, holds the signs of the axes under the mirror.
	turn tensor.Vec
	// Miss is the error of the quadrature.
	Miss float64
}

// group is one value of the frozen field.
type group struct {
	at       tensor.Vec
	weight   float64
	symmetry Symmetry
	nodes    []node
	// axial says that the kernel for spin 1/2 in a real, axial field applies.
	axial bool
	// spread is zero where the nodes integrate the static mode. Without symmetry
	// that would take too many, so the mode is drawn with this spread around one.
	spread tensor.Mat
}

// node is one value of the static mode.
type node struct {
	point
	// share is its part of all paths, and pairs its number of opposite pairs.
	share float64
	pairs int
}

const (
	// maxPlanNodes bounds the time and the memory that making a plan takes.
	maxPlanNodes = 200000
	// quadratureShare is the part of the tolerance that the static mode's quadrature may
	// take. It is small because nodes are cheap, and the loop amplifies their error.
	quadratureShare = 0.003
	// frozenShare is that of the frozen field, relative to it: each of its nodes costs a solution.
	frozenShare = 10
	// kernelPhase is the largest phase of one slice for which the kernel's series hold.
	kernelPhase = 0.7
)

// NewPlan lays out the quadrature so that its error lies well below tol.
func NewPlan(ctx context.Context, p Problem, tol float64) (*Plan, error) {
	accuracy := quadratureShare * tol / p.Casimir()
	variances, frame := p.Frozen.Eigen()
	// The frozen field enters through m(h), whose poles make it the harder integral.
	points, miss, err := productRule(p.Symmetry.Rotations, frozenShare*accuracy, func(axis int, r float64) float64 {
		return -2 * logCosh(p.Beta*p.Spin*math.Sqrt(max(variances[axis], 0))*r)
	})
	if err != nil {
		return nil, err
	}
	weights := normalized(points)
	kept := heaviest(weights, frozenShare*accuracy)
	plan := &Plan{frame: frame, still: p.Covariance[0] == tensor.Mat{}}
	total, nodes := 0.0, 0
	for _, i := range kept {
		total += weights[i]
	}
	realHalf := p.Spin == 0.5 && (!p.Complex || len(p.Symmetry.Axes()) == 0) &&
		p.Beta*p.Frequency() <= kernelPhase*float64(p.Covariance.Slices())
	static, root := p.Spectrum()[0].Sqrt(), plan.frozenRoot(p)
	for _, i := range kept {
		g := group{at: points[i].at, weight: weights[i] / total, symmetry: p.Symmetry}
		switch frozen := root.Apply(g.at); {
		case frozen.Norm() == 0:
		case p.Symmetry.Rotations != NoRotation && frozen[x] == 0:
			g.symmetry = Symmetry{AboutZ, [3]bool{z: true}}
		default:
			g.symmetry = NoSymmetry
		}
		g.axial = realHalf && g.symmetry.Rotations != NoRotation
		mean := p.Mean.Plus(1, root.Apply(g.at))
		if g.symmetry.Rotations == NoRotation && static != (tensor.Mat{}) {
			g.placeCloud(p, mean, static)
		} else {
			missed, err := g.placeNodes(p, mean, static, accuracy)
			if err != nil {
				return nil, err
			}
			plan.Miss = max(plan.Miss, missed)
		}
		if nodes += len(g.nodes); nodes > maxPlanNodes || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), ErrNodes)
		}
		plan.groups = append(plan.groups, g)
	}
	if len(plan.groups) > 1 || len(plan.groups[0].nodes) > 1 {
		miss += accuracy
	}
	plan.Miss = (plan.Miss + miss) * p.Casimir()
	return plan, nil
}

// frozenRoot maps a group's position to its field.
func (plan *Plan) frozenRoot(p Problem) tensor.Mat {
	return plan.frame.Mul(plan.frame.T().Mul(p.Frozen).Mul(plan.frame).Sqrt())
}

// WithPaths returns the plan with about this many paths for each frozen field of
// large weight. Each node gets a power of two.
func (plan *Plan) WithPaths(n float64) *Plan {
	if plan.still {
		n = 0
	}
	sized := *plan
	sized.groups = slices.Clone(plan.groups)
	for i := range sized.groups {
		g := &sized.groups[i]
		g.nodes = slices.Clone(g.nodes)
		least := 1
		if g.axial {
			least = lanes
		}
		for k := range g.nodes {
			wanted := n * math.Sqrt(g.weight/plan.groups[0].weight) * g.nodes[k].share / 2
			g.nodes[k].pairs = max(1<<int(min(max(math.Round(math.Log2(wanted)), 0), 29)), least)
		}
	}
	return &sized
}

func (g *group) cloud() bool { return g.spread != tensor.Mat{} }

func (g *group) paths() (n int) {
	for _, node := range g.nodes {
		n += 2 * node.pairs
	}
	return n
}

// Paths returns how many paths one evaluation traces.
func (plan *Plan) Paths() (n int) {
	for _, g := range plan.groups {
		n += g.paths()
	}
	return n * plan.images()
}

// Work returns the cost of one evaluation, in time slices of the fastest kind.
func (plan *Plan) Work(p Problem) (work float64) {
	// Measured costs of a slice, and of a group's own sums and their extrapolation.
	const axialSlice, batchSlice, largerSpin, complexField, overhead = 1, 3.0, 1, 4, 40
	states := 2*p.Spin + 1
	for _, g := range plan.groups {
		cost := batchSlice
		switch {
		case g.axial:
			cost = axialSlice
		case p.SingleIon != 0:
			cost += states * states
		case p.Spin > 0.5:
			cost += largerSpin
		}
		if p.complexField() {
			cost += complexField
		}
		work += float64(p.Covariance.Slices()) * (cost*float64(g.paths()) + overhead)
	}
	return work * float64(plan.images())
}
