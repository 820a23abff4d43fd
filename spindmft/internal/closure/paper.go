package closure

import "github.com/spindmft/lab/spindmft/internal/trace/imaginary"

// Paper is the closure of Bieniek, Gräßer and Uhrig. Its field is real.
type Paper struct{ Couplings }

// Field returns the paper's self-consistency conditions, with Λ = 1 there:
//
//	mean        B n + J_L Λ m
//	covariance  J_Q² Λ (Re g(τ) − m mᵀ) Λ
func (c Paper) Field(neighbour Spin) imaginary.Field {
	covariance := neighbour.Connected()
	for l, g := range covariance {
		covariance[l] = c.coupled(g.Symmetric())
	}
	return imaginary.Field{Mean: c.mean(neighbour.M), Covariance: covariance}
}

// Bonds returns those of [thermalBonds].
func (Paper) Bonds(s Spin, f imaginary.Field) (energy, free float64) { return thermalBonds(s, f) }

// thermalBonds serves every closure whose whole field is thermal, with covariance C(τ)
// (docs/extensions.md, thermodynamics):
//
//	energy  −½ ∫ C (g − m mᵀ) dτ − mᵀ (∫ C dτ) m
//	free    +¼ ∫ C (g − m mᵀ) dτ
func thermalBonds(s Spin, f imaginary.Field) (energy, free float64) {
	dynamic, mixed := f.Covariance.Overlap(s.Connected()), f.Covariance.Mean().Dot(s.M.Outer(s.M))
	return -dynamic/2 - mixed, dynamic / 4
}
