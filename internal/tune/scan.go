package tune

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/usual"
)

// A scan is rough points at every other position of the grid, by rising scale.
type scan struct {
	by     Criterion
	first  int
	points []Point
}

const (
	scanLength = 7
	mostScans  = 3
	// scanAlpha is the first scan's share of the false alarms. A slow density that is plainly wrong should not use up the evaluations.
	scanAlpha = mismatchAlpha / 10
)

// scan begins round the ellipse's best scale, and more below it than above, since real posteriors mostly want shorter jumps.
func (p *proposer) scan(ctx context.Context) (scan, error) {
	const below = 8
	s := scan{by: p.By}
	positions := scanPositions(int(math.Round(p.theorem1.peak())) - below)
	for round := 0; round < mostScans && positions != nil; round++ {
		t, err := p.try(ctx, fmt.Sprint("tune scan ", round), positions, p.preliminaryEvaluations())
		if err != nil {
			return s, err
		}
		if round == 0 {
			if err := t.checkDensity(scanAlpha); err != nil {
				return s, err
			}
		}
		if err := s.add(ctx, t); err != nil {
			return s, err
		}
		positions = s.beyond()
	}
	return s, nil
}

func scanPositions(first int) (positions []int) {
	for i := range scanLength {
		positions = append(positions, first+2*i)
	}
	return positions
}

func (s *scan) position(i int) int { return s.first + 2*i }

// add takes a trial that continues the scan at either end.
func (s *scan) add(ctx context.Context, t *trial) error {
	estimator, err := t.essEstimator(ctx)
	if err != nil {
		return err
	}
	points := make([]Point, len(t.positions))
	for k := range points {
		points[k] = t.terms(k).point(t.scale(k), t.batches)
		logESS, err := estimator.logESS(ctx, k)
		if err != nil {
			return err
		}
		points[k].ESS = Estimate{Value: math.Exp(slices.Min(logESS))}
	}
	if s.points == nil || t.positions[0] < s.first {
		s.first, s.points = t.positions[0], slices.Concat(points, s.points)
	} else {
		s.points = append(s.points, points...)
	}
	return nil
}

// contenders returns the points near which the peak may lie. ESJD's peak is always among them, since it breaks ties.
func (s *scan) contenders() (indices []int) {
	const (
		rival = 0.8 // of the highest
		// Outside these rates a scale is never the best, though it ties with the rest where ESS is hopeless at all of them.
		lowestRate, highestRate = 0.001, 0.85
	)
	ofESJD, best := highest(s.points, ByESJD), s.by.Of(s.points[highest(s.points, s.by)])
	for i, point := range s.points {
		isRival := s.by.Of(point).Value > rival*best.Value
		isPlausible := lowestRate < point.EAR.Value && point.EAR.Value < highestRate
		if s.by == ByESS && !isPlausible {
			isRival = false
		}
		if isRival || i == ofESJD {
			indices = append(indices, i)
		}
	}
	return indices
}

// beyond returns the positions to scan next, or nil if the scan holds the peak.
func (s *scan) beyond() []int {
	contenders := s.contenders()
	switch {
	case contenders[0] == 0:
		return scanPositions(s.position(-scanLength))
	case slices.Max(contenders) == len(s.points)-1:
		return scanPositions(s.position(len(s.points)))
	}
	return nil
}

// window returns consecutive positions that hold the peak, its rivals and both rules of thumb.
func (s *scan) window() (positions []int) {
	const reach = 3 // past the next point of the scan, which is two positions away
	contenders := s.contenders()
	first, last := min(s.position(contenders[0])-reach, 0), max(s.position(slices.Max(contenders))+reach, 0)
	if i := slices.IndexFunc(s.points, func(p Point) bool { return p.EAR.Value < usual.EAR }); i > 0 {
		first, last = min(first, s.position(i-1)-1), max(last, s.position(i)+1)
	}
	for position := first; position <= last; position++ {
		positions = append(positions, position)
	}
	return positions
}
