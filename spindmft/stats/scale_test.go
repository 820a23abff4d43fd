package stats_test

import (
	"reflect"
	"testing"

	"github.com/spindmft/lab/spindmft/stats"
)

func TestScaledCurveKeepsErrorsPositiveAndTheOriginalAsItWas(t *testing.T) {
	x := []float64{0, 1}
	c := stats.Curve{X: x, Value: []float64{1, -2}, Err: []float64{3, 4}, Beta: 1, Modes: [][]float64{{3, -4}}}
	want := stats.Curve{X: x, Value: []float64{-2, 4}, Err: []float64{6, 8}, Beta: 1, Modes: [][]float64{{-6, 8}}}
	if got := c.Scale(-2); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(got.Scale(-0.5), c) {
		t.Errorf("%v times −2 is %v", c, got)
	}
	if exact := (stats.Curve{X: x, Value: x}).Scale(2); exact.Err != nil {
		t.Errorf("an exact curve gained the errors %v", exact.Err)
	}
}
