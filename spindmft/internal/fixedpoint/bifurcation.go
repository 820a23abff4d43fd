package fixedpoint

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"
)

// beyondDoubt is the number of errors that decides on which side of a bifurcation a solution lies.
const beyondDoubt = 4

// nearBifurcation returns the problem as a [Branch], if its next stage needs [deflation].
func (s *Search[X]) nearBifurcation() (Branch[X], bool) {
	branch, ok := s.problem.(Branch[X])
	return branch, ok && !s.solver.Plain && s.jacobian.growth > strongGrowth && branch.Amplitude(s.x) != 0
}

// pooledStage is the stage near a bifurcation. Left to themselves, some replicas would
// fall on either side of it, and their mean would be biased. So all stay at one state, which
// follows the mean of their steps, and the scatter of those steps gives the error.
func (s *Search[X]) pooledStage(ctx context.Context, branch Branch[X], replicas []job[X]) (solution *Solution[X], err error) {
	const (
		// The Jacobian needs only a share of a replica's samples.
		jacobianShare = 1. / 8
		// The rate before two rounds have measured it, and the fastest and slowest to believe.
		firstRate, fastest, slowest = 0.3, 0.1, 0.9
	)
	// With fewer samples the noise of the gain is skewed, and its errors have long tails.
	least := carefulPilots * s.solver.pilotSamples()
	s.samples = max(s.samples, least)
	var d deflation[X]
	last, lastLength := s.x, 0.0
	for s.rounds = 1; s.rounds <= manySlowRounds; s.rounds++ {
		if s.rounds == 1 || s.rate > firstRate {
			if err := s.layOut(ctx, s.solver.Tol); err != nil {
				return solution, err
			}
			if d, err = s.deflate(ctx, branch, max(least, jacobianShare*s.samples)); err != nil {
				return solution, err
			}
		}
		for i := range replicas {
			replicas[i].f, replicas[i].x = s.f, s.x
		}
		images, err := s.solver.evaluate(ctx, replicas, s.samples)
		if err != nil {
			return solution, err
		}
		p := d.pool(s.x, images)
		centre := s.moved(d.arrival(s.x, p.step, p.size()), s.x.Scaled(0))
		change := plus(centre, -1, last)
		if lastLength > 10*rounding {
			s.pooledRate = min(max(change.Size()/lastLength, fastest), slowest)
		}
		s.rate = cmp.Or(s.pooledRate, firstRate)
		solution = s.concludePooled(d, p, images, centre, change.Scaled(toCome(s.rate)))
		last, lastLength = centre, change.Size()
		settled := s.pooledRate != 0 && solution.Errors.Loop <= max(s.solver.Tol, solution.Errors.Sampling)/4
		if settled || solution.faded || lastLength <= 10*rounding {
			break
		}
	}
	return solution, nil
}

// pool is the steps of all replicas from one state.
type pool[X any] struct {
	steps []X
	step  X
	// square is a² after the mean step, with its sampling error. It is negative before the bifurcation.
	square, squareErr float64
}

func (d deflation[X]) pool(x X, images []Image[X]) (p pool[X]) {
	var gains []float64
	for _, image := range images {
		step := d.stepFrom(x, plus(image.Best, -1, x))
		p.steps, gains = append(p.steps, step), append(gains, d.squareGain(step))
	}
	gain, scatter := stat.MeanStdDev(gains, nil)
	p.step, p.square, p.squareErr = mean(p.steps), d.Amplitude(x)*d.Amplitude(x)+gain, scatter/math.Sqrt(Replicas)
	return p
}

// size returns that of the amplitude.
func (p pool[X]) size() float64 { return math.Sqrt(min(max(p.square, 0), 1)) }

// concludePooled returns the solution around centre, and moves the state towards it.
func (s *Search[X]) concludePooled(d deflation[X], p pool[X], images []Image[X], centre, loop X) *Solution[X] {
	x, size := s.x, p.size()
	// An error of a² moves a by 1/2a of it. Near zero the root is far from linear, so its
	// slope is that of the chord down to several errors less, and a moves by √error at most.
	linear := func(step X, typical float64) X {
		chord := size + math.Sqrt(max(size*size-beyondDoubt*typical, 0))
		return d.change(x, step, size, d.squareGain(step)/max(chord, math.Sqrt(typical), rounding))
	}
	gap, _ := gridGap(images)
	gridErr := math.Abs(d.squareGain(d.stepFrom(x, gap)))
	var states, gaps []X
	for i, image := range images {
		states = append(states, s.moved(centre, linear(plus(p.steps[i], -1, p.step), p.squareErr)))
		gaps = append(gaps, linear(d.stepFrom(x, plus(image.Rough, -1, image.Best)), max(gridErr, p.squareErr)))
	}
	grid, gapNoise := meanAndNoise(gaps)
	// The solution's own feedback has the distance 2 u a² from 1.
	s.jacobian = d.jacobian
	if d.growth < 1 {
		s.jacobian.growth = 1 - (1-d.growth)*min(max(p.square, p.squareErr)/(d.at*d.at), 1)
	}
	solution := s.newSolution(states, grid, loop)
	solution.gapNoise, solution.atBifurcation = gapNoise, p.square < beyondDoubt*p.squareErr
	// A step that overshoots zero this far leaves no doubt, even if its slope is well off.
	solution.faded = p.square+beyondDoubt*p.squareErr+gridErr+slowRate*math.Abs(d.squareGain(p.step)) < 0

	// The next round needs an amplitude to divide by.
	const leastShare, mostGain = 0.2, 0.1
	now := math.Abs(d.Amplitude(x))
	next := min(math.Sqrt(max(math.Abs(p.square), p.squareErr)), now+mostGain)
	if p.square < 0 {
		next = min(next, now)
	}
	s.x = s.moved(d.arrival(x, p.step, max(next, leastShare*now)), x.Scaled(0))
	s.solver.record(Pass[X]{solution.Mean, plus(meanImage(images), -1, x).Size(), solution.Samples})
	return solution
}

func meanImage[X Vector[X]](images []Image[X]) X {
	var best []X
	for _, image := range images {
		best = append(best, image.Best)
	}
	return mean(best)
}
