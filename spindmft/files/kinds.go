package files

import (
	"reflect"

	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/maxent"
	"github.com/spindmft/lab/spindmft/qmc"
	"github.com/spindmft/lab/spindmft/stats"
)

// kinds gives the type behind each "kind" that a file may state. Names stay for
// good, and each has a sample in testdata.
var kinds = map[string]reflect.Type{
	"qmc":       reflect.TypeFor[qmc.Result](),
	"continue":  reflect.TypeFor[maxent.Result](),
	"couplings": reflect.TypeFor[lattice.Couplings](),
	"curve":     reflect.TypeFor[stats.Curve](),
}
