package imaginary

import (
	"math/bits"
	"sync"

	"github.com/spindmft/lab/spindmft/internal/numeric/sobol"
)

// workspace is the memory in which the paths of one grid are traced. It is reused, as
// fresh pages cost a small solution more than its paths do.
type workspace struct {
	stream sobol.Stream
	re     paths
	sums   Series
	// These two serve the axial kernel.
	scratch    []pathScratch
	kernelSums []pathSums
	// The other paths need these, which are made on first use.
	batch      *batch
	characters *characters
	matrices   *matrices
}

// workspaces holds a pool for each power of two.
var workspaces [bits.UintSize]sync.Pool

func poolFor(slices int) *sync.Pool { return &workspaces[bits.Len(uint(slices))] }

// borrowWorkspace returns a workspace with zeros for its paths, and anything in the rest.
func borrowWorkspace(slices int) *workspace {
	if w, ok := poolFor(slices).Get().(*workspace); ok {
		clear(w.re)
		return w
	}
	return &workspace{
		re: newPaths(slices), sums: make(Series, slices+1),
		scratch: make([]pathScratch, slices+1), kernelSums: make([]pathSums, slices+1),
	}
}

func (w *workspace) giveBack() { poolFor(w.sums.Slices()).Put(w) }
