// Command contour writes the AVX2 and NEON kernels of package contour. Its file
// kernel.go says in plain Go what they compute.
package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// Sizes and offsets, in bytes, of the Go types that the kernels read.
const (
	word        = 8
	quad        = vector.Size
	row         = 2 * quad
	sliceSize   = 2 * row
	complexSize = 2 * quad
	matrixSize  = 4 * complexSize
	tracesSize  = 4 * complexSize

	affineFactor = 3 // in complex vectors

	mixRows = 4
	terms   = 6
)

// The elements of a matrix, and those of the traces.
const (
	m00, raised = iota, iota
	m01, lowered
	m10, along
	m11, norm
)

func main() {
	function := func(name, parameters string, body func(arithmetic)) vector.Function {
		return vector.Function{Name: name + "SIMD", Parameters: parameters, Body: func(k *vector.Kernel) { body(arithmetic{k}) }}
	}
	const measured = "sums *float64, times int, transposed *float64, right *float64, weights *float64"
	vector.Generate("../../trace/contour",
		function("rotate", "a *float64, b *float64, quads int, angle *float64", rotate),
		function("mix", "out *float64, groups int, packed *float64, normals *float64, columns int", mix),
		function("unfold", "out *float64, mirror *float64, stride int, positive *float64, negative *float64, slices int", unfold),
		function("exponentiate", "out *float64, slices int, vx *float64, vy *float64, vz *float64, affine *float64, series *float64", exponentiate),
		function("chain", "products *float64, factors *float64, slices int", chain),
		function("weigh", "weights *float64, slices int, px *float64, qx *float64, pz *float64, qz *float64, tilt *float64, series *float64", weigh),
		function("measure", measured, measure),
		function("measureSpin", measured+", character *float64, degree int, scratch *float64", measureSpin),
	)
}

func rotate(k arithmetic) {
	a, b, angle := k.Argument("a"), k.Argument("b"), k.Argument("angle")
	cos, sin := k.Broadcast(angle.At(0)), k.Broadcast(angle.At(word))
	k.Loop("quad", k.Argument("quads"), func() {
		u, v := k.Load(a.At(0)), k.Load(b.At(0))
		k.Store(a.At(0), k.MulAdd(sin, v, k.Mul(cos, u)))
		k.Store(b.At(0), k.MulSub(sin, u, k.Mul(cos, v)))
		k.advance(quad, a, b)
	})
}

func mix(k arithmetic) {
	out, packed, normals, columns := k.Argument("out"), k.Argument("packed"), k.Argument("normals"), k.Argument("columns")
	k.Loop("group", k.Argument("groups"), func() {
		var sums [2 * mixRows]vector.Vec
		for i := range sums {
			sums[i] = k.Constant(0)
		}
		next := k.CopyInt(normals)
		k.Loop("column", columns, func() {
			halves := [2]vector.Vec{k.Load(next.At(0)), k.Load(next.At(quad))}
			for r := range mixRows {
				entry := k.Broadcast(packed.At(r * word))
				for h, half := range halves {
					k.Set(sums[2*r+h], k.MulAdd(entry, half, sums[2*r+h]))
				}
			}
			k.Advance(next, row)
			k.Advance(packed, mixRows*word)
		})
		for i, sum := range sums {
			k.Store(out.At(i*quad), sum)
		}
		k.Advance(out, mixRows*row)
	})
}

// drawn returns four lanes of the slice at r.
func drawn(r vector.Int, offset int) number { return number{Re: r.At(offset), Im: r.At(offset + row)} }

func (k arithmetic) advance(bytes int, registers ...vector.Int) {
	for _, r := range registers {
		k.Advance(r, bytes)
	}
}

func unfold(k arithmetic) {
	out, mirror, stride := k.Argument("out"), k.Argument("mirror"), k.Argument("stride")
	positive, negative := k.Argument("positive"), k.Argument("negative")
	k.Loop("slice", k.Argument("slices"), func() {
		for half := 0; half < row; half += quad {
			p, n := k.LoadComplex(drawn(positive, half)), k.LoadComplex(drawn(negative, half))
			k.Put(drawn(out, half), k.Sum(p, n))
			k.Put(drawn(mirror, half), number{Re: k.Sub(p.Re, n.Re), Im: k.Sub(n.Im, p.Im)})
		}
		k.advance(sliceSize, out, positive, negative)
		k.AdvanceBy(mirror, stride)
	})
}

