package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// The layouts of pathJob, pathScratch and pathSums.
const (
	jobWeight = 0
	jobOffset = quad
	jobFactor = 4 * quad
	jobCosh   = 5 * quad

	scratchPrefix = 4 * quad
	scratchSize   = 8 * quad
	sumsSize      = 3 * quad
)

// column holds the real and imaginary parts of a matrix column (a, b).
type column struct{ ar, ai, br, bi vector.Vec }

func diagonalMatrix(k *vector.Kernel, value vector.Operand) [2]column {
	zero := func() vector.Vec { return k.Constant(0) }
	return [2]column{{k.Load(value), zero(), zero(), zero()}, {zero(), zero(), k.Load(value), zero()}}
}

// turn applies the slice at scratch to both columns.
func turn(k *vector.Kernel, matrix [2]column, scratch vector.Int) {
	up, down, fr, fi := k.Load(scratch.At(0)), k.Load(scratch.At(quad)), k.Load(scratch.At(2*quad)), k.Load(scratch.At(3*quad))
	for _, c := range matrix {
		// The off-diagonal parts come first, since they need the old values.
		ar, ai, br, bi := k.Mul(fr, c.br), k.Mul(fr, c.bi), k.Mul(fr, c.ar), k.Mul(fr, c.ai)
		ar, ai, br, bi = k.MulAdd(fi, c.bi, ar), k.MulSub(fi, c.br, ai), k.MulSub(fi, c.ai, br), k.MulAdd(fi, c.ar, bi)
		k.Set(c.ar, k.MulAdd(c.ar, up, ar))
		k.Set(c.ai, k.MulAdd(c.ai, up, ai))
		k.Set(c.br, k.MulAdd(c.br, down, br))
		k.Set(c.bi, k.MulAdd(c.bi, down, bi))
	}
}

func diagonalOf(matrix [2]column) [4]vector.Vec {
	return [4]vector.Vec{matrix[0].ar, matrix[0].ai, matrix[1].br, matrix[1].bi}
}

// exponentiate writes the slice of the field at v to scratch.
func exponentiate(k *vector.Kernel, job, v, scratch vector.Int, factor vector.Vec) {
	var a [3]vector.Vec
	for axis := range a {
		a[axis] = k.MulAdd(v.At(axis*row), factor, job.At(jobOffset+axis*quad))
	}
	_, cosh, sinh := hyperbolic(k, a, job, jobCosh)
	for i, element := range []vector.Vec{k.MulAdd(sinh, a[2], cosh), k.MulSub(sinh, a[2], cosh), k.Mul(sinh, a[0]), k.Mul(sinh, a[1])} {
		k.Store(scratch.At(i*quad), element)
	}
}

func tracePaths(k *vector.Kernel) {
	job, v, slices := k.Argument("job"), k.Argument("v"), k.Argument("slices")
	scratch, sums := k.Argument("scratch"), k.Argument("sums")

	// The exponentials have a loop of their own: they are independent, so the
	// processor overlaps their long chains.
	factor, next := k.Load(job.At(jobFactor)), k.CopyInt(scratch)
	k.Loop("slices", slices, func() {
		exponentiate(k, job, v, next, factor)
		k.Advance(v, 3*row)
		k.Advance(next, scratchSize)
	})

	p := diagonalMatrix(k, job.At(jobWeight))
	keep := func() {
		for i, part := range diagonalOf(p) {
			k.Store(scratch.At(scratchPrefix+i*quad), part)
		}
	}
	k.Loop("forward", slices, func() {
		keep()
		turn(k, p, scratch)
		k.Advance(scratch, scratchSize)
		k.Advance(sums, sumsSize)
	})
	keep()

	q := diagonalMatrix(k, k.Constant(1))
	measure := func() {
		var prefix [4]vector.Vec
		for i := range prefix {
			prefix[i] = k.Load(scratch.At(scratchPrefix + i*quad))
		}
		// Each pair is an element of Q's diagonal and one of P's.
		for n, pairs := range [][][2]int{{{0, 0}, {1, 1}, {2, 2}, {3, 3}}, {{0, 2}, {1, 3}}, {{2, 0}, {3, 1}}} {
			sum := k.Load(sums.At(n * quad))
			for _, pair := range pairs {
				sum = k.MulAdd(diagonalOf(q)[pair[0]], prefix[pair[1]], sum)
			}
			k.Store(sums.At(n*quad), sum)
		}
	}
	k.Loop("backward", slices, func() {
		measure()
		k.Advance(scratch, -scratchSize)
		k.Advance(sums, -sumsSize)
		turn(k, q, scratch)
	})
	measure()
}
