package main

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// A quadrature node gets 2^m points, for m in this range.
const (
	fewestBits, mostBits = 3, 14
	points               = 1 << mostBits
)

const (
	// Each frequency has six kinds of mode: a cosine and a sine for each axis.
	kinds = 6
	// alike is the extra weight of products within a kind. Rotations and time reversal
	// remove most of the others from the result.
	alike = 30
)

// integrand is the even part of Π_j exp(σ_j z_j), to second order in each normal number z_j,
// since paths come in opposite pairs. Over random digital shifts, its mean on N points x has
// the variance
//
//	(1/N) Σ_x even part of Π_j (1 + σ_j² K₁(x_j) + ½ σ_j⁴ K₂(x_j)) − 1
//
// where K_n is the [autocorrelation] of the n-th Hermite function of z. Its terms of second
// order between modes of one kind count more.
type integrand struct {
	dimensions int
	k1, k2     []float64
	// even and odd are the product's parts at each point, and variance is that of the first 2^m.
	even, odd []float64
	variance  [mostBits + 1]float64
	// linear is Σ_j σ_j² K₁(x_j) over the coordinates of each kind.
	linear [kinds][points]float64
}

func newIntegrand() *integrand {
	f := &integrand{
		k1:   autocorrelation(func(z float64) float64 { return z }),
		k2:   autocorrelation(func(z float64) float64 { return (z*z - 1) / math.Sqrt2 }),
		even: make([]float64, points), odd: make([]float64, points),
	}
	floats.AddConst(1, f.even)
	return f
}

// weight is σ² of the next coordinate. A mode's effect falls with a power of its frequency,
// whose choice hardly matters.
func (f *integrand) weight() float64 { return 0.1 / math.Pow(1+float64(f.dimensions)/kinds, 3) }

// walk visits the points in Gray code order, with the values of K₁ and K₂ in a new coordinate.
func (f *integrand) walk(m [32]uint32, visit func(point int, k1, k2 float64)) {
	x := uint32(0)
	for i := range points {
		visit(i, f.k1[x], f.k2[x])
		if k := bits.TrailingZeros(uint(i + 1)); k < mostBits {
			x ^= m[k] << (mostBits - 1 - k)
		}
	}
}

// increments returns what a coordinate with these direction numbers adds to each variance.
func (f *integrand) increments(m [32]uint32) (added [mostBits + 1]float64) {
	w, linear, sum := f.weight(), &f.linear[f.dimensions%kinds], 0.0
	f.walk(m, func(i int, k1, k2 float64) {
		if sum += w * ((f.odd[i]+alike*linear[i])*k1 + (f.even[i]+alike)*w/2*k2); i&(i+1) == 0 {
			added[bits.Len(uint(i))] = sum / float64(i+1)
		}
	})
	return added
}

// growthWith returns the relative increments, summed over all sizes.
func (f *integrand) growthWith(m [32]uint32) (growth float64) {
	added := f.increments(m)
	for size := fewestBits; size <= mostBits; size++ {
		growth += math.Log1p(added[size] / f.variance[size])
	}
	return growth
}

func (f *integrand) add(m [32]uint32) {
	added, w := f.increments(m), f.weight()
	floats.Add(f.variance[:], added[:])
	f.walk(m, func(i int, k1, k2 float64) {
		even, odd := 1+w*w/2*k2, w*k1
		f.linear[f.dimensions%kinds][i] += odd
		f.even[i], f.odd[i] = f.even[i]*even+f.odd[i]*odd, f.even[i]*odd+f.odd[i]*even
	})
	f.dimensions++
}

// autocorrelation returns K(x) = ∫ h(z(u)) h(z(u ⊕ x)) du at the multiples of 1/points,
// for a function h of mean zero. Walsh's transform turns that integral into a square.
func autocorrelation(h func(z float64) float64) []float64 {
	const finer = 16
	values := make([]float64, finer*points)
	n := float64(len(values))
	for i := range values {
		values[i] = h(mathext.NormalQuantile((float64(i) + 0.5) / n))
	}
	walsh(values)
	floats.Mul(values, values)
	values[0] = 0
	walsh(values)
	k := make([]float64, points)
	for i := range k {
		k[i] = values[finer*i] / (n * n)
	}
	return k
}

func walsh(v []float64) {
	for half := 1; half < len(v); half *= 2 {
		for i := range v {
			if i&half == 0 {
				v[i], v[i+half] = v[i]+v[i+half], v[i]-v[i+half]
			}
		}
	}
}
