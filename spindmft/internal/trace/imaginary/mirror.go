package imaginary

import (
	"math"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// Mirrored returns the plan with each path paired with its mirror image, if the
// mean field is weak along some axis. The noise of the moment along that axis then
// vanishes with the field. Near a transition it would act as a field of its own.
func (plan *Plan) Mirrored(p Problem) *Plan {
	mirrored, polar := *plan, p.Symmetry.Polar
	weakest := math.Inf(1)
	for a := range polar {
		for b := range polar {
			if polar[a] && !polar[b] && math.Abs(p.Mean[a]) < weakest && plan.suitsBothSigns(p, a) {
				weakest, mirrored.turn = math.Abs(p.Mean[a]), tensor.Vec{1, 1, 1}
				mirrored.turn[a], mirrored.turn[b] = -1, -1
			}
		}
	}
	return &mirrored
}

// suitsBothSigns reports whether the nodes serve for the opposite field along an axis too.
// They do if it is weak against the temperature, or only tilts a stronger one.
func (plan *Plan) suitsBothSigns(p Problem, axis int) bool {
	const weak, tilt, offCentre = 0.4, 0.25, 0.5
	field, g := math.Abs(p.Mean[axis]), &plan.groups[0]
	return p.Beta*p.Spin*field < weak ||
		(len(plan.groups) == 1 && g.cloud() && field < tilt*p.Mean.Norm() && math.Abs(g.nodes[0].at[axis]) < offCentre)
}

// images returns how many times each path is traced.
func (plan *Plan) images() int {
	if plan.turn == (tensor.Vec{}) {
		return 1
	}
	return 2
}

// turned applies a half turn, given as the signs of the axes.
func (p Problem) turned(signs tensor.Vec) Problem {
	p.Mean, p.Covariance, p.Frozen = signs.Times(p.Mean), p.Covariance.turned(signs), p.Frozen.Between(signs)
	return p
}

func (s Series) turned(signs tensor.Vec) Series {
	return s.Map(func(m tensor.Mat) tensor.Mat { return m.Between(signs) })
}

func (m Moments) turned(signs tensor.Vec) Moments {
	m.M, m.G, m.Q, m.ChiSquared = signs.Times(m.M), m.G.turned(signs), m.Q.Between(signs), m.ChiSquared.Between(signs)
	return m
}
