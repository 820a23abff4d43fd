package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// number is four complex numbers in registers.
type number struct{ re, im vector.Vec }

// place is the address of four complex numbers within an element.
type place struct {
	base   vector.Int
	offset int
}

func zero(k *vector.Kernel) number { return number{k.Constant(0), k.Constant(0)} }

func (p place) load(k *vector.Kernel) number {
	return number{k.Load(p.base.At(p.offset)), k.Load(p.base.At(p.offset + row))}
}

func (p place) store(k *vector.Kernel, n number) {
	k.Store(p.base.At(p.offset), n.re)
	k.Store(p.base.At(p.offset+row), n.im)
}

func product(k *vector.Kernel, a, b number) number {
	return number{k.MulSub(a.im, b.im, k.Mul(a.re, b.re)), k.MulAdd(a.im, b.re, k.Mul(a.re, b.im))}
}

// add adds sign·a·b to the sum, in its registers.
func (sum number) add(k *vector.Kernel, sign int, a, b number) {
	plus, minus := k.MulAdd, k.MulSub
	if sign < 0 {
		plus, minus = minus, plus
	}
	k.Set(sum.re, plus(a.re, b.re, sum.re))
	k.Set(sum.im, plus(a.re, b.im, sum.im))
	k.Set(sum.re, minus(a.im, b.im, sum.re))
	k.Set(sum.im, plus(a.im, b.re, sum.im))
}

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
