package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/record"
	"github.com/rwmsim/rwmsim/targets"
)

// A manifest is the study file of a folder. It needs no other file, not even a matrix.
type manifest struct {
	head     *studyEntry
	matrices [][][]float64
	walks    []*walkEntry
	cells    []*cellEntry // the study's, and then the former ones
}

var errDamaged = errors.New("damaged")

func readManifest(dir string) (m manifest, err error) {
	path := filepath.Join(dir, studyFile)
	damage, err := record.ReadFile(path, func(e entry) {
		switch {
		case e.Study != nil:
			m.head = e.Study
		case e.Matrix != nil:
			m.matrices = append(m.matrices, e.Matrix)
		case e.Walk != nil:
			m.walks = append(m.walks, e.Walk)
		case e.Cell != nil:
			m.cells = append(m.cells, e.Cell)
		}
	})
	switch {
	case err != nil:
		return m, err
	case m.head != nil && m.head.Format > format:
		return m, fmt.Errorf("%s is in format %d, and this release reads up to %d; use a later release", dir, m.head.Format, format)
	case len(damage) > 0:
		return m, fmt.Errorf("%s is %w: %v", path, errDamaged, damage[0])
	case !m.whole():
		return m, fmt.Errorf("%s is %w: lines are missing", path, errDamaged)
	}
	return m, nil
}

// whole checks the counts. The last matrix and the last walk are in use, so the loss of any shows.
func (m manifest) whole() bool {
	return m.head != nil && m.head.Cells > 0 && m.head.Former >= 0 && len(m.cells)-m.head.Former == m.head.Cells &&
		!slices.ContainsFunc(m.cells, func(c *cellEntry) bool { return c.Walk < 1 || c.Walk > len(m.walks) }) &&
		!slices.ContainsFunc(m.walks, func(w *walkEntry) bool {
			return min(w.Cov, w.ProposalCov) < 0 || max(w.Cov, w.ProposalCov) > len(m.matrices)
		})
}

// study builds the walks again, and returns the study and the former cells.
func (m manifest) study(ctx context.Context) (study.Study, []study.Cell, error) {
	matrices := append([][][]float64{nil}, m.matrices...)
	walks, err := parallel.Map(ctx, m.walks, func(w *walkEntry) (*targets.Walk, error) {
		return targets.NewWalk(targets.Config{
			Target: w.Target, Proposal: w.Proposal, Dim: w.Dim, Noise: w.Noise,
			Axes: w.Axes, AxesFormula: w.AxesFormula, Cov: matrices[w.Cov], ProposalCov: matrices[w.ProposalCov], State: w.State,
		})
	})
	if err != nil {
		return study.Study{}, nil, fmt.Errorf("a stored cell cannot be built: %w; use the release that stored it", err)
	}
	cells := make([]study.Cell, len(m.cells))
	for i, c := range m.cells {
		cells[i] = study.Cell{Cell: targets.Cell{Walk: walks[c.Walk-1], Scale: c.Scale}, Key: c.Key, Optimal: c.Optimal}
	}
	h := m.head
	settings := study.Settings{Seed: h.Seed, Precision: h.Precision, Chains: h.Chains, Steps: h.Steps, ESS: h.WithESS, Stream: h.Stream}
	return study.Study{Settings: settings, Criteria: h.criteria(), Cells: cells[:h.Cells]}, cells[h.Cells:], nil
}

func writeManifest(dir string, s study.Study, former []study.Cell) error {
	entries := []entry{{Study: &studyEntry{
		Format: formatOf(s, former), ID: s.ID(), Seed: s.Settings.Seed, Precision: s.Settings.Precision, Chains: s.Settings.Chains,
		Steps: s.Settings.Steps, WithESS: s.Settings.ESS, Stream: s.Settings.Stream, Cells: len(s.Cells), Former: len(former),
		Alpha: s.Alpha, EAR: s.EAR, ESJD: s.ESJD, Tolerance: s.Tolerance,
	}}}
	// The walks of a grid share their matrices, so each is written once.
	walks, matrices := map[*targets.Walk]int{}, map[*[]float64]int{}
	number := func(matrix [][]float64) int {
		if len(matrix) == 0 {
			return 0
		}
		if matrices[&matrix[0]] == 0 {
			matrices[&matrix[0]], entries = len(matrices)+1, append(entries, entry{Matrix: matrix})
		}
		return matrices[&matrix[0]]
	}
	for _, c := range slices.Concat(s.Cells, former) {
		if config := c.Walk.Config(); walks[c.Walk] == 0 {
			walk := &walkEntry{
				config.Target, config.Proposal, config.Dim, config.Axes, config.AxesFormula, number(config.Cov), number(config.ProposalCov),
				config.State, config.Noise,
			}
			walks[c.Walk], entries = len(walks)+1, append(entries, entry{Walk: walk})
		}
		entries = append(entries, entry{Cell: &cellEntry{c.Key, walks[c.Walk], c.Scale, c.Optimal}})
	}
	return atomicfile.Write(filepath.Join(dir, studyFile), func(w io.Writer) error { return record.Write(w, slices.Values(entries)) })
}
