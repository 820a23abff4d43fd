package sweep_test

import (
	"fmt"
	"log"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/sweep"
)

// After spindmft sweep plan.toml, one call loads all its results.
func ExampleLoad() {
	results, err := sweep.Load[spindmft.Result]("testdata/plan.toml")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("β = %g: χ = %.2f\n", r.Model.Beta, r.Chi.Value)
	}
	// Output:
	// β = 0.5: χ = 0.12
	// β = 1: χ = 0.25
}
