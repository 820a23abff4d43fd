package imaginary

import "github.com/spindmft/lab/spindmft/internal/numeric/tensor"

// The ladder operators S^+, S^− and S^z.
const (
	raising = iota
	lowering
	diagonal
	ladders
)

// ladderTraces holds Tr[Q S^a P S^b] for the ladder operators a and b.
type ladderTraces [ladders][ladders]complex128

// addTo adds the Hermitian part of the same traces for the axes to g:
//
//	S^x = (S^+ + S^−)/2      S^y = (S^+ − S^−)/2i
func (t *ladderTraces) addTo(g *tensor.Mat) {
	cartesian := func(v [ladders]complex128) [3]complex128 {
		return [3]complex128{scaled(0.5, v[raising]+v[lowering]), scaled(0.5, timesI(v[lowering]-v[raising])), v[diagonal]}
	}
	half := [ladders][3]complex128{cartesian(t[raising]), cartesian(t[lowering]), cartesian(t[diagonal])}
	var transposed [3][3]complex128
	for b := range transposed {
		transposed[b] = cartesian([ladders]complex128{half[raising][b], half[lowering][b], half[diagonal][b]})
	}
	for a := range transposed {
		b := (a + 1) % 3
		g[a][a] += real(transposed[a][a])
		addHermitian(g, a, b, scaled(0.5, transposed[b][a]), scaled(0.5, transposed[a][b]))
	}
}
