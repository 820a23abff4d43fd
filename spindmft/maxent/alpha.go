package maxent

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// rungsPerDecade is how densely α is scanned.
const rungsPerDecade = 3

// scan holds the solutions for one default model, from an α so large that they
// equal it down to one so small that χ² can fall no further.
type scan struct {
	newton     *newton
	logDefault []float64
	rungs      []solution
}

func newScan(ctx context.Context, p problem, logDefault []float64) (scan, error) {
	s := scan{newton: newNewton(p, len(logDefault)), logDefault: logDefault}
	last := solution{multipliers: make([]float64, len(p.misfit)), logWeights: logDefault, weights: exponentials(logDefault)}
	largest := 1.0
	for _, row := range p.misfit {
		for j, w := range last.weights {
			largest += w * row[j] * row[j]
		}
	}
	for rung := rungsPerDecade * math.Ceil(math.Log10(largest)+2); ; rung-- {
		if err := ctx.Err(); err != nil {
			return s, err
		}
		next, ok := s.newton.solve(last, math.Pow(10, rung/rungsPerDecade))
		if !ok && len(s.rungs) > 0 {
			return s, nil
		}
		s.rungs, last = append(s.rungs, next), next
		// χ² lies within 2α|S| of its least value, and |S| is of order 1.
		if next.alpha < 0.01*s.excess() {
			return s, nil
		}
	}
}

// closest returns the solution with the least χ².
func (s scan) closest() solution { return s.rungs[len(s.rungs)-1] }

// excess is the factor by which the least χ² exceeds the number of points, or 1.
func (s scan) excess() float64 { return max(1, s.closest().chi2/float64(s.newton.points)) }

// entropy returns S = −Σ p log(p/default).
func (s scan) entropy(of solution) float64 {
	return floats.Dot(of.weights, s.logDefault) - floats.Dot(of.weights, of.logWeights)
}

// choose returns the solution at the α that the rule picks.
func (s scan) choose(rule Rule) solution {
	position := s.kink()
	if rule == Classic {
		position = s.classic()
	}
	above := s.rungs[int(position)]
	chosen, ok := s.newton.solve(above, s.rungs[0].alpha*math.Pow(10, -position/rungsPerDecade))
	if !ok {
		return above
	}
	return chosen
}

// kink returns the rung, with a fraction, of the last bend of log χ² against log α.
//
// Precise data give a staircase, one step for each moment of the spectrum, so
// only bends near the plateau count. The plateau is set to the χ² of pure
// noise: smooth errors can be fitted away and would leave none, and thousands
// of points would hide a real misfit in theirs.
func (s scan) kink() float64 {
	plateau := s.excess() * min(max(float64(s.newton.points), 15), 30)
	height := make([]float64, len(s.rungs))
	for i, rung := range s.rungs {
		height[i] = math.Log10(1 + max(rung.chi2-s.closest().chi2, 0)/plateau)
	}
	curvature := make([]float64, len(height))
	best := 0
	for i := 1; i+1 < len(height); i++ {
		slope := (height[i-1] - height[i+1]) * rungsPerDecade / 2
		bend := (height[i-1] - 2*height[i] + height[i+1]) * rungsPerDecade * rungsPerDecade
		curvature[i] = bend / math.Pow(1+slope*slope, 1.5)
		if height[best] > math.Log10(2) || curvature[i] > curvature[best] {
			best = i
		}
	}
	// The default model fits as it is: any bend would be one into the noise.
	if height[0] < math.Log10(1.5) {
		return 0
	}
	if best == 0 {
		return float64(len(height) - 1)
	}
	before, at, after := curvature[best-1], curvature[best], curvature[best+1]
	if at <= before || at <= after {
		return float64(best)
	}
	return float64(best) + (after-before)/(2*(2*at-before-after))
}

// classic returns the rung, with a fraction, of the most probable α. There −2αS
// falls to the number of measured directions. It may do so more than once, so
// their difference is summed up to the logarithm of the probability.
func (s scan) classic() float64 {
	surplus := func(i int) float64 { return -2*s.rungs[i].alpha*s.entropy(s.rungs[i]) - s.rungs[i].measured }
	var best, highest, logProbability float64
	for i := 1; i < len(s.rungs); i++ {
		before, after := surplus(i-1), surplus(i)
		position, height := float64(i), logProbability+(before+after)/2
		if before > 0 && after < 0 {
			fraction := before / (before - after)
			position, height = float64(i-1)+fraction, logProbability+before*fraction/2
		}
		if height > highest {
			best, highest = position, height
		}
		logProbability += (before + after) / 2
	}
	return best
}
