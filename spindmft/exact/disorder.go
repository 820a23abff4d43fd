package exact

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spindmft/lab/spindmft/internal/run/check"
	"github.com/spindmft/lab/spindmft/internal/run/memo"
	"github.com/spindmft/lab/spindmft/internal/run/parallel"
	"github.com/spindmft/lab/spindmft/internal/run/progress"
	"github.com/spindmft/lab/spindmft/lattice"
)

// An average is defined on site 0 of graphs that are scaled to give that site
// J_Q. Three things lower its noise and leave it as it is:
//
//   - Any site will do, with the couplings scaled to give that one J_Q. Scaling
//     only changes the functions of H, so each lane measures a site of its own.
//   - The couplings −J are as likely as J, and are one more scale. The pair has
//     no odd orders in J, such as the part of m that follows Σ_j J_0j.
//   - Control variates take out most of the next order.

const (
	firstGraphs = bins
	pilotGraphs = 8
	// controlSites is the size from which the controls scatter mildly enough.
	controlSites = 8
)

// ensemble draws and solves the random graphs of a question.
type ensemble struct {
	*question
	jq      float64
	sectors []*sector
	// lanes is the number of measurements on each graph.
	lanes int
}

// member is a solved graph.
type member struct {
	reader
	couplings *mat.Dense
	// sites and scales belong to the lanes.
	sites  []int
	scales []float64
}

func sampleGraphs(ctx context.Context, q *question, checkpoint memo.Checkpoint, task progress.Task) (solution, error) {
	couplings, err := q.graph().Couplings(0)
	if err = check.First(err, check.Positive("J_Q of site 0", couplings.JQ)); err != nil {
		return solution{}, err
	}
	n := q.sites()
	e := &ensemble{question: q, jq: couplings.JQ, sectors: newSectors(n), lanes: n}
	rows := len(e.sectors[n/2].states)
	graphs := stratum{first: firstGraphs, shared: rows >= sharedRows, draw: e.draw}
	var used Work
	var warnings []string
	if q.method() == Diagonalization {
		graphs.work, graphs.floats = float64(200+10*n)*math.Pow(float64(rows), 3)+2*q.readingWork(n, 2*rows), int(q.leastFloats())
	} else {
		typical, _, err := e.member(-1)
		if err != nil {
			return solution{}, err
		}
		for _, s := range e.sectors {
			s.listSwaps(typical)
		}
		if used, warnings, err = e.pilot(ctx); err != nil {
			return solution{}, err
		}
		e.lanes = used.Vectors
		graphs.work = q.momentsWork(1<<(n-1), e.lanes, used.Order) + 2*q.readingWork(e.lanes, used.Order)
		graphs.floats, graphs.kept = blockFloats(rows, usualLanes, used.Order*5/4), q.linesFloats(len(e.sectors), e.lanes, used.Order)
	}
	s, count, err := q.sample(ctx, []stratum{graphs}, checkpoint, task)
	s.Work, s.Warnings = used, append(s.Warnings, warnings...)
	s.Graphs = count
	return s, err
}

