package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/internal/numeric/simd"
	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/qmc"
	"github.com/spindmft/lab/spindmft/stats"
)

func newQuestion(models []lattice.Model, tMax float64, s Settings) *question {
	return &question{Models: models, TMax: tMax, Settings: must(completeSettings([]Settings{s}))}
}

func randomFloats(n int, seed uint64) []float64 {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor runs the plain Go kernels only")
	}
	for _, g := range []lattice.Graph{{Sites: 1}, {Sites: 4}, must(lattice.Chain(9, -1)), must(lattice.Random(12, 1, 0)), must(lattice.Random(17, 1, 0))} {
		h := newHamiltonian(g)
		for _, s := range newSectors(g.Sites)[:min((g.Sites+3)/2, 5)] {
			for _, lanes := range []int{4, 8, 16} {
				rows := len(s.states)
				fast, plain := randomFloats(rows*lanes, 1), randomFloats(rows*lanes, 1)
				p := step{out: fast, x: randomFloats(rows*lanes, 2), previous: fast, lanes: lanes, scale: 0.7, center: 0.2, carry: -0.9}
				product(h, s, p, rows/3, rows-rows/5)
				p.out, p.previous = plain, plain
				productGo(h, s, p, rows/3, rows-rows/5)
				near(t, "the difference of the products", floats.Distance(fast, plain, math.Inf(1)), 0, 1e-13)

				stride := blockStride(rows, lanes)
				left, right := randomFloats(tileRows*stride, 3), randomFloats(tileColumns*stride, 4)
				fast, plain = randomFloats(tileSize*lanes, 5), randomFloats(tileSize*lanes, 5)
				overlaps(fast, left, right, stride, lanes, rows)
				overlapsGo(plain, left, right, stride, lanes, rows)
				near(t, "the difference of the overlaps", floats.Distance(fast, plain, math.Inf(1)), 0, 1e-11)
			}
		}
	}
}

// A list that was made for one random graph serves another.
func TestListedSwapsGiveTheSameProduct(t *testing.T) {
	for _, sites := range []int{2, 8, 15, 16} {
		h := newHamiltonian(must(lattice.Random(sites, 1, 1)))
		for _, s := range newSectors(sites) {
			s.listSwaps(must(lattice.Random(sites, 1, 2)))
			for _, lanes := range []int{4, 8} {
				rows := len(s.states)
				fast, plain := randomFloats(rows*lanes, 1), randomFloats(rows*lanes, 1)
				p := step{out: fast, x: randomFloats(rows*lanes, 2), previous: fast, lanes: lanes, scale: 0.7, center: 0.2, carry: -0.9}
				product(h, s, p, rows/3, rows)
				p.out, p.previous = plain, plain
				productGo(h, s, p, rows/3, rows)
				near(t, "the difference of the products", floats.Distance(fast, plain, math.Inf(1)), 0, 1e-13)
			}
		}
	}
}

// vectorLines returns, by diagonalization, the lines of ⟨r| f(H) A† h(H) A |r⟩.
func vectorLines(g lattice.Graph, sectors []*sector, c channel, p probe) lines {
	source, target := sectors[p.up], sectors[p.up+int(c)]
	from, to := must(diagonalizeSector(g, source)), must(diagonalizeSector(g, target))
	block := mat.NewDense(len(source.states), len(p.sites), nil)
	p.fill(block.RawMatrix().Data)
	l := lines{from: from.energies, to: to.energies}
	for lane, site := range p.sites {
		operator := mat.NewDense(len(source.states), len(target.states), nil)
		for row, state := range source.states {
			if isUp := state >> site & 1; c == longitudinal {
				operator.Set(row, row, 2*float64(isUp)-1)
			} else if isUp == 0 {
				operator.Set(row, slices.Index(target.states, state|1<<site), 1)
			}
		}
		var weights mat.Dense
		var left, right mat.VecDense
		weights.Product(from.vectors.T(), operator, &to.vectors)
		left.MulVec(from.vectors.T(), block.ColView(lane))
		right.MulVec(weights.T(), &left)
		weights.Apply(func(a, b int, x float64) float64 { return left.AtVec(a) * x * right.AtVec(b) }, &weights)
		l.weights = append(l.weights, &weights)
	}
	return l
}

