package imaginary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// matrices traces a multiplet through its full matrices, which are stored row by row.
type matrices struct {
	multiplet
	multiply product
	// work starts with 1 and a spinor's a, b, c and d. powers fills the rest of it,
	// and columns then gives the spinor's slice.
	powers, columns bilinear
	work            []element
	// traces gives Tr[S^a P S^b Q] for the wanted a and b, from P and Q.
	traces bilinear
	wanted [][2]int
	sums   []ladderTraces
	// slices and earlier hold a matrix for each τ. earlier is U(τ, 0).
	slices, earlier, later [][]element
}

func newMatrices(t *multiplet, count int) *matrices {
	m := &matrices{multiplet: *t, multiply: newProduct(t.states), sums: make([]ladderTraces, count+1)}
	m.addRepresentation(t.beta / float64(count))
	size := t.states * t.states
	all := slices.Collect(slices.Chunk(make([]element, (2*count+3)*size), size))
	m.slices, m.earlier, m.later = all[:count], all[count:][:count+1], all[2*count+1:]
	m.setDiagonal(m.earlier[0], ones)
	return m
}

// addRepresentation writes the way from a spinor to its slice in spin S. A state is a monomial
// in two variables, on which the spinor acts by substitution (Wigner, Group Theory, chapter 15).
// So, up to the monomials' norms, column j holds the coefficients of
//
//	(a + c w)^(2S − j) (b + d w)^j
func (m *matrices) addRepresentation(step float64) {
	const one, spinorA, spinorB, spinorC, spinorD = 0, 1, 2, 3, 4
	n := m.states
	m.work = append(make([]element, 0, n*(n+1)), ones, element{}, element{}, element{}, element{})
	// coefficient returns the terms of one power in the product of two polynomials.
	coefficient := func(weight float64, p, q []int, power int) (terms []term) {
		for i := max(power-len(q)+1, 0); i <= min(power, len(p)-1); i++ {
			terms = append(terms, newTerm(weight, p[i], q[power-i]))
		}
		return terms
	}
	powersOf := func(linear ...int) [][]int {
		all := [][]int{{one}, linear}
		for degree := 2; degree < n; degree++ {
			all = append(all, nil)
			for power := range degree + 1 {
				m.powers.addSum(len(m.work), coefficient(1, all[degree-1], linear, power)...)
				all[degree], m.work = append(all[degree], len(m.work)), append(m.work, element{})
			}
		}
		return all
	}
	left, right := powersOf(spinorA, spinorC), powersOf(spinorB, spinorD)
	// Half a step of the anisotropy on either side keeps the error even in Δτ.
	half := func(i int) float64 { return math.Exp(-step / 2 * m.energy[i]) }
	norm := func(i int) float64 { return math.Sqrt(float64(combin.Binomial(n-1, i))) }
	for i := range n {
		for j := range n {
			m.columns.addSum(i*n+j, coefficient(half(i)/norm(i)*half(j)*norm(j), left[n-1-j], right[j], i)...)
		}
	}
}

// start leaves out the traces that the symmetry makes zero.
func (m *matrices) start(s Symmetry) {
	clear(m.sums)
	m.traces, m.wanted = bilinear{}, nil
	for a := range ladders {
		for b := range ladders {
			if s.Rotations == NoRotation || b == [ladders]int{lowering, raising, diagonal}[a] {
				m.traces.addSum(len(m.wanted), m.trace(a, b)...)
				m.wanted = append(m.wanted, [2]int{a, b})
			}
		}
	}
}

// trace returns the terms of Σ S^a_ij P_jk S^b_kl Q_li.
func (m *matrices) trace(a, b int) (terms []term) {
	n := m.states
	for i := range n {
		for k := range n {
			j, first, hasFirst := m.ladder(a, i)
			l, second, hasSecond := m.ladder(b, k)
			if hasFirst && hasSecond {
				terms = append(terms, newTerm(first*second, j*n+k, l*n+i))
			}
		}
	}
	return terms
}

func (m *matrices) setDiagonal(matrix []element, value element) {
	clear(matrix)
	for i := range m.states {
		matrix[i*m.states+i] = value
	}
}

func (m *matrices) add(b *batch) {
	for l := range m.slices {
		copy(m.work[1:], b.slices[l][:])
		m.powers.apply(m.work, m.work, m.work)
		m.columns.apply(m.slices[l], m.work, m.work)
		m.multiply.apply(m.earlier[l+1], m.slices[l], m.earlier[l])
	}
	later, spare := m.later[0], m.later[1]
	m.setDiagonal(later, element{b.weight})
	var byPath [ladders * ladders]element
	for l := len(m.slices); ; l-- {
		m.traces.apply(byPath[:], m.earlier[l], later)
		for k, pair := range m.wanted {
			for i := range lanes {
				m.sums[l][pair[0]][pair[1]] += byPath[k].lane(i)
			}
		}
		if l == 0 {
			return
		}
		m.multiply.apply(spare, later, m.slices[l-1])
		later, spare = spare, later
	}
}

func (m *matrices) finish(sums Series) {
	for l := range sums {
		m.sums[l].addTo(&sums[l])
	}
}
