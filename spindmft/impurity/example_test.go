package impurity_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spindmft/lab/spindmft/impurity"
)

// spinDMFT at B = 0 and J_Q = 1 is this loop: the spin's correlation is the next covariance.
func ExampleSolve() {
	g := []float64{0.25}
	for range 8 {
		r, err := impurity.Solve(context.Background(), impurity.Isotropic(2, g))
		if err != nil {
			log.Fatal(err)
		}
		g = r.Gxx.Value
	}
	fmt.Printf("g(β/2) = %.3f\n", g[len(g)/2])
	// Output: g(β/2) = 0.207
}
