package exact

import (
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/spindmft/lab/spindmft/internal/numeric/simd"
)

//go:noescape
func product4(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func product8(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func product16(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)

//go:noescape
func listedProduct4(out, x, previous, weights []float64, swaps *uint16, turns, first, last int, scale, shift, carry float64)

//go:noescape
func listedProduct8(out, x, previous, weights []float64, swaps *uint16, turns, first, last int, scale, shift, carry float64)

//go:noescape
func overlapsAVX2(sums, left, right []float64, stride, lanes, rows int)

//go:noescape
func panelAVX2(c, a, b []float64, inner, columns int)

func product(h *hamiltonian, s *sector, p step, first, last int) {
	if !simd.Available || first >= last {
		productGo(h, s, p, first, last)
		return
	}
	// The slicing checks the bounds that the assembly takes for granted.
	n, shift := len(s.states)*p.lanes, p.scale*(h.aligned-p.center)
	if s.swaps != nil && p.lanes <= usualLanes {
		kernel, perRow := listedProduct4, len(s.swaps)/len(s.states)
		if p.lanes == usualLanes {
			kernel = listedProduct8
		}
		kernel(p.out[:n], p.x[:n], p.previous[:n], h.weights[:s.sites*(s.sites-1)/2+1], &s.swaps[first*perRow : last*perRow][0].partner,
			perRow/swapsAtOnce, first, last, p.scale, shift, p.carry)
		return
	}
	kernel := product4
	switch p.lanes {
	case 8:
		kernel = product8
	case 16:
		kernel = product16
	}
	kernel(p.out[:n], p.x[:n], p.previous[:n], s.states[:last], s.place, h.antiparallel, (*uint64)(unsafe.Pointer(&h.words[0])),
		len(h.words), h.lowBits, first, last, p.scale, shift, p.carry)
}

func overlaps(sums, left, right []float64, stride, lanes, rows int) {
	if !simd.Available || rows == 0 {
		overlapsGo(sums, left, right, stride, lanes, rows)
		return
	}
	overlapsAVX2(sums[:tileSize*lanes], left[:(tileRows-1)*stride+rows*lanes], right[:(tileColumns-1)*stride+rows*lanes], stride, lanes, rows)
}

// multiply sets c to a b. All three are whole matrices, not slices of larger
// ones. gonum's product is ten times slower on matrices as small as these.
func multiply(c, a, b *mat.Dense) {
	const panelRows, panelColumns = 4, 8
	x, y, z := a.RawMatrix(), b.RawMatrix(), c.RawMatrix()
	if !simd.Available || x.Rows < panelRows || y.Cols < panelColumns || x.Cols != y.Rows || z.Rows != x.Rows || z.Cols != y.Cols {
		c.Mul(a, b)
		return
	}
	// The last panels overlap their neighbours, so that none is partial.
	for column := 0; column < z.Cols; column += panelColumns {
		for row := 0; row < z.Rows; row += panelRows {
			i, j := min(row, z.Rows-panelRows), min(column, z.Cols-panelColumns)
			panelAVX2(z.Data[i*z.Cols+j:], x.Data[i*x.Cols:], y.Data[j:], x.Cols, z.Cols)
		}
	}
}
