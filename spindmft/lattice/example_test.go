package lattice_test

import (
	"fmt"
	"log"
	"math"

	"github.com/spindmft/lab/spindmft/lattice"
)

// The cubic ferromagnet with J_Q = 1, and the single site that stands for it.
func ExampleModel_SpinDMFT() {
	graph, err := lattice.Cubic(8, -1/math.Sqrt(6))
	if err != nil {
		log.Fatal(err)
	}
	site, err := lattice.Model{Graph: graph, Beta: 2, B: 0.5}.SpinDMFT(0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: J_Q = %.3f, J_L = %.3f\n", graph, site.JQ, site.JL)
	// Output: cubic:8 (512 sites, 1536 bonds): J_Q = 1.000, J_L = -2.449
}

func ExampleFromBonds() {
	graph, err := lattice.FromBonds([]lattice.Bond{{I: 1, J: 2, Coupling: 3}, {I: 2, J: 3, Coupling: -4}})
	if err != nil {
		log.Fatal(err)
	}
	middle, err := graph.Index(2)
	if err != nil {
		log.Fatal(err)
	}
	c, err := graph.Couplings(middle)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("J_L = %g, J_Q = %g, z = %.2f, z′ = %.2f\n", c.JL, c.JQ, c.Z, c.ZPrime)
	// Output: J_L = -1, J_Q = 5, z = 1.96, z′ = 1.85
}

func ExampleParse() {
	for _, description := range []string{"square:4x6:open,periodic", "tilted:18", "random:10"} {
		fmt.Println(lattice.Parse(description, 1, 0))
	}
	// Output:
	// square:4x6:open,periodic (24 sites, 42 bonds) <nil>
	// tilted:18 (18 sites, 36 bonds) <nil>
	// random:10 (10 sites, 45 bonds) <nil>
}
