package spindmft_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/stats"
)

var loose = Settings{Tol: 1e-4}

// The values come from an independent NumPy solver, whose complex closure is good to 3e-4.
func TestClosures(t *testing.T) {
	for _, c := range []struct {
		complex, quenched bool
		m                 stats.Value
	}{
		{false, true, stats.Value{Value: -0.2285, Err: 3e-5}},
		{true, false, stats.Value{Value: -0.2257, Err: 1e-4}},
		{true, true, stats.Value{Value: -0.2159, Err: 1e-4}},
	} {
		m := Model{Beta: 2.5, JQ: 1, B: 0.5, Complex: c.complex, Quenched: c.quenched}
		r := solve(t, m, loose)
		agree(t, "m", r.M, c.m)
		if spread := r.Sublattices[0].Q.Z.Value - r.M.Value*r.M.Value; (spread > 0.003) != c.quenched {
			t.Errorf("q − m² = %g with quenched = %v", spread, c.quenched)
		}
		// Without a field there is nothing for either to keep.
		m.B = 0
		agreeResults(t, solve(t, m), solve(t, Model{Beta: 2.5, JQ: 1}, Settings{Seed: 1}), 1)
	}
}

func normalAverage(f func(z float64) float64) float64 {
	return quad.Fixed(func(z float64) float64 { return f(z) * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }, -9, 9, 200, nil, 0)
}

// With exchange along z alone the quenched closure is the replica-symmetric
// solution of Sherrington and Kirkpatrick's Ising model.
func TestIsingLimitIsSherringtonKirkpatrick(t *testing.T) {
	m := Model{Beta: 2.5, JQ: 1.2, JL: -0.5, B: 0.4, Quenched: true, Anisotropy: [3]float64{0, 0, 1}}
	var mz, q float64
	for range 200 {
		spin := func(z float64) float64 { return -math.Tanh(m.Beta*(m.B+m.JL*mz+m.JQ*math.Sqrt(q)*z)/2) / 2 }
		mz, q = normalAverage(spin), normalAverage(func(z float64) float64 { return spin(z) * spin(z) })
	}
	r := solve(t, m, Settings{Tol: 1e-6})
	agree(t, "m", r.M, exactly(mz))
	agree(t, "q", r.Sublattices[0].Q.Z, exactly(q))
}

func TestRotatingTheFieldRotatesTheResult(t *testing.T) {
	for _, m := range []Model{{JL: -1}, {JL: 1, Complex: true}, {Spin: 1, JQ: -0.5}, {Quenched: true}} {
		m.Beta, m.JQ, m.B = 1.5, 1+m.JQ, 0.6
		upright := solve(t, m, Settings{Tol: 2e-4})
		m.Direction = [3]float64{2, -3, 6}
		nx, ny, nz := 2./7, -3./7, 6./7
		s := solve(t, m, Settings{Tol: 3e-4, Seed: 1}).Sublattices[0]
		agree(t, "mx", s.M.X, upright.M.Scale(nx))
		agree(t, "my", s.M.Y, upright.M.Scale(ny))
		agree(t, "mz", s.M.Z, upright.M.Scale(nz))
		agreeCurves(t, "Im gxy", s.ImGxy, upright.ImGxy, nz)
		agreeCurves(t, "Im gxz", s.ImGxz, upright.ImGxy, -ny)
		agreeCurves(t, "Im gyz", s.ImGyz, upright.ImGxy, nx)
		across, excess := upright.Gxx.Mid(), upright.Gzz.Mid().Sub(upright.Gxx.Mid())
		agree(t, "gyy", s.Gyy.Mid(), across.Sub(excess.Scale(-ny*ny)))
		agree(t, "Re gxy", s.ReGxy.Mid(), excess.Scale(nx*ny))
		agree(t, "Re gxz", s.ReGxz.Mid(), excess.Scale(nx*nz))
		agree(t, "Re gyz", s.ReGyz.Mid(), excess.Scale(ny*nz))
	}
}

