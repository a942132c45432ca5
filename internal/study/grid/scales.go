package grid

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/targets"
)

// A sweep is count log-spaced scales, with ends that are formulas in d. With no ends it is the scale
// that gives an acceptance rate, or else the optimum.
type sweep struct {
	ends  []*formula.Formula
	count int
	ear   float64
}

var rateThenFraction = regexp.MustCompile(`ear=[^,]*,\s*0?\.\d+\s*(,|$)`)

func parseScales(lists []string) (sweeps []sweep, count int, err error) {
	if len(lists) == 0 {
		lists = []string{"optimal"}
	}
	if i := slices.IndexFunc(lists, rateThenFraction.MatchString); i >= 0 {
		return nil, 0, fmt.Errorf("in %q the number after a rate could be a rate or a scale; "+
			"write ear= before each rate, and list any scales first", input.Clip(lists[i]))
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

func parseSweep(text string) (s sweep, err error) {
	s.count = 1
	ends := []string{text}
	switch rate, isRate := strings.CutPrefix(text, "ear="); {
	case text == "optimal":
		return s, nil
	case isRate:
		s.ear, err = strconv.ParseFloat(rate, 64)
		if err != nil || !(0 < s.ear && s.ear < 1) {
			return s, fmt.Errorf("%q is not an acceptance rate; give a number between 0 and 1, as in ear=0.234", input.Clip(rate))
		}
		return s, nil
	case strings.Contains(text, ":"):
		ends, s.count, err = splitRange(text, "0.1:10:25")
		if err != nil {
			return s, err
		}
	}
	for _, end := range ends {
		f, err := formula.Compile(end, "d")
		if err != nil {
			return s, fmt.Errorf("%w; a scale is a positive number, a formula in d, from:to:count, ear=RATE or optimal", err)
		}
		s.ends = append(s.ends, f)
	}
	return s, nil
}

func (s sweep) appendCells(cells []targets.Cell, walk *targets.Walk) ([]targets.Cell, error) {
	if s.ear != 0 {
		scale, err := scaleFor(walk, s.ear)
		return append(cells, targets.Cell{Walk: walk, Scale: scale}), err
	} else if s.ends == nil {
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
			along := float64(k) / float64(s.count-1)
			cell.Scale = roundDigits(math.Pow(first.Scale, 1-along)*math.Pow(last.Scale, along), 12)
		}
		cells = append(cells, cell)
	}
	return append(cells, last), nil
}

// roundDigits rounds a computed scale, so that 0.1:10:3 holds exactly 1, and so that a finer sweep, or
// another processor, finds the same cells.
func roundDigits(scale float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(scale, 'e', digits-1, 64), 64)
	return rounded
}
