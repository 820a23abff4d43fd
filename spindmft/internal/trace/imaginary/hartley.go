package imaginary

import (
	"math"
	"math/bits"

	"github.com/spindmft/lab/spindmft/internal/numeric/sobol"
)

// lanes is how many paths are drawn side by side.
const lanes = sobol.Batch

// paths holds the field of several paths: row 3l + a is component a at time l.
type paths = [][lanes]float64

// butterfly adds to and subtracts from two time slots a mix of two others:
// (a_i, b_i) becomes (a_i + t_i, a_i − t_i), with t = mix·b.
type butterfly struct {
	a, b [2]int
	mix  [2][2]float64
}

// synthesis is a fast Hartley transform, the FFT for real data, as a list of
// butterflies. It turns the amplitudes c_n and s_n in the slots of the modes n
// and L − n into V(τ) = c_0 + c_{L/2} cos(ω_{L/2} τ) + 2 Σ_n (c_n cos ω_n τ + s_n sin ω_n τ).
type synthesis []butterfly

// slot is where the transform wants the amplitude of mode n.
func slot(n, slices int) int {
	return int(bits.Reverse(uint(n)) >> (bits.UintSize - bits.TrailingZeros(uint(slices))))
}

func newSynthesis(slices int) synthesis {
	var s synthesis
	unit := [2][2]float64{{1, 0}, {0, 1}}
	// From cosines and sines to Hartley's cos + sin. The number of such pairs is
	// odd, so the last shares its butterfly with the two spare slots at the end.
	for n := 1; n < slices/2; n += 2 {
		b := butterfly{[2]int{slot(n, slices), slices}, [2]int{slot(slices-n, slices), slices + 1}, unit}
		if n+1 < slices/2 {
			b.a[1], b.b[1] = slot(n+1, slices), slot(slices-n-1, slices)
		}
		s = append(s, b)
	}
	for i := 0; i < slices; i += 4 {
		s = append(s, butterfly{[2]int{i, i + 2}, [2]int{i + 1, i + 3}, unit})
	}
	for half := 2; half < slices; half *= 2 {
		for i := 0; i < slices; i += 2 * half {
			s = append(s, butterfly{[2]int{i, i + half/2}, [2]int{i + half, i + half + half/2}, unit})
			for k := 1; k < half/2; k++ {
				sin, cos := math.Sincos(math.Pi * float64(k) / float64(half))
				s = append(s, butterfly{[2]int{i + k, i + half - k}, [2]int{i + half + k, i + 2*half - k}, [2][2]float64{{cos, sin}, {sin, -cos}}})
			}
		}
	}
	return s
}

// newPaths makes room for the time slots and the transform's two spare ones.
func newPaths(slices int) paths { return make(paths, 3*(slices+2)) }

// hartleyTransformGo is the plain Go form of the vectorized transform.
func hartleyTransformGo(s synthesis, v paths) {
	for _, f := range s {
		for c := range 3 {
			a0, a1, b0, b1 := &v[3*f.a[0]+c], &v[3*f.a[1]+c], &v[3*f.b[0]+c], &v[3*f.b[1]+c]
			for i := range lanes {
				t0, t1 := f.mix[0][0]*b0[i]+f.mix[0][1]*b1[i], f.mix[1][0]*b0[i]+f.mix[1][1]*b1[i]
				a0[i], b0[i], a1[i], b1[i] = a0[i]+t0, a0[i]-t0, a1[i]+t1, a1[i]-t1
			}
		}
	}
}
