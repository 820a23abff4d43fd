// Package spindmft solves spin dynamical mean-field theory at finite temperature
// (Bieniek, Gräßer and Uhrig, arXiv:2604.21563).
//
// The many neighbours of a spin act on it as one Gaussian field that depends on
// imaginary time. Its mean is B + J_L m and its covariance J_Q² (g(τ) − m²), where
// m and g are the magnetization and the autocorrelation of a spin in that very
// field. [Solve] finds them to a given tolerance:
//
//	r, err := spindmft.Solve(ctx, spindmft.Model{Beta: 2, JQ: 1})
//
// [Sweep] follows a solution through a series of models. [CriticalPoint] and
// [GlassPoint] find where the paramagnet gives way, and [Thermodynamics] gives
// energy, entropy, specific heat and susceptibilities.
//
// Units have ħ = k_B = 1. Every error is one standard error, and covers sampling,
// the time step and the self-consistency together.
package spindmft
