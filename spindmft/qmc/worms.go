package qmc

import (
	"context"
	"math/bits"
)

// wormEffort is the number of worm steps in a sweep, for each site and proposed
// vertex. The worms' g^xx is the noisiest measurement, so they get most of the time.
const wormEffort = 3

// wormsPerSweep returns how many worms of this mean length fill a sweep.
func (s *system) wormsPerSweep(length float64) int {
	return 1 + int(wormEffort*(float64(s.sites)+s.candidates)/length)
}

// runWorms sends worms through the vertices and adds their measurement of
// ⟨S^∓(τ) S^±(0)⟩ to the sample. It returns the transverse structure factor.
//
// The number of worms must not depend on their lengths, or short ones would be
// favoured. While it is not known, count is 0, and the sample must be discarded.
func (w *sweeper) runWorms(ctx context.Context, count int, s sample) float64 {
	steps, crossings := 0, 0
	launch := func(site int32, weight float64) int {
		length, crossed := w.worm(ctx, site, weight, s)
		steps += length
		return crossed
	}
	offset, _ := bits.Mul64(w.random.Uint64(), uint64(w.sites))
	if count == 0 {
		for ; steps < w.wormsPerSweep(1) && ctx.Err() == nil; count++ {
			site, _ := bits.Mul64(w.random.Uint64(), uint64(w.sites))
			launch(int32(site), 0)
		}
	} else {
		// Each worm passes a given τ twice as often as the correlation says.
		weight, stride := 0.5/float64(count), float64(w.sites)/float64(count)
		for i := 0; i < count && ctx.Err() == nil; i++ {
			// Evenly spaced tails find the last worm's vertices in the cache.
			site := int32(offset) + int32(float64(i)*stride)
			site -= int32(w.sites) * bit(site >= int32(w.sites))
			if w.measured == allSites {
				crossings += launch(site, weight)
			} else {
				crossings += launch(site, 0)
				launch(w.measured, weight)
			}
		}
	}
	w.Worms, w.WormSteps, w.Steps = w.Worms+count, w.WormSteps+steps, w.Steps+steps
	return (1 + float64(crossings)/float64(count)) / 4
}

// worm cuts a site's world line at a random time, and moves one end, the head,
// flipping spins as it goes, until it meets the tail again. It records the times
// that the head spends on the tail's site. It returns its steps, and how often
// it crossed the tail's time on other sites.
func (w *sweeper) worm(ctx context.Context, site int32, weight float64, s sample) (steps, crossings int) {
	if w.top[site] == none {
		if w.isolated[site] {
			*s.free += 2 * weight
		} else {
			w.spins[site] ^= 1
			s.transverse[0] += weight
		}
		return 1, 0
	}
	word := w.random.Uint64()
	tail, upward := uint32(word>>32), word&1 == 0
	below, steps := w.legBelow(site, tail)
	vertices, classes, intervals := w.vertices, w.classes, uint64(w.points-1)
	above := vertices[below>>2].link[below&3]
	spin := vertices[below>>2].tag.spin(below)

	// τ runs from the end that lowers a spin 1 to the end that raises it again:
	// from tail to head, or, mirrored, from head to tail.
	var mirror uint32
	edge := [4]float64{0, 0, -weight, weight} // [2·(on the tail's site) + upper leg]
	closesAtZero := above
	if upward != (spin == 1) {
		mirror, edge[2], edge[3], closesAtZero = ^mirror, weight, -weight, below
	}
	leg := below
	if upward {
		leg = above
	}
	var crossed int32
	var last int64 // orders the vertices by their time after the tail
	for first := true; ; first = false {
		v, entrance := &vertices[leg>>2], leg&3
		turns := &classes[v.tag.class()].turns[stateIndex[v.tag.spins()]][entrance]
		luck := uniform(w.random.Uint64())
		exit := (entrance ^ (bit(luck >= turns[0]) + bit(luck >= turns[1]) + bit(luck >= turns[2]))) & 3
		v.tag ^= 1<<entrance ^ 1<<exit

		elapsed := v.time - tail - 1
		s.transverse[pointAfter(elapsed^mirror, intervals)] += edge[(2*bit(v.site[entrance&1] == site)+entrance>>1)&3] +
			edge[(2*bit(v.site[exit&1] == site)+exit>>1)&3]
		order := int64(elapsed)<<24 | int64(leg>>2)
		crossed += bit(!first) & bit((order-last)*int64(1-entrance&2) <= 0)
		last = order

		steps++
		if leg = leg&^3 | exit; leg == below || leg == above {
			break
		}
		leg = v.link[exit]
		if steps%(1<<20) == 0 && ctx.Err() != nil {
			break
		}
	}
	s.transverse[0] += weight * float64(spin+bit(leg == closesAtZero))
	return steps, int(crossed)
}

// legBelow returns the leg at the lower end of a site's segment at some time,
// and the number of steps that it took to find it.
func (w *sweeper) legBelow(site int32, time uint32) (leg int32, steps int) {
	top := w.top[site]
	for leg = top; w.vertices[leg>>2].time > time; {
		steps++
		if leg = w.vertices[leg>>2].link[leg&1]; leg == top {
			break
		}
	}
	return leg, steps
}

// openFieldVertices lets loops pass straight through the vertices that stand for
// the field. Those that remain are distributed as if only the exchange had
// placed them, and the loops take the field into their weights instead.
func (w *sweeper) openFieldVertices() {
	for i := range w.vertices {
		t := w.vertices[i].tag
		open := bit(uniform(w.random.Uint64()) >= w.classes[t.class()].joins[stateIndex[t.spins()]])
		w.vertices[i].tag = t ^ newTag(0, open*(t.turn()^turnStraight))
	}
}
