package steptest

import (
	"context"
	"math"
	"slices"
)

// A Picture shows what a rejected test found.
type Picture struct {
	Finding string // in a clause
	Z       float64
	// If the test is of some quantity, that names the X axis. Y is then the excess of steps in each bin of it, for each
	// 1,000 steps. Otherwise X counts the steps, Y is the size of z by then, and the test is rejected above Threshold.
	Quantity  string
	X, Y, SE  []float64
	Threshold float64
}

// An excess is the histogram of one quantity over some steps, less that over their twins.
type excess [ScoreBins]contrast

// add takes two scores. NaN stands for a step that has no such quantity.
func (e *excess) add(recorded, twin float64) {
	if BinOf(recorded) == BinOf(twin) && math.IsNaN(recorded) == math.IsNaN(twin) {
		return
	}
	if !math.IsNaN(recorded) {
		e[BinOf(recorded)].add(1)
	}
	if !math.IsNaN(twin) {
		e[BinOf(twin)].add(-1)
	}
}

// draw puts a score s at centre + spread × s.
func (e *excess) draw(p *Picture, steps int, centre, spread float64) {
	perThousand := 1000 / float64(steps)
	for bin, c := range e {
		score := (float64(bin) + 0.5 - ScoreBins/2) / 2
		p.X, p.Y, p.SE = append(p.X, centre+spread*score), append(p.Y, c.sum*perThousand), append(p.SE, math.Sqrt(c.squares)*perThousand)
	}
}

// scoreAt returns the score that a place is about. For a pair that is their sum, whose spread shows their correlation.
func (l layout) scoreAt(p Place, s *scores) float64 {
	entry := l.entryAt(p)
	switch {
	case s.present == 0:
		return math.NaN()
	case p.Other > 0:
		return (s.values[entry] + s.values[entry+p.Other-p.Coordinate]) / math.Sqrt2
	}
	return s.values[entry]
}

// quantityAt names what scoreAt measures, given the name of a size.
func (c Claim) quantityAt(p Place, size string) string {
	name := c.Where(p)
	switch {
	case p.Coordinate == 0:
		name = size
	case p.Chief > 0:
		name = "that combination"
	case p.Other > 0:
		name = c.name(p.Coordinate) + " + " + c.name(p.Other)
	}
	return name + ", standardised"
}

func (c Claim) sizeOfState() string {
	if c.Walk == nil || c.Walk.Elliptical() {
		return "distance from the centre"
	}
	return "minus the log density"
}

// isOfOneScore reports whether a test is about the histogram of one score.
func (t Test) isOfOneScore() bool {
	others := []Kind{statePooled, outsideSupport, jumpPooled, jumpAlignment}
	return (t.Topic == OfTarget || t.Topic == OfJumps) && !slices.Contains(others, t.Kind)
}

// picture replays the steps to draw the strongest test.
func (r *replay) picture(ctx context.Context) Picture {
	const centreOfLogRatios, spreadOfLogRatios = -1.5, 1.5 // so that the bins are those of [logRatioEdges], and more
	t, in := r.tests.strongest(), r.inquiry
	in.ctx = ctx
	p, centre, spread := Picture{Finding: r.describe(t), Z: t.Z}, 0.0, 1.0
	var score func(*step) float64
	switch {
	case t.isOfOneScore() && t.Topic == OfTarget:
		p.Quantity = r.quantityAt(t.Place, r.sizeOfState())
		score = func(s *step) float64 { return r.target.states.scoreAt(t.Place, s.state) }
	case t.isOfOneScore():
		p.Quantity = "jump: " + r.quantityAt(t.Place, "length")
		score = func(s *step) float64 { return r.scorer.scoreAt(t.Place, s.jump) }
	case t.Topic == OfAcceptance && t.Kind != longestStay:
		p.Quantity, centre, spread = "change of log density in a move", centreOfLogRatios, spreadOfLogRatios
		score = func(s *step) float64 {
			if s.moved() == 0 {
				return math.NaN()
			}
			return (s.logRatio - centre) / spread
		}
	default:
		p.drawGrowth(r.tests, r.Alpha, r.steps(), func(share float64) Tests { return in.part(0, share).replay(r.model, 0).tests })
		return p
	}
	var e excess
	in.watch = func(recorded, twin *step) { e.add(score(recorded), score(twin)) }
	in.replay(r.model, 0)
	e.draw(&p, r.steps(), centre, spread)
	return p
}

// drawGrowth makes the strongest test again, on ever larger shares of the steps.
func (p *Picture) drawGrowth(all Tests, alpha float64, steps int, testShare func(float64) Tests) {
	const smallestShare, fewestSteps = 1.0 / 32, 100
	t := all.strongest()
	for share := smallestShare; share < 1; share *= 2 {
		if count := share * float64(steps); count >= fewestSteps {
			p.X, p.Y = append(p.X, count), append(p.Y, math.Abs(testShare(share).strongest(t.Kind).Z))
		}
	}
	p.X, p.Y = append(p.X, float64(steps)), append(p.Y, math.Abs(t.Z))
	p.Threshold = criticalZ(alpha / float64(len(all)*len(t.candidates)))
}
