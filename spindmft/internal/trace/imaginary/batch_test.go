package imaginary

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/spindmft/lab/spindmft/internal/numeric/simd"
	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// withAndWithoutKernels runs a test on this processor's kernels, and then on plain Go.
func withAndWithoutKernels(t *testing.T, test func(*testing.T)) {
	t.Helper()
	defer func(available bool) { simd.Available = available }(simd.Available)
	t.Run("kernel", test)
	simd.Available = false
	t.Run("plain", test)
}

// randomBatch returns paths in a complex field, with scaled slices.
func randomBatch(random *rand.Rand, n int) *batch {
	draw := func() complex128 { return complex(0.2*random.NormFloat64(), 0.05*random.NormFloat64()) }
	b := &batch{slices: make([]spinors, n)}
	for i := range lanes {
		scale := 0.8 + 0.2*random.Float64()
		b.weight[i], b.det[i] = random.Float64(), math.Pow(scale, float64(2*n))
		for l := range b.slices {
			var u spinor
			u.setComplex(draw(), draw(), draw(), scale)
			b.slices[l].setLane(i, &u)
		}
	}
	return b
}

// Without anisotropy the full matrices must give what the rotation's character does.
func TestBatchKernelsMatchTheCharacterOfEachPath(t *testing.T) {
	withAndWithoutKernels(t, func(t *testing.T) {
		const n = 8
		random := rand.New(rand.NewPCG(4, 0))
		for twoS := 1; twoS <= 2*MaxSpin; twoS++ {
			batches := []*batch{randomBatch(random, n), randomBatch(random, n)}
			want, pieces := make(Series, n+1), make([]spinor, n)
			for _, b := range batches {
				for i := range lanes {
					for l := range pieces {
						pieces[l] = b.slices[l].lane(i)
					}
					(&character{twoS: twoS}).add(want, pieces, b.det[i], b.weight[i])
				}
			}
			rotations := newCharacters(n)
			rotations.twoS = twoS
			full := newMatrices(newMultiplet(Problem{Beta: 1, Spin: float64(twoS) / 2}), n)
			for _, tracer := range []batchTracer{rotations, full} {
				tracer.start(NoSymmetry)
				tracer.add(batches[0]) // a fresh start must forget it
				tracer.start(NoSymmetry)
				tracer.add(batches[0])
				tracer.add(batches[1])
				got := make(Series, n+1)
				tracer.finish(got)
				for l := range got {
					if miss := got[l].Plus(-1, want[l]).MaxAbs(); miss > 1e-12*want.MaxAbs() {
						t.Fatalf("%T, 2S = %d, time %d: off by %g", tracer, twoS, l, miss)
					}
				}
			}
		}
	})
}

// The series fail in a strong field, and the kernel must notice.
func TestExponentialKernelMatchesTheClosedForm(t *testing.T) {
	withAndWithoutKernels(t, func(t *testing.T) {
		const n = 16
		v, slices := randomPaths(n, 6), make([]spinors, n)
		for _, factor := range []float64{0.01, -0.2, 0.4, 3} {
			job := sliceJob{factor: broadcast(factor), hyperbolic: unitHyperbolic}
			for i := range lanes {
				job.scale[i], job.offset[i%3][i] = 1/float64(1+i), 0.05*float64(i)
			}
			exponentials(&job, v, nil, slices)
			for l := range slices {
				for i := range lanes {
					a, u := lane(job.offset[:], 0, i).Plus(factor, lane(v, l, i)), slices[l].lane(i)
					unit, px, py, pz := u.pauli()
					cosh, along := 2*job.scale[i]*math.Cosh(a.Norm()), a.Scale(2*job.scale[i]*math.Sinh(a.Norm())/a.Norm())
					for k, got := range []complex128{px, py, pz, unit} {
						if want := append(along[:], cosh)[k]; cmplx.Abs(got-complex(want, 0)) > n*1e-11*cosh {
							t.Fatalf("factor %g, slice %d, path %d, part %d: %v, want %v", factor, l, i, k, got, want)
						}
					}
				}
			}
		}
	})
}

// BenchmarkWork checks the costs in [Plan.Work]: a unit should take about as long for all.
func BenchmarkWork(b *testing.B) {
	covariance := make(Series, 64+1)
	for l := range covariance {
		u := float64(l) / float64(covariance.Slices())
		covariance[l] = tensor.Identity().Scale(0.25-0.2*u*(1-u)).Plus(0.1-0.2*u, pair(x, y, -1))
	}
	for _, c := range []struct {
		spin, singleIon float64
		complex         bool
		rotations       Rotations
	}{
		{0.5, 0, false, AboutZ}, {0.5, 0, false, NoRotation}, {0.5, 0, true, AboutZ}, {2.5, 0, false, AboutZ},
		{1, 0.2, false, AboutZ}, {2, 0.2, false, AboutZ}, {3.5, 0.2, false, AboutZ}, {3.5, 0.2, false, NoRotation},
	} {
		p := Problem{
			Beta: 2, Spin: c.spin, SingleIon: c.singleIon, Symmetry: Symmetry{c.rotations, [3]bool{z: true}},
			Field: Field{Mean: tensor.Vec{z: 0.5}, Covariance: covariance, Complex: c.complex},
		}
		b.Run(fmt.Sprintf("%+v", c), func(b *testing.B) {
			plan, err := NewPlan(b.Context(), p, 1e-4)
			if err != nil {
				b.Fatal(err)
			}
			plan = plan.WithPaths(4096)
			for b.Loop() {
				if _, err := Sample(b.Context(), p, plan, Seed{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/plan.Work(p), "ns/work")
		})
	}
}
