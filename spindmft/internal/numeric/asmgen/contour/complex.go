package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

type number = vector.Complex

// arithmetic is a kernel with the operations that only the contour needs.
type arithmetic struct{ *vector.Kernel }

// at returns element i of the complex vectors that begin at r.
func at(r vector.Int, i int) number {
	return number{Re: r.At(i * complexSize), Im: r.At(i*complexSize + quad)}
}

// hyperbolic returns cosh a and sinh(a)/a, given a² and the address of their series.
// Real coefficients need half the work of Horner's rule (Knuth, The Art of Computer
// Programming, section 4.6.4).
func (k arithmetic) hyperbolic(square number, series vector.Int) (cosh, sinh number) {
	twice, norm := k.Add(square.Re, square.Re), k.MulAdd(square.Im, square.Im, k.Mul(square.Re, square.Re))
	sum := func(first int) number {
		coefficient := func(n int) vector.Vec { return k.Load(series.At((first + n) * quad)) }
		a, b := coefficient(0), coefficient(1)
		for n := 2; n < terms; n++ {
			a, b = k.MulAdd(twice, a, b), k.MulSub(norm, a, coefficient(n))
		}
		return number{Re: k.MulAdd(square.Re, a, b), Im: k.Mul(square.Im, a)}
	}
	return sum(0), sum(terms)
}
