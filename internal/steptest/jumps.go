package steptest

import "context"

// A Jump is the change of state in one step. It is the zero value for a rejection.
type Jump struct {
	Coordinates []float64
	Length      float64 // in coordinates where the proposal is spherical
}

// SampleJumps visits about n steps, evenly spread, or all of them as many times as make n. It gives how
// far through its sequence each is, its jump, and that of a twin at the given scales, which are as in
// [Result]. The jumps are valid only during the visit.
func SampleJumps(ctx context.Context, c Claim, scales []float64, n int, visit func(progress float64, recorded, twin Jump)) {
	newInquiry(ctx, c).sampleJumps(model{proposal: c.Walk, scales: scales}, n, visit)
}

func (in inquiry) sampleJumps(m model, n int, visit func(progress float64, recorded, twin Jump)) {
	steps := max(in.steps(), 1)
	stride, rounds := max(steps/n, 1), max(n/steps, 1)
	twins, at := in.newTwinMaker(m, "fit", 0), newPoint(in.target.dim)
	recordedJump, twinJump := newVector(in.target.dim), newVector(in.target.dim)
	measure := func(jump *vector, to []float64) Jump {
		in.target.measureJump(jump, at.x, to)
		return Jump{jump.x, jump.size}
	}
	t := 0
	for i, s := range in.Sequences {
		for ; t < s.Len() && in.ctx.Err() == nil; t += stride {
			from, to := s.Step(t)
			in.target.locateRecorded(at, from)
			var recorded Jump
			if to != nil {
				recorded = measure(&recordedJump, to)
			}
			for range rounds {
				var twin Jump
				if p := twins.step(i, at); p != nil {
					twin = measure(&twinJump, p.x)
				}
				visit(float64(t)/float64(s.Len()), recorded, twin)
			}
		}
		t -= s.Len()
	}
}