func exponentiate(k arithmetic) {
	out, affine, series := k.Argument("out"), k.Argument("affine"), k.Argument("series")
	axes := []vector.Int{k.Argument("vx"), k.Argument("vy"), k.Argument("vz")}
	slices := k.Argument("slices")

	// Two short loops let the processor overlap more slices than one long one. The first
	// leaves a² and the elements of a·σ in the place of the result.
	next := k.CopyInt(out)
	k.Loop("square", slices, func() {
		var a [3]number
		for axis, v := range axes {
			a[axis] = k.PlusProduct(k.LoadComplex(drawn(v, 0)), k.LoadComplex(at(affine, affineFactor+axis)), k.LoadComplex(at(affine, axis)))
		}
		upper := number{Re: k.Add(a[0].Re, a[1].Im), Im: k.Sub(a[0].Im, a[1].Re)}
		lower := number{Re: k.Sub(a[0].Re, a[1].Im), Im: k.Add(a[0].Im, a[1].Re)}
		k.Put(at(next, m00), a[2])
		k.Put(at(next, m01), upper)
		k.Put(at(next, m10), lower)
		k.Put(at(next, m11), k.PlusProduct(upper, lower, k.Product(a[2], a[2])))
		k.advance(sliceSize, axes...)
		k.Advance(next, matrixSize)
	})
	k.Loop("series", slices, func() {
		cosh, sinh := k.hyperbolic(k.LoadComplex(at(out, m11)), series)
		diagonal := k.Product(sinh, k.LoadComplex(at(out, m00)))
		k.Put(at(out, m00), k.Sum(cosh, diagonal))
		k.Put(at(out, m11), k.Difference(cosh, diagonal))
		for _, element := range []int{m01, m10} {
			k.Put(at(out, element), k.Product(sinh, k.LoadComplex(at(out, element))))
		}
		k.Advance(out, matrixSize)
	})
}

func chain(k arithmetic) {
	products, factors := k.Argument("products"), k.Argument("factors")
	var product [4]number
	for i := range product {
		product[i] = k.LoadComplex(at(products, i))
	}
	k.Loop("slice", k.Argument("slices"), func() {
		k.Advance(products, matrixSize)
		for column := range 2 {
			upper, lower := product[m00+column], product[m10+column]
			first := k.PlusProduct(lower, k.LoadComplex(at(factors, m01)), k.Product(upper, k.LoadComplex(at(factors, m00))))
			second := k.PlusProduct(lower, k.LoadComplex(at(factors, m11)), k.Product(upper, k.LoadComplex(at(factors, m10))))
			k.Put(upper, first)
			k.Put(lower, second)
			k.Put(at(products, m00+column), upper)
			k.Put(at(products, m10+column), lower)
		}
		k.Advance(factors, matrixSize)
	})
}

func weigh(k arithmetic) {
	weights, tilt, series := k.Argument("weights"), k.Argument("tilt"), k.Argument("series")
	px, qx, pz, qz := k.Argument("px"), k.Argument("qx"), k.Argument("pz"), k.Argument("qz")
	weight := k.LoadComplex(at(weights, 0))
	k.Loop("slice", k.Argument("slices"), func() {
		x, z := k.Sum(drawn(px, 0), drawn(qx, 0)), k.Sum(drawn(pz, 0), drawn(qz, 0))
		tiltX, tiltZ := k.Load(tilt.At(0)), k.Load(tilt.At(2*quad))
		u := number{Re: k.MulAdd(tiltZ, z.Re, k.Mul(tiltX, x.Re)), Im: k.MulAdd(tiltZ, z.Im, k.Mul(tiltX, x.Im))}
		cosh, sinh := k.hyperbolic(k.Product(u, u), series)
		k.Put(weight, k.Product(weight, k.PlusProduct(sinh, u, cosh)))
		k.Advance(weights, complexSize)
		k.Put(at(weights, 0), weight)
		k.advance(sliceSize, px, qx, pz, qz)
	})
}

