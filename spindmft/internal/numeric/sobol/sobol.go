// Package sobol gives quasi-random normal numbers: Sobol points with a random
// digital shift, mapped through the normal quantile function.
package sobol

import (
	_ "embed"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spindmft/lab/spindmft/internal/numeric/seeds"
)

const (
	// Batch is how many points a [Stream] gives at a time.
	Batch = 8
	// MaxDimensions is the most coordinates that a point can have.
	MaxDimensions = 3 * 1024
	batchBits     = 3
)

//go:generate go run ./search
//go:embed directions.txt
var directionTable string

type generator struct {
	// first holds each coordinate of the first Batch points.
	first [][Batch]uint32
	// next[b] is what bit b of the batch number adds to each coordinate.
	next [32 - batchBits][]uint32
}

// fewestDimensions serve a small solution, which so need not wait for the whole table.
const fewestDimensions = 3 * 16

// generators holds one for each doubling of them, up to [MaxDimensions].
var generators = func() (all []func() *generator) {
	for dimensions := fewestDimensions; dimensions <= MaxDimensions; dimensions *= 2 {
		all = append(all, sync.OnceValue(func() *generator { return newGenerator(dimensions) }))
	}
	return all
}()

func generatorFor(dimensions int) *generator {
	return generators[bits.Len(uint(max(dimensions-1, 0)/fewestDimensions))]()
}

// Prepare starts to build the largest table on another core, for a caller that has other work first.
var Prepare = sync.OnceFunc(func() { go quantileTable() })

func newGenerator(dimensions int) *generator {
	g := &generator{first: make([][Batch]uint32, dimensions)}
	for b := range g.next {
		g.next[b] = make([]uint32, dimensions)
	}
	for d, m := range allDirectionNumbers(dimensions) {
		for k := range m {
			direction := m[k] << (31 - k)
			if k >= batchBits {
				g.next[k-batchBits][d] = direction
				continue
			}
			for i := range Batch {
				g.first[d][i] ^= direction * uint32(i>>k&1)
			}
		}
	}
	return g
}

func allDirectionNumbers(dimensions int) [][32]uint32 {
	// The first coordinate is van der Corput's sequence, with all m_k = 1.
	all := append(make([][32]uint32, 0, dimensions), [32]uint32(slices.Repeat([]uint32{1}, 32)))
	var row []uint32
	for line := range strings.Lines(directionTable) {
		if line[0] == '#' || len(all) == dimensions {
			continue
		}
		row = row[:0]
		for field := range strings.FieldsSeq(line) {
			n, _ := strconv.ParseUint(field, 10, 32) // the table is checked by a test
			row = append(row, uint32(n))
		}
		all = append(all, DirectionNumbers(row[0], row[1:]))
	}
	// Past the table any odd m_k keeps each coordinate stratified by itself, which is
	// all that the highest frequencies need.
	for padding := seeds.Stream(0); len(all) < dimensions; {
		var m [32]uint32
		for k := range m {
			m[k] = uint32(padding.Uint64())>>(31-k) | 1
		}
		all = append(all, m)
	}
	return all
}

// DirectionNumbers continues the initial ones by Sobol's recurrence for the primitive
// polynomial x^s + a_1 x^(s−1) + … + a_s:
//
//	m_k = m_(k−s) ⊕ 2 a_1 m_(k−1) ⊕ … ⊕ 2^s a_s m_(k−s)
func DirectionNumbers(polynomial uint32, initial []uint32) (m [32]uint32) {
	degree := copy(m[:], initial)
	for k := degree; k < len(m); k++ {
		m[k] = m[k-degree]
		for j := 1; j <= degree; j++ {
			m[k] ^= (polynomial >> (degree - j) & 1) * m[k-j] << j
		}
	}
	return m
}

// Stream walks through one randomization of the sequence. Each of its points is
// exactly normal, and any first 2^k of them are spread evenly.
type Stream struct {
	state []uint32
	batch uint
}

// Reset starts a new randomization of the given number of coordinates.
func (s *Stream) Reset(dimensions int, random *rand.PCG) {
	s.state, s.batch = s.state[:0], 0
	for range dimensions {
		s.state = append(s.state, uint32(random.Uint64()))
	}
}

// Next writes scale[d] times coordinate d of the next Batch points to out[row[d]].
// The rows must lie within out.
func (s *Stream) Next(out [][Batch]float64, row []int, scale []float64) {
	n := len(s.state)
	g := generatorFor(n)
	fillNormals(out, row[:n], scale[:n], s.state, g.first[:n])
	s.batch++
	for d, step := range g.next[bits.TrailingZeros(s.batch)][:n] { // Gray code order
		s.state[d] ^= step
	}
}
