package stratified

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// This file estimates effective sample sizes.
//
// Take a function of the state, centred, with variance V. Let S₀ be the mean square of its mean over a segment of b
// steps, and Sₖ the mean product of its means over two segments that are k apart. A run of b steps has an ESS a step
// of V/(b·S₀). In the long run that tends to 1/τ, with τ = b·(S₀ + 2S₁ + 2S₂ + …)/V. If a segment is far longer than
// the chain's memory, the terms from S₂ on are nothing. Either way the ESS is a ratio of two means over
// independent chains, whose error follows from the delta method.

// LongRunSegments is the count of segments in a chain that estimates the long run. More would save little.
const LongRunSegments = 8

// A FunctionTally summarises one function of the state along chains of one stratum.
type FunctionTally struct {
	Ratio infer.JointMoments // of V, and of S₀ + 2S₁
	Lags  [2]infer.Moments   // S₁ and S₂
}

func (t FunctionTally) plus(other FunctionTally) FunctionTally {
	return FunctionTally{t.Ratio.Plus(other.Ratio), [2]infer.Moments{t.Lags[0].Plus(other.Lags[0]), t.Lags[1].Plus(other.Lags[1])}}
}

// tallyFunction summarises covariances in some unit. It uses their slices as scratch space.
func tallyFunction(c sampler.Covariances, unit float64) FunctionTally {
	for i := range c.Variance {
		c.Variance[i] /= unit
		c.Lags[0][i] = (c.Lags[0][i] + 2*c.Lags[1][i]) / unit
		c.Lags[1][i] /= unit
		c.Lags[2][i] /= unit
	}
	return FunctionTally{infer.JointMomentsOf(c.Variance, c.Lags[0]), [2]infer.Moments{infer.MomentsOf(c.Lags[1]), infer.MomentsOf(c.Lags[2])}}
}

// A function holds what some chains showed of one function of the state.
type function struct {
	index         int         // in the tallies
	variance, sum float64     // V, and S₀ + 2S₁
	value         float64     // the ESS
	lags          [2][]sample // S₁ and S₂ by stratum, as shares of that sum
	ess           []sample    // by stratum: the chains' linear terms in the ratio, which have the ESS as their mean
}

// newFunction analyses the function that has some index in the tallies.
func (p Plan) newFunction(tallies []Tally, index int) (f function) {
	f.index = index
	for j, t := range tallies {
		weight, ratio := Weight(p.Strata[j]), t.Functions[index].Ratio
		f.variance += weight * ratio.MeanX
		f.sum += weight * ratio.MeanY
	}
	f.value = f.variance / (float64(p.SegmentSteps()) * f.sum)
	ess, farOut := f.value, farSquare/math.Sqrt(p.squaresInATerm(index))
	for j, t := range tallies {
		weight, own := Weight(p.Strata[j]), t.Functions[index]
		terms := own.Ratio.Of(ess/f.variance, -ess/f.sum)
		terms.Mean += ess
		// The unseen chain has a mean that is far out by chance. Or it makes one move more than the rest, which
		// changes all of its term where chains hardly move.
		size := ess * max(own.Ratio.MeanX/f.variance, own.Ratio.MeanY/f.sum)
		moves := t.EAR.Mean * float64(p.Steps)
		f.ess = append(f.ess, sample{Moments: terms, weight: weight, unseen: size * max(farOut, 1/(1+moves))})
		for k, lag := range own.Lags {
			f.lags[k] = append(f.lags[k], sample{Moments: lag.Times(1 / f.sum), weight: weight})
		}
	}
	return f
}

// farSquare is how far above its mean the square of a normal lies once in a hundred times. A few dozen chains
// often have no such square, and then both their mean and their scatter are too small.
const farSquare = 5.6

// squaresInATerm is about how many independent squares one chain averages for a function.
func (p Plan) squaresInATerm(index int) float64 {
	walk, alike := p.Cell.Walk, 1
	coordinatesAreAlike := walk.Marginal() != nil || walk.Elliptical() && walk.Axes() == nil
	if index > 0 && coordinatesAreAlike {
		alike = walk.Dim()
	}
	return float64(alike * p.Segments)
}

