package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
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
	found, err := experiment.OptimiseBy(ctx, walks, goal.Measure(), searching)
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
			if err := s.Optima[i].estimateKept(ctx, options); err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

// estimateKept finds from chains what the usual rules keep of the simulated peak.
func (o *Optimum) estimateKept(ctx context.Context, options experiment.Options) (err error) {
	peak := newSimulatedPeak(*o.Simulated, o.Goal, options)
	o.KeptAt234, err = peak.keptAt234(ctx)
	if err == nil && o.IsESS() {
		o.KeptByESJD, err = peak.keptByESJD(ctx)
	}
	return err
}
