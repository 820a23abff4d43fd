package stats

// Correlations are one spin's magnetization and autocorrelations in imaginary
// time, g^ab(τ) = ⟨S^a(τ) S^b(0)⟩. Every solver's result embeds them.
type Correlations struct {
	// M is ⟨S^z⟩. It is negative for B > 0.
	M Value `json:"m"`
	// Tau runs from 0 to β, and is the X of the three curves.
	Tau   []float64 `json:"tau"`
	Gxx   Curve     `json:"gxx"`
	ImGxy Curve     `json:"im_gxy"`
	Gzz   Curve     `json:"gzz"`
}

// MaxErr returns the largest error of m and of any value of g: the number that
// a tolerance bounds.
func (c Correlations) MaxErr() float64 {
	return max(c.M.Err, c.Gxx.MaxErr(), c.ImGxy.MaxErr(), c.Gzz.MaxErr())
}

// Dynamics is one spin's autocorrelation in real time, ⟨S^x(t) S^x(0)⟩ with
// S(t) = e^{iHt} S e^{−iHt}.
type Dynamics struct {
	// T runs from 0 to the largest time, and is the X of the two curves.
	T     []float64 `json:"t"`
	ReGxx Curve     `json:"re_gxx"`
	ImGxx Curve     `json:"im_gxx"`
}

// MaxErr returns the largest error of any value of g.
func (d Dynamics) MaxErr() float64 {
	return max(d.ReGxx.MaxErr(), d.ImGxx.MaxErr())
}
