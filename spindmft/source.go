package spindmft

import (
	"embed"

	"github.com/spindmft/lab/spindmft/internal/run/memo"
)

// source lets cached results be keyed by the code that computed them.
//
//go:embed *.go stats/*.go lattice/*.go qmc/*.go maxent/*.go impurity/*.go units/*.go exact/*.go exact/*.s
//go:embed crystal/*.go crystal/internal
//go:embed internal/closure internal/fixedpoint internal/format/pattern internal/trace internal/run
//go:embed internal/numeric/grid internal/numeric/seeds internal/numeric/simd internal/numeric/sobol internal/numeric/tensor internal/numeric/transform
var source embed.FS

func init() { memo.Source = source }
