// Package cost measures the work of simulation, in units that are about proportional to its time.
package cost

import "github.com/rwmsim/rwmsim/targets"

// Cap is the most work that a requested precision spends on one cell.
const Cap = 1 << 34

// RareEAR is the acceptance rate below which a cell settles for less, unless a precision was asked for.
const RareEAR = 0.01

// LeastSquare is the least squared jump that chains can measure. Below it squares underflow, and no effort helps.
const LeastSquare = 1e-300

// Step is the work of one step of one chain: d + 4 for a full chain, and 8 for a radius-only one.
func Step(walk *targets.Walk) int {
	if walk.State() == targets.RadiusState {
		return 8
	}
	return walk.Dim() + 4
}

// Chains is the work of so many chains of some steps.
func Chains(walk *targets.Walk, chains, steps int) float64 {
	return float64(chains) * float64(steps) * float64(Step(walk))
}
