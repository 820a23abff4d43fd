package spindmft

import (
	"embed"

	"github.com/spindmft/lab/spindmft/internal/memo"
)

// source lets cached results be keyed by the code that computed them.
//
//go:embed *.go stats/*.go lattice/*.go qmc/*.go maxent/*.go
//go:embed exact/*.go exact/*.s internal/simd
//go:embed internal/atomicfile internal/check internal/memo internal/parallel internal/progress
//go:embed impurity/*.go internal/grid internal/loop internal/onsite internal/precession internal/sobol internal/tensor
var source embed.FS

func init() { memo.Source = source }
