package closure

import (
	"math"
	"slices"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
	"github.com/spindmft/lab/spindmft/internal/trace/imaginary"
)

// Spin is that of one sublattice. Its correlation is kept in three parts, each of
// which makes a valid covariance:
//
//	g(τ) = G(τ) + Spread + M Mᵀ
type Spin struct {
	M tensor.Vec
	// Spread is the covariance of ⟨S⟩ over the frozen field.
	Spread tensor.Mat
	G      imaginary.Series
	// These do not act back on the field.
	ChiSquared tensor.Mat
	LogZ       float64
	Chain      imaginary.ChainReport
}

// SpinOf splits a tracer's result into those parts.
func SpinOf(m imaginary.Moments) Spin {
	return Spin{m.M, m.Q.Plus(-1, m.M.Outer(m.M)), m.G.Shift(m.Q.Scale(-1)), m.ChiSquared, m.LogZ, m.Chain}
}

// Moments undoes [SpinOf].
func (s Spin) Moments() imaginary.Moments {
	return imaginary.Moments{M: s.M, G: s.G.Shift(s.Q()), Q: s.Q(), ChiSquared: s.ChiSquared, LogZ: s.LogZ, Chain: s.Chain}
}

// Q returns ⟨S⟩⟨S⟩ᵀ, averaged over the frozen field.
func (s Spin) Q() tensor.Mat { return s.Spread.Plus(1, s.M.Outer(s.M)) }

// Connected returns g(τ) − m mᵀ.
func (s Spin) Connected() imaginary.Series { return s.G.Shift(s.Spread) }

// Chi returns the local susceptibility ∫ (g(τ) − q) dτ.
func (s Spin) Chi() tensor.Mat { return s.G.Mean() }

// transformed applies one linear map to the vector and one to every matrix.
func (s Spin) transformed(vec func(tensor.Vec) tensor.Vec, mat func(tensor.Mat) tensor.Mat) Spin {
	s.M, s.Spread, s.G, s.ChiSquared = vec(s.M), mat(s.Spread), s.G.Map(mat), mat(s.ChiSquared)
	return s
}

// turned returns the spin after half a turn about an axis.
func (s Spin) turned(axis int) Spin {
	signs := tensor.Vec{-1, -1, -1}
	signs[axis] = 1
	return s.transformed(signs.Times, func(m tensor.Mat) tensor.Mat { return m.Between(signs) })
}

// State is what the loop iterates: one spin, or one for each sublattice.
type State []Spin

// Slices returns the number of time steps.
func (x State) Slices() int { return x[0].G.Slices() }

func (x State) zero() State {
	out := make(State, len(x))
	for i := range out {
		out[i].G = make(imaginary.Series, len(x[i].G))
	}
	return out
}

// Add adds f·y in place.
func (x State) Add(f float64, y State) State {
	for i := range x {
		s, t := &x[i], &y[i]
		s.M, s.LogZ, s.Chain = s.M.Plus(f, t.M), s.LogZ+f*t.LogZ, s.Chain.Plus(f, t.Chain)
		s.Spread.Add(f, &t.Spread)
		s.ChiSquared.Add(f, &t.ChiSquared)
		for l := range s.G {
			s.G[l].Add(f, &t.G[l])
		}
	}
	return x
}

// Scaled returns f·x.
func (x State) Scaled(f float64) State {
	out := make(State, len(x))
	for i, s := range x {
		out[i] = Spin{s.M.Scale(f), s.Spread.Scale(f), s.G.Scaled(f), s.ChiSquared.Scale(f), f * s.LogZ, imaginary.ChainReport{}.Plus(f, s.Chain)}
	}
	return out
}

// Dot is a scalar product of the parts that act back on the field.
func (x State) Dot(y State) (sum float64) {
	for i, s := range x {
		sum += s.M.Dot(y[i].M) + s.Spread.Dot(y[i].Spread) + s.G.Dot(y[i].G)
	}
	return sum
}

// extent returns the largest magnitudes among the vectors and among the matrices.
func (x State) extent() (vectors, matrices float64) {
	for _, s := range x {
		vectors, matrices = max(vectors, s.M.MaxAbs()), max(matrices, s.Spread.MaxAbs(), s.G.MaxAbs())
	}
	return vectors, matrices
}

// Size returns the largest magnitude of any part that acts back on the field.
func (x State) Size() float64 { return math.Max(x.extent()) }

func (x State) resampled(steps int) State {
	out := slices.Clone(x)
	for i := range out {
		out[i].G = out[i].G.Resample(steps)
	}
	return out
}
