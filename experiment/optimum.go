package experiment

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/progress"
	"github.com/rwmsim/rwmsim/experiment/internal/search"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/targets"
)

// DefaultOptimumPrecision is the precision of [Optimise] where [Options] leaves it out.
const DefaultOptimumPrecision = 0.01

// An Optimum is what chains alone showed of the scale that maximises a walk's ESJD, or an ESS.
type Optimum struct {
	Walk *targets.Walk
	// By is the ESS that was maximised, or empty for ESJD. It is that of runs of ESSSteps, or of the long run if that is zero.
	By       targets.Measure
	ESSSteps int
	Finding  Finding
	// Peaks holds the highest peak, and then any that come near its height, in falling order.
	// There is at least one for [Located], and at least two for [Tied].
	Peaks []Peak
}

// A Peak is a local maximum. Its standard errors are a jackknife's, without the allowances for
// rare chains that [Run] makes, and its skewness is left zero.
type Peak struct {
	Scale, EAR, ESJD Estimate
	ESS              Estimate // the one that was maximised, if any
	Chains, Steps    int      // at each scale of the final fit
}

// A Finding says how a search ended.
type Finding string

// The findings.
const (
	Located    Finding = "located"      // one peak is the highest
	Tied       Finding = "tied"         // the two highest peaks cannot be told apart
	NoMaximum  Finding = "no-maximum"   // the measure had not fallen by the largest scale that the starts can serve
	Unresolved Finding = "unresolved"   // a top is too flat to locate with the effort allowed
	OutOfReach Finding = "out-of-reach" // the runs that an ESS needs are too long for the effort allowed
)

// Optimise finds the scale that maximises each walk's ESJD, from chains alone. It scans every scale
// at which the target has enough mass to hold a peak, and then fits the top of each that could be the highest.
//
// Precision is the relative standard error to reach in both a peak's scale and its EAR, and a quarter
// of it in the heights of rival peaks. Chains fixes instead the effort at each of the five scales of a
// fit. Neither goes below some 1,500 chains a scale.
// A walk's result depends on the walk, the effort and the seed, and on nothing else.
func Optimise(ctx context.Context, walks []*targets.Walk, options Options) ([]Optimum, error) {
	return OptimiseBy(ctx, walks, targets.ESJD, options)
}

// OptimiseBy is [Optimise] for ESJD or either ESS. An ESS is that of runs of the options' Steps, or of the long
// run if that is zero.
func OptimiseBy(ctx context.Context, walks []*targets.Walk, by targets.Measure, options Options) ([]Optimum, error) {
	options.ESS = slices.Contains(measure.OfRuns(), by)
	if !options.ESS && by != targets.ESJD {
		return nil, input.Errorf("by", "%q cannot be maximised; give esjd, ess or ess-density", input.Clip(string(by)))
	}
	r, err := options.runner()
	if err != nil {
		return nil, err
	}
	// A search's work is not known beforehand. In low dimension the top is flatter, and needs more chains.
	guessWork := func(walk *targets.Walk) float64 { return float64(cost.Step(walk) + 16) }
	total := 0.0
	for _, walk := range walks {
		if err := options.admit(targets.Cell{Walk: walk, Scale: 1}); err != nil {
			return nil, err
		}
		total += guessWork(walk)
	}
	meter, optima := progress.NewMeter(options.Progress, total), make([]Optimum, len(walks))
	err = parallel.For(ctx, r.Engine.Workers(), len(walks), func(ctx context.Context, i int) (err error) {
		s := search.Search{Runner: r, Walk: walks[i], By: by, Effort: options.effort(walks[i], DefaultOptimumPrecision), Progress: meter.Task(guessWork(walks[i]))}
		optima[i], err = findOptimum(ctx, s)
		s.Progress.Advance(1)
		return err
	})
	if err != nil {
		return nil, err
	}
	return optima, nil
}

func findOptimum(ctx context.Context, s search.Search) (Optimum, error) {
	o := Optimum{Walk: s.Walk, Finding: Located}
	if s.Effort.ESS {
		o.By, o.ESSSteps = s.By, s.Effort.Steps
	}
	fits, err := s.Peaks(ctx)
	for _, f := range fits {
		peak := Peak{Scale: Estimate(f.Scale), EAR: Estimate(f.EAR), ESJD: Estimate(f.ESJD), Chains: f.Chains, Steps: f.Steps}
		if s.Effort.ESS {
			peak.ESS = Estimate(f.Height)
		}
		o.Peaks = append(o.Peaks, peak)
	}
	switch {
	case errors.Is(err, search.ErrNoMaximum):
		o.Finding = NoMaximum
	case errors.Is(err, search.ErrUnresolved):
		o.Finding = Unresolved
	case errors.Is(err, search.ErrOutOfReach):
		o.Finding = OutOfReach
	case err != nil:
		return o, err
	case len(fits) > 1 && !differ(Estimate(fits[0].Height), Estimate(fits[1].Height)):
		o.Finding = Tied
	}
	return o, nil
}

// differ tests two independent estimates.
func differ(a, b Estimate) bool {
	const level = 0.001
	return infer.PValue((a.Value-b.Value)/math.Hypot(a.SE, b.SE), min(a.DF, b.DF), 0) < level
}
