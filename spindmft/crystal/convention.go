package crystal

import (
	"slices"
	"strings"

	"github.com/spindmft/lab/spindmft/internal/format/pattern"
	"github.com/spindmft/lab/spindmft/internal/run/check"
)

// Convention says how a source writes its Hamiltonian. It is the name of a
// program, or a formula such as "-2J S.S i<j" with these parts:
//
//	J, -J, 2J, -2J, J/2 or -J/2   the factor in front
//	S.S, e.e or sigma.sigma       spins, unit vectors e = S/S, or Pauli matrices σ = 2S
//	i<j or i!=j                   each pair once, or twice
//
// Only the factor is required. The others default to "S.S i<j", so that "J", like
// the empty Convention, is this package's own. The programs are "tb2j" and
// "uppasd", which are "-J e.e i!=j", and "vampire", which is "-J e.e i<j".
type Convention string

var programConventions = map[string]string{"": "J", "tb2j": "-J e.e i!=j", "uppasd": "-J e.e i!=j", "vampire": "-J e.e i<j"}

var (
	conventionSpellings = strings.NewReplacer(" ", "", "−", "-", "·", ".", "*", ".", "≠", "!=", "σ", "sigma")
	conventionFormula   = pattern.Lazy(`^([+-]?)(j|2j|j/2)(s\.s|e\.e|sigma\.sigma)?(i<j|i!=j)?$`)
)

// Factor returns the number that turns the source's J between two spins of these
// lengths into this package's.
func (v Convention) Factor(spinI, spinJ float64) (float64, error) {
	formula := strings.ToLower(strings.TrimSpace(string(v)))
	if known, ok := programConventions[formula]; ok {
		formula = strings.ToLower(known)
	}
	parts := conventionFormula().FindStringSubmatch(conventionSpellings.Replace(formula))
	if parts == nil {
		return 0, check.Errorf(`convention %.60q is not understood: use tb2j, uppasd, vampire, or a formula such as "-2J", "-J S.S i!=j" or "J/2 e.e i<j"`, string(v))
	}
	if err := check.First(check.Positive("spin", spinI), check.Positive("spin", spinJ)); err != nil {
		return 0, err
	}
	factor := map[string]float64{"j": 1, "2j": 2, "j/2": 0.5}[parts[2]]
	if parts[1] == "-" {
		factor = -factor
	}
	if parts[4] == "i!=j" {
		factor *= 2
	}
	switch parts[3] {
	case "e.e":
		factor /= spinI * spinJ
	case "sigma.sigma":
		if max(spinI, spinJ) != 0.5 {
			return 0, check.Errorf("convention %q has Pauli matrices, but a spin is %v: use S.S or e.e", string(v), max(spinI, spinJ))
		}
		factor *= 4
	}
	return factor, nil
}

// ConvertedFrom takes the cell's couplings to be written in a source's
// convention, and returns the cell with them in this package's. Set the spins
// first: unit vectors depend on them.
func (c Cell) ConvertedFrom(source Convention) (Cell, error) {
	_, err := source.Factor(0.5, 0.5)
	if err = check.First(err, c.Validate()); err != nil {
		return Cell{}, err
	}
	c.Bonds = slices.Clone(c.Bonds)
	for k, b := range c.Bonds {
		factor, err := source.Factor(c.Sites[b.I].spin(), c.Sites[b.J].spin())
		if err != nil {
			return Cell{}, err
		}
		c.Bonds[k].Coupling *= factor
	}
	return c, nil
}
