package imaginary

// characters is [character] for a batch of paths, with the vector kernels.
type characters struct {
	character
	earlier []spinors
	// sums leaves out τ = β, where the traces are those of τ = 0 in the other order.
	sums []laneSums
	work backwardWork
}

// laneSums holds tr[Q σ^a P σ^b] for the ladder operators: real parts, then imaginary ones.
type laneSums [ladders][ladders][2]quad

// backwardWork is what the kernel needs on its way from β to 0.
type backwardWork struct {
	// later is Q, with the factor of the term in f′.
	later spinors
	// whole is tr[Q P σ^b] f″/f′. After it the kernel keeps tr[P Q σ^a].
	whole, _ [ladders]element
}

func newCharacters(count int) *characters {
	c := &characters{earlier: make([]spinors, count+1), sums: make([]laneSums, count)}
	c.earlier[0] = spinors{0: ones, 3: ones}
	return c
}

func (c *characters) start(Symmetry) { clear(c.sums) }

func (c *characters) add(b *batch) {
	forward(b.slices, c.earlier)
	for i := range lanes {
		u := c.earlier[len(b.slices)].lane(i)
		_, df, ddf := c.polynomial(u.a+u.d, b.det[i])
		factor := scaled(b.weight[i], df)
		c.work.later.setLane(i, &spinor{a: factor, d: factor})
		if c.twoS > 1 {
			ratio := ddf / df
			for op, trace := range u.ladder() {
				c.work.whole[op].setLane(i, ratio*trace)
			}
		}
	}
	backward(&c.work, c.twoS > 1, b.slices, c.earlier, c.sums)
}

func (c *characters) finish(sums Series) {
	half := [ladders]float64{raising: 1, lowering: 1, diagonal: 0.5} // s^z = σ^z/2
	for l := range c.sums {
		var traces ladderTraces
		for a := range ladders {
			for b, sum := range &c.sums[l][a] {
				traces[a][b] = scaled(half[a]*half[b], complex(total(sum[0]), total(sum[1])))
			}
		}
		traces.addTo(&sums[l])
	}
	sums[len(c.sums)] = sums[0].T()
}

// forwardGo fills earlier with the products of the slices before each time.
func forwardGo(slices, earlier []spinors) {
	for i := range lanes {
		p := unitSpinor
		for l := range slices {
			u := slices[l].lane(i)
			p.setProduct(&u, &p)
			earlier[l+1].setLane(i, &p)
		}
	}
}

// backwardGo adds the traces to the sums, with the term in f″ if curved.
func backwardGo(work *backwardWork, curved bool, slices, earlier []spinors, sums []laneSums) {
	for i := range lanes {
		q := work.later.lane(i)
		for l := len(slices) - 1; l >= 0; l-- {
			u, p := slices[l].lane(i), earlier[l].lane(i)
			q.setProduct(&q, &u)
			traces := ladderTraces{
				raising:  {q.c * p.c, q.a * p.d, q.a*p.c - q.c*p.d},
				lowering: {q.d * p.a, q.b * p.b, q.b*p.a - q.d*p.b},
				diagonal: {q.c*p.a - q.d*p.c, q.a*p.b - q.b*p.d, q.a*p.a - q.b*p.c - q.c*p.b + q.d*p.d},
			}
			if curved {
				u.setProduct(&p, &q)
				for a, shifted := range u.ladder() {
					for b := range ladders {
						traces[a][b] += shifted * work.whole[b].lane(i)
					}
				}
			}
			for a := range ladders {
				for b, trace := range &traces[a] {
					sums[l][a][b][0][i%width] += real(trace)
					sums[l][a][b][1][i%width] += imag(trace)
				}
			}
		}
	}
}
