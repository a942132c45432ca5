package kernel

import "math"

// Noise makes a batch of chains pseudo-marginal. Their log densities then include errors, and it keeps those without.
type Noise struct {
	// Current holds the states' log densities without error, as they were before the last proposal.
	Current  []float64
	proposed []float64
	sd       float64
}

// Start gives the chains their first errors, from one normal draw each.
//
// A proposal's error is N(−σ²/2, σ²), so at stationarity a state's is N(σ²/2, σ²). Only differences
// matter, so both means are taken σ²/2 higher, which saves an addition at every step.
func (n *Noise) Start(c *Chains, sd float64, normals []float32) {
	lanes := len(c.LogCurrent)
	if len(n.Current) != lanes {
		n.Current, n.proposed = Aligned[float64](lanes), Aligned[float64](lanes)
	}
	n.sd = sd
	copy(n.Current, c.LogCurrent)
	for chain, z := range normals[:lanes] {
		c.LogCurrent[chain] += float64(sd * (sd + float64(z)))
	}
}

// Perturb adds an error to each entry of LogProposed, from one normal draw each. It comes just before [Chains.Accept].
func (n *Noise) Perturb(c *Chains, normals []float32) {
	lanes := len(c.LogProposed)
	c.kernel.perturb(normals[:lanes], c.moveFactors, n.Current[:lanes], n.proposed[:lanes], c.LogProposed, n.sd)
}

func perturbGo(normals []float32, moveFactors, exactCurrent, exactProposed, logProposed []float64, sd float64) {
	for chain, exact := range logProposed {
		if moveFactors[chain] > 0 {
			exactCurrent[chain] = exactProposed[chain]
		}
		exactProposed[chain] = exact
		logProposed[chain] = math.FMA(float64(normals[chain]), sd, exact)
	}
}
