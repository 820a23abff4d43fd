package maxent

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// finestError, relative to g(0), keeps rounding out of χ².
	finestError = 1e-9
	// exactError, relative to g(0), is the first guess for a curve without errors.
	exactError = 1e-8
	// unseenShare of the largest error is allowed for in every direction, for
	// the small systematic errors that no replica shows.
	unseenShare = 0.01
)

var errNoSVD = errors.New("the curve's covariance could not be diagonalized: pass the curve without its Modes")

// noise is a covariance of the form diagonal + Σ mode·modeᵀ. It is never built
// as a matrix, so its cost is linear in the number of points.
type noise struct {
	own        []float64   // standard error of each point's independent part
	directions [][]float64 // orthonormal, of the modes divided by own
	shrink     []float64   // what whitening takes off each direction
}

// newNoise returns the data's covariance, made regular, with the independent
// error extra added to each point.
func newNoise(d data, extra float64) (noise, error) {
	n := noise{own: make([]float64, len(d.err))}
	floor, err := d.errorFloor()
	if err != nil {
		return noise{}, err
	}
	for k, err := range d.err {
		own := math.Sqrt(max(err*err-d.sharedVariance(k), 0))
		n.own[k] = math.Hypot(max(own, floor, finestError), extra)
	}
	if len(d.modes) == 0 {
		return n, nil
	}
	scaled := mat.NewDense(len(n.own), len(d.modes), nil)
	for m, mode := range d.modes {
		scaled.SetCol(m, floats.DivTo(make([]float64, len(mode)), mode, n.own))
	}
	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThinU) {
		return noise{}, errNoSVD
	}
	var u mat.Dense
	svd.UTo(&u)
	for m, size := range svd.Values(nil) {
		n.directions = append(n.directions, mat.Col(nil, m, &u))
		n.shrink = append(n.shrink, 1-1/math.Hypot(1, size))
	}
	return n, nil
}

// errorFloor returns the least independent error of a point.
//
// A few replicas give a singular covariance, which would call all other
// directions exact. The smaller half of its eigenvalues is too low, too. So
// every direction gets at least the eigenvalue halfway down the list.
func (d *data) errorFloor() (float64, error) {
	if !d.hasErrors() {
		return exactError, nil
	}
	smallest, correlated := math.Inf(1), false
	for k, err := range d.err {
		if own := err*err - d.sharedVariance(k); own > 1e-6*err*err {
			smallest = min(smallest, math.Sqrt(own))
		} else if err > 0 {
			correlated = true
		}
	}
	if !correlated {
		return smallest, nil
	}
	floor := unseenShare * floats.Max(d.err)
	if len(d.modes) >= len(d.err) {
		return floor, nil
	}
	modes := mat.NewDense(len(d.modes), len(d.err), nil)
	for m, mode := range d.modes {
		modes.SetRow(m, mode)
	}
	var svd mat.SVD
	if !svd.Factorize(modes, mat.SVDNone) {
		return 0, errNoSVD
	}
	// Noise without any correlation has large eigenvalues only because the
	// replicas are few: no direction needs more than a point's whole error.
	return max(floor, min(svd.Values(nil)[(len(d.modes)-1)/2], floats.Max(d.err))), nil
}

// whiten turns a deviation from the data into independent components of unit
// variance, in place. The sum of their squares is χ².
func (n noise) whiten(deviation []float64) {
	floats.Div(deviation, n.own)
	for m, direction := range n.directions {
		floats.AddScaled(deviation, -n.shrink[m]*floats.Dot(direction, deviation), direction)
	}
}
