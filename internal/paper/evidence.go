// Package paper reproduces the figures of Sherlock and Roberts (2009) from real chains, checks the
// numbers that it prints, and writes both up.
//
// design.go says what is simulated, figures.go what is drawn and claims.go what is checked.
package paper

import (
	"context"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// evidence holds all that is simulated and computed. The figures and the claims only read it.
type evidence struct {
	design
	seed   uint64
	optima map[setup]compare.OptimumOutcome
	cells  map[sweep][]compare.Outcome
	curves map[sweep][]compare.Outcome // the cells, and exact values between them
	limits map[family]limit
}

// A limit has Corollary 4's scale in each dimension.
type limit struct {
	*theory.Limit
	scales map[int]float64
}

// gather runs every chain with the given options, at the design's effort. The optima and the sweeps
// have half of alpha each.
func gather(ctx context.Context, d design, options experiment.Options, alpha float64) (*evidence, error) {
	const searchFraction = 0.96 // of the time
	e := &evidence{design: d, seed: options.Seed}
	options.Precision, options.Chains, options.Steps = d.precision, 0, searchSteps
	if err := e.findLimits(ctx); err != nil {
		return nil, err
	}
	if err := e.search(ctx, stage(options, 0, searchFraction), alpha/2); err != nil {
		return nil, err
	}
	options.Precision, options.Steps = d.sweepPrecision, sweepSteps
	return e, e.sweep(ctx, stage(options, searchFraction, 1), alpha/2)
}

// stage makes the options report their progress as a part of the whole.
func stage(options experiment.Options, from, to float64) experiment.Options {
	if report := options.Progress; report != nil {
		options.Progress = func(fraction float64) { report(from + fraction*(to-from)) }
	}
	return options
}

func (e *evidence) findLimits(ctx context.Context) error {
	limits, err := parallel.Map(ctx, familiesWithLimits, func(f family) (l limit, err error) {
		l.Limit, err = theory.NewLimit(f.config(0))
		if err != nil {
			return l, err
		}
		l.scales = map[int]float64{}
		for _, dim := range e.dimsOf(f) {
			l.scales[dim], err = l.Scale(dim)
			if err != nil {
				break
			}
		}
		return l, err
	})
	e.limits = map[family]limit{}
	for i, l := range limits {
		e.limits[familiesWithLimits[i]] = l
	}
	return err
}

func (e *evidence) search(ctx context.Context, options experiment.Options, alpha float64) (err error) {
	setups := e.setups()
	walks := make([]*targets.Walk, len(setups))
	for i, m := range setups {
		walks[i], err = m.walk()
		if err != nil {
			return err
		}
	}
	found, err := experiment.Optimise(ctx, walks, options)
	if err != nil {
		return err
	}
	// Figure 1's mixture has peaks 3% apart in height, which the quick precision may not part.
	options.Precision, options.Progress = options.Precision/2, nil
	for i := range found {
		if found[i].Finding != experiment.Tied {
			continue
		}
		again, err := experiment.Optimise(ctx, walks[i:i+1], options)
		if err != nil {
			return err
		}
		found[i] = again[0]
	}
	outcomes, err := compare.JudgeOptima(ctx, found, alpha)
	e.optima = map[setup]compare.OptimumOutcome{}
	for i, o := range outcomes {
		e.optima[setups[i]] = o
	}
	return err
}

func (e *evidence) sweep(ctx context.Context, options experiment.Options, alpha float64) error {
	e.cells, e.curves = map[sweep][]compare.Outcome{}, map[sweep][]compare.Outcome{}
	var cells []targets.Cell
	for _, s := range sweeps {
		walk, err := s.walk()
		if err != nil {
			return err
		}
		for _, scale := range s.scales() {
			cells = append(cells, targets.Cell{Walk: walk, Scale: scale})
		}
	}
	exact, err := compare.Exact(ctx, cells)
	if err != nil {
		return err
	}
	results, err := experiment.Run(ctx, cells, options)
	if err != nil {
		return err
	}
	report, err := compare.Judge(results, exact, alpha)
	if err != nil {
		return err
	}
	judged := report.Outcomes
	for _, s := range sweeps {
		e.cells[s], judged = slices.Clip(judged[:s.count]), judged[s.count:]
		e.curves[s] = app.WithCurves(ctx, e.cells[s])
	}
	return nil
}

// optimum gives a setup's highest exact maximum, with what the chains found.
func (e *evidence) optimum(m setup) app.Optimum {
	o := e.optima[m]
	highest := slices.DeleteFunc(slices.Clone(o.Exact), func(exact theory.Optimum) bool { return !exact.Global })
	return app.Optimum{Walk: o.Walk, Maxima: highest, Simulated: &o}
}
