package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

type number = vector.Complex

// place returns the four complex numbers that lie so many bytes into the elements at base.
func place(base vector.Int, offset int) number {
	return number{Re: base.At(offset), Im: base.At(offset + row)}
}

func zero(k *vector.Kernel) number { return number{Re: k.Constant(0), Im: k.Constant(0)} }

// hyperbolic returns |a|², cosh |a| and sinh |a| / |a|, from the two series that
// follow one another in the job.
func hyperbolic(k *vector.Kernel, a [3]vector.Vec, job vector.Int, coshAt int) (square, cosh, sinh vector.Vec) {
	const terms = 7
	sinhAt := coshAt + terms*quad
	square = k.MulAdd(a[2], a[2], k.MulAdd(a[1], a[1], k.Mul(a[0], a[0])))
	cosh, sinh = k.Load(job.At(coshAt)), k.Load(job.At(sinhAt))
	for n := 1; n < terms; n++ {
		cosh, sinh = k.MulAdd(cosh, square, job.At(coshAt+n*quad)), k.MulAdd(sinh, square, job.At(sinhAt+n*quad))
	}
	return square, cosh, sinh
}
