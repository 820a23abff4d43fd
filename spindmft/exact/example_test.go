package exact_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/spindmft/lab/spindmft/exact"
	"github.com/spindmft/lab/spindmft/lattice"
)

// Three spins on a triangle are frustrated, so quantum Monte Carlo refuses them.
// Their two levels at ±3/4 have four states each.
func ExampleSolve() {
	triangle, err := lattice.Chain(3, 1)
	if err != nil {
		log.Fatal(err)
	}
	r, err := exact.Solve(context.Background(), lattice.Model{Graph: triangle, Beta: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("E/N = %.6f by %s\n", r.Energy.Value, r.Method)
	fmt.Printf("E/N = %.6f in closed form\n", -math.Tanh(0.75*2)/4)
	// Output:
	// E/N = -0.226287 by diagonalization
	// E/N = -0.226287 in closed form
}

// A spin of a cold pair oscillates at the gap between singlet and triplet.
func ExampleEvolve() {
	pair, err := lattice.Chain(2, 1)
	if err != nil {
		log.Fatal(err)
	}
	e, err := exact.Evolve(context.Background(), lattice.Model{Graph: pair, Beta: 50}, 2, exact.Settings{Points: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("g(1) = %.4f %+.4fi\n", e.ReGxx.Value[1], e.ImGxx.Value[1])
	// Output: g(1) = 0.1351 -0.2104i
}

// All temperatures and fields of an average come from the same work.
func ExampleAverage() {
	ensemble, err := lattice.Random(9, 1, 0)
	if err != nil {
		log.Fatal(err)
	}
	results, err := exact.Average(context.Background(), exact.Models(ensemble, []float64{0.5, 2}, 0.5))
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("β = %g: g^xx(β/2) = %.2f, m = %.2f\n", r.Model.Beta, r.Gxx.Mid().Value, r.M.Value)
	}
	// Output:
	// β = 0.5: g^xx(β/2) = 0.24, m = -0.06
	// β = 2: g^xx(β/2) = 0.19, m = -0.19
}
