package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// expandDims writes out each range from:to:count as log-spaced whole numbers, without repeats.
func expandDims(lists []string) (dims []string, err error) {
	for _, item := range splitAll(lists) {
		if !strings.Contains(item, ":") {
			dims = append(dims, item)
			continue
		}
		ends, count, err := splitRange(item, "1:100:10")
		if err != nil {
			return nil, err
		}
		bounds, err := parseDims(ends, targets.Config{})
		if err != nil {
			return nil, err
		}
		for _, d := range floats.LogSpan(make([]float64, count), float64(bounds[0]), float64(bounds[1])) {
			if text := strconv.Itoa(int(math.Round(d))); len(dims) == 0 || text != dims[len(dims)-1] {
				dims = append(dims, text)
			}
		}
	}
	return dims, nil
}

// splitRange reads from:to:count.
func splitRange(text, example string) (ends []string, count int, err error) {
	parts := strings.Split(text, ":")
	if len(parts) != 3 {
		return nil, 0, fmt.Errorf("%q is not a range; write from:to:count, as in %s", input.Clip(text), example)
	}
	switch n, err := strconv.ParseFloat(strings.TrimSpace(parts[2]), 64); {
	case err != nil || n != math.Trunc(n) || n < 2:
		return nil, 0, fmt.Errorf("the count in %q must be a whole number from 2, as in %s", input.Clip(text), example)
	case n > MaxCells:
		return nil, 0, fmt.Errorf("%q is over the limit of 100,000 cells; give fewer", input.Clip(text))
	default:
		return parts[:2], int(n), nil
	}
}
