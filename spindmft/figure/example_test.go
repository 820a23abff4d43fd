package figure_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/spindmft/lab/spindmft/figure"
	"github.com/spindmft/lab/spindmft/stats"
)

// A free spin in a field B = 1, at three temperatures.
func Example() {
	fig := figure.New(`$\tau/\beta$`, `$g^{xx}(\tau)$`)
	for _, beta := range []float64{0.5, 1.5, 2.5} {
		gxx := func(x float64) float64 { return math.Cosh(beta*(x-0.5)) / math.Cosh(beta/2) / 4 }
		fig.Func(gxx, 0, 1, figure.Label(`$\beta B = %g$`, beta))
	}

	dir, err := os.MkdirTemp("", "figure")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(fig.Save(filepath.Join(dir, "free-spin.pdf")))
	files, _ := os.ReadDir(dir)
	fmt.Println(files[0].Name(), files[1].Name())
	// Output:
	// <nil>
	// free-spin.csv free-spin.pdf
}

// A strip of residuals under the main panel, and the numbers behind both.
func ExampleGrid() {
	fig := figure.Grid(2, 1, "B", "m", "residual")
	fig.RowHeights(3, 1)
	fig.Points(stats.Curve{X: []float64{0.5}, Value: []float64{-0.118}, Err: []float64{0.001}}, figure.Random, figure.Param("N", 10))
	fig.Panel(1, 0).Scatter([]float64{0.5}, []float64{0.002})
	numbers, err := fig.Render("csv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(numbers))
	// Output:
	// format,panel,series,kind,label,marker_label,x_label,y_label,x,y,err,N
	// 1,a,1,points,random,,B,m,0.5,-0.118,0.001,10
	// 1,b,2,points,,,B,residual,0.5,0.002,0,
}

// A mistake in a drawing call is reported when the figure is rendered.
func ExampleLabel() {
	fig := figure.New("x", "y")
	fig.Func(math.Sin, 0, 1, figure.Label(`$g^{xx$`))
	_, err := fig.Render("svg")
	fmt.Println(err)
	// Output: series 1 (line): label `$g^{xx$`: a { is not closed: add the }
}