func TestChebyshevMatchesDiagonalizationOnGivenVectors(t *testing.T) {
	g := must(lattice.Random(7, 1, 3))
	sectors := newSectors(g.Sites)
	for _, field := range []float64{0.5, 4} {
		for _, tMax := range []float64{0, 10} {
			q := newQuestion(Models(g, []float64{0.2, 2.5}, 0, field), tMax, Settings{Tol: 1e-10, Points: 11})
			// There is room for only some of the left vectors.
			w := &workspace{floats: make([]float64, blockFloats(35, usualLanes, 0)), workers: 1}
			e := must(q.expand(t.Context(), w, newHamiltonian(g), sectors, 1))
			var expanded, diagonalized spectrum
			for up := range 4 {
				p := probe{up: up, sites: []int{0, 1, 2, 3, 4, 5, 6, 0}, signs: vectorsStream(1, 0, up, 0)}
				s := must(e.spectrum(t.Context(), q, w, p))
				for c := range channels {
					expanded[c] = append(expanded[c], s[c]...)
					diagonalized.add(c, sectors[up], vectorLines(g, sectors, c, p))
				}
			}
			got, want := must(q.samples(t.Context(), expanded, e.ground)), must(q.samples(t.Context(), diagonalized, e.ground))
			for lane := range got {
				for i, x := range want[lane] {
					partition := want[lane][i-i%q.readingLength()]
					near(t, "a reading", got[lane][i]/partition, x/partition, 1e-10)
				}
			}
		}
	}
}

func TestBoundsThatAreTooNarrowAreWidened(t *testing.T) {
	g := must(lattice.Random(8, 1, 3))
	q := newQuestion(Models(g, []float64{2}), 10, Settings{Tol: 1e-8, Points: 11})
	w := &workspace{floats: make([]float64, blockFloats(70, usualLanes, 99)), workers: 1}
	e := must(q.expand(t.Context(), w, newHamiltonian(g), newSectors(8), 1))
	p := probe{up: 4, sites: make([]int, usualLanes)}
	narrow := e
	narrow.bounds = slices.Repeat([]interval{{e.bounds[4].center, 0.8 * e.bounds[4].radius}}, 5)
	got, want := must(q.samples(t.Context(), must(narrow.spectrum(t.Context(), q, w, p)), e.ground)), must(q.samples(t.Context(), must(e.spectrum(t.Context(), q, w, p)), e.ground))
	near(t, "the difference", floats.Distance(got[0], want[0], math.Inf(1))/want[0][atPartition], 0, 1e-8)
}

// pulls collects deviations in units of their errors.
type pulls map[string][]float64

func (p pulls) add(name string, got, want stats.Value) {
	difference := got.Sub(want)
	p[name] = append(p[name], difference.Value/difference.Err)
}

func (p pulls) checkNormal(t *testing.T) {
	t.Helper()
	for name, values := range p {
		mean, spread := stat.MeanStdDev(values, nil)
		root := math.Sqrt(float64(len(values)))
		near(t, "the mean pull of "+name, mean, 0, 4/root)
		near(t, "the spread of the pulls of "+name, spread, 1, 3/root)
	}
}

func TestErrorsOfRandomVectorsAreHonest(t *testing.T) {
	models := Models(must(lattice.Random(9, 1, 5)), []float64{2.5}, 0, 0.5)
	want, wantDynamics := must(Sweep(t.Context(), models, Settings{Points: 5}))[1], must(EvolveSweep(t.Context(), models, 3, Settings{Points: 3}))
	p := pulls{}
	for seed := range uint64(40) {
		settings := Settings{Method: Chebyshev, Points: 5, Tol: 3e-3, Seed: seed}
		got := must(Solve(t.Context(), models[1], settings))
		p.add("m", got.M, want.M)
		p.add("the energy", got.Energy, want.Energy)
		p.add("gxx", got.Gxx.Mid(), want.Gxx.Mid())
		p.add("gzz", got.Gzz.Mid(), want.Gzz.Mid())
		p.add("Im gxy", got.ImGxy.Point(1), want.ImGxy.Point(1))
		if !got.Converged || got.MaxErr() > settings.Tol {
			t.Errorf("status %q with an error of %v", got.Status, got.MaxErr())
		}
		near(t, "gxx(0)", got.Gxx.Value[0], 0.25, 1e-14)
		near(t, "Im gxy(0)", got.ImGxy.Value[0], got.M.Value/2, 1e-14)
		settings.Points, settings.Tol = 3, 4e-3
		dynamics := must(EvolveSweep(t.Context(), models, 3, settings))
		p.add("Re gxx(t)", dynamics[0].ReGxx.Point(2), wantDynamics[0].ReGxx.Point(2))
		p.add("Im gxx(t) in a field", dynamics[1].ImGxx.Point(2), wantDynamics[1].ImGxx.Point(2))
	}
	p.checkNormal(t)
}

