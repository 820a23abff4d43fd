// Package grid interpolates and integrates smooth functions that are known at
// equidistant points of [0, 1], both ends included.
package grid

import (
	"cmp"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// Order is how many neighbouring points an interpolation uses.
const Order = 8

// Stencil is a linear combination of consecutive values.
type Stencil struct {
	First   int
	Weights []float64
}

// Apply returns the combination of the values y.
func (s Stencil) Apply(y []float64) float64 {
	return floats.Dot(s.Weights, y[s.First:s.First+len(s.Weights)])
}

// At returns the stencil of the polynomial through order points around x, on a
// grid of the given number of intervals.
func At(intervals, order int, x float64) Stencil {
	position := x * float64(intervals)
	if nearest := math.Round(position); math.Abs(position-nearest) < 1e-12 {
		return Stencil{int(nearest), []float64{1}}
	}
	return lagrange(func(i int) float64 { return float64(i) }, intervals+1, int(position)+1, order, position)
}

// Through is [At] for points at any increasing positions, with x just below positions[right].
func Through(positions []float64, right, order int, x float64) Stencil {
	return lagrange(func(i int) float64 { return positions[i] }, len(positions), right, order, x)
}

// lagrange returns the weights w_i = Π_(j≠i) (x − x_j)/(x_i − x_j) of the points around right.
func lagrange(position func(int) float64, points, right, order int, x float64) Stencil {
	order = min(order, points)
	s := Stencil{min(max(right-order/2, 0), points-order), make([]float64, order)}
	// In units of the stencil's width, so that the products stay in range.
	var offsets [Order + 2]float64
	from, width := offsets[:0], position(s.First+order-1)-position(s.First)
	for i := range order {
		from = append(from, (position(s.First+i)-x)/cmp.Or(width, 1))
	}
	for i, own := range from {
		above, below := 1.0, 1.0
		for j, other := range from {
			if j != i {
				above, below = above*other, below*(other-own)
			}
		}
		s.Weights[i] = above / below
	}
	return s
}

var resamplings, integrals sync.Map

// Resampling returns, for each point of the grid of to intervals, its stencil on
// the grid of from intervals.
func Resampling(from, to int) []Stencil {
	return remembered(&resamplings, [2]int{from, to}, func() []Stencil {
		stencils := make([]Stencil, to+1)
		for l := range stencils {
			stencils[l] = At(from, Order, float64(l)/float64(to))
		}
		return stencils
	})
}

// Integral returns the stencil of ∫₀¹ y dx.
func Integral(intervals int) Stencil {
	return remembered(&integrals, intervals, func() Stencil { return Weighted(intervals, Order, 1, func(float64) float64 { return 1 }) })
}

// Weighted returns the stencil of ∫₀¹ f(x) y(x) dx, with each interval cut into
// enough parts that f is smooth on each.
func Weighted(intervals, order, parts int, f func(x float64) float64) Stencil {
	var nodes, weights [Order]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	total := Stencil{0, make([]float64, intervals+1)}
	pieces := float64(intervals * parts)
	for piece := range intervals * parts {
		for k, node := range nodes {
			x := (float64(piece) + node) / pieces
			s := At(intervals, order, x)
			floats.AddScaled(total.Weights[s.First:s.First+len(s.Weights)], f(x)*weights[k]/pieces, s.Weights)
		}
	}
	return total
}

func remembered[K comparable, V any](known *sync.Map, key K, compute func() V) V {
	stored, _ := known.Load(key)
	value, ok := stored.(V)
	if !ok {
		value = compute()
		known.Store(key, value)
	}
	return value
}
