package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/targets"
)

// A sweep is count log-spaced scales, with ends that are formulas in d. With no ends it is the optimum.
type sweep struct {
	ends  []*formula.Formula
	count int
}

func parseScales(lists []string) (sweeps []sweep, count int, err error) {
	if len(lists) == 0 {
		lists = []string{"optimal"}
	}
	for _, item := range splitAll(lists) {
		s, err := parseSweep(item)
		if err != nil {
			return nil, 0, err
		}
		sweeps, count = append(sweeps, s), count+s.count
	}
	return sweeps, count, nil
}

func parseSweep(text string) (sweep, error) {
	s, ends := sweep{count: 1}, strings.Split(text, ":")
	switch {
	case text == "optimal":
		return s, nil
	case len(ends) == 3:
		count, err := strconv.ParseFloat(strings.TrimSpace(ends[2]), 64)
		switch {
		case err != nil || count != math.Trunc(count) || count < 2:
			return s, fmt.Errorf("the count in %q must be a whole number from 2, as in 0.1:10:25", input.Clip(text))
		case count > MaxCells:
			return s, fmt.Errorf("%q is over the limit of 100,000 cells; give fewer", input.Clip(text))
		}
		s.count, ends = int(count), ends[:2]
	case len(ends) != 1:
		return s, fmt.Errorf("%q is not a range; write from:to:count, as in 0.1:10:25", input.Clip(text))
	}
	for _, end := range ends {
		f, err := formula.Compile(end, "d")
		if err != nil {
			return s, fmt.Errorf("%w; a scale is a positive number, a formula in d, from:to:count or optimal", err)
		}
		s.ends = append(s.ends, f)
	}
	return s, nil
}

func (s sweep) appendCells(cells []targets.Cell, walk *targets.Walk) ([]targets.Cell, error) {
	if s.ends == nil {
		return append(cells, targets.Cell{Walk: walk, Scale: Optimal}), nil
	}
	d := float64(walk.Dim())
	first, last := targets.Cell{Walk: walk, Scale: s.ends[0].Eval(d)}, targets.Cell{Walk: walk, Scale: s.ends[len(s.ends)-1].Eval(d)}
	for _, end := range []targets.Cell{first, last} {
		if err := end.Validate(); err != nil {
			return nil, err
		}
	}
	for k := range s.count - 1 {
		cell := first
		if k > 0 {
			share := float64(k) / float64(s.count-1)
			cell.Scale = tidy(math.Pow(first.Scale, 1-share) * math.Pow(last.Scale, share))
		}
		cells = append(cells, cell)
	}
	return append(cells, last), nil
}

// tidy rounds to 12 digits, so that 0.1:10:3 holds exactly 1, and so that a finer sweep, or another
// processor, finds the same cells.
func tidy(scale float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(scale, 'e', 11, 64), 64)
	return rounded
}