// pilot tries a few graphs, for the order and the number of vectors.
//
// A ratio of two traces over R vectors is biased by a series in v/R, where v is
// the relative variance of one vector's partition function. The jackknife
// removes the first term, and R keeps the second well below the tolerance.
func (e *ensemble) pilot(ctx context.Context) (used Work, warnings []string, err error) {
	e.lanes = usualLanes
	rows := len(e.sectors[e.sites()/2].states)
	// Large graphs share the cores, and small ones run side by side.
	spaces := make([]workspace, min(e.Settings.Workers, pilotGraphs))
	if rows >= sharedRows || float64(len(spaces))*e.leastFloats() > e.freeFloats() {
		spaces = spaces[:1]
	}
	for i := range spaces {
		spaces[i] = workspace{floats: allocate(blockFloats(rows, usualLanes, 0)), workers: e.Settings.Workers / len(spaces)}
	}
	// Imaginary time is enough for the partition function, and far cheaper.
	static := *e
	static.question = &question{Models: e.Models, Disorder: true, Settings: e.Settings}
	static.Settings.Points = 2
	var byGraph [pilotGraphs][]float64
	err = parallel.For(ctx, len(spaces), pilotGraphs, func(worker, i int) error {
		m, err := static.solve(ctx, &spaces[worker], -1-i)
		if err != nil {
			return err
		}
		byGraph[i] = make([]float64, static.sampleLength())
		return m.views(ctx, func(v view) {
			for _, scale := range []float64{m.scales[0], -m.scales[0]} {
				partitions := make([]float64, usualLanes)
				v.read(make([]float64, v.readingLength()), partitions, 0, scale)
				mean, variance := stat.MeanVariance(partitions, nil)
				byGraph[i][v.place] += variance / (mean * mean) / (2 * pilotGraphs)
			}
		})
	})
	if err != nil {
		return used, nil, err
	}
	variances := byGraph[0]
	for _, more := range byGraph[1:] {
		floats.Add(variances, more)
	}
	g, m, err := e.member(-1)
	if err != nil {
		return used, nil, err
	}
	typical, err := e.expand(ctx, &spaces[0], newHamiltonian(g), e.sectors, slices.Max(m.scales))
	needed := math.Ceil(slices.Max(variances)/math.Sqrt(e.Settings.Tol)/usualLanes) * usualLanes
	used = Work{Order: typical.order, Vectors: e.Settings.Vectors}
	if used.Vectors == 0 {
		used.Vectors = int(min(max(needed, usualLanes), maxVectors))
	}
	if float64(used.Vectors) < needed {
		warnings = []string{fmt.Sprintf("%d random vectors a graph may bias the average by a good part of the tolerance, which calls for %.0f: use more, or diagonalization", used.Vectors, needed)}
	}
	return used, warnings, err
}

// member draws the graph with this number, and assigns its sites to the lanes.
func (e *ensemble) member(index int) (lattice.Graph, *member, error) {
	n := e.sites()
	g, err := lattice.Random(n, e.jq, couplingsStream(e.Settings.Seed, index).Uint64())
	if err != nil {
		return g, nil, err
	}
	m := &member{reader: reader{question: e.question}, couplings: mat.NewDense(n, n, nil)}
	for _, b := range g.Bonds {
		m.couplings.Set(b.I, b.J, b.Coupling)
		m.couplings.Set(b.J, b.I, b.Coupling)
	}
	for lane := range e.lanes {
		m.sites, m.scales = append(m.sites, lane%n), append(m.scales, e.jq/floats.Norm(m.couplings.RawRowView(lane%n), 2))
	}
	return g, m, nil
}

func (e *ensemble) solve(ctx context.Context, w *workspace, index int) (*member, error) {
	g, m, err := e.member(index)
	if err != nil {
		return nil, err
	}
	if e.method() == Diagonalization {
		m.spectrum, err = abandonable(ctx, func() (spectrum, error) {
			return e.diagonalize(ctx, g, e.sectors, m.sites, 1, func(float64) {})
		})
		m.ground = m.spectrum.ground
		return m, err
	}
	x, err := e.expand(ctx, w, newHamiltonian(g), e.sectors, slices.Max(m.scales))
	if err != nil {
		return nil, err
	}
	m.ground = x.ground
	for up := range e.sectors {
		var probes []probe
		for sites := range slices.Chunk(m.sites, usualLanes) {
			probes = append(probes, probe{up: up, sites: sites, signs: vectorsStream(e.Settings.Seed, index, up, len(probes))})
		}
		s, err := x.spectrum(ctx, e.question, w, probes...)
		if err != nil {
			return nil, err
		}
		for c := range channels {
			m.spectrum[c] = append(m.spectrum[c], s[c]...)
		}
	}
	return m, nil
}

