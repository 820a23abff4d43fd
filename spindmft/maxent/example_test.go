package maxent_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/spindmft/lab/spindmft/maxent"
	"github.com/spindmft/lab/spindmft/stats"
)

// A lone spin in the field b precesses: Re g(t) = cos(bt)/4.
func ExampleContinue_ownData() {
	const beta, b = 2.0, 1.0
	curve := stats.Curve{Beta: beta}
	for _, tau := range stats.Grid(0, beta, 41) {
		g := math.Cosh(b*(beta/2-tau)) / math.Cosh(b*beta/2) / 4
		curve.Add(tau, stats.Value{Value: g, Err: 1e-7})
	}
	r, err := maxent.Continue(context.Background(), curve, maxent.Settings{TMax: 3, Points: 4})
	if err != nil {
		log.Fatal(err)
	}
	for i, t := range r.T {
		fmt.Printf("t = %g: %.3f, exact %.3f\n", t, r.ReGxx.Value[i], math.Cos(b*t)/4)
	}
	// Output:
	// t = 0: 0.250, exact 0.250
	// t = 1: 0.135, exact 0.135
	// t = 2: -0.104, exact -0.104
	// t = 3: -0.247, exact -0.247
}
