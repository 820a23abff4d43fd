package job

import (
	"context"

	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/qmc"
)

func defineCouplings(j *Job) {
	g := &graphFlags{job: j}
	g.defineSite("the first")
	j.run = func(context.Context) (any, error) {
		g.file = path(j.File)
		return g.couplings(0)
	}
}

func defineQMC(j *Job) {
	var model lattice.Model
	var s qmc.Settings
	g := defineGraph(j, "the average over all")
	j.require("lattice", "couplings")
	defineState(j, &model.Beta, &model.B)
	definePoints(j, &s.Points)
	defineEffort(j, &s.Tol, "1e-4", &s.Budget, &s.Seed, &s.Workers)
	define(j, &s.Chains, nonZero(whole), "chains", "`number` of independent Markov chains, 4 to 32 (default 8)")
	j.run = func(ctx context.Context) (result any, err error) {
		if model.Graph, s.Site, err = g.read(s.Seed); err != nil {
			return nil, err
		}
		return qmc.Solve(ctx, model, s)
	}
}
