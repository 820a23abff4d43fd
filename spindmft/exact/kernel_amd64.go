package exact

import (
	"unsafe"

	"github.com/spindmft/lab/spindmft/internal/simd"
)

//go:noescape
func product4(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func product8(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func product16(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func overlapsAVX2(sums, left, right []float64, stride, lanes, rows int)

func product(h *hamiltonian, s *sector, p step, first, last int) {
	if !simd.Available || first >= last {
		productGo(h, s, p, first, last)
		return
	}
	kernel := product4
	switch p.lanes {
	case 8:
		kernel = product8
	case 16:
		kernel = product16
	}
	// The slicing checks the bounds that the assembly takes for granted.
	n := len(s.states) * p.lanes
	kernel(p.out[:n], p.x[:n], p.previous[:n], s.states[:last], s.place, h.antiparallel, (*uint64)(unsafe.Pointer(&h.words[0])),
		len(h.words), h.lowBits, first, last, p.scale, p.scale*(h.aligned-p.center), p.carry)
}

func overlaps(sums, left, right []float64, stride, lanes, rows int) {
	if !simd.Available || rows == 0 {
		overlapsGo(sums, left, right, stride, lanes, rows)
		return
	}
	overlapsAVX2(sums[:tileSize*lanes], left[:(tileRows-1)*stride+rows*lanes], right[:(tileColumns-1)*stride+rows*lanes], stride, lanes, rows)
}
