package lattice_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/lattice"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestShortAndOddSides(t *testing.T) {
	for _, c := range []struct {
		description              string
		sites, bonds, neighbours int
	}{
		{"chain:1", 1, 0, 0},
		{"chain:2", 2, 1, 1},
		{"chain:2:open", 2, 1, 1},
		{"chain:3", 3, 3, 2},
		{"chain:5:open", 5, 4, 1},
		{"square:1x5", 5, 5, 2},
		{"square:2", 4, 4, 2},
		{"square:2x3", 6, 9, 3},
		{"square:3x5:open,periodic", 15, 25, 3},
		{"square:3x5:periodic,open", 15, 27, 3},
		{"cubic:1", 1, 0, 0},
		{"cubic:2", 8, 12, 3},
		{"cubic:3", 27, 81, 6},
		{"cubic:3:open", 27, 54, 3},
		{"cubic:1x2x3", 6, 9, 3},
		{"hypercubic:3x3x3x3", 81, 324, 8},
		{"tilted:2", 2, 1, 1},
		{"tilted:5", 5, 10, 4},
		{"tilted:24", 24, 48, 4},
	} {
		g := must(lattice.Parse(c.description, -2, 0))
		got, z := must(g.Couplings(0)), float64(c.neighbours)
		if g.Sites != c.sites || len(g.Bonds) != c.bonds || got.Z != z || got.ZPrime != z || got.JL != -2*z || got.JQ != math.Sqrt(4*z) {
			t.Errorf("%s is %v with %+v, want %d sites, %d bonds and z = %g", c.description, g, got, c.sites, c.bonds, z)
		}
	}
}

// hoppingLevels returns the eigenvalues of the matrix of couplings, which do
// not depend on how the sites are numbered.
func hoppingLevels(g lattice.Graph) []float64 {
	couplings := mat.NewSymDense(g.Sites, nil)
	for _, b := range g.Bonds {
		couplings.SetSym(b.I, b.J, b.Coupling)
	}
	var eigen mat.EigenSym
	eigen.Factorize(couplings, false)
	return eigen.Values(nil)
}

func TestGridHasItsPlaneWaves(t *testing.T) {
	var want []float64
	for x := range 3 {
		for y := range 4 {
			for z := range 5 {
				want = append(want, 2*math.Cos(2*math.Pi*float64(x)/3)+2*math.Cos(math.Pi*float64(y+1)/5)+2*math.Cos(2*math.Pi*float64(z)/5))
			}
		}
	}
	slices.Sort(want)
	g := must(lattice.Hypercubic([]int{3, 4, 5}, 1, lattice.Periodic, lattice.Open, lattice.Periodic))
	if !floats.EqualApprox(hoppingLevels(g), want, 1e-12) {
		t.Errorf("%v has the wrong spectrum", g)
	}
}

// The square with edges (a, b) and (−b, a) allows the wave vectors
// 2π (am − bn, bm + an)/N.
func TestTiltedClustersHaveTheirPlaneWaves(t *testing.T) {
	for _, edge := range [][2]int{{2, 1}, {2, 2}, {3, 1}, {3, 2}, {4, 0}, {3, 3}, {4, 2}, {5, 0}, {5, 1}, {4, 4}} {
		a, b := edge[0], edge[1]
		sites := a*a + b*b
		waves := map[[2]int]bool{}
		for m := range sites {
			for n := range sites {
				waves[[2]int{(a*m + (sites-b)*n) % sites, (b*m + a*n) % sites}] = true
			}
		}
		var want []float64
		for k := range waves {
			unit := 2 * math.Pi / float64(sites)
			want = append(want, 2*math.Cos(unit*float64(k[0]))+2*math.Cos(unit*float64(k[1])))
		}
		slices.Sort(want)
		g := must(lattice.SquareCluster(sites, 1))
		if err := g.Validate(); err != nil || !floats.EqualApprox(hoppingLevels(g), want, 1e-12) {
			t.Errorf("%v is not the square with edge %v (%v)", g, edge, err)
		}
	}
}

func TestRandomGraphIsNormalizedOnSiteZero(t *testing.T) {
	var linear []float64
	for seed := range uint64(2000) {
		g := must(lattice.Random(9, 2, seed))
		c := must(g.Couplings(0))
		if len(g.Bonds) != 36 || math.Abs(c.JQ-2) > 1e-14 {
			t.Fatalf("seed %d: %v with J_Q = %g", seed, g, c.JQ)
		}
		linear = append(linear, c.JL)
	}
	// The signs are independent, so J_L has mean 0 and the spread J_Q.
	if mean, spread := stat.MeanStdDev(linear, nil); math.Abs(mean) > 0.2 || math.Abs(spread-2) > 0.15 {
		t.Errorf("J_L has mean %.2f and spread %.2f, want 0 and 2", mean, spread)
	}
	if !reflect.DeepEqual(must(lattice.Random(9, 1, 7)), must(lattice.Parse("random:9", 1, 7))) {
		t.Error("one seed gives two graphs")
	}
}
