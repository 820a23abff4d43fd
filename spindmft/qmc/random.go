package qmc

import "math"

// generator is the SplitMix64 generator of Steele, Lea and Flood. Unlike the
// standard library's it is inlined, so the hot loops keep their registers.
type generator uint64

// Uint64 returns the next random word.
func (g *generator) Uint64() uint64 {
	*g += 0x9e3779b97f4a7c15
	z := uint64(*g)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// quickStep advances Knuth's 64-bit linear congruential generator, whose top
// bits serve a worm. Each worm seeds it afresh.
func quickStep(state uint64) uint64 { return state*6364136223846793005 + 1442695040888963407 }

// chance is a probability in units of 2⁻³¹.
type chance uint32

func newChance(p float64) chance { return chance(math.Round(p * (1 << 31))) }

// uniform turns the top bits of a random word into a number that is below a
// chance with just that probability.
func uniform(word uint64) chance { return chance(word >> 33) }

// reaches is 1 if a uniform number is at or above a chance, and 0 otherwise.
func (luck chance) reaches(threshold chance) uint32 { return uint32(threshold-1-luck) >> 31 }
