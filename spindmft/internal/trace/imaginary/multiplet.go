package imaginary

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spindmft/lab/spindmft/internal/numeric/tensor"
)

// MaxSpin is the largest spin.
const MaxSpin = 3.5

const maxStates = 2*MaxSpin + 1

// multiplet is the levels of a spin with single-ion anisotropy: m = S, S − 1, …, −S.
type multiplet struct {
	states int
	beta   float64
	// m is S^z of each state, and raise[i] the element of S^+ from i to i − 1.
	m, raise [maxStates]float64
	// energy is the anisotropy energy above its lowest, floor.
	energy [maxStates]float64
	floor  float64
}

func newMultiplet(p Problem) *multiplet {
	t := &multiplet{states: int(2*p.Spin) + 1, beta: p.Beta, floor: math.Inf(1)}
	for i := range t.states {
		t.m[i] = p.Spin - float64(i)
		t.raise[i] = math.Sqrt(p.Casimir() - t.m[i]*(t.m[i]+1))
		t.floor = min(t.floor, p.SingleIon*t.m[i]*t.m[i])
	}
	for i := range t.states {
		t.energy[i] = p.SingleIon*t.m[i]*t.m[i] - t.floor
	}
	return t
}

// logZ returns ln Tr e^{−βH} in a static field.
func (t *multiplet) logZ(field tensor.Vec) float64 {
	h := mat.NewSymDense(t.states, nil)
	for i := range t.states {
		h.SetSym(i, i, t.floor+t.energy[i]+field[z]*t.m[i])
		if i > 0 {
			h.SetSym(i-1, i, math.Hypot(field[x], field[y])*t.raise[i]/2)
		}
	}
	var eigen mat.EigenSym
	total := math.Inf(-1)
	if eigen.Factorize(h, false) {
		for _, e := range eigen.Values(nil) {
			total = logAdd(total, -t.beta*e)
		}
	}
	return total
}

// ladder returns the column and the value of an operator's only element in a row, if there is one.
func (t *multiplet) ladder(operator, row int) (column int, value float64, ok bool) {
	switch {
	case operator == raising && row+1 < t.states:
		return row + 1, t.raise[row+1], true
	case operator == lowering && row > 0:
		return row - 1, t.raise[row], true
	}
	return row, t.m[row], operator == diagonal
}
