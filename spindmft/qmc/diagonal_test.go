package qmc

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spindmft/lab/spindmft/lattice"
)

// truth is a small model's solution by dense diagonalization, written straight
// from the definitions so that it shares nothing with the sampler.
type truth struct {
	m, energy, structureZZ, structureXX float64
	gxx, imGxy, gzz                     []float64
}

// spinOperators returns S^x, i S^y and S^z of one site, which are all real.
func spinOperators(sites, site int) (x, iy, z *mat.Dense) {
	n := 1 << sites
	x, iy, z = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for state := range n {
		sz := float64(state>>site&1) - 0.5
		x.Set(state^1<<site, state, 0.5)
		iy.Set(state^1<<site, state, -sz)
		z.Set(state, state, sz)
	}
	return x, iy, z
}

func diagonalize(model lattice.Model, stagger []int8, measured *int, tau []float64) truth {
	sites := model.Graph.Sites
	n := 1 << sites
	h := mat.NewSymDense(n, nil)
	for state := range n {
		sz := func(site int) float64 { return float64(state>>site&1) - 0.5 }
		diagonal := 0.0
		for site := range sites {
			diagonal += model.B * sz(site)
		}
		for _, b := range model.Graph.Bonds {
			diagonal += b.Coupling * sz(b.I) * sz(b.J)
			if sz(b.I) != sz(b.J) {
				h.SetSym(state, state^1<<b.I^1<<b.J, b.Coupling/2)
			}
		}
		h.SetSym(state, state, diagonal)
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(h, true)
	eigen.VectorsTo(&vectors)
	levels := eigen.Values(nil)
	decay := func(tau float64) *mat.VecDense {
		weights := mat.NewVecDense(n, nil)
		for k, level := range levels {
			weights.SetVec(k, math.Exp(-tau*(level-levels[0])))
		}
		return weights
	}
	weights := decay(model.Beta)
	weights.ScaleVec(1/mat.Sum(weights), weights)
	correlate := func(a, b *mat.Dense, tau float64) float64 {
		var product mat.Dense
		product.MulElem(a, b.T())
		return mat.Inner(decay(model.Beta-tau), &product, decay(tau)) / mat.Sum(decay(model.Beta))
	}

	t := truth{gxx: make([]float64, len(tau)), imGxy: make([]float64, len(tau)), gzz: make([]float64, len(tau))}
	t.energy = mat.Dot(weights, mat.NewVecDense(n, levels)) / float64(sites)
	orderX, orderZ := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for site := range sites {
		x, iy, z := spinOperators(sites, site)
		for _, operator := range []*mat.Dense{x, iy, z} {
			operator.Product(vectors.T(), mat.DenseCopyOf(operator), &vectors)
		}
		add := (*mat.Dense).Add
		if stagger[site] < 0 {
			add = (*mat.Dense).Sub
		}
		add(orderX, orderX, x)
		add(orderZ, orderZ, z)
		share := 1 / float64(sites)
		if measured != nil {
			share = float64(bit(site == *measured))
		}
		for k := range n {
			t.m += share * weights.AtVec(k) * z.At(k, k)
		}
		for i := range tau {
			t.gxx[i] += share * correlate(x, x, tau[i])
			t.imGxy[i] -= share * correlate(x, iy, tau[i])
			t.gzz[i] += share * correlate(z, z, tau[i])
		}
	}
	t.structureXX = correlate(orderX, orderX, 0) / float64(sites)
	t.structureZZ = correlate(orderZ, orderZ, 0) / float64(sites)
	return t
}
