package spindmft_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/spindmft/lab/spindmft"
)

// The cubic ferromagnet in a field.
func ExampleSolve() {
	model := spindmft.Model{Beta: 2, JQ: 1, JL: -math.Sqrt(6), B: 0.5}
	r, err := spindmft.Solve(context.Background(), model, spindmft.Settings{Tol: 1e-5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: m = %.3f, gxx(β/2) = %.3f\n", r.Status, r.M.Value, r.Gxx.Mid().Value)
	// Output: converged: m = -0.443, gxx(β/2) = 0.097
}

// Below the Curie point the moment stays when the field goes.
func ExampleSweep() {
	var models []spindmft.Model
	for _, b := range []float64{0.5, 0.1, 0} {
		models = append(models, spindmft.Model{Beta: 2.5, JQ: 1, JL: -math.Sqrt(6), B: b})
	}
	results, err := spindmft.Sweep(context.Background(), models)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("B = %.1f: m = %.2f\n", r.Model.B, r.M.Value)
	}
	// Output:
	// B = 0.5: m = -0.47
	// B = 0.1: m = -0.41
	// B = 0.0: m = -0.37
}

func ExampleCriticalPoint() {
	c, err := spindmft.CriticalPoint(context.Background(), spindmft.Model{JQ: 1, JL: -math.Sqrt(6)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("β_c = %.3f\n", c.Beta.Value)
	// Output: β_c = 1.820
}

func ExampleThermodynamics() {
	t, err := spindmft.Thermodynamics(context.Background(), spindmft.Model{Beta: 2, JQ: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("E = %.3f, S = %.3f, C = %.2f\n", t.Energy.Value, t.Entropy.Value, t.SpecificHeat.Value)
	// Output: E = -0.146, S = 0.565, C = 0.18
}