func TestPermutingTheAxesPermutesTheResult(t *testing.T) {
	a := solve(t, Model{Beta: 2, JQ: 1, JL: -1, B: 0.5, Anisotropy: [3]float64{0.4, 1, 1.3}}, loose).Sublattices[0]
	b := solve(t, Model{Beta: 2, JQ: 1, JL: -1, B: 0.5, Anisotropy: [3]float64{1.3, 0.4, 1}, Direction: [3]float64{1}}, loose).Sublattices[0]
	agree(t, "m", b.M.X, a.M.Z)
	agreeCurves(t, "gxx", b.Gxx, a.Gzz, 1)
	agreeCurves(t, "gyy", b.Gyy, a.Gxx, 1)
	agreeCurves(t, "gzz", b.Gzz, a.Gyy, 1)
	agreeCurves(t, "Im gyz", b.ImGyz, a.ImGxy, 1)
}

func TestNoiseIsQuenched(t *testing.T) {
	const beta, b, sigma = 2, 0.5, 0.8
	r := solve(t, Model{Beta: beta, B: b, Noise: [3]float64{0, 0, sigma}}, Settings{Tol: 1e-7})
	agree(t, "m", r.M, exactly(normalAverage(func(z float64) float64 { return -math.Tanh(beta*(b+sigma*z)/2) / 2 })))
	agree(t, "gxx(β/2)", r.Gxx.Mid(), exactly(normalAverage(func(z float64) float64 { return 0.25 / math.Cosh(beta*(b+sigma*z)/2) })))
	// In isotropic noise a third of the spin lies along the frozen field.
	r = solve(t, Model{Beta: beta, Noise: [3]float64{sigma, sigma, sigma}}, Settings{Tol: 1e-7})
	agree(t, "gzz(β/2)", r.Gzz.Mid(), exactly(normalAverage(func(z float64) float64 { return z * z * (1 + 2/math.Cosh(beta*sigma*z/2)) / 12 })))
}

func TestNeelOrderMapsOnTheFerromagnet(t *testing.T) {
	neel := solve(t, Model{Beta: 2.5, JQ: 1, JL: cubic, Sublattices: 2})
	ferro := solve(t, Model{Beta: 2.5, JQ: 1, JL: -cubic}, Settings{Ordered: true, Seed: 1})
	agree(t, "order", neel.Order, ferro.M)
	agree(t, "m", neel.M, exactly(0))
	agree(t, "m of the second sublattice", neel.Sublattices[1].M.Z, ferro.M.Scale(-1))
	agreeCurves(t, "gxx", neel.Gxx, ferro.Gxx, 1)
	agreeCurves(t, "gzz", neel.Gzz, ferro.Gzz, 1)
	agreeCurves(t, "Im gxy", neel.Sublattices[0].ImGxy, ferro.ImGxy, 1)
	// The canted state takes another route to the same order as the field vanishes.
	canted := solve(t, Model{Beta: 2.5, JQ: 1, JL: cubic, B: 1e-3, Sublattices: 2}, loose)
	agree(t, "canted order", canted.Order, ferro.M)
	agreeCurves(t, "canted gxx", canted.Gxx, ferro.Gzz, 1)
}

// Static mean-field theory: m = −B/2J_L, and the spins keep their length at B = 0.
func TestTextbookCantedState(t *testing.T) {
	const beta, jl = 3, 2.0
	length := fixedPoint(func(m float64) float64 { return math.Tanh(beta*jl*m/2) / 2 })
	for _, b := range []float64{0.3, 1.2, 1.7} {
		r := solve(t, Model{Beta: beta, JL: jl, B: b, Sublattices: 2}, Settings{Tol: 1e-9})
		agree(t, "m", r.M, exactly(-b/(2*jl)))
		agree(t, "order", r.Order, exactly(math.Sqrt(length*length-b*b/(4*jl*jl))))
		agree(t, "mx of the second sublattice", r.Sublattices[1].M.X, r.Sublattices[0].M.X.Scale(-1))
	}
	agree(t, "order above saturation", solve(t, Model{Beta: beta, JL: jl, B: 1.8, Sublattices: 2}).Order, exactly(0))
}

// At T = 0 an easy axis of strength Λ flops at B = S J_L √(Λ² − 1).
func TestSpinFlop(t *testing.T) {
	for _, share := range []float64{0.97, 1.03} {
		r := solve(t, Model{Beta: 40, JL: 1, B: share * 0.5 * math.Sqrt(1.25), Anisotropy: [3]float64{1, 1, 1.5}, Sublattices: 2})
		if flopped := r.Sublattices[0].M.X.Value > 0.3; flopped != (share > 1) || !r.Stable {
			t.Errorf("at %v of the flop field: m = %v, stable = %v", share, r.Sublattices[0].M, r.Stable)
		}
	}
}

