package maxent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// solution maximizes αS − χ²/2 over spectra that obey the sum rule.
//
// The maximum has the form p_j ∝ default_j · exp(Σ_k u_k misfit[k][j]), where
// the few multipliers u minimize the convex function log Z(u) + α|u|²/2, with Z
// the sum that normalizes p.
type solution struct {
	alpha       float64
	multipliers []float64
	// logWeights are updated step by step: summed from large multipliers they
	// would lose their digits.
	logWeights, weights []float64
	chi2                float64
	// measured is the number of directions that the data fix, not the default model.
	measured float64
}

// newton holds the workspace of Newton's method for one problem.
type newton struct {
	problem
	rows                     [][]float64
	factor                   blas64.Triangular // Hessian = factorᵀ·factor
	residual, gradient, step []float64
	change, trial            []float64
}

func newNewton(p problem, frequencies int) *newton {
	rank := len(p.misfit)
	n := &newton{
		problem:  p,
		factor:   blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: rank, Stride: max(rank, 1), Data: make([]float64, rank*rank)},
		residual: make([]float64, rank), gradient: make([]float64, rank), step: make([]float64, rank),
		change: make([]float64, frequencies), trial: make([]float64, frequencies),
	}
	for range rank {
		n.rows = append(n.rows, make([]float64, frequencies+rank))
	}
	return n
}

// solve finds the solution at alpha from a nearby one. If it reports failure,
// it returns how far it got.
func (n *newton) solve(start solution, alpha float64) (s solution, ok bool) {
	const maxSteps = 200
	s = solution{
		alpha: alpha, multipliers: slices.Clone(start.multipliers),
		logWeights: slices.Clone(start.logWeights), weights: slices.Clone(start.weights),
	}
	for range maxSteps {
		for k, row := range n.misfit {
			n.residual[k] = floats.Dot(row, s.weights)
			n.gradient[k] = n.residual[k] + alpha*s.multipliers[k]
		}
		reachable := floats.Dot(n.residual, n.residual)
		s.chi2 = n.unreachable + reachable
		n.factorHessian(s)
		if floats.Norm(n.gradient, 2) <= 1e-4*(1+math.Sqrt(reachable)) {
			s.measured = n.measured(alpha)
			return s, true
		}
		floats.ScaleTo(n.step, -1, n.gradient)
		n.divide(blas.Trans, n.step)
		n.divide(blas.NoTrans, n.step)
		if !n.advance(&s) {
			break
		}
	}
	return s, false
}

// factorHessian factors α + the covariance of the misfit rows under the
// spectrum. It orthogonalizes the rows, since with errors of 1e-7 the Hessian
// itself spans more digits than a float64 has.
func (n *newton) factorHessian(s solution) {
	roots := n.trial
	for j, w := range s.weights {
		roots[j] = math.Sqrt(w)
	}
	for k, row := range n.rows {
		for j, root := range roots {
			row[j] = root * (n.misfit[k][j] - n.residual[k])
		}
		clear(row[len(roots):])
		row[len(roots)+k] = math.Sqrt(s.alpha)
		for l, earlier := range n.rows[:k] {
			n.factor.Data[l*n.factor.Stride+k] = projectOut(row, earlier)
		}
		norm := math.Sqrt(floats.Dot(row, row))
		n.factor.Data[k*n.factor.Stride+k] = norm
		floats.Scale(1/norm, row)
	}
}

// divide multiplies v by the inverse of the factor or of its transpose.
func (n *newton) divide(transpose blas.Transpose, v []float64) {
	blas64.Trsv(transpose, n.factor, blas64.Vector{N: len(v), Inc: 1, Data: v})
}

// measured returns Σ λ/(α + λ) over the eigenvalues λ of that covariance.
func (n *newton) measured(alpha float64) float64 {
	count := float64(len(n.step))
	for k := range n.step {
		clear(n.step)
		n.step[k] = 1
		n.divide(blas.Trans, n.step)
		count -= alpha * floats.Dot(n.step, n.step)
	}
	return count
}

// advance takes as much of the Newton step as lowers the convex function.
func (n *newton) advance(s *solution) bool {
	const (
		rounding = 1e-13
		// Weights below e^vanishing count as 0: subnormal numbers are slow.
		vanishing = -200
	)
	clear(n.change)
	for k, row := range n.misfit {
		floats.AddScaled(n.change, n.step[k], row)
	}
	slope := floats.Dot(n.gradient, n.step)
	along, square := floats.Dot(s.multipliers, n.step), floats.Dot(n.step, n.step)
	for length := 1.0; length > 1e-12; length /= 2 {
		floats.AddScaledTo(n.trial, s.logWeights, length, n.change)
		top, sum := floats.Max(n.trial), 0.0
		for j, l := range n.trial {
			if n.trial[j] = 0; l-top > vanishing {
				n.trial[j] = math.Exp(l - top)
				sum += n.trial[j]
			}
		}
		logZ := top + math.Log(sum)
		if logZ+s.alpha*length*(along+length*square/2) <= 0.1*length*slope+rounding*(1+math.Abs(s.alpha*along)) {
			floats.AddScaled(s.multipliers, length, n.step)
			floats.AddScaled(s.logWeights, length, n.change)
			floats.AddConst(-logZ, s.logWeights)
			floats.ScaleTo(s.weights, 1/sum, n.trial)
			return true
		}
	}
	return false
}
