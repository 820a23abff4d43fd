package job

import (
	"github.com/spindmft/lab/spindmft/files"
	"github.com/spindmft/lab/spindmft/lattice"
)

// defineEffort defines the flags that say how hard a stochastic solver works.
func defineEffort(j *Job, tol *float64, defaultTol string, budget *float64, seed *uint64, workers *int) {
	define(j, tol, nonZero(number), "tol", "largest standard `error` to accept (default "+defaultTol+")")
	define(j, budget, nonZero(number), "budget", "`factor` on the limit of work (default 1)")
	defineSampling(j, seed, workers)
}

func defineSampling(j *Job, seed *uint64, workers *int) {
	define(j, seed, unsigned, "seed", "`number` that selects the random numbers (default 0)")
	define(j, workers, nonZero(whole), "workers", "`cores` to use, which does not change the result (default all)")
}

func definePoints(j *Job, points *int) {
	define(j, points, nonZero(whole), "points", "`number` of equidistant times, both ends included (default 101)")
}

func defineState(j *Job, beta, b *float64) {
	define(j, beta, number, "beta", "inverse temperature `β` (required)")
	define(j, b, number, "b", "magnetic field `B`; B > 0 gives m < 0 (default 0)")
	j.require("beta")
}

// graphFlags name a graph and one of its sites.
type graphFlags struct {
	job       *Job
	lattice   string
	file      path
	coupling  float64
	siteLabel int
}

func defineGraph(j *Job, defaultSite string) *graphFlags {
	g := &graphFlags{job: j, coupling: 1}
	define(j, &g.lattice, word[string], "lattice", "a `graph` such as chain:10, square:4x4, square:4x6:open, tilted:18, cubic:32 or random:10")
	define(j, &g.coupling, number, "j", "the lattice's coupling `J`, or J_Q of a random one; J > 0 is antiferromagnetic (default 1)")
	j.Flags.Var(&g.file, "couplings", "`file` with a list of bonds (i, j, J) or a matrix")
	g.defineSite(defaultSite)
	j.exclude("lattice", "couplings")
	j.need("lattice", "j")
	return g
}

func (g *graphFlags) defineSite(defaultSite string) {
	define(g.job, &g.siteLabel, whole, "site", "a site's `number`, as in the file of couplings (default "+defaultSite+")")
}

// read returns the graph, and the index of the site if one was named.
func (g *graphFlags) read(seed uint64) (graph lattice.Graph, site *int, err error) {
	if g.lattice != "" {
		graph, err = lattice.Parse(g.lattice, g.coupling, seed)
	} else {
		graph, err = files.ReadCouplings(string(g.file))
	}
	if err != nil || !g.job.given("site") {
		return graph, nil, err
	}
	index, err := graph.Index(g.siteLabel)
	return graph, &index, err
}

// couplings returns the sums over the bonds of the named site, or else of the first.
func (g *graphFlags) couplings(seed uint64) (lattice.Couplings, error) {
	graph, site, err := g.read(seed)
	if err != nil {
		return lattice.Couplings{}, err
	}
	if site == nil {
		site = new(0)
	}
	return graph.Couplings(*site)
}
