package imaginary

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

func randomPaths(n int, seed uint64) paths {
	random, v := rand.New(rand.NewPCG(seed, 0)), newPaths(n)
	for row := range 3 * n {
		for i := range lanes {
			v[row][i] = random.NormFloat64()
		}
	}
	return v
}

func TestTransformSumsTheModes(t *testing.T) {
	for _, n := range []int{4, 8, 16, 128} {
		for name, kernel := range map[string]func(synthesis, paths){"kernel": hartleyTransform, "plain": hartleyTransformGo} {
			modes := randomPaths(n, 1)
			v := slices.Clone(modes)
			kernel(newSynthesis(n), v)
			for l := range n {
				for i := range lanes {
					want := lane(modes, 0, i).Plus(math.Cos(math.Pi*float64(l)), lane(modes, slot(n/2, n), i))
					for k := 1; k < n/2; k++ {
						sin, cos := math.Sincos(2 * math.Pi * float64(k*l) / float64(n))
						want = want.Plus(2*cos, lane(modes, slot(k, n), i)).Plus(2*sin, lane(modes, slot(n-k, n), i))
					}
					if got := lane(v, l, i); got.Plus(-1, want).Norm() > 1e-11 {
						t.Fatalf("%s, %d slices, time %d: %v, want %v", name, n, l, got, want)
					}
				}
			}
		}
	}
}

type kernel func(*pathJob, paths, int, []pathScratch, []pathSums)

func TestTraceKernelMatchesPlainGoAndTheGeneralTracer(t *testing.T) {
	const n, step, weight = 32, 0.05, 0.7
	v, static := randomPaths(n, 2), tensor.Vec{0.4, 0, -1.1}
	var job pathJob
	job.set(static, step, weight)
	want, pieces := make(Series, n+1), make([]spinor, n)
	for i := width; i < lanes; i++ {
		for l := range pieces {
			a := static.Plus(1, lane(v, l, i)).Scale(-step / 2)
			pieces[l].setReal(a[x], a[y], a[z], math.Exp(-step/2*static.Norm()))
		}
		(&character{twoS: 1}).add(want, pieces, 0, weight)
	}
	for name, trace := range map[string]kernel{"kernel": tracePaths, "plain": tracePathsGo} {
		sums, got := make([]pathSums, n+1), make(Series, n+1)
		trace(&job, v, width, make([]pathScratch, n+1), sums)
		unpackAxial(got, sums)
		for l := range got {
			if miss := got[l].Plus(-1, Symmetry{AboutZ, [3]bool{z: true}}.Project(want[l])).MaxAbs(); miss > 1e-13 {
				t.Fatalf("%s, time %d: off by %g", name, l, miss)
			}
		}
	}
}

// A slice takes 39 operations for its exponential, 40 for each of the two
// products, and 16 for the sums.
const flopsPerSlice = 135

func BenchmarkTracePaths(b *testing.B) {
	const n = 32
	v, scratch, sums := randomPaths(n, 3), make([]pathScratch, n+1), make([]pathSums, n+1)
	var job pathJob
	job.set(tensor.Vec{0.4, 0, -1.1}, 2./n, 1)
	for _, k := range []struct {
		name  string
		trace kernel
	}{{"kernel", tracePaths}, {"plain", tracePathsGo}} {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				k.trace(&job, v, 0, scratch, sums)
			}
			b.ReportMetric(flopsPerSlice*n*width*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}
