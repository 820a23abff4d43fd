package onsite

import (
	"errors"
	"math"

	"github.com/spindmft/lab/spindmft/internal/tensor"
)

// levels is how many time steps each path is traced with: Δτ, 2Δτ and 4Δτ. The
// coarser ones take every second and fourth value of the same path, which has
// just the covariance of their own grid.
const levels = 3

// ErrWeight says that the paths' weights cancelled or left the range of a float64.
var ErrWeight = errors.New("the paths' weights have no positive, finite sum")

// traceSums are weighted sums of the traces over paths, for each level.
type traceSums [levels]Series

func newTraceSums(slices int) (sums traceSums) {
	for level := range sums {
		sums[level] = make(Series, slices>>level+1)
	}
	return sums
}

// estimate normalizes the sums, which lack a factor exp(logScale), and takes the
// time step to zero.
func (sums traceSums) estimate(p Problem, symmetry Symmetry, logScale float64) (Estimate, error) {
	var at [levels]Moments
	for level, sum := range sums {
		last := sum.Slices()
		partition := (sum[0].Trace() + sum[last].Trace()) / (2 * p.Casimir())
		at[level] = Moments{G: make(Series, len(sum)), LogZ: logScale + math.Log(partition)}
		size := at[level].LogZ
		for l := range sum {
			g := symmetry.Project(sum[l].Plus(1, sum[last-l].T())).Scale(0.5 / partition)
			at[level].G[l], size = g, size+g.Dot(g)
		}
		if math.IsNaN(size) || math.IsInf(size, 0) {
			return Estimate{}, ErrWeight
		}
	}
	// The error is a series in Δτ², but the jump of a complex covariance adds Δτ³.
	nextOrder := 16.0
	if p.Complex && p.Covariance[0].Dual() != (tensor.Vec{}) {
		nextOrder = 8
	}
	fine, coarse := richardson(at[0], at[1], 4, 1), richardson(at[1], at[2], 4, 1)
	// Only at the coarsest level's points are both free of interpolation.
	e := Estimate{Best: richardson(fine, coarse, nextOrder, 2), Rough: fine}
	for _, m := range []*Moments{&e.Best, &e.Rough} {
		m.M = m.G[0].Dual() // [S^x, S^y] = i S^z
		m.Q = m.M.Outer(m.M)
		chi := m.G.Mean().Plus(-1, m.Q).Scale(p.Beta)
		m.ChiSquared = chi.Mul(chi)
	}
	return e, nil
}

// richardson removes the error term that is ratio times larger in coarse than in
// fine. It compares the two at every stride-th point of coarse, and interpolates
// only their small difference.
func richardson(fine, coarse Moments, ratio float64, stride int) Moments {
	difference := make(Series, coarse.G.Slices()/stride+1)
	for l := range difference {
		difference[l] = fine.G[2*stride*l].Plus(-1, coarse.G[stride*l])
	}
	g := difference.Resample(fine.G.Slices())
	for l := range g {
		g[l] = fine.G[l].Plus(1/(ratio-1), g[l])
	}
	return Moments{G: g, LogZ: fine.LogZ + (fine.LogZ-coarse.LogZ)/(ratio-1)}
}
