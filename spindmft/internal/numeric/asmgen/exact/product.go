package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func product(lanes int) {
	build.TEXT(fmt.Sprintf("product%d", lanes), build.NOSPLIT,
		"func(out, x, previous []float64, states, place []uint32, antiparallel []uint64, bonds *uint64, words, lowBits, first, last int, scale, shift, carry float64)")
	registers := lanes / registerLanes
	x, place, row := base("x"), base("place"), integer("first")

	build.Label("row")
	build.Comment("Split the state into its two table indices.")
	low, high, tableHalf, lowBits := build.GP64(), build.GP64(), build.GP64(), integer("lowBits")
	build.MOVL(element(base("states"), row, 4, 0), high.As32())
	build.XORL(tableHalf.As32(), tableHalf.As32())
	build.BTSQ(lowBits, tableHalf)
	build.LEAQ(operand.Mem{Base: tableHalf, Disp: -1}, low)
	build.ANDQ(high, low)
	build.MOVQ(lowBits, reg.RCX)
	build.SHRQ(reg.CL, high)
	build.ORQ(tableHalf, high)
	// Two sets of sums, taken in turn, hide the latency of the additions.
	sums, weights := [2][]reg.VecVirtual{zeros(registers), zeros(registers)}, zeros(2)
	antiparallel, bonds, words := base("antiparallel"), integer("bonds"), integer("words")

	build.Label("word")
	mask := build.GP64()
	build.MOVQ(element(antiparallel, low, 8, 0), mask)
	build.XORQ(element(antiparallel, high, 8, 0), mask)
	build.JZ(operand.LabelRef("next_word"))
	build.Label("bond")
	for turn, sum := range sums {
		bond, flippedLow, flippedHigh, weight := build.GP64(), build.GP64(), build.GP64(), build.YMM()
		build.TZCNTQ(mask, bond)
		build.MOVL(element(bonds, bond, 8, 0), flippedLow.As32())
		build.MOVL(element(bonds, bond, 8, 4), flippedHigh.As32())
		build.VBROADCASTSD(element(bonds, bond, 8, weightsOffset), weight)
		build.XORQ(low, flippedLow)
		build.XORQ(high, flippedHigh)
		partner := flippedLow
		build.MOVL(element(place, flippedLow, 4, 0), partner.As32())
		build.ADDL(element(place, flippedHigh, 4, 0), partner.As32())
		build.SHLQ(rowShift(lanes), partner)
		build.ADDQ(x, partner)
		build.VADDPD(weight, weights[turn], weights[turn])
		for i, s := range sum {
			build.VFMADD231PD(operand.Mem{Base: partner, Disp: i * registerBytes}, weight, s)
		}
		// BLSR would do this in one instruction, but in three cycles on recent cores.
		below := build.GP64()
		build.LEAQ(operand.Mem{Base: mask, Disp: -1}, below)
		build.ANDQ(below, mask)
		if turn == 0 {
			build.JZ(operand.LabelRef("next_word"))
		} else {
			build.JNZ(operand.LabelRef("bond"))
		}
	}
	build.Label("next_word")
	build.ADDQ(operand.U32(bondWordBytes), bonds)
	tableLength := build.GP64()
	build.Load(build.Param("place").Len(), tableLength)
	build.LEAQ(element(antiparallel, tableLength, 8, 0), antiparallel)
	build.DECQ(words)
	build.JNZ(operand.LabelRef("word"))

	finishRow(lanes, x, row, sums[:], weights)
}

// listedProduct is product for a sector whose swaps are listed.
func listedProduct(lanes int) {
	const swapsAtOnce, swapBytes = 2, 4
	build.TEXT(fmt.Sprintf("listedProduct%d", lanes), build.NOSPLIT,
		"func(out, x, previous, weights []float64, swaps *uint16, turns, first, last int, scale, shift, carry float64)")
	x, table, swaps, row := base("x"), base("weights"), integer("swaps"), integer("first")

	build.Label("row")
	sums, weights, turns := make([][]reg.VecVirtual, swapsAtOnce), zeros(swapsAtOnce), integer("turns")
	for i := range sums {
		sums[i] = zeros(lanes / registerLanes)
	}
	build.Label("swap")
	for turn, sum := range sums {
		partner, bond, weight := build.GP64(), build.GP64(), build.YMM()
		build.MOVWLZX(operand.Mem{Base: swaps, Disp: turn * swapBytes}, partner.As32())
		build.MOVWLZX(operand.Mem{Base: swaps, Disp: turn*swapBytes + 2}, bond.As32())
		build.VBROADCASTSD(element(table, bond, 8, 0), weight)
		build.VADDPD(weight, weights[turn], weights[turn])
		for i, s := range sum { // partner is eight times the row
			build.VFMADD231PD(element(x, partner, uint8(lanes), i*registerBytes), weight, s)
		}
	}
	build.ADDQ(operand.U8(swapsAtOnce*swapBytes), swaps)
	build.DECQ(turns)
	build.JNZ(operand.LabelRef("swap"))
	finishRow(lanes, x, row, sums, weights)
}

func rowShift(lanes int) operand.U8 { return operand.U8(bits.Len(uint(lanes*8)) - 1) }

// finishRow adds up the partial sums, writes the row, and goes on to the next.
func finishRow(lanes int, x, row reg.GPVirtual, sums [][]reg.VecVirtual, weights []reg.VecVirtual) {
	build.Comment("out = scale sum + (shift - scale weights) x + carry previous")
	scale, shift, carry := broadcast("scale"), broadcast("shift"), broadcast("carry")
	diagonal, offset, previous, out := weights[0], build.GP64(), base("previous"), base("out")
	for _, more := range weights[1:] {
		build.VADDPD(more, diagonal, diagonal)
	}
	build.VFNMADD213PD(shift, scale, diagonal)
	build.MOVQ(row, offset)
	build.SHLQ(rowShift(lanes), offset)
	for i, s := range sums[0] {
		for _, more := range sums[1:] {
			build.VADDPD(more[i], s, s)
		}
		build.VMULPD(scale, s, s)
		build.VFMADD231PD(element(x, offset, 1, i*registerBytes), diagonal, s)
		build.VFMADD231PD(element(previous, offset, 1, i*registerBytes), carry, s)
		build.VMOVUPD(s, element(out, offset, 1, i*registerBytes))
	}
	build.INCQ(row)
	build.CMPQ(row, address("last"))
	build.JL(operand.LabelRef("row"))
	build.VZEROUPPER()
	build.RET()
}
