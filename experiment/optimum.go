package experiment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/targets"
)

// DefaultOptimumPrecision is the precision of [Optimise] where [Options] leaves it out.
const DefaultOptimumPrecision = 0.01

// An Optimum is what chains alone showed of the scale that maximises a walk's ESJD.
type Optimum struct {
	Walk    *targets.Walk
	Finding Finding
	// Peaks holds the highest peak, and then any that come near its height, in falling order.
	// There is at least one for [Located], and at least two for [Tied].
	Peaks []Peak
}

// A Peak is a local maximum of ESJD.
type Peak struct {
	Scale, EAR, ESJD Estimate
	Chains, Steps    int // at each scale of the final fit
}

// A Finding says how a search ended.
type Finding string

// The findings.
const (
	Located    Finding = "located"    // one peak is the highest
	Tied       Finding = "tied"       // the two highest peaks cannot be told apart
	NoMaximum  Finding = "no-maximum" // ESJD had not fallen by the largest scale that the starts can serve
	Unresolved Finding = "unresolved" // a top is too flat to locate with the effort allowed
)

const (
	tieLevel = 0.001 // the p-value below which two peaks differ in height
	samePeak = 0.3   // peaks nearer than this in log scale are one; each is some three times wider
)

// Optimise finds the scale that maximises each walk's ESJD, from chains alone. It scans every scale
// at which the target has enough mass to hold a peak, and then fits the top of each contender.
//
// Precision is the relative standard error to reach in both a peak's scale and its EAR, and a quarter
// of it in the heights of rival peaks. Chains fixes instead the effort at each of the five scales of a
// fit. Neither goes below some 1,500 chains a scale.
// A walk's result depends on the walk, the effort and the seed, and on nothing else.
func Optimise(ctx context.Context, walks []*targets.Walk, options Options) ([]Optimum, error) {
	l, err := options.lab()
	if err != nil {
		return nil, err
	}
	var progress *meter
	if options.Progress != nil {
		progress = &meter{report: options.Progress}
	}
	searches := make([]search, len(walks))
	for i, walk := range walks {
		if err := options.admit(targets.Cell{Walk: walk, Scale: 1}); err != nil {
			return nil, err
		}
		searches[i] = search{lab: l, walk: walk, options: options, progress: newShare(progress, walk)}
	}
	optima := make([]Optimum, len(walks))
	err = parallel.For(ctx, l.engine.Workers(), len(walks), func(ctx context.Context, i int) (err error) {
		optima[i], err = searches[i].run(ctx)
		searches[i].progress.advance(1)
		return err
	})
	if err != nil {
		return nil, err
	}
	return optima, nil
}

// A search looks for one walk's optimum.
type search struct {
	lab       lab
	walk      *targets.Walk
	options   Options
	progress  *share
	contested bool // several peaks could be the highest, so their heights matter too
}

func (s search) run(ctx context.Context) (Optimum, error) {
	contenders, falls, err := s.scan(ctx)
	switch {
	case err != nil:
		return Optimum{}, err
	case !falls:
		return Optimum{Walk: s.walk, Finding: NoMaximum}, nil
	case len(contenders) == 0: // nothing moved
		return Optimum{Walk: s.walk, Finding: Unresolved}, nil
	}
	s.contested = len(contenders) > 1
	o := Optimum{Walk: s.walk, Finding: Located}
	for i, start := range contenders {
		peak, located, err := s.climb(ctx, start, i)
		switch {
		case err != nil:
			return Optimum{}, err
		case !located:
			return Optimum{Walk: s.walk, Finding: Unresolved}, nil
		case !slices.ContainsFunc(o.Peaks, peak.coincides):
			o.Peaks = append(o.Peaks, peak)
		}
	}
	slices.SortStableFunc(o.Peaks, func(a, b Peak) int { return cmp.Compare(b.ESJD.Value, a.ESJD.Value) })
	if len(o.Peaks) > 1 && !differ(o.Peaks[0].ESJD, o.Peaks[1].ESJD) {
		o.Finding = Tied
	}
	return o, nil
}

func (p Peak) coincides(other Peak) bool {
	return math.Abs(math.Log(p.Scale.Value/other.Scale.Value)) < samePeak
}

// differ tests two independent estimates.
func differ(a, b Estimate) bool {
	return infer.PValue((a.Value-b.Value)/math.Hypot(a.SE, b.SE), min(a.DF, b.DF), 0) < tieLevel
}

// plan returns chains at one scale. Plans with the same purpose and strata share their random
// numbers, whatever their scales.
func (s search) plan(logScale float64, purpose string) plan {
	return plan{
		cell:   targets.Cell{Walk: s.walk, Scale: math.Exp(logScale)},
		steps:  cmp.Or(s.options.Steps, DefaultSteps),
		seed:   s.options.Seed,
		stream: s.walk.ID() + "|optimum|" + purpose,
	}
}
