package closure

import (
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
	"github.com/spindmft/lab/spindmft/internal/trace/imaginary"
)

// Kind is a pattern of spontaneous order.
type Kind int

const (
	// None keeps every symmetry of the model.
	None Kind = iota
	// Uniform order is the same on all sites.
	Uniform
	// Collinear order alternates along the field. Its two sublattices differ, so the
	// state holds both.
	Collinear
	// Canted order alternates across the field. One sublattice is the other after half a
	// turn about the field, so the state holds one.
	Canted
)

// Order is a pattern of spontaneous order along an axis.
type Order struct {
	Kind Kind
	Axis int
	// About is the axis of a canted order's half turn.
	About int
}

func (o Order) alternates() bool { return o.Kind == Collinear || o.Kind == Canted }

// spins returns how many a state holds.
func (o Order) spins() int {
	if o.Kind == Collinear {
		return 2
	}
	return 1
}

// sign returns the direction of the order on spin i of a state.
func sign(i int) float64 { return float64(1 - 2*i) }

// Parameter returns the order parameter, with its sign.
func (o Order) Parameter(x State) float64 {
	switch o.Kind {
	case None:
		return 0
	case Collinear:
		return (x[0].M[o.Axis] - x[len(x)-1].M[o.Axis]) / 2
	default:
		return x[0].M[o.Axis]
	}
}

// reversed returns the equivalent state with the opposite order parameter. The sublattices
// swap, or else the order's axis is mirrored, which conjugates g.
func (o Order) reversed(x State) State {
	if o.Kind == Collinear {
		return State{x[1], x[0]}
	}
	signs := tensor.Vec{1, 1, 1}
	signs[o.Axis] = -1
	return State{x[0].transformed(signs.Times, func(m tensor.Mat) tensor.Mat { return m.Between(signs).T() })}
}

// Holds reports whether x is clearly ordered in this pattern.
func (sys System) Holds(o Order, x State) bool {
	return x != nil && math.Abs(o.Parameter(x)) > fixedpoint.ClearAmplitude*sys.Spin
}

// axes lists the axes in the order in which a tie between them is decided.
var axes = [3]int{tensor.Z, tensor.X, tensor.Y}

// Orders lists the patterns that could arise, on two sublattices if alternating. Of
// those that a rotation turns into one another it lists the first.
func (sys System) Orders(alternating bool) (orders []Order) {
	for _, a := range axes {
		order := sys.favoured(a)
		listed := slices.ContainsFunc(orders, func(o Order) bool { return sys.alike(a, o.Axis) })
		if order.Kind != None && (alternating || !order.alternates()) && !listed && !sys.fieldPrevents(order) {
			orders = append(orders, order)
		}
	}
	return orders
}

// favoured returns the pattern that the linear coupling favours along an axis. Two
// sublattices need their field along z.
func (sys System) favoured(axis int) Order {
	switch coupling := sys.JL * sys.Exchange[axis]; {
	case coupling == 0:
		return Order{}
	case coupling < 0:
		return Order{Kind: Uniform, Axis: axis}
	case axis == tensor.Z:
		return Order{Kind: Collinear, Axis: axis}
	}
	return Order{Kind: Canted, Axis: axis, About: tensor.Z}
}

// fieldPrevents reports whether the order would turn to an equivalent axis at once.
// Uniform order turns into the field, where it is no longer spontaneous, and
// alternating order turns away from it.
func (sys System) fieldPrevents(o Order) bool {
	return slices.ContainsFunc(axes[:], func(other int) bool {
		inField, otherInField := sys.Applied[o.Axis] != 0, sys.Applied[other] != 0
		return sys.alike(o.Axis, other) && ((o.Kind == Uniform && otherInField) || (o.Kind == Collinear && inField && !otherInField))
	})
}

// alike reports whether only the field tells two axes apart.
func (sys System) alike(a, b int) bool {
	return sys.Exchange[a] == sys.Exchange[b] && sys.Noise[a] == sys.Noise[b] &&
		(sys.SingleIon == 0 || (a == tensor.Z) == (b == tensor.Z))
}

func (sys System) symmetry() imaginary.Symmetry {
	polar := sys.probed
	for a := range polar {
		polar[a] = polar[a] || sys.Applied[a] != 0 || (sys.Order.Kind != None && sys.Order.Axis == a)
	}
	return imaginary.NewSymmetry(polar, sys.alike)
}

// admit returns what the system's symmetry allows of any state.
func (sys System) admit(x State) State {
	symmetry, out := sys.symmetry(), make(State, sys.Order.spins())
	for i := range out {
		out[i] = x[min(i, len(x)-1)].transformed(symmetry.ProjectVec, symmetry.Project)
	}
	return sys.constrained(out)
}
