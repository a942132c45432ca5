package tune

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A wrongDensity says how the density fails to belong to the draws. It ends the measuring, and becomes an outcome.
type wrongDensity string

func (w wrongDensity) Error() string { return string(w) }

// measure finds EAR, ESJD and ESS on the real posterior.
//
// The draws are stationary starts, so no chain need be run: EAR is the mean of min(1, ratio of densities)
// over proposals from them. A tenth of the evaluations go to the draws, a tenth to each coarse scan of the
// scales, and the rest to the scales that matter.
func (e *evaluator) measure(ctx context.Context) (*curve, error) {
	starts, err := e.evaluateStarts(ctx)
	if err != nil {
		return nil, err
	}
	p := newProposer(e, starts)
	scanned, err := p.scan(ctx)
	if err != nil {
		return nil, err
	}
	t, err := p.try(ctx, "tune curve", scanned.window(), e.affordable())
	if err != nil {
		return nil, err
	}
	if err := t.checkDensity(mismatchAlpha - scanAlpha); err != nil {
		return nil, err
	}
	c, err := t.curve(ctx)
	if err != nil {
		return nil, err
	}
	if best := c.points[highest(c.points, ByESJD)]; !(best.ESJD.Value > 0) {
		return nil, wrongDensity("No proposal near the draws is ever accepted. Check that every parameter is continuous, " +
			"and free of constraints such as a fixed sum.")
	}
	return c, nil
}

// preliminaryEvaluations is what the draws, and each scan, may take.
func (e *evaluator) preliminaryEvaluations() int { return e.Evaluations / 10 }

// evaluateStarts returns evenly spaced draws with their log densities.
func (e *evaluator) evaluateStarts(ctx context.Context) (starts []start, err error) {
	count := min(e.len(), e.preliminaryEvaluations())
	values, err := e.evaluate(ctx, count, func(points []float64, i int) []float64 {
		return append(points, e.draws.RawRowView(spread(i, count, e.len()))...)
	})
	if err != nil {
		return nil, err
	}
	var example []float64
	for i, value := range values {
		if row := spread(i, count, e.len()); math.IsInf(value, 0) {
			example = e.draws.RawRowView(row)
		} else {
			starts = append(starts, start{row, value + e.luckOfAState()})
		}
	}
	mostOutside := count / 100 // rounding can put a few draws on the edge of the support
	if e.isNoisy() {
		mostOutside = count / 2 // a particle filter can lose all its particles anywhere
	}
	if outside := count - len(starts); outside > mostOutside {
		return nil, wrongDensity(fmt.Sprintf("The log density is infinite at %s of the %s that were tried, such as %s. %s",
			show.Thousands(outside), show.Plural(count, "draw"), e.describe(example), e.likelyCauses()))
	}
	return starts, nil
}

// curve joins a trial at four or more consecutive positions. Between them, each term follows the cubic through
// the nearest four. ESS can change tenfold from one position to the next, so it is joined on a log scale.
func (t *trial) curve(ctx context.Context) (*curve, error) {
	const nodes = 4
	estimator, err := t.essEstimator(ctx)
	if err != nil {
		return nil, err
	}
	count := len(t.positions)
	atNodes, logESS, slowest := make([]terms, count), make([]float64, count), make([]int, count)
	for k := range count {
		s, err := estimator.slowestAt(ctx, k)
		if err != nil {
			return nil, err
		}
		atNodes[k], slowest[k], logESS[k] = t.terms(k), s.coordinate, s.log
		atNodes[k].ess = s.influences
	}
	at := atNodes[0].clone()
	c := newCurve(t.pilot, t.positions[0], t.positions[count-1], func(position float64) terms {
		clear(at.ear)
		clear(at.esjd)
		clear(at.ess)
		place, logValue := position-float64(t.positions[0]), 0.0
		first := min(max(int(place)-1, 0), count-nodes)
		for k := first; k < first+nodes; k++ {
			weight := 1.0 // Lagrange's
			for other := first; other < first+nodes; other++ {
				if other != k {
					weight *= (place - float64(other)) / float64(k-other)
				}
			}
			floats.AddScaled(at.ear, weight, atNodes[k].ear)
			floats.AddScaled(at.esjd, weight, atNodes[k].esjd)
			floats.AddScaled(at.ess, weight, atNodes[k].ess)
			logValue += weight * logESS[k]
		}
		floats.AddConst(1, at.ess)
		floats.Scale(math.Exp(logValue), at.ess)
		return at
	})
	c.by, c.slowest = t.By, slowest
	return c, nil
}
