package imaginary

import (
	"github.com/spindmft/lab/spindmft/internal/numeric/grid"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// Series is a matrix function at equidistant times from 0 to β, both included. A
// matrix g^ab(τ) is Hermitian, so one real matrix holds it: the symmetric part is Re g
// and the antisymmetric part is Im g.
type Series []tensor.Mat

// Slices returns the number of time steps.
func (s Series) Slices() int { return len(s) - 1 }

// Apply returns a linear combination of the series' values.
func (s Series) Apply(stencil grid.Stencil) (sum tensor.Mat) {
	for i, w := range stencil.Weights {
		sum.Add(w, &s[stencil.First+i])
	}
	return sum
}

// Map returns the series of f's values.
func (s Series) Map(f func(tensor.Mat) tensor.Mat) Series {
	out := make(Series, len(s))
	for l := range s {
		out[l] = f(s[l])
	}
	return out
}

// Scaled returns f times the series.
func (s Series) Scaled(f float64) Series {
	out := append(Series(nil), s...) // to read fresh zeros first would cost each page a second fault
	for l := range out {
		for a := range out[l] {
			row := &out[l][a]
			row[x], row[y], row[z] = f*row[x], f*row[y], f*row[z]
		}
	}
	return out
}

// Shift returns the series plus a constant.
func (s Series) Shift(constant tensor.Mat) Series {
	out := append(Series(nil), s...)
	for l := range out {
		out[l].Add(1, &constant)
	}
	return out
}

// Mean returns the average over τ.
func (s Series) Mean() tensor.Mat { return s.Apply(grid.Integral(s.Slices())).Symmetric() }

// Resample returns the series with another number of time steps.
func (s Series) Resample(slices int) Series {
	out := make(Series, slices+1)
	for l, stencil := range grid.Resampling(s.Slices(), slices) {
		if len(stencil.Weights) == 1 { // a point of both grids
			out[l] = s[stencil.First]
		} else {
			out[l] = s.Apply(stencil)
		}
	}
	return out
}

// Overlap returns the average over τ of Σ_ab s^ab(τ) t^ab(τ), which is Re·Re − Im·Im.
func (s Series) Overlap(t Series) float64 {
	product := make([]float64, len(s))
	for l := range product {
		product[l] = s[l].Dot(t[l].T())
	}
	return grid.Integral(s.Slices()).Apply(product)
}

// Dot is a scalar product: the average of the elements' products, by the trapezoidal rule.
func (s Series) Dot(t Series) float64 {
	last := s.Slices()
	if t.Slices() != last {
		t = t.Resample(last)
	}
	sum := (s[0].Dot(t[0]) + s[last].Dot(t[last])) / 2
	for l := 1; l < last; l++ {
		sum += s[l].Dot(t[l])
	}
	return sum / float64(last)
}

// MaxAbs returns the largest magnitude of any element.
func (s Series) MaxAbs() (largest float64) {
	for l := range s {
		largest = max(largest, s[l].MaxAbs())
	}
	return largest
}