// agree checks two curves against each other at every point.
func agree(t *testing.T, name string, got, want stats.Curve) {
	t.Helper()
	for i := range want.X {
		difference := got.Point(i).Sub(want.Point(i))
		near(t, name, got.Value[i], want.Value[i], 4.5*difference.Err+1e-7)
	}
}

func TestChebyshevInHardCorners(t *testing.T) {
	ring := must(lattice.Chain(8, 1))
	for name, m := range map[string]lattice.Model{
		"a free spin":         {Graph: lattice.Graph{Sites: 1}, Beta: 2, B: 1},
		"no bonds":            {Graph: lattice.Graph{Sites: 5}, Beta: 2, B: 1},
		"a dimer":             {Graph: must(lattice.Chain(2, 1)), Beta: 3, B: 0.1},
		"cold":                {Graph: ring, Beta: 60},
		"cold and polarized":  {Graph: ring, Beta: 30, B: 5},
		"on a plateau":        {Graph: ring, Beta: 30, B: -1.2},
		"a cold ferromagnet":  {Graph: must(lattice.Chain(7, -1)), Beta: 40, B: 0.01},
		"very hot":            {Graph: ring, Beta: 1e-9, B: 1},
		"very weak couplings": {Graph: must(lattice.Chain(6, 1e-40)), Beta: 1e40},
	} {
		want := must(Solve(t.Context(), m, Settings{Points: 21}))
		got := must(Solve(t.Context(), m, Settings{Points: 21, Method: Chebyshev, Tol: 0.02}))
		agree(t, name+": gxx", got.Gxx, want.Gxx)
		agree(t, name+": gzz", got.Gzz, want.Gzz)
		agree(t, name+": Im gxy", got.ImGxy, want.ImGxy)
	}
}

// The values are from P. Bieniek's Chebyshev runs for arXiv:2604.21563, good to 1e-3.
func TestSquareFerromagnetMatchesTheLiterature(t *testing.T) {
	e := must(Evolve(t.Context(), lattice.Model{Graph: must(lattice.SquareCluster(16, -0.5)), Beta: 2.5}, 10, Settings{Points: 11, Tol: 2e-3}))
	for time, want := range map[int]complex128{1: 0.18536 - 0.08496i, 2: 0.08523 - 0.07213i, 4: 0.04973 - 0.00880i, 10: 0.02875 + 0.00485i} {
		near(t, "Re g", e.ReGxx.Value[time], real(want), 1e-3+3*e.ReGxx.Err[time])
		near(t, "Im g", e.ImGxx.Value[time], imag(want), 1e-3+3*e.ImGxx.Err[time])
	}
}

func TestMultiplyMatchesGonum(t *testing.T) {
	for size := range 500 {
		rows, inner, columns := 1+size%11, 1+size%7, 1+size%19
		a, b := mat.NewDense(rows, inner, randomFloats(rows*inner, 1)), mat.NewDense(inner, columns, randomFloats(inner*columns, 2))
		got, want := mat.NewDense(rows, columns, randomFloats(rows*columns, 3)), new(mat.Dense)
		multiply(got, a, b)
		if want.Mul(a, b); !mat.EqualApprox(got, want, 1e-13) {
			t.Fatalf("the product of %d × %d and %d × %d matrices differs", rows, inner, inner, columns)
		}
	}
}

// Twenty sites are beyond diagonalization, and take the narrow blocks that all
// cores share.
func TestLargeSectorsMatchQuantumMonteCarlo(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	m := lattice.Model{Graph: must(lattice.SquareCluster(20, 0.5)), Beta: 1, B: 0.5}
	got, want := must(Solve(t.Context(), m, Settings{Points: 5})), must(qmc.Solve(t.Context(), m, qmc.Settings{Points: 5, Tol: 3e-4}))
	within(t, "m", got.M, want.M)
	within(t, "the energy", got.Energy, want.Energy)
	agree(t, "gxx", got.Gxx, want.Gxx)
	agree(t, "gzz", got.Gzz, want.Gzz)
	agree(t, "Im gxy", got.ImGxy, want.ImGxy)
}
