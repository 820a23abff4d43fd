package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

func bilinear(k *vector.Kernel) {
	const termWeight, termSize = 2 * indexSize, 16
	code, sums, out, a, b := k.Argument("code"), k.Argument("sums"), k.Argument("out"), k.Argument("a"), k.Argument("b")
	k.Loop("sums", sums, func() {
		terms, to := k.LoadCount(code.At(0)), k.Element(out, code.At(indexSize), elementSize)
		k.Advance(code, termSize)
		// Each of the four real products has a sum of its own, so that none waits for another.
		var products [2][2][2]vector.Vec
		for half := range products {
			products[half] = [2][2]vector.Vec{{k.Constant(0), k.Constant(0)}, {k.Constant(0), k.Constant(0)}}
		}
		k.Loop("terms", terms, func() {
			u, v := k.Element(a, code.At(0), elementSize), k.Element(b, code.At(indexSize), elementSize)
			weight := k.Broadcast(code.At(termWeight))
			k.Advance(code, termSize)
			for half, sum := range products {
				left := [2]vector.Vec{k.Mul(weight, u.At(half*quad)), k.Mul(weight, u.At(row+half*quad))}
				for j := range 2 {
					right := k.Load(v.At(j*row + half*quad))
					for i := range 2 {
						k.Set(sum[i][j], k.MulAdd(left[i], right, sum[i][j]))
					}
				}
			}
		})
		for half, sum := range products {
			k.Put(place(to, half*quad), number{Re: k.Sub(sum[0][0], sum[1][1]), Im: k.Add(sum[0][1], sum[1][0])})
		}
	})
}

// multiply takes the product in blocks of 2×2, which need half the loads of single elements.
func multiply(k *vector.Kernel) {
	const blockOut, blockA, blockB, blockSize = 0, indexSize, 2 * indexSize, 3 * indexSize
	blocks, states := k.Argument("blocks"), k.Argument("states")
	stride := k.MulInt(states, elementSize)
	twoRows := func(matrix string, index int) [2]vector.Int {
		first := k.Element(k.Argument(matrix), blocks.At(index), elementSize)
		second := k.CopyInt(first)
		k.AdvanceBy(second, stride)
		return [2]vector.Int{first, second}
	}
	k.Loop("blocks", k.Argument("count"), func() {
		for h, half := range halves {
			sums := [2][2]number{{zero(k), zero(k)}, {zero(k), zero(k)}}
			a, b := twoRows("a", blockA), k.Element(k.Argument("b"), blocks.At(blockB), elementSize)
			k.Loop([]string{"low", "high"}[h], states, func() {
				left := [2]number{k.LoadComplex(place(a[0], half)), k.LoadComplex(place(a[1], half))}
				for j := range 2 {
					right := k.LoadComplex(place(b, j*elementSize+half))
					k.Accumulate(sums[0][j], 1, left[0], right)
					k.Accumulate(sums[1][j], 1, left[1], right)
				}
				k.Advance(a[0], elementSize)
				k.Advance(a[1], elementSize)
				k.AdvanceBy(b, stride)
			})
			for i, out := range twoRows("out", blockOut) {
				k.Put(place(out, half), sums[i][0])
				k.Put(place(out, elementSize+half), sums[i][1])
			}
		}
		k.Advance(blocks, blockSize)
	})
}
