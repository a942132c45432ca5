// Package study says what a run is to compute: its cells, its seed and effort, and each shard's part of them.
package study

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// A Study is a list of distinct cells that are simulated alike and judged together.
type Study struct {
	Settings Settings
	Criteria
	Cells []Cell
}

// Criteria say how a study is judged. They change no chain.
type Criteria struct {
	Alpha     float64
	EAR, ESJD string  // a user's formulas, or empty
	Tolerance float64 // of those
}

// A Cell is one of a study's.
type Cell struct {
	targets.Cell
	Key     string // names its result: see [Settings.Key]
	Optimal bool   // its scale was asked for as "optimal"
}

// New makes a study of cells from [grid.Grid.Draft], without repeats. An optimal scale is taken from
// the earlier cells where they have it, since another processor or release may find other last digits.
func New(ctx context.Context, draft []targets.Cell, settings Settings, criteria Criteria, earlier []Cell) (Study, error) {
	optima := map[string]float64{}
	for _, c := range earlier {
		if c.Optimal {
			optima[c.Walk.ID()] = c.Scale
		}
	}
	cells := slices.Clone(draft)
	for i, c := range cells {
		if scale, known := optima[c.Walk.ID()]; known && c.Scale == grid.Optimal {
			cells[i].Scale = scale
		}
	}
	if err := grid.FindOptima(ctx, cells); err != nil {
		return Study{}, err
	}
	s, seen := Study{Settings: settings, Criteria: criteria}, map[string]bool{}
	for i, c := range cells {
		if key := settings.Key(c); !seen[key] {
			seen[key], s.Cells = true, append(s.Cells, Cell{Cell: c, Key: key, Optimal: draft[i].Scale == grid.Optimal})
		}
	}
	return s, nil
}

// ID is a digest of the settings and the cells, in their order.
func (s Study) ID() string {
	hash := sha256.New()
	for _, c := range s.Cells {
		_, _ = io.WriteString(hash, c.Key)
	}
	return fmt.Sprintf("%.12x", hash.Sum(nil))
}

// Plain returns cells as the library takes them.
func Plain(cells []Cell) []targets.Cell {
	plain := make([]targets.Cell, len(cells))
	for i, c := range cells {
		plain[i] = c.Cell
	}
	return plain
}

// Without returns the cells that are not among the others.
func Without(cells, others []Cell) []Cell {
	drop := make(map[string]bool, len(others))
	for _, c := range others {
		drop[c.Key] = true
	}
	return slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return drop[c.Key] })
}

// Difference says how another study differs from this one, or returns "".
func (s Study) Difference(other Study) string {
	if difference := s.Settings.Difference(other.Settings); difference != "" {
		return difference
	}
	for i, own := range s.Cells[:min(len(s.Cells), len(other.Cells))] {
		switch c := other.Cells[i]; {
		case c.Key == own.Key:
		case c.Optimal && own.Optimal && c.Walk.ID() == own.Walk.ID():
			return fmt.Sprintf("the optimal scale %v, not %v, for %v, as another processor or release may find", c.Scale, own.Scale, c.Walk)
		default:
			return fmt.Sprintf("%v as cell %d, not %v", c.Cell, i+1, own.Cell)
		}
	}
	if len(s.Cells) != len(other.Cells) {
		return fmt.Sprintf("%d cells, not %d", len(other.Cells), len(s.Cells))
	}
	return ""
}
