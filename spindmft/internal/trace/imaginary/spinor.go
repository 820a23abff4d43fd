package imaginary

import (
	"math"
	"math/cmplx"
)

// spinor is a 2×2 matrix: the propagator of a spin 1/2. The hot loops here use
// named fields and scalars, since Go keeps no array in registers.
type spinor struct{ a, b, c, d complex128 }

var unitSpinor = spinor{1, 0, 0, 1}

// setProduct sets u to l·r, either of which may be u.
func (u *spinor) setProduct(l, r *spinor) {
	u.a, u.b, u.c, u.d = l.a*r.a+l.b*r.c, l.a*r.b+l.b*r.d, l.c*r.a+l.d*r.c, l.c*r.b+l.d*r.d
}

// pauli returns twice the coefficients of 1, σ^x, σ^y and σ^z in the matrix.
func (u *spinor) pauli() (unit, px, py, pz complex128) {
	return u.a + u.d, u.b + u.c, timesI(u.b - u.c), u.a - u.d
}

func timesI(c complex128) complex128 { return complex(-imag(c), real(c)) }

func scaled(f float64, c complex128) complex128 { return complex(f*real(c), f*imag(c)) }

// The Taylor series in a² of cosh a and sinh(a)/a, highest power first. They are
// good to 1e-11 up to a = 1, and need neither a root nor an exponential.
var (
	coshSeries = [...]float64{1. / 479001600, 1. / 3628800, 1. / 40320, 1. / 720, 1. / 24, 1. / 2, 1}
	sinhSeries = [...]float64{1. / 6227020800, 1. / 39916800, 1. / 362880, 1. / 5040, 1. / 120, 1. / 6, 1}
)

// series evaluates one of them in pairs of terms, which can run side by side.
func series(c *[7]float64, t float64) float64 {
	t2 := t * t
	return c[6] + c[5]*t + t2*(c[4]+c[3]*t) + t2*t2*(c[2]+c[1]*t+c[0]*t2)
}

// setReal sets u to scale·exp(a·σ), where
//
//	exp(a·σ) = cosh |a| + (a·σ) sinh |a| / |a|
func (u *spinor) setReal(ax, ay, az, scale float64) {
	square := ax*ax + ay*ay + az*az
	c, s := series(&coshSeries, square), series(&sinhSeries, square)
	if square > 1 {
		a := math.Sqrt(square)
		c, s = math.Cosh(a), math.Sinh(a)/a
	}
	c, s = c*scale, s*scale
	u.a, u.b, u.c, u.d = complex(c+s*az, 0), complex(s*ax, -s*ay), complex(s*ax, s*ay), complex(c-s*az, 0)
}

// setComplex is setReal for a complex a.
func (u *spinor) setComplex(ax, ay, az complex128, scale float64) {
	var c, s complex128
	if square := ax*ax + ay*ay + az*az; math.Abs(real(square))+math.Abs(imag(square)) <= 1 {
		for k := range coshSeries {
			c, s = c*square+complex(coshSeries[k], 0), s*square+complex(sinhSeries[k], 0)
		}
	} else {
		a := cmplx.Sqrt(square)
		c, s = cmplx.Cosh(a), cmplx.Sinh(a)/a
	}
	c, s = scaled(scale, c), scaled(scale, s)
	ax, ay, az = s*ax, timesI(s*ay), s*az
	u.a, u.b, u.c, u.d = c+az, ax-ay, ax+ay, c-az
}

// ladder returns tr[u σ^+], tr[u σ^−] and tr[u σ^z].
func (u *spinor) ladder() [ladders]complex128 { return [ladders]complex128{u.c, u.b, u.a - u.d} }
