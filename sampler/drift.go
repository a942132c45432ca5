package sampler

import "cmp"

// driftScores compares a chain's final state with its start, for a target that has no radial law to
// test against. logRatio is the log density at the end less that at the start.
//
// A reversible chain that starts from its target is as likely to go from x to y as from y to x. Each
// score changes sign when the two are swapped, so its mean is zero, whatever the target:
//
//   - location is the share of coordinates that rose, less the share that fell;
//   - spread is 1 if the density fell and −1 if it rose. Where the density is level, as on a uniform
//     target, it says instead whether the chain went away from a reference point.
//
// The reference may be any point that does not depend on the chain. One within the target serves best.
func driftScores(start, end []float64, logRatio float64, reference []float64) (location, spread float64) {
	var rises int
	var further float64
	for i, from := range start {
		// These compile to no branch, which would often be mispredicted.
		if end[i] > from {
			rises++
		}
		if end[i] < from {
			rises--
		}
		further += (end[i] - from) * (end[i] + from - 2*reference[i])
	}
	return float64(rises) / float64(len(start)), float64(cmp.Or(cmp.Compare(0, logRatio), cmp.Compare(further, 0)))
}
