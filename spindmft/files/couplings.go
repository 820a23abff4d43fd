package files

import (
	"cmp"
	"strings"

	"github.com/spindmft/lab/spindmft/internal/format/array"
	"github.com/spindmft/lab/spindmft/internal/format/table"
	"github.com/spindmft/lab/spindmft/internal/run/check"
	"github.com/spindmft/lab/spindmft/lattice"
)

// ReadCouplings reads a list of bonds (i, j, J) or a square matrix of couplings,
// from a text table, a NetworkX edge list, a Matrix Market file, or a .npy, .npz
// or HDF5 file. The graph's Warnings name what was left out or assumed.
//
// Site numbers are labels: see [lattice.Graph.Index]. The rows of a matrix are
// numbered from 0 unless it has labels of its own. A bond that is given twice
// counts once if the values agree, and is an error otherwise. A matrix has a
// zero diagonal, and is symmetric or has one triangle filled in.
func ReadCouplings(path string) (lattice.Graph, error) {
	data, err := table.ReadFile(path, table.MaxBytes)
	if err != nil {
		return lattice.Graph{}, err
	}
	return parseCouplings(path, data)
}

func parseCouplings(path string, data []byte) (lattice.Graph, error) {
	if array.Is(data) {
		file, err := array.Read(path, data)
		if err != nil {
			return lattice.Graph{}, err
		}
		return arrayCouplings(path, file)
	}
	text, err := table.Decode(path, data)
	if err != nil {
		return lattice.Graph{}, err
	}
	if banner := marketBanner().FindStringSubmatch(text); banner != nil {
		return marketCouplings(path, text, banner)
	}
	graph, err := textCouplings(path, text, data)
	return graph, orForeign(path, text, err)
}

func textCouplings(path, text string, data []byte) (lattice.Graph, error) {
	if strings.Contains(text, "(") {
		text = gridEdge().ReplaceAllString(text, "$1 {'weight': $2}")
	}
	if strings.Contains(text, "{") && networkXEdge().MatchString(text) {
		return networkXCouplings(path, text)
	}
	t, err := table.ParseLoose(path, data)
	if err != nil {
		return lattice.Graph{}, err
	}
	return graphOf(t)
}

// graphOf reads a table as the list of bonds that its header names, or else as a
// matrix, or else as the three columns i, j, J.
func graphOf(t table.Table) (lattice.Graph, error) {
	if list, found, err := namedBondList(t); err != nil {
		return lattice.Graph{}, err
	} else if found {
		return list.graph()
	}
	// Three columns may be either. A matrix's zero diagonal and symmetry
	// leave no list of bonds that makes sense, so try the matrix first.
	var matrixErr error
	if m, square := matrixOf(t); square {
		graph, err := m.graph()
		// A header that starts with an empty corner is a matrix's.
		if err == nil || len(t.Headers) > 0 && isHeader(t.Headers[0]) && t.Headers[0].Cells[0].Text == "" {
			return graph, err
		}
		matrixErr = err
	}
	t = withoutNumberedHeader(t)
	if err := checkBondHeader(t); err != nil {
		return lattice.Graph{}, err
	}
	if t.Width() != 3 {
		return lattice.Graph{}, cmp.Or(matrixErr, wrongShape(t))
	}
	graph, err := positionalBondList(t).graph()
	if err != nil && matrixErr != nil {
		err = check.Errorf("as a list of bonds, %w; as a matrix, %w", err, matrixErr)
	}
	return graph, err
}

func wrongShape(t table.Table) error {
	remedy := "give the three columns i, j, J, or name them so in a header"
	switch t.Width() {
	case 2:
		remedy = "if they are pairs of sites, add a column J"
	case 6:
		remedy += "; with three offsets to other cells, " + periodicRemedy
	}
	if len(t.Rows) == t.Width()+1 {
		remedy += "; if it is a matrix with an empty last column, write the 0 on its diagonal"
	}
	return t.Errorf(t.Rows[0], "a table of %d × %d is neither a list of bonds nor a square matrix: %s", len(t.Rows), t.Width(), remedy)
}