// The Ising ferromagnet in a transverse field orders where 2Γ/|J_L| < tanh(βΓ/2).
// Here a pilot's noise is three times the distance from the transition, so that it often finds no order.
func TestColdCantedOrderNearItsEndIsNeverLost(t *testing.T) {
	m := Model{Beta: 20, JQ: 1, JL: 2.449, B: 2.53, Sublattices: 2}
	want := solve(t, m, Settings{Tol: 2e-3, Seed: 100}).Order
	if want.Value < 10*want.Err {
		t.Fatalf("the order is %v", want)
	}
	for seed := range uint64(10) {
		agree(t, "the order", solve(t, m, Settings{Tol: 0.03, Seed: seed}).Order, want)
	}
}

// Order along z is a solution too, but would turn towards y.
func TestTheAxisOfOrderDoesNotDependOnTheSeed(t *testing.T) {
	m := Model{Beta: 3.3, JQ: 1, JL: 1.5, B: 0.06, Anisotropy: [3]float64{0.83, 1.06, 1}, Sublattices: 2, Complex: true}
	for seed := range uint64(8) {
		if r := solve(t, m, Settings{Tol: 1e-3, Seed: seed}); math.Abs(r.Sublattices[0].M.Y.Value) < 0.25 {
			t.Errorf("seed %d gives %+v, not order along the strongest axis", seed, r.Sublattices[0].M)
		}
	}
}

// Near the spin flop the two orders' free energies differ by less than a pilot's noise.
func TestTheSpinFlopDoesNotDependOnTheSeed(t *testing.T) {
	for b, flopped := range map[float64]bool{0.58: false, 0.65: true} {
		m := Model{Beta: 4, JQ: 1, JL: cubic, B: b, Anisotropy: [3]float64{0.9, 0.9, 1}, Sublattices: 2}
		for seed := range uint64(8) {
			if r := solve(t, m, Settings{Tol: 1e-3, Seed: seed}); (r.Sublattices[0].M.X.Value != 0) != flopped {
				t.Errorf("B = %g, seed %d: %+v", b, seed, r.Sublattices[0].M)
			}
		}
	}
}

func TestOrderAcrossTheField(t *testing.T) {
	m := Model{Beta: 4, JL: -2, B: 0.5, Direction: [3]float64{1}, Anisotropy: [3]float64{0, 0, 1}}
	if r := solve(t, m); r.Stable || !warns(r.Outcome, "along z") {
		t.Errorf("stable = %v, warnings %q", r.Stable, r.Warnings)
	}
	length := fixedPoint(func(s float64) float64 { return math.Tanh(4*s) / 2 })
	agree(t, "order", solve(t, m, Settings{Ordered: true}).Order, exactly(math.Sqrt(length*length-0.25*0.25)))
}

func TestHigherSpin(t *testing.T) {
	for twice := 2; twice <= 7; twice++ {
		spin := float64(twice) / 2
		t.Run(fmt.Sprint(spin), func(t *testing.T) {
			free := Model{Beta: 1.3, B: 0.6, Spin: spin}
			brillouin := (spin+0.5)/math.Tanh((spin+0.5)*1.3*0.6) - 0.5/math.Tanh(1.3*0.6/2)
			agree(t, "m", solve(t, free).M, exactly(-brillouin))

			free.SingleIon = -0.2
			var moment, partition float64
			for m := -spin; m <= spin; m++ {
				weight := math.Exp(-1.3 * (0.6*m - 0.2*m*m))
				moment, partition = moment+m*weight, partition+weight
			}
			agree(t, "m with single-ion anisotropy", solve(t, free).M, exactly(moment/partition))

			// The two tracers share no code, and agree where both apply.
			coupled := Model{Beta: 1 / (spin * spin), JQ: 1, B: 0.6, Spin: spin}
			r := solve(t, coupled, Settings{Tol: 1e-3})
			agree(t, "Σ g(0)", exactly(2*r.Gxx.Value[0]+r.Gzz.Value[0]), exactly(spin*(spin+1)))
			if twice <= 4 {
				coupled.SingleIon = 1e-12
				agreeResults(t, solve(t, coupled, Settings{Tol: 1e-3, Seed: 1}), r, 1)
			}
		})
	}
}

