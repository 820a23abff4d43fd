//go:build !amd64

package exact

func product(h *hamiltonian, s *sector, p step, first, last int) { productGo(h, s, p, first, last) }

func overlaps(sums, left, right []float64, stride, lanes, rows int) {
	overlapsGo(sums, left, right, stride, lanes, rows)
}
