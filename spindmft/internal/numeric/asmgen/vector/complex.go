package vector

// Complex is four complex numbers, in registers or in memory.
type Complex struct{ Re, Im Operand }

// LoadComplex returns new registers with the value of a.
func (k *Kernel) LoadComplex(a Complex) Complex { return Complex{k.Load(a.Re), k.Load(a.Im)} }

// Put writes a number in registers to memory, or to other registers.
func (k *Kernel) Put(to, a Complex) {
	for _, part := range [][2]Operand{{to.Re, a.Re}, {to.Im, a.Im}} {
		switch place := part[0].(type) {
		case Mem:
			k.Store(place, part[1].(Vec))
		case Vec:
			k.Set(place, part[1])
		}
	}
}

// Sum returns a + b.
func (k *Kernel) Sum(a, b Complex) Complex { return Complex{k.Add(a.Re, b.Re), k.Add(a.Im, b.Im)} }

// Difference returns a − b.
func (k *Kernel) Difference(a, b Complex) Complex {
	return Complex{k.Sub(a.Re, b.Re), k.Sub(a.Im, b.Im)}
}

// Product returns a·b.
func (k *Kernel) Product(a, b Complex) Complex {
	return Complex{k.MulSub(a.Im, b.Im, k.Mul(a.Re, b.Re)), k.MulAdd(a.Im, b.Re, k.Mul(a.Re, b.Im))}
}

// PlusProduct returns c + a·b.
func (k *Kernel) PlusProduct(a, b, c Complex) Complex {
	return Complex{k.MulSub(a.Im, b.Im, k.MulAdd(a.Re, b.Re, c.Re)), k.MulAdd(a.Im, b.Re, k.MulAdd(a.Re, b.Im, c.Im))}
}

// MinusProduct returns c − a·b.
func (k *Kernel) MinusProduct(a, b, c Complex) Complex {
	return Complex{k.MulAdd(a.Im, b.Im, k.MulSub(a.Re, b.Re, c.Re)), k.MulSub(a.Im, b.Re, k.MulSub(a.Re, b.Im, c.Im))}
}

// Accumulate adds sign·a·b to a sum in its own registers, so that a loop needs no spare ones.
func (k *Kernel) Accumulate(sum Complex, sign int, a, b Complex) {
	plus, minus := k.MulAdd, k.MulSub
	if sign < 0 {
		plus, minus = minus, plus
	}
	re, im := sum.Re.(Vec), sum.Im.(Vec)
	k.Set(re, plus(a.Re, b.Re, re))
	k.Set(im, plus(a.Re, b.Im, im))
	k.Set(re, minus(a.Im, b.Im, re))
	k.Set(im, plus(a.Im, b.Re, im))
}
