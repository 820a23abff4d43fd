package exact

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat/combin"
)

// sector is the states with one number of up spins. Bit i of a state is site i.
type sector struct {
	sites, up int
	// states are in increasing order. A state's position is its row.
	states []uint32
	// place finds the row from the two halves of a state: the row is the sum of
	// their entries. The entries of the high halves follow those of the low ones.
	place []uint32
	// swaps is set by [sector.listSwaps].
	swaps []swap
}

func dimension(sites, up int) float64 {
	return math.Round(combin.GeneralizedBinomial(float64(sites), float64(up)))
}

func lowBits(sites int) int { return (sites + 1) / 2 }

// halves returns the two indices of a state in a table such as place.
func halves(state uint32, lowBits int) (low, high uint32) {
	return state & (1<<lowBits - 1), state>>lowBits | 1<<lowBits
}

// newSectors returns the sectors with up to half the spins up, rounded up.
// Flipping all spins turns them into the others.
func newSectors(sites int) []*sector {
	low := lowBits(sites)
	patterns := make([][]uint32, low+1)
	for pattern := range uint32(1) << low {
		up := bits.OnesCount32(pattern)
		patterns[up] = append(patterns[up], pattern)
	}
	sectors := make([]*sector, (sites+1)/2+1)
	for up := range sectors {
		s := &sector{sites: sites, up: up, states: make([]uint32, 0, int(dimension(sites, up))), place: make([]uint32, 2<<low)}
		for high := range uint32(1) << (sites - low) {
			if rest := up - bits.OnesCount32(high); rest >= 0 && rest <= low {
				s.place[high|1<<low] = uint32(len(s.states))
				for rank, pattern := range patterns[rest] {
					s.place[pattern] = uint32(rank)
					s.states = append(s.states, high<<low|pattern)
				}
			}
		}
		sectors[up] = s
	}
	return sectors
}

func (s *sector) row(state uint32) int {
	low, high := halves(state, lowBits(s.sites))
	return int(s.place[low] + s.place[high])
}

// sz returns the total S^z.
func (s *sector) sz() float64 { return float64(s.up) - float64(s.sites)/2 }

// starts tells whether traces in the channel start from this sector. The
// transverse ones lead on to the sector with one more spin up.
func (s *sector) starts(c channel) bool {
	if c == transverse {
		return s.sz() < 0
	}
	return s.sz() <= 0
}
