package exact

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/stats"
)

func meanOf(values []float64) stats.Value {
	mean, spread := stat.MeanStdDev(values, nil)
	return stats.Value{Value: mean, Err: spread / math.Sqrt(float64(len(values)))}
}

func within(t *testing.T, name string, got, want stats.Value) {
	t.Helper()
	near(t, name, got.Value, want.Value, 4*got.Sub(want).Err)
}

func newEnsemble(q *question, lanes int) *ensemble {
	q.Disorder = true
	return &ensemble{question: q, jq: 1, sectors: newSectors(q.sites()), lanes: lanes}
}

func TestAverageIsThePlainMeanOverGraphs(t *testing.T) {
	const sites, jq, beta, field = 5, 2, 1.2, 1
	plain := map[string][]float64{}
	for seed := range uint64(3000) {
		m := lattice.Model{Graph: must(lattice.Random(sites, jq, seed)), Beta: beta, B: field}
		r, e := must(Solve(t.Context(), m, Settings{Points: 3})), must(Evolve(t.Context(), m, 1, Settings{Points: 2}))
		for name, value := range map[string]float64{"m": r.M.Value, "gxx": r.Gxx.Value[1], "gzz": r.Gzz.Value[1], "re": e.ReGxx.Value[1], "im": e.ImGxx.Value[1]} {
			plain[name] = append(plain[name], value)
		}
	}
	models := Models(must(lattice.Random(sites, jq, 0)), []float64{beta}, field)
	for _, method := range []Method{Diagonalization, Chebyshev} {
		settings := Settings{Points: 3, Method: method, Tol: 2e-3}
		r, e := must(Average(t.Context(), models, settings))[0], must(EvolveAverage(t.Context(), models, 1, settings))[0]
		for name, got := range map[string]stats.Value{"m": r.M, "gxx": r.Gxx.Mid(), "gzz": r.Gzz.Mid(), "re": e.ReGxx.Point(2), "im": e.ImGxx.Point(2)} {
			within(t, name+" by "+string(method), got, meanOf(plain[name]))
		}
	}
}

// Two sites have J = ±J_Q, and each has half the energy.
func TestAverageEnergyOfTwoSites(t *testing.T) {
	for _, m := range Models(must(lattice.Random(2, 1, 0)), []float64{2}, 0, 0.7) {
		got, want := must(Average(t.Context(), []lattice.Model{m}))[0], 0.0
		for _, j := range []float64{1, -1} {
			m.Graph = must(lattice.Chain(2, j))
			want += must(Solve(t.Context(), m)).Energy.Value / 2
		}
		near(t, "the energy", got.Energy.Value, want, 1e-12)
	}
}

func TestControlsHaveZeroMean(t *testing.T) {
	e := newEnsemble(newQuestion(Models(must(lattice.Random(9, 1, 0)), []float64{1}), 0, Settings{}), usualLanes)
	controls := mat.NewDense(20000, 6, nil)
	for i := range controls.RawMatrix().Rows {
		_, m, _ := e.member(i)
		controls.SetRow(i, m.controls())
	}
	for k := range controls.RawMatrix().Cols {
		within(t, "a control's mean", meanOf(mat.Col(nil, k, controls)), stats.Value{})
	}
}

// bias returns the mean difference between random vectors and diagonalization,
// on the same graphs and sites, in m, g^xx(β/2) and g^zz(β/2) at B = 0.5.
func bias(tb testing.TB, sites int, beta float64, vectors, graphs int) (m, gxx, gzz stats.Value) {
	models := Models(must(lattice.Random(sites, 1, 0)), []float64{beta}, 0.5)
	diagonalized := newEnsemble(newQuestion(models, 0, Settings{Points: 3, Method: Diagonalization}), vectors)
	expanded := newEnsemble(newQuestion(models, 0, Settings{Points: 3, Method: Chebyshev, Tol: 1e-4}), vectors)
	w := &workspace{floats: make([]float64, blockFloats(int(dimension(sites, sites/2)), usualLanes, 60)), workers: 1}
	across := expanded.place(0, transverse)
	var differences [3][]float64
	for index := range graphs {
		want := must(diagonalized.draw(tb.Context(), w, index))[0]
		got := must(expanded.draw(tb.Context(), w, index))[0]
		for k, i := range []int{across + atMagnetization, across + atCurves + 1, atCurves + 1} {
			differences[k] = append(differences[k], got[i]-want[i])
		}
	}
	return meanOf(differences[0]), meanOf(differences[1]), meanOf(differences[2])
}

func TestFewVectorsLeaveNoVisibleBias(t *testing.T) {
	m, gxx, gzz := bias(t, 6, 2.5, usualLanes, 500)
	within(t, "the bias of m", m, stats.Value{})
	within(t, "the bias of gxx", gxx, stats.Value{})
	within(t, "the bias of gzz", gzz, stats.Value{})
}

// The values are from P. Bieniek's Chebyshev runs for arXiv:2604.21563.
func TestRandomClustersMatchTheLiterature(t *testing.T) {
	g := must(lattice.Random(9, 1, 0))
	results := must(Average(t.Context(), Models(g, []float64{1, 2.5}, 0, 0.5), Settings{Tol: 6e-4, Points: 3}))
	within(t, "gxx at β = 1", results[0].Gxx.Mid(), stats.Value{Value: 0.23600, Err: 1e-5})
	within(t, "gxx at β = 2.5", results[1].Gxx.Mid(), stats.Value{Value: 0.19136, Err: 7e-5})
	within(t, "gxx in a field", results[3].Gxx.Mid(), stats.Value{Value: 0.17070, Err: 8e-5})
	within(t, "gzz in a field", results[3].Gzz.Mid(), stats.Value{Value: 0.20223, Err: 7e-5})
	within(t, "m", results[3].M, stats.Value{Value: -0.21718, Err: 4e-4})
	e := must(EvolveAverage(t.Context(), Models(g, []float64{2.5}), 4, Settings{Points: 5}))[0]
	within(t, "Re g(2)", e.ReGxx.Point(2), stats.Value{Value: 0.08707, Err: 2e-4})
	within(t, "Im g(2)", e.ImGxx.Point(2), stats.Value{Value: -0.07878, Err: 2e-4})
	within(t, "Re g(4)", e.ReGxx.Point(4), stats.Value{Value: 0.03432, Err: 2e-4})
}

func TestErrorsOfAveragesAreHonest(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	models := Models(must(lattice.Random(8, 1, 0)), []float64{2}, 0.5)
	run := func(seed uint64) Result {
		return must(Average(t.Context(), models, Settings{Points: 3, Tol: 0.01, Seed: seed}))[0]
	}
	p := pulls{}
	for seed := range uint64(25) {
		a, b := run(2*seed), run(2*seed+1)
		p.add("m", a.M, b.M)
		p.add("gxx", a.Gxx.Mid(), b.Gxx.Mid())
		p.add("the energy", a.Energy, b.Energy)
	}
	p.checkNormal(t)
}
