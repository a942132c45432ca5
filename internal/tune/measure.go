package tune

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/base/usual"
)

// measure finds EAR and ESJD on the real posterior, near a guess at the best position on the grid. If the density does
// not belong to the draws, it sets the outcome and returns no curve.
//
// The draws are stationary starts, so no chain need be run: EAR is the mean of min(1, ratio of densities)
// over proposals from them. A tenth of the evaluations go to the draws, a tenth to each coarse scan of the
// scales, and the rest to the scales that matter.
func (r *Report) measure(ctx context.Context, p *pilot, guess float64, o Options) (*curve, error) {
	o.Evaluations = cmp.Or(o.Evaluations, DefaultEvaluations)
	e := &evaluator{Options: o, pilot: p}
	refuses := func(mismatch string) bool {
		r.Evaluations = e.used
		if mismatch != "" {
			r.Outcome, r.Reason = WrongDensity, mismatch
		}
		return mismatch != ""
	}

	starts, mismatch, err := evaluateStarts(ctx, e)
	if err != nil || refuses(mismatch) {
		return nil, err
	}
	proposer := newProposer(p, starts, o.Seed)

	const mostScans = 3
	var scanned scan
	positions := scanPositions(int(math.Round(guess)) - 8)
	for round := 0; round < mostScans && positions != nil; round++ {
		t, err := proposer.try(ctx, e, fmt.Sprint("tune scan ", round), positions, o.Evaluations/10)
		// A slow density that is plainly wrong should not use up the evaluations.
		if err != nil || round == 0 && refuses(t.mismatch(mismatchAlpha/10)) {
			return nil, err
		}
		scanned = scanned.with(t)
		positions = scanned.beyond()
	}

	t, err := proposer.try(ctx, e, "tune curve", scanned.window(), e.affordable())
	if err != nil || refuses(t.mismatch(mismatchAlpha*9/10)) {
		return nil, err
	}
	c := t.curve()
	if best := highest(c.points); !(c.points[best].ESJD.Value > 0) {
		refuses("No proposal near the draws is ever accepted. Check that every parameter is continuous, and free of constraints " +
			"such as a fixed sum.")
		return nil, nil
	} else if best == 0 || best == len(c.points)-1 {
		r.Warnings = append(r.Warnings, "ESJD is highest at an end of the scales that were tried, so a better scale may lie beyond.")
	}
	return c, nil
}

// evaluateStarts returns evenly spaced draws with their log densities, or why the density is not theirs.
func evaluateStarts(ctx context.Context, e *evaluator) (starts []start, mismatch string, err error) {
	p := e.pilot
	count := min(p.len(), e.Evaluations/10)
	values, err := e.evaluate(ctx, count, func(points []float64, i int) []float64 {
		return append(points, p.draws.RawRowView(spread(i, count, p.len()))...)
	})
	if err != nil {
		return nil, "", err
	}
	var example []float64
	for i, value := range values {
		if row := spread(i, count, p.len()); math.IsInf(value, 0) {
			example = p.draws.RawRowView(row)
		} else {
			starts = append(starts, start{row, value})
		}
	}
	// Rounding can put a few draws on the edge of the support.
	if outside := count - len(starts); outside > count/100 {
		mismatch = fmt.Sprintf("The log density is infinite at %s of the %s that were tried, such as %s. %s",
			show.Thousands(outside), show.Plural(count, "draw"), p.describe(example), p.likelyCauses())
	}
	return starts, mismatch, nil
}

// A scan is rough points at every other position of the grid, by rising scale.
type scan struct {
	first  int
	points []Point
}

const scanLength = 7

func scanPositions(first int) (positions []int) {
	for i := range scanLength {
		positions = append(positions, first+2*i)
	}
	return positions
}

func (s scan) position(i int) int { return s.first + 2*i }

// with adds a trial that continues the scan at either end.
func (s scan) with(t *trial) scan {
	var points []Point
	for k, position := range t.positions {
		ear, esjd := t.terms(k)
		points = append(points, Point{scaleGrid{t.dim()}.scale(float64(position)), t.batches.mean(ear), t.batches.mean(esjd)})
	}
	if s.points == nil || t.positions[0] < s.first {
		return scan{t.positions[0], slices.Concat(points, s.points)}
	}
	return scan{s.first, slices.Concat(s.points, points)}
}

// beyond returns the positions to scan next, or nil if the scan holds both the peak and the usual rate.
func (s scan) beyond() []int {
	switch best := highest(s.points); {
	case best == 0 || s.points[0].EAR.Value < usual.EAR:
		return scanPositions(s.position(-scanLength))
	case best == len(s.points)-1:
		return scanPositions(s.position(len(s.points)))
	}
	return nil
}

// window returns consecutive positions that hold the peak, its rivals and both rules of thumb.
func (s scan) window() (positions []int) {
	best := highest(s.points)
	first, last := min(s.position(best)-3, 0), max(s.position(best)+3, 0)
	for i, point := range s.points {
		if point.ESJD.Value > 0.8*s.points[best].ESJD.Value {
			first, last = min(first, s.position(i)-2), max(last, s.position(i)+2)
		}
		if i > 0 && s.points[i-1].EAR.Value >= usual.EAR && point.EAR.Value < usual.EAR {
			first, last = min(first, s.position(i-1)-1), max(last, s.position(i)+1)
		}
	}
	for position := first; position <= last; position++ {
		positions = append(positions, position)
	}
	return positions
}
