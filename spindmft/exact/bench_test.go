package exact

import (
	"fmt"
	"testing"

	"github.com/spindmft/lab/spindmft/lattice"
)

var (
	sixBetas   = []float64{0.2, 0.5, 1, 1.5, 2, 2.5}
	threeBetas = []float64{0.5, 1.5, 2.5}
)

func reportFlops(b *testing.B, flops int) {
	b.ReportMetric(float64(flops)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
}

// BenchmarkProduct times H·v on one core in the middle sector. It counts a
// multiply-add for each lane of each element of H.
func BenchmarkProduct(b *testing.B) {
	for _, g := range []lattice.Graph{must(lattice.Random(13, 1, 0)), must(lattice.SquareCluster(16, -0.5)), must(lattice.SquareCluster(20, -0.5))} {
		h, s := newHamiltonian(g), newSectors(g.Sites)[g.Sites/2]
		rows, random := len(s.states), len(g.Bonds) == g.Sites*(g.Sites-1)/2
		if random {
			s.listSwaps(g)
		}
		lanes := (&question{Disorder: random}).lanes(float64(rows))
		elements := rows + 2*len(g.Bonds)*int(dimension(g.Sites-2, s.up-1))
		p := step{out: make([]float64, rows*lanes), x: randomFloats(rows*lanes, 1), previous: randomFloats(rows*lanes, 2), lanes: lanes, scale: 1, carry: -1}
		for i, kernel := range []func(*hamiltonian, *sector, step, int, int){product, productGo} {
			b.Run(g.Name+[]string{"/chosen", "/go"}[i], func(b *testing.B) {
				for b.Loop() {
					kernel(h, s, p, 0, rows)
				}
				reportFlops(b, 2*elements*lanes)
			})
		}
	}
}

// BenchmarkOverlaps times the scalar products on one core, with data in the cache.
func BenchmarkOverlaps(b *testing.B) {
	const rows = cachedFloats / usualLanes
	stride := blockStride(rows, usualLanes)
	sums, left, right := make([]float64, tileSize*usualLanes), randomFloats(tileRows*stride, 1), randomFloats(tileColumns*stride, 2)
	for i, kernel := range []func(sums, left, right []float64, stride, lanes, rows int){overlaps, overlapsGo} {
		b.Run([]string{"chosen", "go"}[i], func(b *testing.B) {
			for b.Loop() {
				kernel(sums, left, right, stride, usualLanes, rows)
			}
			reportFlops(b, 2*tileSize*cachedFloats)
		})
	}
}

// BenchmarkRandomClusters averages N = 9 to 13 at six temperatures and two
// fields. The target on two cores is three minutes, for errors of 1e-3 in m and
// 3e-4 in g^xx and g^zz.
func BenchmarkRandomClusters(b *testing.B) {
	for b.Loop() {
		for n := 9; n <= 13; n++ {
			r := must(Average(b.Context(), Models(must(lattice.Random(n, 1, 0)), sixBetas, 0, 0.5), Settings{Tol: 1e-3}))[11]
			b.Logf("N = %d: %+v, m = %v, gxx(β/2) = %v, gzz(β/2) = %v, E = %v", n, r.Work, r.M, r.Gxx.Mid(), r.Gzz.Mid(), r.Energy)
		}
	}
}

// BenchmarkRandomDynamics averages N = 9 to 13 at three temperatures up to t = 10.
func BenchmarkRandomDynamics(b *testing.B) {
	for b.Loop() {
		for n := 9; n <= 13; n++ {
			e := must(EvolveAverage(b.Context(), Models(must(lattice.Random(n, 1, 0)), threeBetas), 10, Settings{Tol: 1e-3}))[2]
			b.Logf("N = %d: %+v, g(10) = %v + i %v", n, e.Work, e.ReGxx.Point(100), e.ImGxx.Point(100))
		}
	}
}

// BenchmarkSquare evolves the square ferromagnet at three temperatures up to
// t = 10, to 1e-3. The targets are a minute on two cores for N = 20, and 12 GB for
// N = 25. The two largest sizes take minutes, and -short leaves them out.
func BenchmarkSquare(b *testing.B) {
	for _, n := range []int{16, 18, 20, 24, 25} {
		b.Run(fmt.Sprintf("N=%d", n), func(b *testing.B) {
			if n > 20 && testing.Short() {
				b.Skip("takes minutes and 10 GB")
			}
			for b.Loop() {
				e := must(EvolveSweep(b.Context(), Models(must(lattice.SquareCluster(n, -0.5)), threeBetas), 10))[2]
				b.Logf("%+v, g(2) = %v + i %v, g(10) = %v + i %v", e.Work, e.ReGxx.Point(20), e.ImGxx.Point(20), e.ReGxx.Point(100), e.ImGxx.Point(100))
			}
		})
	}
}

// BenchmarkCores does the same work on one core and on two.
func BenchmarkCores(b *testing.B) {
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("average/workers=%d", workers), func(b *testing.B) {
			for b.Loop() {
				must(Average(b.Context(), Models(must(lattice.Random(13, 1, 0)), threeBetas, 0.5), Settings{Workers: workers}))
			}
		})
		b.Run(fmt.Sprintf("square/workers=%d", workers), func(b *testing.B) {
			for b.Loop() {
				must(EvolveSweep(b.Context(), Models(must(lattice.SquareCluster(20, -0.5)), threeBetas), 10, Settings{Tol: 0.01, Workers: workers}))
			}
		})
	}
}

func BenchmarkDiagonalization(b *testing.B) {
	for _, n := range []int{10, 12} {
		b.Run(fmt.Sprintf("N=%d", n), func(b *testing.B) {
			for b.Loop() {
				must(Solve(b.Context(), lattice.Model{Graph: must(lattice.Random(n, 1, 0)), Beta: 2, B: 0.5}))
			}
		})
	}
}

// BenchmarkBias measures what few random vectors add to an average, against
// diagonalization of the same graphs.
func BenchmarkBias(b *testing.B) {
	for _, c := range []struct {
		beta   float64
		graphs int
	}{{2.5, 5000}, {6, 4000}, {15, 2500}} {
		b.Run(fmt.Sprintf("beta=%g", c.beta), func(b *testing.B) {
			for b.Loop() {
				m, gxx, gzz := bias(b, 6, c.beta, usualLanes, c.graphs)
				b.Logf("m: %v, gxx(β/2): %v, gzz(β/2): %v", m, gxx, gzz)
			}
		})
	}
}
