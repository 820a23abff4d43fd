package exact

import "github.com/spindmft/lab/spindmft/lattice"

const wordBits = 64

// bondWord describes the bonds behind the bits of one word. The assembly kernels
// rely on its layout.
type bondWord struct {
	// flips are the low and high halves of the bits of a bond's two sites.
	flips [wordBits][2]uint32
	// weights are J/2.
	weights [wordBits]float64
}

// hamiltonian is the exchange part of H, in a form that acts on states by bit
// operations. With S_i·S_j = P_ij/2 − 1/4, where P_ij swaps the two spins,
//
//	(H x)_s = aligned x_s + Σ J/2 (x_swapped − x_s),
//
// summed over the bonds whose spins are antiparallel in s.
type hamiltonian struct {
	// aligned is the energy with all spins parallel.
	aligned float64
	lowBits int
	words   []bondWord
	// antiparallel has a table for each word. The exclusive or of the entries of
	// a state's two halves marks its antiparallel bonds.
	antiparallel []uint64
	// weights holds J/2 of all bonds, and then a zero.
	weights []float64
}

func newHamiltonian(g lattice.Graph) *hamiltonian {
	h := &hamiltonian{lowBits: lowBits(g.Sites), words: make([]bondWord, max(1, (len(g.Bonds)+wordBits-1)/wordBits))}
	half := 1 << h.lowBits
	h.antiparallel = make([]uint64, len(h.words)*2*half)
	for k, b := range g.Bonds {
		h.aligned += b.Coupling / 4
		word, bit := &h.words[k/wordBits], k%wordBits
		pair := uint32(1)<<b.I | 1<<b.J
		word.flips[bit], word.weights[bit] = [2]uint32{pair & uint32(half-1), pair >> h.lowBits}, b.Coupling/2
		h.weights = append(h.weights, word.weights[bit])
		table := h.antiparallel[k/wordBits*2*half:]
		for _, site := range [2]int{b.I, b.J} {
			start := site / h.lowBits * half
			for pattern := range half {
				table[start+pattern] ^= uint64(pattern>>(site%h.lowBits)&1) << bit
			}
		}
	}
	h.weights = append(h.weights, 0)
	return h
}

// swap is an element of H off its diagonal: eight times its column, and its bond.
type swap struct{ partner, bond uint16 }

const (
	// The kernel takes two swaps at a time.
	swapsAtOnce = 2
	// listedRows is the most whose columns fit in a swap.
	listedRows = 1 << 13
)

// listSwaps spares the product its search for H's elements, if the sector is small. g must
// join all pairs of sites, which gives each row equally many. The list then serves every
// graph that has its bonds in the same order.
func (s *sector) listSwaps(g lattice.Graph) {
	if len(s.states) > listedRows {
		return
	}
	for _, state := range s.states {
		for k, b := range g.Bonds {
			if state>>b.I&1 != state>>b.J&1 {
				s.swaps = append(s.swaps, swap{uint16(8 * s.row(state^(1<<b.I|1<<b.J))), uint16(k)})
			}
		}
		for len(s.swaps)%swapsAtOnce != 0 {
			s.swaps = append(s.swaps, swap{bond: uint16(len(g.Bonds))})
		}
	}
}

// step is out = scale (H − center) x + carry previous, on a block of vectors in
// one sector. A block holds the lanes of row 0, then those of row 1, and so on.
// out may be previous, but not x.
type step struct {
	out, x, previous     []float64
	lanes                int
	scale, center, carry float64
}
