package imaginary

import "github.com/spindmft/lab/spindmft/internal/numeric/tensor"

// character traces any spin without single-ion anisotropy through 2×2 matrices.
//
// A field linear in the spin makes U a (complex) rotation, so its trace in spin S is
// the character f(t) of the rotation, with t = tr U in spin 1/2. A spin operator is a
// derivative by the field. With P = U(τ,0), Q = U(β,τ) and s = σ/2, the chain rule gives
//
//	Tr[Q S^a P S^b] = f′(t) tr[Q s^a P s^b] + f″(t) tr[P Q s^a] tr[Q P s^b]
type character struct {
	twoS int
	// earlier holds P for each τ.
	earlier []spinor
}

// polynomial returns f(t), f′(t) and f″(t), by the Clebsch–Gordan series for S ⊗ 1/2:
//
//	f_(S+1/2) = t f_S − det f_(S−1/2),    f_0 = 1
func (c *character) polynomial(t complex128, det float64) (f, df, ddf complex128) {
	var below, dBelow, ddBelow complex128
	f = 1
	for range c.twoS {
		ddf, ddBelow = 2*df+t*ddf-scaled(det, ddBelow), ddf
		df, dBelow = f+t*df-scaled(det, dBelow), df
		f, below = t*f-scaled(det, below), f
	}
	return f, df, ddf
}

// add adds one path's traces, times a weight, to sums. The path is given by its spin-1/2
// slices, whose product has the determinant det.
func (c *character) add(sums Series, slices []spinor, det, weight float64) {
	if len(c.earlier) <= len(slices) {
		c.earlier = make([]spinor, len(slices)+1)
		c.earlier[0] = unitSpinor
	}
	for l := range slices {
		c.earlier[l+1].setProduct(&slices[l], &c.earlier[l])
	}
	trace, wx, wy, wz := c.earlier[len(slices)].pauli()
	_, df, ddf := c.polynomial(trace, det)
	// Q carries the factor of the term in f′, so that of f″ is relative to it.
	factor, ratio := scaled(weight/8, df), ddf/df
	later := spinor{a: factor, d: factor}
	wx, wy, wz = ratio*wx, ratio*wy, ratio*wz
	for l := len(slices); ; l-- {
		addFirstOrder(&sums[l], &later, &c.earlier[l])
		if c.twoS > 1 {
			addSecondOrder(&sums[l], &later, &c.earlier[l], wx, wy, wz)
		}
		if l == 0 {
			return
		}
		later.setProduct(&later, &slices[l-1])
	}
}

// addFirstOrder adds the Hermitian part of 8 tr[Q s^a P s^b]. With p_0 = tr P, p_a = tr[P σ^a] and
// q alike, this is
//
//	δ_ab (q_0 p_0 − q·p) + q_a p_b + q_b p_a + i ε_abc (p_0 q_c − q_0 p_c)
//
// and the last term is stored without its i, as in [Series].
func addFirstOrder(g *tensor.Mat, q, p *spinor) {
	p0, px, py, pz := p.pauli()
	q0, qx, qy, qz := q.pauli()
	xx, yy, zz, unit := re(qx, px), re(qy, py), re(qz, pz), re(q0, p0)
	g[x][x] += unit + xx - yy - zz
	g[y][y] += unit - xx + yy - zz
	g[z][z] += unit - xx - yy + zz
	addPair(g, x, y, re(qx, py)+re(qy, px), re(p0, qz)-re(q0, pz))
	addPair(g, y, z, re(qy, pz)+re(qz, py), re(p0, qx)-re(q0, px))
	addPair(g, z, x, re(qz, px)+re(qx, pz), re(p0, qy)-re(q0, py))
}

// addSecondOrder adds 2 tr[P Q σ^a] w_b, the term in f″.
func addSecondOrder(g *tensor.Mat, q, p *spinor, wx, wy, wz complex128) {
	var shifted spinor
	shifted.setProduct(p, q)
	_, nx, ny, nz := shifted.pauli()
	g[x][x] += 2 * re(nx, wx)
	g[y][y] += 2 * re(ny, wy)
	g[z][z] += 2 * re(nz, wz)
	addHermitian(g, x, y, nx*wy, ny*wx)
	addHermitian(g, y, z, ny*wz, nz*wy)
	addHermitian(g, z, x, nz*wx, nx*wz)
}

// re returns Re(a·b).
func re(a, b complex128) float64 { return real(a)*real(b) - imag(a)*imag(b) }

// addPair adds a symmetric and an antisymmetric part to the elements ab and ba.
func addPair(g *tensor.Mat, a, b int, re, im float64) {
	g[a][b] += re + im
	g[b][a] += re - im
}

// addHermitian adds twice the Hermitian part of a matrix with the elements ab and
// ba. The rest cancels between a path and its mirror image.
func addHermitian(g *tensor.Mat, a, b int, ab, ba complex128) {
	addPair(g, a, b, real(ab)+real(ba), imag(ab)-imag(ba))
}
