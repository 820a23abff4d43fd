package onsite

import (
	"math"
	"math/cmplx"

	"github.com/spindmft/lab/spindmft/internal/tensor"
)

// spinor is a 2×2 matrix, by rows: the propagator of a spin 1/2.
type spinor [4]complex128

var unitSpinor = spinor{1, 0, 0, 1}

func (a *spinor) times(b *spinor) spinor {
	return spinor{a[0]*b[0] + a[1]*b[2], a[0]*b[1] + a[1]*b[3], a[2]*b[0] + a[3]*b[2], a[2]*b[1] + a[3]*b[3]}
}

// pauli returns twice the coefficients of 1 and of σ in the matrix.
func (a *spinor) pauli() (complex128, [3]complex128) {
	return a[0] + a[3], [3]complex128{a[1] + a[2], timesI(a[1] - a[2]), a[0] - a[3]}
}

func timesI(c complex128) complex128 { return complex(-imag(c), real(c)) }

func scaled(f float64, c complex128) complex128 { return complex(f*real(c), f*imag(c)) }

// The Taylor series in a² of cosh a and sinh(a)/a, highest power first. They are
// good to 1e-11 up to a = 1, and need neither a root nor an exponential.
var (
	coshSeries = [...]float64{1. / 479001600, 1. / 3628800, 1. / 40320, 1. / 720, 1. / 24, 1. / 2, 1}
	sinhSeries = [...]float64{1. / 6227020800, 1. / 39916800, 1. / 362880, 1. / 5040, 1. / 120, 1. / 6, 1}
)

// exponential returns scale·exp(a·σ), with a = re + i·im.
func exponential(re, im tensor.Vec, scale float64) spinor {
	if square := re.Dot(re); im == (tensor.Vec{}) && square <= 1 {
		c, s := 0.0, 0.0
		for k := range coshSeries {
			c, s = c*square+coshSeries[k], s*square+sinhSeries[k]
		}
		c, s = c*scale, s*scale
		return spinor{complex(c+s*re[z], 0), complex(s*re[x], -s*re[y]), complex(s*re[x], s*re[y]), complex(c-s*re[z], 0)}
	}
	var c, s complex128
	square := complex(re.Dot(re)-im.Dot(im), 2*re.Dot(im))
	if math.Abs(real(square))+math.Abs(imag(square)) <= 1 {
		for k := range coshSeries {
			c, s = c*square+complex(coshSeries[k], 0), s*square+complex(sinhSeries[k], 0)
		}
	} else {
		a := cmplx.Sqrt(square)
		c, s = cmplx.Cosh(a), cmplx.Sinh(a)/a
	}
	c, s = scaled(scale, c), scaled(scale, s)
	ax, iay, az := s*complex(re[x], im[x]), s*complex(-im[y], re[y]), s*complex(re[z], im[z])
	return spinor{c + az, ax - iay, ax + iay, c - az}
}

// tracer adds one path's traces Tr[U(β,τ) S^a U(τ,0) S^b], times a weight, to
// sums. The path is given by its spin-1/2 slices, whose product has the
// determinant det.
type tracer interface {
	add(sums Series, slices []spinor, det, weight float64)
}

// character traces any spin without single-ion anisotropy through 2×2 matrices.
// The trace in spin S is a polynomial f of the spin-1/2 trace t, and inserting
// two spin operators takes its second derivative.
type character struct {
	twoS   int
	prefix []spinor
}

// polynomial returns f(t), f′(t) and f″(t).
func (c *character) polynomial(t complex128, det float64) (f, df, ddf complex128) {
	var below, dBelow, ddBelow complex128
	f = 1
	for range c.twoS {
		f, df, ddf, below, dBelow, ddBelow = t*f-scaled(det, below), f+t*df-scaled(det, dBelow), 2*df+t*ddf-scaled(det, ddBelow), f, df, ddf
	}
	return f, df, ddf
}

func (c *character) add(sums Series, slices []spinor, det, weight float64) {
	c.prefix = append(c.prefix[:0], unitSpinor)
	for l := range slices {
		c.prefix = append(c.prefix, slices[l].times(&c.prefix[l]))
	}
	trace, whole := c.prefix[len(slices)].pauli()
	_, df, ddf := c.polynomial(trace, det)
	for b := range whole {
		whole[b] *= scaled(weight/4, ddf)
	}
	// The suffix carries the factor of the term in f′.
	factor := scaled(weight/8, df)
	suffix := unitSpinor
	for l := len(slices); ; l-- {
		p0, p := c.prefix[l].pauli()
		q0, q := suffix.pauli()
		q0, q = factor*q0, [3]complex128{factor * q[x], factor * q[y], factor * q[z]}
		g := &sums[l]
		xx, yy, zz, unit := re(q[x], p[x]), re(q[y], p[y]), re(q[z], p[z]), re(q0, p0)
		g[x][x] += unit + xx - yy - zz
		g[y][y] += unit - xx + yy - zz
		g[z][z] += unit - xx - yy + zz
		for _, abc := range &cyclic {
			a, b, third := abc[0], abc[1], abc[2]
			even, odd := re(q[a], p[b])+re(q[b], p[a]), re(p0, q[third])-re(q0, p[third])
			g[a][b] += even + odd
			g[b][a] += even - odd
		}
		if c.twoS > 1 {
			shifted := c.prefix[l].times(&suffix)
			_, n := shifted.pauli()
			for a := range n {
				for b := range whole {
					addHermitian(g, a, b, n[a]*whole[b])
				}
			}
		}
		if l == 0 {
			return
		}
		suffix = suffix.times(&slices[l-1])
	}
}

var cyclic = [3][3]int{{x, y, z}, {y, z, x}, {z, x, y}}

// re returns Re(a·b).
func re(a, b complex128) float64 { return real(a)*real(b) - imag(a)*imag(b) }

// addHermitian adds to g the Hermitian part of a matrix whose element ab is value.
// The rest cancels between a path and its mirror image.
func addHermitian(g *tensor.Mat, a, b int, value complex128) {
	g[a][b] += (real(value) + imag(value)) / 2
	g[b][a] += (real(value) - imag(value)) / 2
}
