package exact

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spindmft/lab/spindmft/lattice"
)

// reader turns the lines of a graph into readings.
type reader struct {
	*question
	spectrum spectrum
	ground   groundEnergy
	// zeroField keeps the bands that all models without a field share.
	zeroField []*band
}

// view is one model's channel, ready to be read lane by lane.
type view struct {
	*reader
	model   lattice.Model
	channel channel
	// parts are the bands of ⟨σ^z σ^z⟩, or those of ⟨S^+ S^−⟩ and of ⟨S^− S^+⟩.
	// The last is the one before it in the opposite field.
	parts [][]*band
	// place is where the reading belongs in a sample.
	place int
}

// views calls read for each reading of a sample.
func (r *reader) views(ctx context.Context, read func(view)) error {
	place := 0
	for _, m := range r.Models {
		for c := range channels {
			if !r.measures(m, c) {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			v := view{reader: r, model: m, channel: c, place: place}
			switch {
			case m.B == 0:
				if r.zeroField == nil {
					r.zeroField = bands(r.spectrum[c], 0)
				}
				v.parts = [][]*band{r.zeroField}
			case c == longitudinal:
				v.parts = [][]*band{bands(r.spectrum[c], m.Beta*m.B)}
			default:
				v.parts = [][]*band{bands(r.spectrum[c], m.Beta*m.B), bands(r.spectrum[c], -m.Beta*m.B)}
			}
			read(v)
			place += r.readingLength()
		}
	}
	return nil
}

// samples returns a sample for each lane of the spectrum.
func (q *question) samples(ctx context.Context, s spectrum, ground groundEnergy) ([][]float64, error) {
	samples := make([][]float64, s.lanes())
	for lane := range samples {
		samples[lane] = make([]float64, q.sampleLength())
	}
	err := (&reader{question: q, spectrum: s, ground: ground}).views(ctx, func(v view) {
		for lane, sample := range samples {
			v.read(sample[v.place:][:q.readingLength()], nil, lane, 1)
		}
	})
	return samples, err
}

func (s spectrum) lanes() int {
	for _, all := range s {
		if len(all) > 0 {
			return len(all[0].weights)
		}
	}
	return 0
}

// read adds a lane's reading, with the couplings multiplied by scale, to
// reading. A lane is always read at the same |scale|. To partitions, which may be
// nil, it adds every lane's estimate of the partition function at that scale.
func (v view) read(reading, partitions []float64, lane int, scale float64) {
	beta, n := v.model.Beta, v.times()
	ground := v.ground(scale, v.model.B)
	first, second := reading[atCurves:][:n], reading[atCurves+n:][:n]
	for part, bands := range v.parts {
		sign := float64(1 - 2*part)
		field := sign * v.model.B
		// gap is the Zeeman energy that a transition gives off.
		gap := field * float64(v.channel)
		for _, b := range bands {
			offset := field*b.sz - ground
			boltzmann := exponentials(b.from, -beta*scale, -beta*offset)
			for other := range partitions {
				partitions[other] += floats.Dot(boltzmann, b.total[other])
			}
			weight := floats.Dot(boltzmann, b.total[lane])
			reading[atPartition] += weight
			// A site's bonds have the energy Σ_a dg^aa/dτ at τ = 0, the field aside.
			bonds := scale * floats.Dot(boltzmann, b.lost[lane])
			switch {
			case v.channel == transverse:
				reading[atMagnetization] += sign * weight / 2
				reading[atShare] += bonds/4 + field*weight/2
			case field == 0:
				reading[atShare] += 3 * bonds / 8
			default:
				reading[atShare] += bonds / 8
			}
			for a, energy := range b.from {
				reading[atEnergy] += boltzmann[a] * (scale*energy*b.total[lane][a] + field*b.spin[lane][a]) / float64(v.sites())
			}

			if v.realTime() {
				v.addRealTime(first, second, b, lane, boltzmann, scale, gap)
				continue
			}
			g := v.imaginaryTime(b, lane, scale, offset, gap)
			floats.AddScaled(first, 0.25, g)
			if v.channel == transverse {
				floats.AddScaled(second, sign/4, g)
			}
		}
	}
}

func exponentials(energies []float64, factor, offset float64) []float64 {
	result := make([]float64, len(energies))
	for i, energy := range energies {
		result[i] = math.Exp(factor*energy + offset)
	}
	return result
}

// decays returns e^{−τ (scale E + offset)} with a row for each of n times that
// start at first and lie step apart.
func decays(energies []float64, scale, offset, first, step float64, n int) *mat.Dense {
	m := mat.NewDense(n, len(energies), nil)
	m.SetRow(0, exponentials(energies, -first*scale, -first*offset))
	ratios := exponentials(energies, -step*scale, -step*offset)
	for i := 1; i < n; i++ {
		floats.MulTo(m.RawRowView(i), m.RawRowView(i-1), ratios)
	}
	return m
}

// imaginaryTime returns Σ_ab e^{−(β−τ) E_a} weights_ab e^{−τ E_b} for τ ≤ β/2.
func (v view) imaginaryTime(b *band, lane int, scale, offset, gap float64) []float64 {
	n, step := v.times(), v.model.Beta/float64(v.Settings.Points-1)
	// The left factors run backwards in τ, so that they too only ever shrink.
	left := decays(b.from, scale, offset, v.model.Beta-float64(n-1)*step, step, n)
	right := rowProducts(decays(b.to, scale, offset-gap, 0, step, n), b.weights[lane])
	g := make([]float64, n)
	for i := range g {
		g[i] = floats.Dot(left.RawRowView(n-1-i), right.RawRowView(i))
	}
	return g
}

// rotations returns cos and sin of E t in alternate rows, for n times step apart.
func rotations(energies []float64, step float64, n int) *mat.Dense {
	m := mat.NewDense(2*n, len(energies), nil)
	turns := make([]complex128, len(energies))
	for a, energy := range energies {
		sin, cos := math.Sincos(energy * step)
		turns[a] = complex(cos, sin)
		m.Set(0, a, 1)
	}
	for i := 2; i < 2*n; i += 2 {
		cos, sin, nextCos, nextSin := m.RawRowView(i-2), m.RawRowView(i-1), m.RawRowView(i), m.RawRowView(i+1)
		for a, turn := range turns {
			z := complex(cos[a], sin[a]) * turn
			nextCos[a], nextSin[a] = real(z), imag(z)
		}
	}
	return m
}

// addRealTime adds a quarter of Σ_ab boltzmann_a weights_ab e^{it(E_a − E_b)}.
func (v view) addRealTime(re, im []float64, b *band, lane int, boltzmann []float64, scale, gap float64) {
	step := v.TMax / float64(len(re)-1)
	if b.phases[lane] == nil {
		left := rotations(b.from, math.Abs(scale)*step, len(re))
		phases := rowProducts(rotations(b.to, math.Abs(scale)*step, len(re)), b.weights[lane])
		for i := range re {
			cos, sin, x, y := left.RawRowView(2*i), left.RawRowView(2*i+1), phases.RawRowView(2*i), phases.RawRowView(2*i+1)
			for a := range x {
				x[a], y[a] = cos[a]*x[a]+sin[a]*y[a], sin[a]*x[a]-cos[a]*y[a]
			}
		}
		b.phases[lane] = phases
	}
	sums := timesVector(b.phases[lane], boltzmann)
	for i := range re {
		sin, cos := math.Sincos(gap * step * float64(i))
		g := complex(sums[2*i], math.Copysign(1, scale)*sums[2*i+1]) * complex(cos/4, sin/4)
		re[i], im[i] = re[i]+real(g), im[i]+imag(g)
	}
}
