package sobol

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func identity(n int) (rows []int, ones []float64) {
	for d := range n {
		rows, ones = append(rows, d), append(ones, 1)
	}
	return rows, ones
}

// cells returns, for each point of a stream, the coordinates mapped back to [0, 1).
func cells(dimensions, points int) [][]float64 {
	var s Stream
	s.Reset(dimensions, rand.NewPCG(1, 2))
	rows, ones := identity(dimensions)
	out := make([][Batch]float64, dimensions)
	var uniform [][]float64
	for range points / Batch {
		s.Next(out, rows, ones)
		for i := range Batch {
			u := make([]float64, dimensions)
			for d := range u {
				u[d] = math.Erfc(out[d][i]/math.Sqrt2) / 2
			}
			uniform = append(uniform, u)
		}
	}
	return uniform
}

func TestEveryCoordinateIsStratified(t *testing.T) {
	const points = 16
	uniform := cells(MaxDimensions, points)
	for d := range MaxDimensions {
		var edges int
		seen := map[int]bool{}
		for _, u := range uniform {
			seen[int(u[d]*points)] = true
			if math.Abs(u[d]*points-math.Round(u[d]*points)) < 1e-3 {
				edges++ // the table's rounding may carry a point over an edge
			}
		}
		if len(seen) < points-edges {
			t.Errorf("coordinate %d fills %d of %d cells", d, len(seen), points)
		}
	}
}

func TestFirstTwoCoordinatesFormANet(t *testing.T) {
	for _, across := range []int{1, 4, 8, 64} {
		seen := map[[2]int]bool{}
		for _, u := range cells(2, 64) {
			seen[[2]int{int(u[0] * float64(across)), int(u[1] * float64(64/across))}] = true
		}
		if len(seen) != 64 {
			t.Errorf("%d × %d boxes: %d hold a point, want all", across, 64/across, len(seen))
		}
	}
}

// The polynomial x³ + x + 1 has the recurrence m_k = 4 m_{k−2} ⊕ 8 m_{k−3} ⊕ m_{k−3}.
func TestRecurrence(t *testing.T) {
	if got := DirectionNumbers(11, []uint32{1, 3, 1})[3]; got != 12^8^1 {
		t.Errorf("m_4 = %d, want 5", got)
	}
}

func TestQuantileTable(t *testing.T) {
	variance := 0.0
	for i, p := range quantileTable() {
		width := math.Ldexp(1, i>>pieceBits-pieceBits)
		middle := width * (float64(1<<pieceBits+i%(1<<pieceBits)) + 0.5)
		value := p.offset + p.slope*middle
		if want := -mathext.NormalQuantile(middle / (1 << 33)); math.Abs(value-want) > 1e-5 {
			t.Fatalf("piece %d gives %v, want %v", i, value, want)
		}
		variance += (value*value + p.slope*p.slope*width*width/12) * width / (1 << 32)
	}
	// The tail beyond the table is left out here, which only makes the test stricter.
	if math.Abs(variance-1) > VarianceError {
		t.Errorf("the variance is off by %g", variance-1)
	}
}

func TestKernelMatchesPlainGo(t *testing.T) {
	const n = 200
	random := rand.New(rand.NewPCG(3, 4))
	rows, scale, state := random.Perm(n), make([]float64, n), make([]uint32, n)
	for d := range n {
		scale[d], state[d] = random.NormFloat64(), random.Uint32()
	}
	copy(state, []uint32{0, 1<<31 - 1, 1 << 31, 1<<32 - 1}) // the table's ends
	got, want := make([][Batch]float64, n), make([][Batch]float64, n)
	fillNormals(got, rows, scale, state, generatorFor(n).first[:n])
	fillNormalsGo(want, rows, scale, state, generatorFor(n).first[:n])
	for d := range n {
		for i := range Batch {
			if math.Abs(got[d][i]-want[d][i]) > 1e-14 {
				t.Fatalf("row %d, point %d: %v, want %v", d, i, got[d][i], want[d][i])
			}
		}
	}
}

func BenchmarkNext(b *testing.B) {
	const dimensions = 93
	var s Stream
	s.Reset(dimensions, rand.NewPCG(1, 2))
	rows, ones := identity(dimensions)
	out := make([][Batch]float64, dimensions)
	for b.Loop() {
		s.batch %= 1 << 20
		s.Next(out, rows, ones)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*dimensions*Batch), "ns/number")
}