func TestThermodynamicsOfAFreeSpin(t *testing.T) {
	const beta, b = 1.7, 0.9
	r, a := thermo(t, Model{Beta: beta, B: b, Direction: [3]float64{1, 1, 0}}, Settings{}), beta*b/2
	agree(t, "energy", r.Energy, exactly(-b/2*math.Tanh(a)))
	agree(t, "free energy", r.FreeEnergy, exactly(-math.Log(2*math.Cosh(a))/beta))
	agree(t, "entropy", r.Entropy, exactly(math.Log(2*math.Cosh(a))-a*math.Tanh(a)))
	agree(t, "specific heat", r.SpecificHeat, exactly(math.Pow(a/math.Cosh(a), 2)))
	agree(t, "chi", r.UniformChi, exactly(beta/4/math.Pow(math.Cosh(a), 2)))
}

// The cumulants of H give ln Z/N = ln 2 + 3β²J_Q²/64 − β⁴J_Q⁴/512 + O(β⁶).
func TestHighTemperatureSeries(t *testing.T) {
	const beta = 0.15
	r := thermo(t, Model{Beta: beta, JQ: 1, JL: -1}, Settings{Tol: 1e-8})
	next := func(value float64, power float64) stats.Value {
		return stats.Value{Value: value, Err: math.Pow(beta, power) / 1000}
	}
	agree(t, "energy", r.Energy, next(-3*beta/32+beta*beta*beta/128, 5))
	agree(t, "entropy", r.Entropy, next(math.Ln2-3*beta*beta/64+3*math.Pow(beta, 4)/512, 6))
	agree(t, "specific heat", r.SpecificHeat, next(3*beta*beta/32-3*math.Pow(beta, 4)/128, 5.5))
	agree(t, "uniform chi", r.UniformChi, r.Chi.Scale(1/(1-r.Chi.Value)))
}

// Differences between separate solutions must give the derivatives of one.
func TestThermodynamicConsistency(t *testing.T) {
	for name, model := range map[string]Model{
		"no field":          {Beta: 1.5, JQ: 1, JL: -1},
		"the paper's":       {Beta: 1.5, JQ: 1, JL: -1, B: 0.5},
		"quenched":          {Beta: 1.5, JQ: 1, JL: -1, B: 0.5, Quenched: true},
		"complex, quenched": {Beta: 1, JQ: 1, JL: 1, B: 1, Quenched: true, Complex: true},
		"noise, single ion": {Beta: 1, JL: -0.5, B: 0.5, Spin: 1, SingleIon: 0.5, Noise: [3]float64{0, 0, 0.5}},
		"canted":            {Beta: 3, JL: 2, B: 0.5, Sublattices: 2},
	} {
		t.Run(name, func(t *testing.T) {
			const h = 0.02
			at := func(dBeta, dB float64) spindmft.Thermo {
				m := model
				m.Beta, m.B = m.Beta+dBeta, m.B+dB
				return thermo(t, m, loose)
			}
			here, cold, warm, more, less := at(0, 0), at(h, 0), at(-h, 0), at(0, h), at(0, -h)
			// The quotient itself is off by about h².
			slope := func(above, below stats.Value) stats.Value {
				return above.Sub(below).Scale(1 / (2 * h)).Sub(stats.Value{Err: h * h / 4})
			}
			beta := model.Beta
			agree(t, "specific heat", here.SpecificHeat, slope(cold.Energy, warm.Energy).Scale(-beta*beta))
			agree(t, "uniform chi", here.UniformChi, slope(less.M, more.M))

			// The paper's closure is not variational: d(βF) has the extra term −(βJ_Q m)²/2 · d(χ/β).
			defect := 0.0
			if !model.Quenched {
				field := beta * model.JQ * here.M.Value
				defect = -field * field / 2
			}
			byBeta := slope(cold.Chi.Scale(1/(beta+h)), warm.Chi.Scale(1/(beta-h))).Scale(defect)
			agree(t, "energy", here.Energy, slope(cold.FreeEnergy.Scale(beta+h), warm.FreeEnergy.Scale(beta-h)).Sub(byBeta))
			agree(t, "m", here.M, slope(more.FreeEnergy, less.FreeEnergy).Sub(slope(more.Chi, less.Chi).Scale(defect/(beta*beta))))
		})
	}
}
