//go:build !amd64

package exact

import "gonum.org/v1/gonum/mat"

func product(h *hamiltonian, s *sector, p step, first, last int) { productGo(h, s, p, first, last) }

func overlaps(sums, left, right []float64, stride, lanes, rows int) {
	overlapsGo(sums, left, right, stride, lanes, rows)
}

func multiply(c, a, b *mat.Dense) { c.Mul(a, b) }
