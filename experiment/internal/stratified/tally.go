package stratified

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
)

// A Tally summarises chains of one stratum, each chain being one observation.
type Tally struct {
	Moved     int           // chains that accepted a move
	EAR, ESJD infer.Moments // ESJD is in the plan's SquaredJumpUnit
	Drift     [2]infer.Moments
	// Functions is for a plan with segments. It has the log density, and then each coordinate that may be the slowest.
	Functions []FunctionTally
}

// Add takes in more chains of the same stratum.
func (t *Tally) Add(other Tally) {
	t.Moved += other.Moved
	t.EAR, t.ESJD = t.EAR.Plus(other.EAR), t.ESJD.Plus(other.ESJD)
	for k := range t.Drift {
		t.Drift[k] = t.Drift[k].Plus(other.Drift[k])
	}
	if len(t.Functions) < len(other.Functions) {
		t.Functions = make([]FunctionTally, len(other.Functions))
	}
	for k, f := range other.Functions {
		t.Functions[k] = t.Functions[k].plus(f)
	}
}

// Tallier returns a function that summarises totals of the plan's chains. It uses their slices as
// scratch space, and is safe for concurrent use.
func (p Plan) Tallier() func(sampler.Totals) Tally {
	perStep, perJump := 1/float64(p.Steps), 1/p.SquaredJumpUnit()/float64(p.Steps)
	coordinateUnit := p.coordinateUnit()
	scoreDrift := func(sampler.Totals) (location, spread []float64) { return nil, nil }
	if !p.SkipDrift {
		scoreDrift = TargetOf(p.Cell.Walk).driftScorer()
	}
	return func(totals sampler.Totals) (t Tally) {
		for i, accepted := range totals.Accepted {
			t.Moved += int(min(accepted, 1))
			totals.Accepted[i], totals.Jumped[i] = accepted*perStep, totals.Jumped[i]*perJump
		}
		t.EAR, t.ESJD = infer.MomentsOf(totals.Accepted), infer.MomentsOf(totals.Jumped)
		location, spread := scoreDrift(totals)
		t.Drift = [2]infer.Moments{infer.MomentsOf(location), infer.MomentsOf(spread)}
		for i, c := range totals.Covariances {
			unit := coordinateUnit
			if i == 0 { // the log density
				unit = 1
			}
			t.Functions = append(t.Functions, tallyFunction(c, unit))
		}
		return t
	}
}

// coordinateUnit is a rough variance of a coordinate, which keeps the fourth powers of variances in range.
func (p Plan) coordinateUnit() float64 {
	radius := TargetOf(p.Cell.Walk).radius(0.75)
	if math.IsInf(radius, 1) {
		return 1
	}
	return radius * radius / float64(p.Cell.Walk.Dim())
}
