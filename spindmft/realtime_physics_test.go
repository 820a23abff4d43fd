package spindmft_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/stats"
)

// follows compares the two parts of a correlation with a closed form.
func follows(t *testing.T, name string, re, im stats.Curve, want func(time float64) complex128) {
	t.Helper()
	for i, time := range re.X {
		agree(t, fmt.Sprintf("Re %s(%v)", name, time), re.Point(i), exactly(real(want(time))))
		agree(t, fmt.Sprintf("Im %s(%v)", name, time), im.Point(i), exactly(imag(want(time))))
	}
}

// freeSpin returns g^xx(t), g^xy(t) and g^zz of a spin in a field along z.
func freeSpin(spin, beta, field, time float64) (xx, xy, zz complex128) {
	var partition, m, square float64
	for level := -spin; level <= spin; level++ {
		weight := math.Exp(-beta * field * level)
		partition, m, square = partition+weight, m+weight*level, square+weight*level*level
	}
	m, square = m/partition, square/partition
	across := (spin*(spin+1) - square) / 2
	sin, cos := math.Sincos(field * time)
	return complex(across*cos, m/2*sin), complex(-across*sin, m/2*cos), complex(square, 0)
}

func TestRealTimeOfAFreeSpin(t *testing.T) {
	for _, m := range []Model{{Beta: 2, B: 1.3, Spin: 0.5}, {B: -1, Spin: 1}, {Beta: 0.5, B: -0.7, Spin: 3.5}, {Beta: 1, Spin: 1.5}} {
		r := realTime(t, m, RealTimeSettings{Points: 14})
		for c, name := range []string{"gxx", "gxy", "gzz"} {
			follows(t, name, realTimeCurves(r)[2*c], realTimeCurves(r)[2*c+1], func(time float64) complex128 {
				xx, xy, zz := freeSpin(m.Spin, m.Beta, m.B, time)
				return []complex128{xx, xy, zz}[c]
			})
		}
	}
}

func TestRealTimeInStaticNoise(t *testing.T) {
	const beta, field, noise = 1.5, 0.4, 0.6
	r := realTime(t, Model{Beta: beta, B: field, Noise: [3]float64{2: noise}}, RealTimeSettings{TMax: 5, Points: 8})
	follows(t, "gxx", r.ReGxx, r.ImGxx, func(time float64) complex128 {
		average := func(part func(complex128) float64) float64 {
			return quad.Fixed(func(u float64) float64 {
				xx, _, _ := freeSpin(0.5, beta, field+noise*u, time)
				return distuv.UnitNormal.Prob(u) * part(xx)
			}, -8, 8, 200, nil, 0)
		}
		return complex(average(func(g complex128) float64 { return real(g) }), average(func(g complex128) float64 { return imag(g) }))
	})

	// Kubo and Toyabe's function is the real part at any temperature.
	r = realTime(t, Model{Beta: beta, Noise: [3]float64{noise, noise, noise}}, RealTimeSettings{TMax: 5, Points: 8})
	for i, time := range r.T {
		u := noise * noise * time * time
		agree(t, fmt.Sprintf("Re gxx(%v)", time), r.ReGxx.Point(i), exactly((1+2*(1-u)*math.Exp(-u/2))/12))
	}
}

// With Ising exchange S^z is conserved, and the field is static with the variance J_Q²/4.
func TestRealTimeOfIsingExchange(t *testing.T) {
	const beta = 2
	r := realTime(t, Model{Beta: beta, JQ: 1, Anisotropy: [3]float64{2: 1}}, RealTimeSettings{TMax: 5, Points: 8})
	follows(t, "gzz", r.ReGzz, r.ImGzz, func(float64) complex128 { return 0.25 })
	follows(t, "gxx", r.ReGxx, r.ImGxx, func(time float64) complex128 { return cmplx.Exp(-complex(time*time, beta*time)/8) / 4 })
}

func TestRealTimeWhenHot(t *testing.T) {
	for _, m := range []Model{
		{JQ: 1},
		{JQ: 1, Beta: 1e-3},
		{JQ: 1, B: 0.7},
		{JQ: 1, B: 0.7, Beta: 1e-3, Complex: true},
		{JQ: 0.6, Spin: 1, Anisotropy: [3]float64{0.5, 0.5, 1}, Noise: [3]float64{0.3, 0.3, 0.2}},
	} {
		r := realTime(t, m, RealTimeSettings{TMax: 4, Points: 7, Tol: 2e-3})
		m.Beta = 0
		want, err := spindmft.InfiniteTemperature(t.Context(), m, spindmft.InfiniteSettings{TMax: 4, Points: 7, Tol: 1e-3})
		if err != nil {
			t.Fatal(err)
		}
		for i := 1; i < len(r.T); i++ {
			name := fmt.Sprintf("%+v at t = %v: ", r.Model, r.T[i])
			agree(t, name+"Re gxx", r.ReGxx.Point(i), want.ReGxx.Point(i))
			agree(t, name+"Re gzz", r.ReGzz.Point(i), want.ReGzz.Point(i))
		}
	}
}

