package app

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/usual"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// A Search holds optima that were also found from chains alone.
type Search struct {
	Judgement
	Optima []Optimum
	Notes  []string // on walks that missed their precision
}

// SearchOptima finds the optima of a grid's walks from chains, and judges them against any exact ones.
func SearchOptima(ctx context.Context, g grid.Grid, goal Goal, options experiment.Options, alpha float64, r Reporter) (s Search, err error) {
	if goal.IsESS() {
		return s, input.Errorf("by", "chains search only for the highest ESJD; leave out --simulate")
	}
	s.Optima, err = r.exactOptima(ctx, g, goal, true)
	if err != nil {
		return s, err
	}
	walks := make([]*targets.Walk, len(s.Optima))
	for i, o := range s.Optima {
		walks[i] = o.Walk
	}
	report, stop := r.Progress("searching")
	defer stop()
	searching := options
	searching.Progress = report
	found, err := experiment.Optimise(ctx, walks, searching)
	if err != nil {
		return s, err
	}
	outcomes, err := compare.JudgeOptima(ctx, found, alpha)
	if err != nil {
		return s, err
	}
	s.Judgement = NewJudgement(alpha, options.Seed)
	precision := cmp.Or(options.Precision, experiment.DefaultOptimumPrecision)
	missed := func(p compare.Peak) bool { return max(p.Scale.SE/p.Scale.Value, p.EAR.SE/p.EAR.Value) > precision }
	for i, o := range outcomes {
		s.Optima[i].Simulated = &outcomes[i]
		s.Add(o.Verdict)
		if options.Chains == 0 && slices.ContainsFunc(o.Peaks, missed) {
			advice := "give --chains, which has no cap"
			if fasterByRadius(o.Walk) {
				advice = "--state radius is far faster here, or " + advice
			}
			s.Notes = append(s.Notes, fmt.Sprintf("the cap on effort stopped %v short of the precision %g; %s", o.Walk, precision, advice))
		}
		if o.Verdict == compare.Estimated {
			s.Optima[i].KeptAt234, err = keptAt234(ctx, o.Walk, o.Peaks[0], options)
			if err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

// keptAt234 estimates the fraction of a peak's ESJD that is kept at an acceptance rate of 0.234. A coarse
// sweep finds the scale, and two scales beside it are then run at more length. It returns
// nil if no scale from a thousandth of the peak's to 30 times it has that rate.
func keptAt234(ctx context.Context, walk *targets.Walk, peak compare.Peak, options experiment.Options) (*experiment.Estimate, error) {
	const fewChains = 4096
	run := func(chains int, scales ...float64) ([]experiment.Result, error) {
		cells := make([]targets.Cell, len(scales))
		for i, scale := range scales {
			cells[i] = targets.Cell{Walk: walk, Scale: scale}
		}
		options.Precision, options.Chains = 0, chains
		return experiment.Run(ctx, cells, options)
	}
	sweep, err := run(fewChains, floats.LogSpan(make([]float64, 32), peak.Scale.Value/1000, peak.Scale.Value*30)...)
	k := slices.IndexFunc(sweep, func(r experiment.Result) bool { return r.EAR.Value < usual.EAR })
	if err != nil || k < 1 {
		return nil, err
	}
	// towards is how far the rate lies from one result to the next.
	towards := func(a, b experiment.Result) float64 { return (usual.EAR - a.EAR.Value) / (b.EAR.Value - a.EAR.Value) }
	scale := sweep[k-1].Scale * math.Pow(sweep[k].Scale/sweep[k-1].Scale, towards(sweep[k-1], sweep[k]))
	const shareOfPeak = 16 // the height of a curve takes far fewer chains than the place of its flat top
	pair, err := run(max(peak.Chains/shareOfPeak, fewChains), scale/1.04, scale*1.04)
	if err != nil {
		return nil, err
	}
	a, b := pair[0], pair[1]
	esjd := a.ESJD.Value + towards(a, b)*(b.ESJD.Value-a.ESJD.Value)
	// The errors of EAR and ESJD come from the same chains, so they are added in full.
	se := b.ESJD.SE + b.EAR.SE*math.Abs((b.ESJD.Value-a.ESJD.Value)/(b.EAR.Value-a.EAR.Value))
	kept := esjd / peak.ESJD.Value
	return &experiment.Estimate{Value: kept, SE: kept * math.Hypot(se/esjd, peak.ESJD.SE/peak.ESJD.Value)}, nil
}
