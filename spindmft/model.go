// Package spindmft solves finite-temperature spin dynamical mean-field theory.
package spindmft

// Model is a spin system as spinDMFT sees it.
type Model struct {
	// Beta is the inverse temperature.
	Beta float64 `json:"beta"`
	// JQ is the quadratic coupling, the root of Σ_j J_0j².
	JQ float64 `json:"jq"`
	// JL is the linear coupling Σ_j J_0j. It is negative for a ferromagnet.
	JL float64 `json:"jl"`
	// B is the field. It enters as +B·S, so B > 0 gives m < 0.
	B float64 `json:"b"`
}
