package qmc_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/spindmft/lab/spindmft/lattice"
	"github.com/spindmft/lab/spindmft/qmc"
)

// The cubic antiferromagnet with J_Q = 1, in a field.
func ExampleSolve() {
	graph, err := lattice.Cubic(8, 1/math.Sqrt(6))
	if err != nil {
		log.Fatal(err)
	}
	r, err := qmc.Solve(context.Background(), lattice.Model{Graph: graph, Beta: 1, B: 0.5}, qmc.Settings{Tol: 5e-4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: m = %.2f, gxx(β/2) = %.2f\n", r.Status, r.M.Value, r.Gxx.Mid().Value)
	// Output: converged: m = -0.07, gxx(β/2) = 0.23
}

// An antiferromagnetic triangle has a sign problem.
func ExampleSolve_frustrated() {
	triangle, err := lattice.Chain(3, 1)
	if err != nil {
		log.Fatal(err)
	}
	_, err = qmc.Solve(context.Background(), lattice.Model{Graph: triangle, Beta: 1})
	fmt.Println(err)
	// Output: the graph is frustrated: the bond between sites 1 and 2 closes a cycle with an odd number of antiferromagnetic bonds, so quantum Monte Carlo has a sign problem: use exact for a small cluster, or even sides for a periodic antiferromagnet
}

// A cold antiferromagnet in a field orders in the plane across it.
func ExampleResult_Order() {
	graph, err := lattice.Cubic(6, 1)
	if err != nil {
		log.Fatal(err)
	}
	r, err := qmc.Solve(context.Background(), lattice.Model{Graph: graph, Beta: 2, B: 2.5}, qmc.Settings{Tol: 1e-2})
	if err != nil {
		log.Fatal(err)
	}
	along, across := r.Order()
	fmt.Println(across.Value > 4*along.Value)
	// Output: true
}