// transformed returns static + ∫ S(ω) e^{−iωz} dω.
func transformed(spectrum stats.Curve, static float64, z complex128) complex128 {
	sum, step := complex(static, 0), spectrum.X[1]-spectrum.X[0]
	for k, omega := range spectrum.X {
		sum += complex(spectrum.Value[k]*step, 0) * cmplx.Exp(complex(0, -omega)*z)
	}
	return sum
}

// A spectrum obeys detailed balance by its form, so the measured Re g and Im g do if one
// spectrum gives both. It must also give the g(τ) of Solve, which it was not shown.
func TestRealTimeSpectrumGivesBothTimes(t *testing.T) {
	for name, c := range map[string]struct {
		model   Model
		ordered bool
	}{
		"no field":        {model: Model{Beta: 2.5, JQ: 1}},
		"field":           {model: Model{Beta: 2, JQ: 1, JL: 1.5, B: 1}},
		"ferromagnet":     {Model{Beta: 2, JQ: 1, JL: -cubic}, true},
		"complex":         {model: Model{Beta: 2, JQ: 1, B: -0.7, Complex: true}},
		"quenched":        {model: Model{Beta: 2, JQ: 1, B: 0.7, Quenched: true}},
		"XXZ":             {model: Model{Beta: 2, JQ: 1, Anisotropy: [3]float64{0.5, 0.5, 1.2}}},
		"noise":           {model: Model{Beta: 2, JQ: 0.7, B: 0.3, Noise: [3]float64{0.4, 0.4, 0.6}}},
		"quenched noise":  {model: Model{Beta: 2, JQ: 0.7, Noise: [3]float64{0.6, 0.6, 0.6}, Quenched: true}},
		"spin 1, complex": {model: Model{Beta: 1, JQ: 0.6, JL: -0.5, B: 0.4, Spin: 1, Complex: true}},
		"spin 7/2":        {model: Model{Beta: 0.5, JQ: 0.2, B: 0.3, Spin: 3.5}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			spin := max(c.model.Spin, 0.5)
			tol := 2e-3 * spin * (spin + 1) / 0.75
			// The fit leaves out the noise of g, so the bound must be two standard errors.
			r := realTime(t, c.model, RealTimeSettings{TMax: 4, Points: 9, Tol: tol / 2, Ordered: c.ordered})
			want := solve(t, c.model, Settings{Tol: tol / 50, Points: 9, Ordered: c.ordered})
			agree(t, "m", r.M, want.M)
			agree(t, "Im gxy(0)", r.ImGxy.Point(0), want.M.Scale(0.5))
			for _, axis := range []struct {
				spectrum, re, im, imaginary stats.Curve
				static                      stats.Value
			}{{r.Spectrum, r.ReGxx, r.ImGxx, want.Gxx, r.Static}, {r.SpectrumZZ, r.ReGzz, r.ImGzz, want.Gzz, r.StaticZZ}} {
				var realMiss, imaginaryMiss float64
				for i, time := range r.T {
					measured := complex(axis.re.Value[i], axis.im.Value[i])
					realMiss = max(realMiss, cmplx.Abs(transformed(axis.spectrum, axis.static.Value, complex(time, 0))-measured))
					continued := transformed(axis.spectrum, axis.static.Value, complex(0, -want.Tau[i]))
					imaginaryMiss = max(imaginaryMiss, math.Abs(real(continued)-axis.imaginary.Value[i]))
				}
				// g(τ) rests on the early times, which are known best.
				if t.Logf("the spectrum misses g(t) by %.1e and g(τ) by %.1e, against %g", realMiss, imaginaryMiss, tol); !(realMiss < tol && imaginaryMiss < tol/4) {
					t.Fail()
				}
			}
		})
	}
}

// At β = 0, g = (1 − t²/4 + 7t⁴/192 − …)/4.
func TestRealTimeSpectrumHasTheRightMoments(t *testing.T) {
	s := realTime(t, Model{JQ: 1}, RealTimeSettings{TMax: 8}).Spectrum
	for k, want := range []float64{1. / 4, 1. / 8, 7. / 32} {
		var moment float64
		for i, omega := range s.X {
			moment += s.Value[i] * math.Pow(omega, float64(2*k)) * (s.X[1] - s.X[0])
		}
		if math.Abs(moment/want-1) > 0.03 {
			t.Errorf("moment %d is %v, want %v", 2*k, moment, want)
		}
	}
}

func TestRealTimeReach(t *testing.T) {
	late := realTime(t, Model{Beta: 2.5, JQ: 1}, RealTimeSettings{TMax: 20})
	cold := realTime(t, Model{Beta: 5, JQ: 1}, RealTimeSettings{})
	if tail, colder := late.ReGxx.Point(50), cold.ReGxx.Point(100); tail.Value < 4*tail.Err || colder.Value < 2*tail.Value {
		t.Errorf("the slow tail at t = 10 is %v at β = 2.5, and %v at β = 5", tail, colder)
	}
	// What lies past the end of the contour must not matter.
	short := realTime(t, Model{Beta: 5, JQ: 1}, RealTimeSettings{TMax: 4, Points: 5, Seed: 1})
	for i := range short.T {
		agree(t, "Re g on a short contour", short.ReGxx.Point(i), cold.ReGxx.Point(10*i))
		agree(t, "Im g on a short contour", short.ImGxx.Point(i), cold.ImGxx.Point(10*i))
	}
}