// draw returns the one sample of a graph: its normalized readings and its controls.
func (e *ensemble) draw(ctx context.Context, w *workspace, index int) ([][]float64, error) {
	m, err := e.solve(ctx, w, index)
	if err != nil {
		return nil, err
	}
	length := e.readingLength()
	sample := make([]float64, e.sampleLength())
	readings, partitions := mat.NewDense(e.lanes, length, nil), mat.NewDense(e.lanes, e.lanes, nil)
	err = m.views(ctx, func(v view) {
		mean := sample[v.place:][:length]
		for _, sign := range []float64{1, -1} {
			readings.Zero()
			partitions.Zero()
			for lane, scale := range m.scales {
				v.read(readings.RawRowView(lane), partitions.RawRowView(lane), lane, sign*scale)
			}
			for lane, factor := range pooled(partitions) {
				floats.AddScaled(mean, factor/2, readings.RawRowView(lane))
			}
		}
		mean[atPartition], mean[atEnergy] = 1, mean[atShare]
		if v.channel == transverse && !e.realTime() {
			sample[v.place-length+atEnergy] += mean[atShare]
		}
	})
	if e.sites() >= controlSites {
		sample = slices.Concat(sample, m.controls())
	}
	return [][]float64{sample}, err
}

// pooled returns the factors that turn the lanes' readings into their mean
// expectation value. Row l of partitions holds every lane's estimate of the
// partition function that belongs to the scale of lane l.
//
// Each reading is divided by the estimate of all lanes together, and the sum is
// normalized so that the sum rules hold. The jackknife then removes the bias that
// is linear in 1/lanes.
func pooled(partitions *mat.Dense) []float64 {
	n, _ := partitions.Dims()
	totals, factors, inverse := make([]float64, n), make([]float64, n), make([]float64, n)
	for lane := range totals {
		totals[lane] = floats.Sum(partitions.RawRowView(lane))
	}
	for without := -1; without < n; without++ {
		norm := 0.0
		for lane, total := range totals {
			if without >= 0 {
				total -= partitions.At(lane, without)
			}
			if inverse[lane] = 1 / total; lane == without {
				inverse[lane] = 0
			}
			norm += inverse[lane] * partitions.At(lane, lane)
		}
		weight := -float64(n-1) / float64(n)
		if without < 0 {
			weight = float64(n)
		}
		floats.AddScaled(factors, weight/norm, inverse)
	}
	return factors
}

// controls returns sums of couplings that enter m and g at low orders, less their
// exact means, averaged over the lanes. In units of the measured site's J_Q its
// n couplings u lie uniformly on a sphere, and the others are Gaussian with a
// variance whose mean is 1/(n − 2).
func (m *member) controls() []float64 {
	sites, _ := m.couplings.Dims()
	n := float64(sites - 1)
	means := make([]float64, 6)
	for _, site := range m.sites {
		norm := floats.Norm(m.couplings.RawRowView(site), 2)
		u := floats.ScaleTo(make([]float64, sites), 1/norm, m.couplings.RawRowView(site))
		var linear, quartic, chains, neighbours, triangles, squares float64
		for k := range u {
			if k == site {
				continue
			}
			// The paths site – j – k, and their squares.
			var paths, squared float64
			for j, coupling := range m.couplings.RawRowView(k) {
				path := u[j] * coupling / norm
				paths, squared = paths+path, squared+path*path
			}
			linear, quartic = linear+u[k], quartic+u[k]*u[k]*u[k]*u[k]
			chains, neighbours = chains+paths, neighbours+squared
			triangles, squares = triangles+u[k]*paths, squares+paths*paths-squared
		}
		floats.AddScaled(means, 1/float64(len(m.sites)), []float64{
			linear*linear - 1,
			quartic - 3/(n+2),
			chains,
			neighbours - (n-1)/(n-2),
			triangles*triangles - 2*(n-1)/(n+2)/(n-2),
			squares,
		})
	}
	return means
}
