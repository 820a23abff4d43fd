package imaginary

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// Spectrum returns the covariance of each Matsubara mode n = 0…L/2 of the field
// on its grid, so that the covariance in time is Σ_n C_n e^{iω_n τ}.
func (p Problem) Spectrum() []tensor.Mat {
	slices := p.Covariance.Slices()
	spectrum := make([]tensor.Mat, slices/2+1)
	fft := fourier.NewFFT(slices)
	values, modes := make([]float64, slices), make([]complex128, slices/2+1)
	for a := range 3 {
		for b := range 3 {
			zero := true
			for l := range values {
				values[l] = p.Covariance[l][a][b]
				// The imaginary part jumps at τ = 0, where its midpoint is zero.
				if l == 0 || !p.Complex {
					values[l] = (values[l] + p.Covariance[l][b][a]) / 2
				}
				zero = zero && values[l] == 0
			}
			if zero {
				continue
			}
			for n, c := range fft.Coefficients(modes, values) {
				spectrum[n][a][b] = (real(c) - imag(c)) / float64(slices)
			}
		}
	}
	return spectrum
}

// field turns normal numbers into paths of the fluctuating field.
type field struct {
	*layout
	// static is the root of the covariance of the mode n = 0.
	static tensor.Mat
	// re[n] and im[n] give mode n's amplitudes from normal vectors; im is nil
	// for a real field.
	re, im []tensor.Mat
}

// layout is what all fields on one grid share.
type layout struct {
	slices    int
	synthesis synthesis
	// rows says where each normal number goes: the static mode's first, then
	// the others', lowest frequency first.
	rows []int
}

var layouts sync.Map

func layoutFor(slices int) *layout {
	stored, _ := layouts.Load(slices)
	if known, ok := stored.(*layout); ok {
		return known
	}
	l := &layout{slices: slices, synthesis: newSynthesis(slices)}
	add := func(mode int) {
		l.rows = append(l.rows, 3*slot(mode, slices), 3*slot(mode, slices)+1, 3*slot(mode, slices)+2)
	}
	add(0)
	for n := 1; n < slices/2; n++ {
		add(n)
		add(slices - n) // the sine
	}
	add(slices / 2)
	layouts.Store(slices, l)
	return l
}

func newField(p Problem) field {
	slices, spectrum := p.Covariance.Slices(), p.Spectrum()
	f := field{layout: layoutFor(slices), static: spectrum[0].Sqrt(), re: spectrum} // each root replaces its covariance
	if p.complexField() {
		f.im = make([]tensor.Mat, len(spectrum))
	}
	for n, c := range spectrum {
		if n == 0 || n == slices/2 {
			f.re[n] = c.Sqrt() // these two modes have no sine
			continue
		}
		if f.im == nil {
			f.re[n] = c.Sqrt().Scale(math.Sqrt2 / 2)
			continue
		}
		// V = a ξ e^{iωτ} + b ξ* e^{−iωτ} has the covariance a·bᵀ.
		a, b := c.Split()
		f.re[n], f.im[n] = a.Plus(1, b).Scale(math.Sqrt2/4), a.Plus(-1, b).Scale(math.Sqrt2/4)
	}
	return f
}

// diagonal returns the factor of each normal number in the order of rows, for a
// real field whose components are independent.
func (f field) diagonal() []float64 {
	factors := make([]float64, len(f.rows))
	for d := range factors {
		factors[d] = f.re[(d+3)/6][d%3][d%3]
	}
	return factors
}

// shape turns the normal numbers in re into the real and imaginary parts of
// paths without their static mode.
func (f field) shape(re, im paths) {
	for n := 1; n <= f.slices/2; n++ {
		cosine, sine := 3*slot(n, f.slices), 3*slot(f.slices-n, f.slices)
		if f.im != nil {
			mix(im[cosine:], f.im[n].Scale(-1), re[sine:])
			mix(im[sine:], f.im[n], re[cosine:])
		}
		mix(re[cosine:], f.re[n], re[cosine:])
		if sine != cosine {
			mix(re[sine:], f.re[n], re[sine:])
		}
	}
	clear(re[:3])
	hartleyTransform(f.synthesis, re)
	if f.im != nil {
		clear(im[:3])
		hartleyTransform(f.synthesis, im)
	}
}

// mix sets the first three rows of to to m times those of from.
func mix(to paths, m tensor.Mat, from paths) {
	to, from = to[:3], from[:3]
	for i := range lanes {
		vx, vy, vz := from[x][i], from[y][i], from[z][i]
		to[x][i] = m[x][x]*vx + m[x][y]*vy + m[x][z]*vz
		to[y][i] = m[y][x]*vx + m[y][y]*vy + m[y][z]*vz
		to[z][i] = m[z][x]*vx + m[z][y]*vy + m[z][z]*vz
	}
}

// lane returns path i's field at time l.
func lane(v paths, l, i int) tensor.Vec { return tensor.Vec{v[3*l][i], v[3*l+1][i], v[3*l+2][i]} }
