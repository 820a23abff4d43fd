package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// The layouts of spinors, sliceJob, backwardWork and laneSums.
const (
	spinorsSize = 4 * elementSize

	sliceOffset = 0
	sliceScale  = 3 * row
	sliceFactor = 4 * row
	sliceExcess = sliceFactor + quad
	sliceCosh   = sliceExcess + quad

	workWhole   = spinorsSize
	workShifted = workWhole + 3*elementSize

	laneSumSize  = 2 * quad
	laneSumsSize = 9 * laneSumSize
)

// entry is an element of a 2×2 matrix, which is +1 or −1.
type entry struct{ i, j, sign int }

// operators holds the entries of σ^+, σ^− and σ^z.
var operators = [3][]entry{{{0, 1, 1}}, {{1, 0, 1}}, {{0, 0, 1}, {1, 1, -1}}}

// at returns the place of element ij of the spinors at base.
func at(base vector.Int, i, j, half int) number { return place(base, (2*i+j)*elementSize+half) }

func exponentials(k *vector.Kernel) {
	job, v, slices := k.Argument("job"), k.Argument("v"), k.Argument("slices")
	factor, excess, nought := k.Load(job.At(sliceFactor)), k.Constant(0), k.Constant(0)
	k.Loop("slices", k.Argument("count"), func() {
		for _, half := range halves {
			var a [3]vector.Vec
			for axis := range a {
				a[axis] = k.MulAdd(v.At(axis*row+half), factor, job.At(sliceOffset+axis*row+half))
			}
			power, cosh, sinh := hyperbolic(k, a, job, sliceCosh)
			power = k.Mul(power, power)
			power = k.Mul(power, power)
			k.Set(excess, k.MulAdd(power, power, excess))
			cosh, sinh = k.Mul(cosh, job.At(sliceScale+half)), k.Mul(sinh, job.At(sliceScale+half))
			flip := number{Re: k.Mul(sinh, a[0]), Im: k.Mul(sinh, a[1])}
			k.Put(at(slices, 0, 0, half), number{Re: k.MulAdd(sinh, a[2], cosh), Im: nought})
			k.Put(at(slices, 0, 1, half), number{Re: flip.Re, Im: k.Sub(nought, flip.Im)})
			k.Put(at(slices, 1, 0, half), flip)
			k.Put(at(slices, 1, 1, half), number{Re: k.MulSub(sinh, a[2], cosh), Im: nought})
		}
		k.Advance(v, 3*row)
		k.Advance(slices, spinorsSize)
	})
	k.Store(job.At(sliceExcess), excess)
}

// setProduct writes left·right to out, plus an offset. out may be left.
func setProduct(k *vector.Kernel, out vector.Int, offset int, left, right vector.Int) {
	for _, half := range halves {
		r := [2][2]number{}
		for m := range 2 {
			r[m] = [2]number{k.LoadComplex(at(right, m, 0, half)), k.LoadComplex(at(right, m, 1, half))}
		}
		for i := range 2 {
			l := [2]number{k.LoadComplex(at(left, i, 0, half)), k.LoadComplex(at(left, i, 1, half))}
			for j := range 2 {
				sum := k.Product(l[0], r[0][j])
				k.Accumulate(sum, 1, l[1], r[1][j])
				k.Put(at(out, i, j, offset+half), sum)
			}
		}
	}
}

func forward(k *vector.Kernel) {
	slices, earlier := k.Argument("slices"), k.Argument("earlier")
	k.Loop("slices", k.Argument("count"), func() {
		setProduct(k, earlier, spinorsSize, slices, earlier)
		k.Advance(slices, spinorsSize)
		k.Advance(earlier, spinorsSize)
	})
}

// accumulate lets terms add to each of the nine sums, for both halves.
func accumulate(k *vector.Kernel, sums vector.Int, terms func(sum number, a, b, half int)) {
	for pair := range 9 {
		stored := number{Re: sums.At(pair * laneSumSize), Im: sums.At(pair*laneSumSize + quad)}
		sum := k.LoadComplex(stored)
		for _, half := range halves {
			terms(sum, pair/3, pair%3, half)
		}
		k.Put(stored, sum)
	}
}

// backward starts from the last of the slices, of earlier and of the sums. Q is the start of work.
func backward(k *vector.Kernel) {
	q, curved, slices := k.Argument("work"), k.Argument("curved"), k.Argument("slices")
	p, sums := k.Argument("earlier"), k.Argument("sums")
	k.Loop("slices", k.Argument("count"), func() {
		setProduct(k, q, 0, q, slices)
		accumulate(k, sums, func(sum number, a, b, half int) { // tr[Q σ^a P σ^b]
			for _, u := range operators[a] {
				for _, v := range operators[b] {
					k.Accumulate(sum, u.sign*v.sign, k.LoadComplex(at(q, v.j, u.i, half)), k.LoadComplex(at(p, u.j, v.i, half)))
				}
			}
		})
		k.Repeat("curved", curved, func() { secondOrder(k, q, p, sums) })
		k.Advance(slices, -spinorsSize)
		k.Advance(p, -spinorsSize)
		k.Advance(sums, -laneSumsSize)
	})
}

// secondOrder adds tr[P Q σ^a] w_b.
func secondOrder(k *vector.Kernel, q, p, sums vector.Int) {
	shifted := func(a, half int) number { return place(q, workShifted+a*elementSize+half) }
	for _, half := range halves {
		for a, entries := range operators {
			sum := zero(k)
			for _, u := range entries {
				for m := range 2 {
					k.Accumulate(sum, u.sign, k.LoadComplex(at(p, u.j, m, half)), k.LoadComplex(at(q, m, u.i, half)))
				}
			}
			k.Put(shifted(a, half), sum)
		}
	}
	accumulate(k, sums, func(sum number, a, b, half int) {
		k.Accumulate(sum, 1, k.LoadComplex(shifted(a, half)), k.LoadComplex(place(q, workWhole+b*elementSize+half)))
	})
}
