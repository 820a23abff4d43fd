// Command imaginary writes the AVX2 and NEON kernels of package imaginary. Each has a
// twin there, with Go at the end of its name, that says in plain Go what it computes.
package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// Sizes, in bytes, of the Go types that the kernels read.
const (
	quad = vector.Size
	// A row holds one number for each of eight paths, and an element a complex one.
	row         = 2 * quad
	elementSize = 2 * row
	indexSize   = 4
)

// halves are the offsets of a row's two vectors.
var halves = [2]int{0, quad}

func main() {
	vector.Generate("../../trace/imaginary",
		vector.Function{Name: "transformSIMD", Parameters: "butterflies *int, count int, v *float64", Body: transform},
		vector.Function{Name: "tracePathsSIMD", Parameters: "job *float64, v *float64, slices int, scratch *float64, sums *float64", Body: tracePaths},
		vector.Function{Name: "exponentialsSIMD", Parameters: "job *float64, v *float64, count int, slices *float64", Body: exponentials},
		vector.Function{Name: "forwardSIMD", Parameters: "slices *float64, count int, earlier *float64", Body: forward},
		vector.Function{Name: "backwardSIMD", Parameters: "work *float64, curved int, count int, slices *float64, earlier *float64, sums *float64", Body: backward},
		vector.Function{Name: "bilinearSIMD", Parameters: "code *int32, sums int, out *float64, a *float64, b *float64", Body: bilinear},
		vector.Function{Name: "multiplySIMD", Parameters: "blocks *int32, count int, states int, out *float64, a *float64, b *float64", Body: multiply},
	)
}
