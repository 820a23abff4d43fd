package nb_test

import (
	"fmt"
	"math"

	"github.com/spindmft/lab/spindmft/nb"
	"github.com/spindmft/lab/spindmft/stats"
)

func ExampleTable() {
	table := nb.Table("sites", "m")
	table.Row(8, stats.Value{Value: -0.206781, Err: 0.0042})
	table.Row(64, stats.Value{Value: -0.207412, Err: 0.00013})
	nb.Show(table)
	// Output:
	// sites  m
	// 8      -0.207(4)
	// 64     -0.20741(13)
}

func ExampleSlider() {
	beta := nb.Slider("β", 0.5, 4, 2)
	nb.Show(fmt.Sprintf("The temperature is %g.", 1/beta))
	// Output:
	// β = 2
	// The temperature is 0.5.
}

func ExampleEach() {
	for i, beta := range nb.Each([]float64{0.5, 2}) {
		nb.Assert(beta > 0, "temperature %d is positive", i)
	}
	// Output:
	// ✓ temperature 0 is positive
	// ✓ temperature 1 is positive
}

func ExampleGrade() {
	nb.Grade("the area", math.NaN(), math.Pi, 0.01)
	nb.Grade("the area", 3, math.Pi, 0.01)
	nb.Grade("the area", 3.14, math.Pi, 0.01)
	// Output:
	// ○ the area: not solved yet (the answer is NaN).
	// ✗ the area: 3 is too low.
	// ✓ the area: right.
}
