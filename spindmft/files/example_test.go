package files_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/spindmft/lab/spindmft"
	"github.com/spindmft/lab/spindmft/files"
)

func ExampleReadCouplings() {
	graph, err := files.ReadCouplings("testdata/bonds.csv")
	if err != nil {
		log.Fatal(err)
	}
	site, err := graph.Index(1) // the file counts its sites from 1
	if err != nil {
		log.Fatal(err)
	}
	c, err := graph.Couplings(site)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: J_L = %.3g, J_Q = %.3g\n", graph, c.JL, c.JQ)
	// Output: graph (4 sites, 5 bonds): J_L = 0.125, J_Q = 0.573
}

func ExampleReadCurves() {
	curves, err := files.ReadCurves("testdata/digitized.csv")
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range curves {
		fmt.Println(c.Name, c.X)
	}
	// Output:
	// warm [0 0.26 0.5 0.98]
	// cold [0.01 0.25 0.51]
}

func ExampleSave() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(folder, "result.json")

	r, err := spindmft.Solve(context.Background(), spindmft.Model{Beta: 1, JQ: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := files.Save(path, r); err != nil {
		log.Fatal(err)
	}
	loaded, err := files.Load[spindmft.Result](path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Model.Beta, loaded.Chi == r.Chi)

	_ = os.RemoveAll(folder)
	// Output: 1 true
}
