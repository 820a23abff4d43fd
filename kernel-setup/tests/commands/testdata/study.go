// Study is a user's program, in a module of its own.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/figure"
)

func main() {
	r, err := spindmft.Solve(context.Background(), spindmft.Model{JQ: 1, Beta: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("g(0) = %.2f\n", r.Gxx.Value[0])
	fig := figure.New(`$\tau/\beta$`, `$g^{xx}(\tau)$`)
	fig.Curve(r.Gxx)
	if err := fig.Save("g.pdf", "g.svg", "g.png"); err != nil {
		log.Fatal(err)
	}
}
