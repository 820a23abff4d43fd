package imaginary

// width is how many paths the kernel traces at once: one AVX2 register, or two of NEON.
const width = 4

type quad = [width]float64

func broadcast(v float64) quad { return quad{v, v, v, v} }

func total(q quad) float64 { return q[0] + q[1] + q[2] + q[3] }

// hyperbolic holds [coshSeries] and [sinhSeries] for the kernels.
type hyperbolic struct{ cosh, sinh [len(coshSeries)]quad }

func newHyperbolic(scale float64) (h hyperbolic) {
	for k := range h.cosh {
		h.cosh[k], h.sinh[k] = broadcast(scale*coshSeries[k]), broadcast(scale*sinhSeries[k])
	}
	return h
}

// pathJob is the kernel's input. Slice l is exp(a·σ), with a = offset + factor·V_l.
type pathJob struct {
	weight quad
	offset [3]quad
	factor quad
	// The series are scaled to keep the products near 1.
	hyperbolic
}

// pathScratch holds for one slice its elements u00, u11, Re u10 and Im u10, and
// the diagonal of the product of the slices before it.
type pathScratch struct{ slice, prefix [4]quad }

// pathSums holds, with P = U(τ,0) and Q = U(β,τ), the real parts of
// Q00 P00 + Q11 P11, Q00 P11 and Q11 P00: all that an axial problem needs.
type pathSums [3]quad

// tracePathsGo adds the traces of the lanes first…first+width−1 to sums, for a
// spin 1/2 in a real field. The assembly kernels compute the same.
func tracePathsGo(job *pathJob, v paths, first int, scratch []pathScratch, sums []pathSums) {
	last := len(sums) - 1
	for i := range width {
		p := columns{a0: complex(job.weight[i], 0), b1: complex(job.weight[i], 0)}
		for l := 0; ; l++ {
			s := &scratch[l]
			s.prefix[0][i], s.prefix[1][i], s.prefix[2][i], s.prefix[3][i] = real(p.a0), imag(p.a0), real(p.b1), imag(p.b1)
			if l == last {
				break
			}
			field := v[3*l:][:3]
			ax := job.offset[x][i] + job.factor[i]*field[x][first+i]
			ay := job.offset[y][i] + job.factor[i]*field[y][first+i]
			az := job.offset[z][i] + job.factor[i]*field[z][first+i]
			square := ax*ax + ay*ay + az*az
			cosh, sinh := job.cosh[0][i], job.sinh[0][i]
			for k := 1; k < len(job.cosh); k++ {
				cosh, sinh = cosh*square+job.cosh[k][i], sinh*square+job.sinh[k][i]
			}
			up, down, flip := cosh+sinh*az, cosh-sinh*az, complex(sinh*ax, sinh*ay)
			s.slice[0][i], s.slice[1][i], s.slice[2][i], s.slice[3][i] = up, down, real(flip), imag(flip)
			p.a0, p.b0 = turn(up, down, flip, p.a0, p.b0)
			p.a1, p.b1 = turn(up, down, flip, p.a1, p.b1)
		}
		// The slices are Hermitian, so Q† follows the same recurrence backwards.
		q := columns{a0: 1, b1: 1}
		for l := last; ; l-- {
			d, sum := &scratch[l].prefix, &sums[l]
			sum[0][i] += real(q.a0)*d[0][i] + imag(q.a0)*d[1][i] + real(q.b1)*d[2][i] + imag(q.b1)*d[3][i]
			sum[1][i] += real(q.a0)*d[2][i] + imag(q.a0)*d[3][i]
			sum[2][i] += real(q.b1)*d[0][i] + imag(q.b1)*d[1][i]
			if l == 0 {
				break
			}
			u := &scratch[l-1].slice
			up, down, flip := u[0][i], u[1][i], complex(u[2][i], u[3][i])
			q.a0, q.b0 = turn(up, down, flip, q.a0, q.b0)
			q.a1, q.b1 = turn(up, down, flip, q.a1, q.b1)
		}
	}
}

// columns is a 2×2 matrix that the compiler can keep in registers.
type columns struct{ a0, b0, a1, b1 complex128 }

// turn applies a Hermitian slice to the column (a, b).
func turn(up, down float64, flip, a, b complex128) (complex128, complex128) {
	return complex(up*real(a), up*imag(a)) + complex(real(flip), -imag(flip))*b, flip*a + complex(down*real(b), down*imag(b))
}
