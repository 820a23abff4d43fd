package maxent

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// problem is χ² of a spectrum p in the few directions that the kernel reaches:
// χ² = unreachable + Σ_k (misfit[k]·p)².
type problem struct {
	misfit      [][]float64
	unreachable float64
	points      int
}

// negligible is a change of the whitened data, in standard errors, that no fit can notice.
const negligible = 1e-3

// newProblem whitens the kernel and compresses it by Gram-Schmidt with
// pivoting. Unlike a full SVD this stops at the kernel's small numerical rank.
func newProblem(ctx context.Context, d data, n noise, g grid) (problem, error) {
	// Column j is how a single line at ω_j differs from the one at ω = 0, and
	// rest how that one differs from the data. The sum rule does the remainder.
	rest := make([]float64, len(d.time))
	for i, value := range d.value {
		rest[i] = 1 - value
	}
	n.whiten(rest)
	columns, norms := make([][]float64, len(g.omega)), make([]float64, len(g.omega))
	for j, omega := range g.omega {
		if err := ctx.Err(); err != nil {
			return problem{}, err
		}
		columns[j] = make([]float64, len(d.time))
		for i, tau := range d.time {
			columns[j][i] = kernel(tau, omega) - 1
		}
		n.whiten(columns[j])
		norms[j] = floats.Dot(columns[j], columns[j])
	}
	p := problem{points: len(d.time)}
	for len(p.misfit) < min(len(d.time), len(g.omega)) && ctx.Err() == nil {
		pivot := floats.MaxIdx(norms)
		if norms[pivot] < negligible*negligible {
			break
		}
		direction := slices.Clone(columns[pivot])
		floats.Scale(1/math.Sqrt(norms[pivot]), direction)
		offset := projectOut(rest, direction)
		row := make([]float64, len(columns))
		for j, column := range columns {
			row[j] = offset + projectOut(column, direction)
			norms[j] = floats.Dot(column, column)
		}
		p.misfit = append(p.misfit, row)
	}
	p.unreachable = floats.Dot(rest, rest)
	return p, ctx.Err()
}

// projectOut removes from v its component along a unit vector, and returns it.
func projectOut(v, unit []float64) float64 {
	component := floats.Dot(v, unit)
	floats.AddScaled(v, -component, unit)
	return component
}

// shifted returns the problem for data moved by shift[k] in each direction.
func (p problem) shifted(shift []float64) problem {
	p.misfit = slices.Clone(p.misfit)
	for k, row := range p.misfit {
		p.misfit[k] = slices.Clone(row)
		floats.AddConst(-shift[k], p.misfit[k])
	}
	return p
}

// tolerable returns the largest χ² that noise explains.
func (p problem) tolerable() float64 {
	n := float64(p.points)
	return n + beyondDoubt*math.Sqrt(2*n)
}
