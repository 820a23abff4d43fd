package imaginary

import (
	"errors"
	"math"
)

// levels is how many time steps each path is traced with: Δτ, 2Δτ and 4Δτ.
const levels = 3

// ErrWeight says that the paths' weights cancelled or left the range of a float64.
var ErrWeight = errors.New("the paths' weights have no positive, finite sum: lower beta or the fields")

// normalize turns weighted sums of traces, which lack a factor exp(logScale), into G and LogZ.
func normalize(sums Series, casimir float64, symmetry Symmetry, logScale float64) (Moments, error) {
	last := sums.Slices()
	partition := (sums[0].Trace() + sums[last].Trace()) / (2 * casimir)
	m := Moments{G: make(Series, len(sums)), LogZ: logScale + math.Log(partition)}
	size := m.LogZ
	for l := range last/2 + 1 {
		g := symmetry.Project(sums[l].Plus(1, sums[last-l].T())).Scale(0.5 / partition)
		m.G[l], m.G[last-l], size = g, g.T(), size+g.Dot(g)
	}
	if math.IsNaN(size) || math.IsInf(size, 0) {
		return Moments{}, ErrWeight
	}
	return m, nil
}

// extrapolate takes the time step of G and LogZ to zero, and adds the moments that follow.
func extrapolate(p Problem, at [levels]Moments) Estimate {
	// The error is a series in Δτ², but the jump of a complex covariance adds Δτ³.
	nextOrder := 16.0
	if p.complexField() {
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
	return e
}

// richardson removes the error term that is ratio times larger in coarse than in
// fine. It compares the two at every stride-th point of coarse, and interpolates
// only their small difference.
func richardson(fine, coarse Moments, ratio float64, stride int) Moments {
	difference := make(Series, coarse.G.Slices()/stride+1)
	for l := range difference {
		difference[l] = fine.G[2*stride*l].Plus(-1, coarse.G[stride*l]).Scale(1 / (ratio - 1))
	}
	g := difference.Resample(fine.G.Slices())
	for l := range g {
		g[l].Add(1, &fine.G[l])
	}
	return Moments{G: g, LogZ: fine.LogZ + (fine.LogZ-coarse.LogZ)/(ratio-1)}
}
