package maxent

import (
	"cmp"
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

const (
	defaultFrequencies = 400
	// gridWidths is the default reach of the grid, in widths of the default model.
	gridWidths = 12
	// narrowest and widest bound the search for that width, in units of 1/β.
	narrowest, widest = 1e-4, 1e6
)

// fit is a scan over α together with all that was chosen for it.
type fit struct {
	scan
	model defaultModel
	grid  grid
	// extra is the independent error that each point needed on top of its own.
	extra float64
}

// fitter finds a default model, a grid and errors with which the data can be fitted.
type fitter struct {
	data     data
	settings Settings
	beta     float64
}

func (f fitter) try(ctx context.Context, model defaultModel, extra float64) (fit, error) {
	result := fit{model: model, extra: extra}
	result.grid = newGrid(model.width, cmp.Or(f.settings.OmegaMax*f.beta, gridWidths*model.width), cmp.Or(f.settings.Frequencies, defaultFrequencies))
	n, err := newNoise(f.data, extra)
	if err != nil {
		return fit{}, err
	}
	p, err := newProblem(ctx, f.data, n, result.grid)
	if err != nil {
		return fit{}, err
	}
	result.scan, err = newScan(ctx, p, result.model.logWeights(result.grid))
	return result, err
}

func (f fit) fits() bool { return f.closest().chi2 <= f.newton.tolerable() }

func (f fitter) run(ctx context.Context) (fit, error) {
	findWidth := f.settings.Width == 0
	current, err := f.try(ctx, defaultModel{shape: f.settings.DefaultModel, width: cmp.Or(f.settings.Width*f.beta, f.firstWidth())}, 0)
	if err == nil && findWidth {
		current, err = f.widen(ctx, current)
	}
	if err == nil {
		current, err = f.addNoise(ctx, current)
	}
	if err == nil {
		current, err = f.match(ctx, current)
	}
	if err != nil || f.settings.Frequencies != 0 || floats.Max(current.choose(Kink).weights) < 0.2 {
		return current, err
	}
	// A line is about as sharp as the grid.
	f.settings.Frequencies = 4 * defaultFrequencies
	if current, err = f.try(ctx, current.model, 0); err != nil {
		return fit{}, err
	}
	return f.addNoise(ctx, current)
}

// addNoise takes what no spectrum fits for noise that the errors left out.
func (f fitter) addNoise(ctx context.Context, current fit) (_ fit, err error) {
	for round := 0; err == nil && !current.fits() && round < 6; round++ {
		current, err = f.try(ctx, current.model, max(f.scatter(current), 2*current.extra))
	}
	return current, err
}

// firstWidth returns the width at which the default model alone falls from g(0)
// as far as the data do, on average. A curve that is flat within its errors
// gets the width that those could hide.
func (f fitter) firstWidth() float64 {
	const steps = 1 << 20
	d := f.data
	// A few dozen points are enough for a first guess.
	stride := 1 + len(d.time)/64
	fall, count := 0.0, 0.0
	for i := 0; i < len(d.time); i += stride {
		fall += 1 - d.value[i]
		count++
	}
	typical := floats.Sum(d.err) / float64(len(d.err))
	fall = max(fall, typical*math.Sqrt(count))
	width := func(step int) float64 { return narrowest * math.Pow(widest/narrowest, float64(step)/steps) }
	return width(sort.Search(steps, func(step int) bool {
		g := newGrid(width(step), gridWidths*width(step), 60)
		weights := exponentials(defaultModel{shape: f.settings.DefaultModel, width: width(step)}.logWeights(g))
		modelFall, first := 0.0, g.correlation(weights, d.time[sort.SearchFloat64s(d.time, sameTime)])
		for i := 0; i < len(d.time); i += stride {
			modelFall += 1 - g.correlation(weights, d.time[i])
		}
		// Past a decay that the first point cannot resolve, nothing changes.
		return modelFall >= fall || first < 0.01
	}))
}

// widen grows the default model until its grid holds the spectrum. The first
// guess is far too narrow where most of the weight is slow and a little is fast.
func (f fitter) widen(ctx context.Context, current fit) (fit, error) {
	model := current.model
	for failures := 0; !current.fits() && failures < 3; failures++ {
		model.width *= 4
		wider, err := f.try(ctx, model, 0)
		if err != nil {
			return fit{}, err
		}
		if wider.closest().chi2 < current.closest().chi2/2 {
			current, failures = wider, -1
		}
	}
	return current, nil
}

// match gives the default model the width and the kurtosis of the spectrum that
// it leads to, as far as the settings leave them open.
func (f fitter) match(ctx context.Context, current fit) (fit, error) {
	for range 6 {
		model, weights := current.model, current.choose(Kink).weights
		square := current.grid.moment(weights, 2)
		if square < narrowest*narrowest {
			break
		}
		if f.settings.Width == 0 {
			model.width = math.Sqrt(square)
		}
		if model.shape == Matched {
			model.power = sechPower(current.grid.moment(weights, 4) / (square * square))
		}
		if math.Abs(model.width/current.model.width-1) < 0.02 && math.Abs(max(model.power, 1)/max(current.model.power, 1)-1) < 0.05 {
			break
		}
		matched, err := f.try(ctx, model, current.extra)
		if err != nil {
			return fit{}, err
		}
		if matched.closest().chi2 > current.closest().chi2+10 {
			break
		}
		current = matched
	}
	return current, nil
}

// scatter estimates the independent error of a point from the closest fit.
func (f fitter) scatter(of fit) float64 {
	closest, sum := of.closest(), 0.0
	for i, tau := range f.data.time {
		residual := f.data.value[i] - of.grid.correlation(closest.weights, tau)
		sum += residual * residual
	}
	return math.Sqrt(sum / max(float64(len(f.data.time))-1-closest.measured, 1))
}
