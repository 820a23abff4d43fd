package qmc

// mark is twice the number of a segment's loop, plus the segment's spin.
type mark = int32

// loops is the world lines' decomposition into loops, each free to flip.
type loops struct {
	// start[site] marks the site's segment at τ = 0.
	start []mark
	// winding is each loop's 2 S^z along the field, and staggered its 2 Σ ε S^z.
	winding, staggered []int32
	// polarization[mark] is the mean of 2·spin − 1 over the loop's two states.
	polarization []float64
	// laps[leg] counts how often a ferromagnet's loop passed τ = 0 on its way to the leg.
	laps  []int32
	flips []uint8
	// origin[site] and originLaps[site] are the site's mark and laps at the
	// origin of time of a measurement.
	origin     []mark
	originLaps []int32
}

func newLoops(s *system) loops {
	return loops{start: make([]mark, s.sites), origin: make([]mark, s.sites), originLaps: make([]int32, s.sites)}
}

// mark returns the mark of a leg, once the loops are traced.
func (v *vertex) mark(leg int32) mark { return ^v.link[leg&3] }

// traceLoops follows every loop, and replaces the link on each leg by the
// complement of the leg's mark. It returns false if it was stopped.
func (w *sweeper) traceLoops() bool {
	vertices, l := w.vertices, &w.loops
	countLaps := w.ferroInField()
	if countLaps {
		l.laps = resized(l.laps, 4*len(vertices))
	}
	var count int32
	for i := range 2 * int32(len(vertices)) {
		first := i>>1<<2 | 2 | i&1 // the upper legs
		if vertices[first>>2].link[first&3] < 0 {
			continue
		}
		var laps int32
		v, leg := &vertices[first>>2], first
		for {
			if w.stopped.Load() {
				return false
			}
			next := v.link[leg&3]
			marked := ^(2*count + v.tag.spin(leg))
			v.link[leg&3] = marked
			v = &vertices[next>>2]
			v.link[next&3] = marked
			if countLaps {
				l.laps[leg] = laps
				laps += bit(v.time < vertices[leg>>2].time) | bit(next>>2 == leg>>2)
				l.laps[next] = laps
			}
			if leg = next ^ v.tag.turn(); leg == first {
				break
			}
		}
		count++
	}
	for site, leg := range w.top {
		if leg == none {
			l.start[site] = 2*count + mark(w.spins[site])
			count++
		} else {
			l.start[site] = vertices[leg>>2].mark(leg)
		}
	}
	w.weighLoops(int(count))
	return true
}

// weighLoops finds how strongly the field holds each loop.
func (w *sweeper) weighLoops(count int) {
	l := &w.loops
	l.winding, l.staggered = zeroed(l.winding, count), zeroed(l.staggered, count)
	for site, m := range l.start {
		sign := 2*(m&1) - 1
		l.winding[m>>1] += sign
		l.staggered[m>>1] += sign * int32(w.stagger[site])
	}
	l.polarization = zeroed(l.polarization, 2*count)
	if w.field == 0 {
		return
	}
	for i, winding := range l.winding {
		sign := 1 - 2*bit(winding < 0)
		reversed := w.boltzmann[sign*winding]
		stays := float64(sign) * (1 - reversed) / (1 + reversed)
		l.polarization[2*i], l.polarization[2*i+1] = -stays, stays
	}
}

// flipLoops draws each loop's state from its heat bath, and keeps the spins and
// kinks that result.
func (w *sweeper) flipLoops() {
	l := &w.loops
	flips := zeroed(l.flips, len(l.winding))
	for i := range flips {
		luck := float64(int64(w.random.Uint64())) / (1 << 63) // from −1 to 1
		flips[i] = uint8(bit(luck > l.polarization[2*i+1]))
	}
	l.flips = flips
	for site, m := range l.start {
		w.spins[site] = uint8(m&1) ^ flips[m>>1]
	}
	// Every vertex is written and only kinks are kept, to avoid a random branch.
	kinks, n := w.events, 0
	for _, place := range w.places {
		v := &w.vertices[place]
		// Legs 0 and 2 lie on the first site. At a kink the second has the opposite spins.
		below, above := v.mark(0), v.mark(2)
		spin := tag(below&1) ^ tag(flips[below>>1])
		kink := &kinks[n]
		kink.site, kink.time, kink.tag = v.site, v.time, v.tag.withSpins(0b0110^15*spin)
		n += int(spin ^ tag(above&1) ^ tag(flips[above>>1]))
	}
	w.kinks = append(w.kinks[:0], kinks[:n]...)
}
