package spindmft

import (
	"cmp"

	"github.com/spindmft/lab/spindmft/impurity"
	"github.com/spindmft/lab/spindmft/internal/closure"
	"github.com/spindmft/lab/spindmft/internal/fixedpoint"
	"github.com/spindmft/lab/spindmft/internal/numeric/sobol"
	"github.com/spindmft/lab/spindmft/internal/run/check"
	"github.com/spindmft/lab/spindmft/internal/run/progress"
	"github.com/spindmft/lab/spindmft/internal/trace/imaginary"
)

// Sampler is a way to average over the paths of the field.
type Sampler = impurity.Sampler

const (
	// Auto is quadrature over the static mode and quasi-Monte Carlo over the rest.
	Auto = impurity.Auto
	// PCN is the paper's Markov chain. It is far slower, and serves as a check.
	PCN = impurity.PCN
)

// Settings tune the solver. Zero values mean the defaults.
type Settings struct {
	// Tol bounds the standard error of m and of every value of g. Default 1e-5.
	Tol float64 `json:"tol"`
	// Seed selects the random numbers.
	Seed uint64 `json:"seed"`
	// Points is the number of equidistant times from 0 to β. Default 101.
	Points int `json:"points"`
	// Sampler is [Auto], the default, or [PCN].
	Sampler Sampler `json:"sampler"`
	// Plain feeds each result straight back in, as the paper does. The default is
	// Newton's method, which is faster and also converges where that oscillates.
	Plain bool `json:"plain,omitzero"`
	// Ordered lets the solution break a symmetry of the model, as a ferromagnet
	// does at B = 0. Two sublattices imply it, and so does an ordered Start.
	Ordered bool `json:"ordered,omitzero"`
	// Start is an earlier result to begin from, of this or a similar model.
	Start *Result `json:"-"`
	// Budget multiplies the limit of 10¹⁰ steps, each one time slice of one path.
	// The default budget is given up early if Tol is plainly out of its reach, with a
	// warning that says what would do. Any other is spent.
	Budget float64 `json:"budget"`
	// Workers is the number of cores to use. It does not change the numbers.
	// Default all.
	Workers int `json:"-"`
}

const defaultTol = 1e-5

// resolve checks a model and its optional settings, and fills in the defaults.
func resolve(m Model, settings []Settings) (Settings, error) {
	s, err := check.Optional(settings)
	if err := check.First(err, m.Validate(), check.Common(&s.Tol, defaultTol, &s.Points, &s.Workers, &s.Budget)); err != nil {
		return Settings{}, err
	}
	switch s.Sampler = cmp.Or(s.Sampler, Auto); s.Sampler {
	case Auto:
	case PCN:
		for _, extension := range []struct {
			name string
			set  bool
		}{{"complex", m.Complex}, {"quenched", m.Quenched}, {"noise", m.Noise != [3]float64{}}, {"single-ion", m.SingleIon != 0}} {
			if extension.set {
				return Settings{}, check.Errorf("sampler = %q does not support %s: use %q", PCN, extension.name, Auto)
			}
		}
	default:
		return Settings{}, check.Errorf("sampler = %q is not supported: use %q or %q", s.Sampler, Auto, PCN)
	}
	if s.Start != nil {
		if err := s.Start.validate(); err != nil {
			return Settings{}, check.Errorf("start: %w", err)
		}
		if spin := s.Start.Model.system().Spin; spin != m.system().Spin {
			return Settings{}, check.Errorf("start has spin = %v and the model %v: start from a result with the same spin", spin, m.system().Spin)
		}
	}
	return s, nil
}

// recorded returns the settings as a result holds them.
func (s Settings) recorded() Settings {
	s.Start, s.Workers = nil, 0
	return s
}

func solverFor(s Settings, task progress.Task) *closure.Solver {
	sobol.Prepare()
	solver := &closure.Solver{Sampling: closure.Sampling{Seed: s.Seed, Points: s.Points}}
	solver.Options = fixedpoint.Options{Tol: s.Tol, Work: s.Budget * imaginary.DefaultWork, Workers: s.Workers, Plain: s.Plain}
	if s.Budget == 1 {
		const aboutASecond = 1e8
		solver.Patience = aboutASecond
	}
	if solver.Task = task; s.Sampler == PCN {
		solver.Method = imaginary.Chain
	}
	return solver
}
