package imaginary

import "github.com/spindmft/lab/spindmft/internal/numeric/tensor"

// Moments are the averages of a [Problem].
type Moments struct {
	M tensor.Vec
	G Series
	// Q is ⟨S⟩⟨S⟩ᵀ, ChiSquared the square of the local susceptibility, and LogZ
	// the logarithm of the partition function, each averaged over the frozen field.
	Q, ChiSquared tensor.Mat
	LogZ          float64
	// Chain is set by the method [Chain].
	Chain ChainReport
}

// Add adds f times other, to G in place.
func (m Moments) Add(f float64, other Moments) Moments {
	if m.G == nil {
		m.G = other.G.Scaled(f)
	} else {
		for l := range m.G {
			m.G[l].Add(f, &other.G[l])
		}
	}
	m.M, m.LogZ, m.Chain = m.M.Plus(f, other.M), m.LogZ+f*other.LogZ, m.Chain.Plus(f, other.Chain)
	m.Q.Add(f, &other.Q)
	m.ChiSquared.Add(f, &other.ChiSquared)
	return m
}

// Scaled returns f times the moments.
func (m Moments) Scaled(f float64) Moments { return Moments{}.Add(f, m) }

// Dot is a scalar product of M and G.
func (m Moments) Dot(other Moments) float64 { return m.M.Dot(other.M) + m.G.Dot(other.G) }

// Size returns the largest magnitude in M and G.
func (m Moments) Size() float64 { return max(m.M.MaxAbs(), m.G.MaxAbs()) }

// Plus returns r + f·other, for averages over chains.
func (r ChainReport) Plus(f float64, other ChainReport) ChainReport {
	return ChainReport{r.Step + f*other.Step, r.Acceptance + f*other.Acceptance, r.Sign + f*other.Sign}
}

// Estimate holds moments extrapolated to zero time step.
type Estimate struct {
	Best Moments
	// Rough is extrapolated one order less far. Its distance from Best bounds
	// the error of the time step.
	Rough Moments
}

func (e *Estimate) add(f float64, other Estimate) {
	e.Best, e.Rough = e.Best.Add(f, other.Best), e.Rough.Add(f, other.Rough)
}