// isConstant reports whether the function varies by no more than rounding, as a uniform target's log density.
func (f function) isConstant() bool { return f.variance < 1e-12 }

// carryOver is the share of τ that lies between neighbouring segments. Once segments are long, it is the
// chain's memory over their length. It is 2/3 for a chain that never moves.
func (f function) carryOver() Estimate {
	e := combine(f.lags[0])
	e.Value, e.SE = 2*e.Value, 2*e.SE
	return e
}

// reachesLongRun reports whether the segments were long enough for S₂ and the later terms to be left out.
func (f function) reachesLongRun() bool {
	const (
		mostCarryOver = 0.1 // twice what a pilot aims at, or more
		significant   = 4   // standard errors
	)
	carryOver, ess := f.carryOver(), combine(f.ess)
	if !(f.sum > 0 && carryOver.Value < mostCarryOver+2*carryOver.SE) {
		return false
	}
	// A region that holds chains for long shows more clearly in its own stratum than among all.
	remembered := 0.0
	for _, s := range f.lags[1] {
		if own := combine([]sample{s}); own.Value > significant*own.SE {
			remembered += own.Value
		}
	}
	if all := combine(f.lags[1]); all.Value > significant*all.SE {
		remembered = max(remembered, all.Value)
	}
	// Later terms would add several times as much again.
	return remembered < ess.SE/ess.Value/10
}

// estimate is NaN if the chains should have reached the long run and did not, and zero for a constant function.
func (f function) estimate(longRun bool) Estimate {
	nan := math.NaN()
	switch {
	case f.isConstant():
		return Estimate{}
	case longRun && !f.reachesLongRun():
		return Estimate{nan, nan, nan, nan}
	}
	return combine(f.ess)
}

// newFunctions returns the log density and the slowest coordinate, or nil for a plan without segments.
func (p Plan) newFunctions(tallies []Tally) []function {
	if p.Segments == 0 {
		return nil
	}
	var all []function
	for i := range tallies[0].Functions {
		all = append(all, p.newFunction(tallies, i))
	}
	return []function{all[0], slowest(all[1:])}
}

// function returns that of an ESS.
func (a Analysis) function(m targets.Measure) function {
	if m == targets.DensityESS {
		return a.functions[0]
	}
	return a.functions[1]
}

// Slowest identifies the coordinate that the ESS is for, or is 0 for a plan without segments.
func (a Analysis) Slowest() int {
	if a.functions == nil {
		return 0
	}
	return a.function(targets.ESS).index
}

// Apparent is [Analysis.Of], but gives a long-run ESS even from segments that are too short. It is then too high.
func (a Analysis) Apparent(m targets.Measure) Estimate {
	if slices.Contains(measure.OfRuns(), m) {
		return combine(a.function(m).ess)
	}
	return a.Of(m)
}

// Replicate returns a measure's value in a part of the analysed chains. An ESS is linearised about that of all the
// chains, so that the mean over equal parts is that of the whole, as for the other measures.
func (a Analysis) Replicate(m targets.Measure, part []Tally) (value float64) {
	unit := a.Plan.SquaredJumpUnit()
	for j, t := range part {
		var own float64
		switch m {
		case targets.EAR:
			own = t.EAR.Mean
		case targets.ESJD:
			own = t.ESJD.Mean * unit
		default:
			f := a.function(m)
			ratio := t.Functions[f.index].Ratio
			own = f.value * (1 + ratio.MeanX/f.variance - ratio.MeanY/f.sum)
		}
		value += Weight(a.Plan.Strata[j]) * own
	}
	return value
}

// slowest returns the first coordinate whose ESS is not clearly above the lowest. The lowest estimate itself would
// be too low where several coordinates are alike.
func slowest(coordinates []function) function {
	estimates, lowest := make([]Estimate, len(coordinates)), Estimate{Value: math.Inf(1)}
	for i, f := range coordinates {
		estimates[i] = combine(f.ess)
		if estimates[i].Value > 0 && estimates[i].Value < lowest.Value {
			lowest = estimates[i]
		}
	}
	isAsLow := func(e Estimate) bool { return e.Value > 0 && e.Value <= lowest.Value+2*math.Sqrt2*lowest.SE }
	return coordinates[max(slices.IndexFunc(estimates, isAsLow), 0)]
}
