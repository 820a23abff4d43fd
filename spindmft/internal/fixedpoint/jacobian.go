package fixedpoint

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// differenceStep is the relative step of the Jacobian's finite differences. Rounding
	// and curvature then each cost less than a part in 10⁵.
	differenceStep = 1e-6
	// carefulPilots is how many pilots' samples a Jacobian gets that decides something.
	carefulPilots = 4
)

// jacobian is J = ∂F/∂x on the few directions that feed back strongly, and zero on all
// others, for which plain iteration is good enough.
type jacobian[X Vector[X]] struct {
	// directions e_k are orthonormal, responses are J e_k, and reduced is e_i·J e_k.
	directions, responses []X
	reduced               *mat.Dense
	// growth is the largest real part of an eigenvalue: above 1 the state is
	// unstable. radius is the largest modulus: above 1 plain iteration fails.
	growth, radius float64
}

// linearize measures the Jacobian at the present state, and returns F there.
func (s *Search[X]) linearize(ctx context.Context, samples float64) (X, error) {
	var directions []X
	if p, ok := s.problem.(Linearizable[X]); ok {
		directions = extended(nil, p.Directions(s.x)...)
	}
	images, err := s.solver.evaluate(ctx, append(s.displaced(directions), job[X]{f: s.smooth(), x: s.x}), samples)
	if err != nil {
		return s.x, err
	}
	image := images[len(directions)].Best
	s.jacobian = newJacobian(directions, s.responses(directions, images, image))
	if s.jacobian.growth <= strongGrowth {
		return image, nil
	}
	// A soft mode magnifies what the directions miss. So they are joined by the rest of that
	// mode, found by inverse iteration, and of Newton's step, as in a Krylov method.
	j := s.jacobian
	all := extended(directions, j.step(j.step(mean(directions))), j.step(plus(image, -1, s.x)))
	if more := all[len(directions):]; len(more) > 0 {
		if images, err = s.solver.evaluate(ctx, s.displaced(more), samples); err != nil {
			return s.x, err
		}
		s.jacobian = newJacobian(all, slices.Concat(j.responses, s.responses(more, images, image)))
	}
	return image, nil
}

// displaced returns a job a small step away along each direction.
func (s *Search[X]) displaced(directions []X) (jobs []job[X]) {
	for _, e := range directions {
		jobs = append(jobs, job[X]{f: s.smooth(), x: plus(s.x, differenceStep/s.relative(e), e)})
	}
	return jobs
}

// responses returns J e from the images of those jobs, and F at the state itself.
func (s *Search[X]) responses(directions []X, images []Image[X], image X) (responses []X) {
	for k, e := range directions {
		responses = append(responses, plus(images[k].Best, -1, image).Scaled(s.relative(e)/differenceStep))
	}
	return responses
}

// extended adds to an orthonormal basis by Gram and Schmidt's method. It leaves out the
// vectors that lie in its span, up to the error of a response.
func extended[X Vector[X]](basis []X, vectors ...X) []X {
	const independent = 1e-4
	for _, v := range vectors {
		v, length := v.Scaled(1), math.Sqrt(v.Dot(v))
		for _, e := range basis {
			v = v.Add(-v.Dot(e), e)
		}
		if rest := math.Sqrt(v.Dot(v)); rest > independent*length {
			basis = append(basis, v.Scaled(1/rest))
		}
	}
	return basis
}

func newJacobian[X Vector[X]](directions, responses []X) jacobian[X] {
	j := jacobian[X]{directions: directions, responses: responses}
	if len(directions) == 0 {
		return j
	}
	j.reduced = mat.NewDense(len(directions), len(directions), nil)
	for i, e := range directions {
		for k, response := range responses {
			j.reduced.Set(i, k, e.Dot(response))
		}
	}
	var eigen mat.Eigen
	if eigen.Factorize(j.reduced, mat.EigenNone) {
		for _, value := range eigen.Values(nil) {
			j.growth, j.radius = max(j.growth, real(value)), max(j.radius, cmplx.Abs(value))
		}
	}
	return j
}

// solve returns (1 + shift − J)⁻¹ r, by Woodbury's identity:
//
//	(r + Σ_k w_k J e_k) / (1 + shift),   with (1 + shift − reduced) w = (e_i·r)
//
// Without a shift that is Newton's step for the residual r, and also what the feedback
// makes of a small error r in the map.
func (j jacobian[X]) solve(r X, shift float64) X {
	n, damping := len(j.directions), 1/(1+shift)
	step := r.Scaled(damping)
	if n == 0 {
		return step
	}
	matrix, along := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	matrix.Scale(-1, j.reduced)
	for i, e := range j.directions {
		matrix.Set(i, i, matrix.At(i, i)+1+shift)
		along.SetVec(i, e.Dot(r))
	}
	var w mat.VecDense
	if w.SolveVec(matrix, along) != nil {
		return step // exactly critical
	}
	for k, response := range j.responses {
		step = step.Add(damping*w.AtVec(k), response)
	}
	return step
}

// step is Newton's, except near an unstable solution. Newton would home in on it, so a
// shift that mirrors the largest eigenvalue about 1 turns the step around.
func (j jacobian[X]) step(residual X) X { return j.solve(residual, 2*max(j.growth-1, 0)) }

// Growth returns the factor by which an iteration multiplies the worst small disturbance
// of x. It runs on an account of its own, so that no budget can skip the check.
func (s *Solver[X]) Growth(ctx context.Context, p Problem[X], x X) (float64, error) {
	own := &Solver[X]{Options: s.Options}
	own.Work, own.Tol = math.Inf(1), pilotTol
	search := own.newSearch(p, x)
	err := search.restart(ctx, carefulPilots*s.pilotSamples())
	return search.jacobian.growth, err
}
