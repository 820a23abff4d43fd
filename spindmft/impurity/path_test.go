package impurity_test

import (
	"math"
	"testing"

	"github.com/spindmft/lab/spindmft/impurity"
)

// In the turning frame the field is static, which gives Z in closed form.
func TestTurningFieldHasABerryPhase(t *testing.T) {
	const beta, strength, omega = 2, 4, math.Pi
	path, err := impurity.NewPath(beta, 2048, func(tau float64) (x, y, z float64) {
		return strength * math.Cos(omega*tau), strength * math.Sin(omega*tau), 0
	})
	if err != nil {
		t.Fatal(err)
	}
	want := -2 * math.Cosh(beta/2*math.Sqrt(strength*strength-omega*omega))
	for _, rule := range []impurity.Propagator{impurity.Midpoint, impurity.CFET} {
		if traces, err := path.Trace(rule); err != nil || math.Abs(traces.Z/want-1) > 1e-4 {
			t.Errorf("%s: Z = %v, want %v; error %v", rule, traces.Z, want, err)
		}
	}
}

func TestNewPathRefusesBadInput(t *testing.T) {
	for _, c := range []struct {
		beta, value float64
		slices      int
	}{{0, 1, 4}, {math.NaN(), 1, 4}, {1, 1, 0}, {1, 1, 1 << 30}, {1, math.NaN(), 4}, {1, 1e9, 4}} {
		if _, err := impurity.NewPath(c.beta, c.slices, func(float64) (x, y, z float64) { return c.value, 0, 0 }); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func TestFieldKeepsItsOwnCovariance(t *testing.T) {
	covariance := []float64{0.25}
	field := impurity.Isotropic(1, covariance)
	covariance[0], field.Covariance[0][0] = 1, 2
	if field.Covariance[1][0] != 0.25 || field.Covariance[2][0] != 0.25 {
		t.Errorf("the axes share their values: %v", field.Covariance)
	}
}