// measurement holds the addresses of what belongs to one time.
type measurement struct {
	arithmetic
	sums, a, b, weights vector.Int
}

func eachTime(k arithmetic, body func(measurement)) {
	m := measurement{k, k.Argument("sums"), k.Argument("transposed"), k.Argument("right"), k.Argument("weights")}
	k.Loop("time", k.Argument("times"), func() {
		body(m)
		k.Advance(m.sums, tracesSize)
		k.advance(matrixSize, m.a, m.b)
		k.Advance(m.weights, complexSize)
	})
}

// product returns an element of Aᵀ times one of B.
func (m measurement) product(i, j int) number {
	return m.Product(m.LoadComplex(at(m.a, i)), m.LoadComplex(at(m.b, j)))
}

// accumulate adds a·b to one of the sums.
func (m measurement) accumulate(trace int, a, b number) {
	m.Put(at(m.sums, trace), m.PlusProduct(a, b, m.LoadComplex(at(m.sums, trace))))
}

func measure(k arithmetic) {
	eachTime(k, func(m measurement) {
		weight := k.LoadComplex(at(m.weights, 0))
		m.accumulate(raised, weight, m.product(m00, m11))
		m.accumulate(lowered, weight, m.product(m11, m00))
		sum := func(i, j int) number {
			return k.PlusProduct(k.LoadComplex(at(m.a, j)), k.LoadComplex(at(m.b, j)), m.product(i, i))
		}
		kept, flipped := sum(m00, m11), sum(m01, m10)
		m.accumulate(along, weight, k.Difference(kept, flipped))
		m.accumulate(norm, weight, k.Sum(kept, flipped))
	})
}

func measureSpin(k arithmetic) {
	character, degree, scratch := k.Argument("character"), k.Argument("degree"), k.Argument("scratch")
	eachTime(k, func(m measurement) {
		// What does not fit into the registers waits in memory.
		contrast, squares := at(scratch, 0), at(scratch, 1)
		p00, p11, p01, p10 := m.product(m00, m00), m.product(m11, m11), m.product(m01, m01), m.product(m10, m10)
		kept, diagonal := k.Sum(p00, p11), k.Difference(p00, p11)
		flipped, across := k.Sum(p01, p10), k.Difference(p01, p10)
		k.Put(squares, k.MinusProduct(across, across, k.Product(diagonal, diagonal)))
		k.Put(contrast, k.Difference(kept, flipped))
		trace := k.Sum(kept, flipped)

		zero := func() number { return number{Re: k.Constant(0), Im: k.Constant(0)} }
		chi, first, second, next := zero(), zero(), zero(), k.CopyInt(character)
		k.Loop("horner", degree, func() {
			k.Put(second, k.PlusProduct(second, trace, first))
			k.Put(first, k.PlusProduct(first, trace, chi))
			k.Put(chi, k.PlusProduct(chi, trace, number{Re: k.Broadcast(next.At(0)), Im: k.Constant(0)}))
			k.Advance(next, word)
		})
		weight := k.LoadComplex(at(m.weights, 0))
		m.accumulate(norm, weight, chi)
		first, second = k.Product(weight, first), k.Product(weight, k.Sum(second, second))
		m.accumulate(along, first, contrast)
		m.accumulate(along, second, squares)
		both := k.PlusProduct(second, trace, first)
		for trace, elements := range [][2]int{raised: {m00, m11}, lowered: {m11, m00}} {
			a, b := k.LoadComplex(at(m.a, elements[0])), k.LoadComplex(at(m.b, elements[1]))
			product, squares := k.Product(a, b), k.PlusProduct(a, a, k.Product(b, b))
			k.Put(at(m.sums, trace), k.MinusProduct(second, squares, k.PlusProduct(both, product, k.LoadComplex(at(m.sums, trace)))))
		}
	})
}
