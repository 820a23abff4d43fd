package imaginary

// bilinear is a list of sums of products, which are taken in turn:
//
//	out[k] = Σ weight a[i] b[j]
//
// Traces and polynomials are both such lists, so one vector kernel serves them.
type bilinear struct {
	// code holds, for each sum, a head and then its terms. A head's i is their number, and its j is k.
	code []term
	sums int
	// reach is the length that out, a and b must have.
	reach [3]int32
}

type term struct {
	i, j   int32
	weight float64
}

func newTerm(weight float64, i, j int) term { return term{int32(i), int32(j), weight} }

func (f *bilinear) addSum(k int, terms ...term) {
	f.code, f.sums = append(append(f.code, newTerm(0, len(terms), k)), terms...), f.sums+1
	f.reach[0] = max(f.reach[0], int32(k)+1)
	for _, t := range terms {
		f.reach[1], f.reach[2] = max(f.reach[1], t.i+1), max(f.reach[2], t.j+1)
	}
}

func (f *bilinear) applyGo(out, a, b []element) {
	for code := f.code; len(code) > 0; code = code[1+code[0].i:] {
		var sum element
		for _, t := range code[1:][:code[0].i] {
			sum.addProduct(t.weight, &a[t.i], &b[t.j])
		}
		out[code[0].j] = sum
	}
}

// product multiplies square matrices of elements, which are stored row by row.
type product struct {
	states int
	// blocks holds, for each 2×2 block of the result, where it starts, and where its factors do.
	blocks [][3]int32
}

func newProduct(states int) product {
	p := product{states: states}
	for row := 0; row < states; row += 2 {
		for column := 0; column < states; column += 2 {
			i, j := min(row, states-2), min(column, states-2) // an odd size makes the last two overlap
			p.blocks = append(p.blocks, [3]int32{int32(i*states + j), int32(i * states), int32(j)})
		}
	}
	return p
}

// applyGo sets out, which must be neither of them, to a·b.
func (p product) applyGo(out, a, b []element) {
	n := p.states
	clear(out)
	for i := range n {
		for j := range n {
			for k := range n {
				out[i*n+j].addProduct(1, &a[i*n+k], &b[k*n+j])
			}
		}
	}
}
