// Command exact writes the AVX2 kernels of package exact. Their plain Go forms,
// in that package's kernel.go, say what they compute.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	registerLanes = 4
	registerBytes = 32
	// A bondWord holds 64 pairs of 32-bit flips, then 64 weights.
	weightsOffset = 64 * 8
	bondWordBytes = 2 * weightsOffset
	// The overlaps of 3 × 4 vectors fill twelve of the sixteen registers.
	tileRows, tileColumns = 3, 4
)

func main() {
	for _, lanes := range []int{4, 8, 16} {
		product(lanes)
	}
	listedProduct(4)
	listedProduct(8)
	overlaps()
	panel()
	build.Generate()
}

func integer(name string) reg.GPVirtual {
	r := build.GP64()
	build.Load(build.Param(name), r)
	return r
}

func base(name string) reg.GPVirtual {
	r := build.GP64()
	build.Load(build.Param(name).Base(), r)
	return r
}

func address(name string) operand.Mem {
	parameter, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

func broadcast(name string) reg.VecVirtual {
	r := build.YMM()
	build.VBROADCASTSD(address(name), r)
	return r
}

func zeros(n int) []reg.VecVirtual {
	registers := make([]reg.VecVirtual, n)
	for i := range registers {
		registers[i] = build.YMM()
		build.VXORPD(registers[i], registers[i], registers[i])
	}
	return registers
}

func element(array, index reg.Register, size uint8, offset int) operand.Mem {
	return operand.Mem{Base: array, Index: index, Scale: size, Disp: offset}
}

// spaced returns n addresses in a slice, a stride of floats apart.
func spaced(slice, stride string, n int) []reg.GPVirtual {
	starts, floats := []reg.GPVirtual{base(slice)}, integer(stride)
	for i := 1; i < n; i++ {
		starts = append(starts, build.GP64())
		build.LEAQ(element(starts[i-1], floats, 8, 0), starts[i])
	}
	return starts
}

func overlaps() {
	build.TEXT("overlapsAVX2", build.NOSPLIT, "func(sums, left, right []float64, stride, lanes, rows int)")
	left, right := spaced("left", "stride", tileRows), spaced("right", "stride", tileColumns)
	sums, step, end, group := base("sums"), integer("lanes"), integer("rows"), build.GP64()
	build.SHLQ(operand.U8(3), step)
	build.IMULQ(step, end)
	build.XORL(group.As32(), group.As32())

	build.Label("group")
	tile, offset := make([]reg.VecVirtual, tileRows*tileColumns), build.GP64()
	for i := range tile {
		tile[i] = build.YMM()
		build.VMOVUPD(operand.Mem{Base: sums, Disp: i * registerBytes}, tile[i])
	}
	build.MOVQ(group, offset)
	build.Label("row")
	var factors [tileRows]reg.VecVirtual
	for i := range factors {
		factors[i] = build.YMM()
		build.VMOVUPD(element(left[i], offset, 1, 0), factors[i])
	}
	for j := range right {
		other := build.YMM()
		build.VMOVUPD(element(right[j], offset, 1, 0), other)
		for i, factor := range factors {
			build.VFMADD231PD(other, factor, tile[i*tileColumns+j])
		}
	}
	build.ADDQ(step, offset)
	build.CMPQ(offset, end)
	build.JL(operand.LabelRef("row"))

	for i, sum := range tile {
		build.VMOVUPD(sum, operand.Mem{Base: sums, Disp: i * registerBytes})
	}
	build.ADDQ(operand.U32(len(tile)*registerBytes), sums)
	build.ADDQ(operand.U8(registerBytes), group)
	build.CMPQ(group, step)
	build.JL(operand.LabelRef("group"))
	build.VZEROUPPER()
	build.RET()
}

// panel sets four rows and eight columns of c to those of the product a b.
func panel() {
	const rows, registers = 4, 2
	build.TEXT("panelAVX2", build.NOSPLIT, "func(c, a, b []float64, inner, columns int)")
	inner, rowBytes, b, k := integer("inner"), integer("columns"), base("b"), build.GP64()
	build.SHLQ(operand.U8(3), rowBytes)
	a, sums := spaced("a", "inner", rows), zeros(rows*registers)
	build.XORL(k.As32(), k.As32())

	build.Label("term")
	var factors [registers]reg.VecVirtual
	for j := range factors {
		factors[j] = build.YMM()
		build.VMOVUPD(operand.Mem{Base: b, Disp: j * registerBytes}, factors[j])
	}
	for i := range rows {
		entry := build.YMM()
		build.VBROADCASTSD(element(a[i], k, 8, 0), entry)
		for j, factor := range factors {
			build.VFMADD231PD(entry, factor, sums[i*registers+j])
		}
	}
	build.ADDQ(rowBytes, b)
	build.INCQ(k)
	build.CMPQ(k, inner)
	build.JL(operand.LabelRef("term"))

	for i, c := range spaced("c", "columns", rows) {
		for j := range registers {
			build.VMOVUPD(sums[i*registers+j], operand.Mem{Base: c, Disp: j * registerBytes})
		}
	}
	build.VZEROUPPER()
	build.RET()
}
