package app

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/usual"
	"github.com/rwmsim/rwmsim/targets"
)

// A simulatedPeak estimates what share of its height other scales keep, where there are no exact values.
type simulatedPeak struct {
	compare.Peak
	walk *targets.Walk
	goal Goal
	// engine has the options that choose no effort.
	engine experiment.Options
}

const (
	fewChains = 4096
	// roughPrecision serves for a share, which is read to two digits.
	roughPrecision = 0.03
)

func newSimulatedPeak(o compare.OptimumOutcome, goal Goal, options experiment.Options) simulatedPeak {
	options.Precision, options.Chains = 0, 0
	if goal.IsESS() {
		options.Steps = 0
	}
	return simulatedPeak{o.Peaks[0], o.Walk, goal, options}
}

func (p simulatedPeak) run(ctx context.Context, options experiment.Options, scales ...float64) ([]experiment.Result, error) {
	cells := make([]targets.Cell, len(scales))
	for i, scale := range scales {
		cells[i] = targets.Cell{Walk: p.walk, Scale: scale}
	}
	return experiment.Run(ctx, cells, options)
}

// runBeside measures the goal at a scale divided by a factor, and multiplied by it.
func (p simulatedPeak) runBeside(ctx context.Context, scale, factor float64) (below, above experiment.Result, err error) {
	const shareOfPeak = 16 // the height of a curve takes far fewer chains than the place of its flat top
	options := p.engine
	if p.goal.IsESS() {
		options.ESS, options.Steps, options.Precision = true, p.goal.Steps, roughPrecision
	} else {
		options.Chains = max(p.Chains/shareOfPeak, fewChains)
	}
	pair, err := p.run(ctx, options, scale/factor, scale*factor)
	if err != nil {
		return below, above, err
	}
	return pair[0], pair[1], nil
}

// shareOfHeight returns nil for a value that the chains could not estimate.
func (p simulatedPeak) shareOfHeight(value, se float64) *experiment.Estimate {
	height := p.Height()
	share := value / height.Value
	if !(share > 0) {
		return nil
	}
	return &experiment.Estimate{Value: share, SE: share * math.Hypot(se/value, height.SE/height.Value)}
}

// keptAt234 is the share at an acceptance rate of 0.234. A coarse sweep finds the scale, and two scales beside it
// are then run at more length. It returns nil if no scale from a thousandth of the peak's to 30 times it has that rate.
func (p simulatedPeak) keptAt234(ctx context.Context) (*experiment.Estimate, error) {
	coarse := p.engine
	coarse.Chains = fewChains
	sweep, err := p.run(ctx, coarse, floats.LogSpan(make([]float64, 32), p.Scale.Value/1000, p.Scale.Value*30)...)
	k := slices.IndexFunc(sweep, func(r experiment.Result) bool { return r.EAR.Value < usual.EAR })
	if err != nil || k < 1 {
		return nil, err
	}
	// towards is how far the rate lies from one result to the next.
	towards := func(a, b experiment.Result) float64 { return (usual.EAR - a.EAR.Value) / (b.EAR.Value - a.EAR.Value) }
	scale := sweep[k-1].Scale * math.Pow(sweep[k].Scale/sweep[k-1].Scale, towards(sweep[k-1], sweep[k]))
	a, b, err := p.runBeside(ctx, scale, 1.04)
	if err != nil {
		return nil, err
	}
	from, to := a.Of(p.goal.Measure()), b.Of(p.goal.Measure())
	rise := to.Value - from.Value
	// The errors of EAR and of the height come from the same chains, so they are added in full.
	return p.shareOfHeight(from.Value+towards(a, b)*rise, to.SE+b.EAR.SE*math.Abs(rise/(b.EAR.Value-a.EAR.Value))), nil
}

// keptByESJD is the share at the scale that maximises ESJD, or nil if chains find no such scale. It runs a
// standard error to each side of that, so that its own error includes the scale's.
func (p simulatedPeak) keptByESJD(ctx context.Context) (*experiment.Estimate, error) {
	options := p.engine
	options.Precision = roughPrecision
	found, err := experiment.Optimise(ctx, []*targets.Walk{p.walk}, options)
	if err != nil || found[0].Finding != experiment.Located {
		return nil, err
	}
	scale := found[0].Peaks[0].Scale
	a, b, err := p.runBeside(ctx, scale.Value, 1+scale.SE/scale.Value)
	if err != nil {
		return nil, err
	}
	from, to := a.Of(p.goal.Measure()), b.Of(p.goal.Measure())
	return p.shareOfHeight((from.Value+to.Value)/2, math.Hypot(max(from.SE, to.SE), (to.Value-from.Value)/2)), nil
}
