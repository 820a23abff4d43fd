package figure

import (
	"image/color"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// visions act on linear RGB. They are from Machado, Oliveira and Fernandes,
// IEEE Trans. Vis. Comput. Graph. 15, 1291 (2009), at full severity.
var visions = map[string][3][]float64{
	"normal":       {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protanopia":   {{0.152, 1.053, -0.205}, {0.115, 0.786, 0.099}, {-0.004, -0.048, 1.052}},
	"deuteranopia": {{0.367, 0.861, -0.228}, {0.280, 0.673, 0.047}, {-0.012, 0.043, 0.969}},
	"tritanopia":   {{1.256, -0.077, -0.179}, {-0.078, 0.931, 0.148}, {0.005, 0.691, 0.304}},
}

// lab returns the CIELAB coordinates of a colour as someone sees it.
func lab(c color.Color, vision [3][]float64) []float64 {
	r, g, b, _ := c.RGBA()
	var linear, seen, f []float64
	for _, v := range []uint32{r, g, b} {
		linear = append(linear, math.Pow((float64(v)/0xffff+0.055)/1.055, 2.4))
	}
	for _, row := range vision {
		seen = append(seen, min(max(floats.Dot(row, linear), 0), 1))
	}
	for _, row := range [][]float64{{0.4124, 0.3576, 0.1805}, {0.2126, 0.7152, 0.0722}, {0.0193, 0.1192, 0.9505}} {
		f = append(f, math.Cbrt(floats.Dot(row, seen)/floats.Sum(row)))
	}
	return []float64{116*f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])}
}

func TestRolesDifferForEveryReader(t *testing.T) {
	// A difference of 2 is just visible between large patches. Thin lines need far more.
	const distinct = 20
	for a := SpinDMFT; a <= Random; a++ {
		for b := a + 1; b <= Random; b++ {
			for name, vision := range visions {
				if difference := floats.Distance(lab(a, vision), lab(b, vision), 2); difference < distinct {
					t.Errorf("%s: %s and %s differ by only %.0f", name, roles[a].label, roles[b].label, difference)
				}
			}
			if roles[a].dash == roles[b].dash || roles[a].marker == roles[b].marker {
				t.Errorf("%s and %s look alike in greyscale", roles[a].label, roles[b].label)
			}
		}
	}
}

func TestRampDarkens(t *testing.T) {
	last := math.Inf(1)
	for i := range 7 {
		var s style
		if err := Ramp(i, 7).apply(&s); err != nil {
			t.Fatal(err)
		}
		lightness := lab(s.color, visions["normal"])[0]
		if lightness > last-5 {
			t.Errorf("step %d has lightness %.0f after %.0f", i, lightness, last)
		}
		last = lightness
	}
}
