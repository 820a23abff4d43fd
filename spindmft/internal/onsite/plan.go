package onsite

import (
	"cmp"
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/tensor"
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
	// vectorized says that the kernel for spin 1/2 in a real, axial field applies.
	vectorized bool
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

// maxGroups bounds the memory of a plan. No budget could pay for more.
const maxGroups = 20000

// NewPlan lays out the quadrature so that its error lies well below tol.
func NewPlan(p Problem, tol float64) *Plan {
	accuracy := 0.003 * tol / p.Casimir()
	variances, frame := p.Frozen.Eigen()
	// The frozen field enters through m(h), whose poles make it the harder integral.
	points, miss := productRule(p.Symmetry.Rotations, 10*accuracy, func(axis int, r float64) float64 {
		return -2 * logCosh(p.Beta*p.Spin*math.Sqrt(max(variances[axis], 0))*r)
	})
	weights := normalized(points, func(q point) float64 { return q.logWeight })
	kept := heaviest(weights, 10*accuracy)
	for len(kept) > maxGroups {
		miss, kept = miss+weights[kept[len(kept)-1]], kept[:len(kept)-1]
	}
	plan := &Plan{frame: frame, still: p.Covariance[0] == tensor.Mat{}}
	total := 0.0
	for _, i := range kept {
		total += weights[i]
	}
	// The kernel's series hold while a slice of the coarsest level is short.
	vectorizable := p.Spin == 0.5 && (!p.Complex || len(p.Symmetry.Axes()) == 0) &&
		p.Beta*p.Frequency() <= 0.7*float64(p.Covariance.Slices())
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
		g.vectorized = vectorizable && g.symmetry.Rotations != NoRotation
		mean := p.Mean.Plus(1, root.Apply(g.at))
		if g.symmetry.Rotations == NoRotation && static != (tensor.Mat{}) {
			g.placeCloud(p, mean, static)
		} else {
			plan.Miss = max(plan.Miss, g.placeNodes(p, mean, static, accuracy))
		}
		plan.groups = append(plan.groups, g)
	}
	if len(plan.groups) > 1 || len(plan.groups[0].nodes) > 1 {
		miss += accuracy
	}
	plan.Miss = (plan.Miss + miss) * p.Casimir()
	return plan
}

// frozenRoot maps a group's position to its field.
func (plan *Plan) frozenRoot(p Problem) tensor.Mat {
	return plan.frame.Mul(plan.frame.T().Mul(p.Frozen).Mul(plan.frame).Sqrt())
}

func logCosh(a float64) float64 { return logAdd(a, -a) - math.Ln2 }

// normalized turns logarithms into weights that sum to 1.
func normalized(points []point, logWeight func(point) float64) []float64 {
	weights, total := make([]float64, len(points)), math.Inf(-1)
	for i, p := range points {
		weights[i] = logWeight(p)
		total = logAdd(total, weights[i])
	}
	for i := range weights {
		weights[i] = math.Exp(weights[i] - total)
	}
	return weights
}

// heaviest returns the indices of all but a negligible total weight, heaviest first.
func heaviest(weights []float64, negligible float64) []int {
	order := make([]int, len(weights))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	for len(order) > 1 {
		if negligible -= weights[order[len(order)-1]]; negligible < 0 {
			break
		}
		order = order[:len(order)-1]
	}
	return order
}

// placeNodes sets Gauss nodes for the static mode, and returns their error.
func (g *group) placeNodes(p Problem, mean tensor.Vec, static tensor.Mat, accuracy float64) float64 {
	points, miss := productRule(g.symmetry.Rotations, accuracy, func(axis int, r float64) float64 {
		// The traces grow like Z, at most as exp(βS|V|).
		return logCosh(p.Beta * p.Spin * static[axis][axis] * r)
	})
	logZ := func(field tensor.Vec) float64 { return logCosh(p.Beta * p.Spin * field.Norm()) }
	if p.SingleIon != 0 {
		logZ = newMultiplet(p).logZ
	}
	// The other modes screen the spin, so the static field alone overstates the
	// pull on the nodes. Those that matter to a shorter spin are kept too.
	pulled := func(screening float64) []float64 {
		return normalized(points, func(q point) float64 { return q.logWeight + screening*logZ(mean.Plus(1, static.Apply(q.at))) })
	}
	full, screened := pulled(1), pulled(0.75)
	for i := range screened {
		screened[i] = max(screened[i], full[i])
	}
	total := 0.0
	for _, i := range heaviest(screened, accuracy) {
		// A node's error falls about as 1/paths, so light nodes need more than their weight.
		share := math.Pow(max(full[i], screened[i]/4), 0.55)
		g.nodes, total = append(g.nodes, node{point: points[i], share: share}), total+share
	}
	for i := range g.nodes {
		g.nodes[i].share /= total
	}
	// Falling powers of two make each node's block of the sequence a net.
	slices.SortStableFunc(g.nodes, func(a, b node) int { return cmp.Compare(b.share, a.share) })
	return miss
}

// placeCloud finds a normal distribution that covers the static mode's weight.
// A classical spin along n pulls the mode to −βS·static·n, so the weight is a
// mixture over n, here widened by taking the root of each direction's share.
func (g *group) placeCloud(p Problem, mean tensor.Vec, static tensor.Mat) {
	const directions = 200
	var pulls []point
	for i := range directions { // a golden spiral, with each point's opposite
		height := (float64(i) + 0.5) / directions
		sin, cos := math.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
		n := tensor.Vec{cos * math.Sqrt(1-height*height), sin * math.Sqrt(1-height*height), height}
		for _, spin := range []tensor.Vec{n.Scale(p.Spin), n.Scale(-p.Spin)} {
			pull := static.Apply(spin).Scale(-p.Beta)
			energy := mean.Dot(spin) + p.SingleIon*spin[z]*spin[z]
			pulls = append(pulls, point{pull, (pull.Dot(pull)/2 - p.Beta*energy) / 2})
		}
	}
	var centre tensor.Vec
	var second tensor.Mat
	for i, w := range normalized(pulls, func(q point) float64 { return q.logWeight }) {
		centre, second = centre.Plus(w, pulls[i].at), second.Plus(w, pulls[i].at.Outer(pulls[i].at))
	}
	// Extra width makes the weights vanish far out, which quasi-random points reward.
	covariance := second.Plus(-1, centre.Outer(centre)).Plus(1.5+0.01*second.Trace(), tensor.Identity())
	g.spread = covariance.Sqrt()
	widths, _ := g.spread.Eigen()
	g.nodes = []node{{point: point{centre, math.Log(widths[x] * widths[y] * widths[z])}, share: 1}}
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
		if g.vectorized {
			least = lanes
		}
		for k := range g.nodes {
			wanted := n * math.Sqrt(g.weight/plan.groups[0].weight) * g.nodes[k].share / 2
			g.nodes[k].pairs = max(1<<int(min(max(math.Round(math.Log2(wanted)), 0), 29)), least)
		}
	}
	return &sized
}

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
	// A group's own cost, for its sums and their extrapolation, is that of some paths.
	const overhead = 40
	states := 2*p.Spin + 1
	for _, g := range plan.groups {
		cost := 10.0
		switch {
		case p.SingleIon != 0:
			cost = 30 + 2*states*states*states
		case g.vectorized:
			cost = 1
		case p.Spin > 0.5 || p.complexField():
			cost = 14
		}
		work += float64(p.Covariance.Slices()) * (cost*float64(g.paths()) + overhead)
	}
	return work * float64(plan.images())
}
