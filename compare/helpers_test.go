package compare_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

func newCell(t testing.TB, config targets.Config, scale float64) targets.Cell {
	t.Helper()
	walk, err := targets.NewWalk(config)
	if err != nil {
		t.Fatal(err)
	}
	return targets.Cell{Walk: walk, Scale: scale}
}

func sphere(t testing.TB, target string, dim int, scale float64) targets.Cell {
	t.Helper()
	return newCell(t, targets.Config{Target: target, Dim: dim}, scale)
}

func run(t testing.TB, options experiment.Options, cells ...targets.Cell) compare.Report {
	t.Helper()
	report, err := compare.Run(t.Context(), cells, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// overSeeds judges the cells once for each seed.
func overSeeds(t *testing.T, seeds int, options experiment.Options, cells []targets.Cell, each func(compare.Report)) {
	t.Helper()
	exact, err := compare.Exact(t.Context(), cells)
	if err != nil {
		t.Fatal(err)
	}
	for options.Seed = range uint64(seeds) {
		results, err := experiment.Run(t.Context(), cells, options)
		if err != nil {
			t.Fatal(err)
		}
		report, err := compare.Judge(results, exact, compare.DefaultAlpha)
		if err != nil {
			t.Fatal(err)
		}
		each(report)
	}
}

// A referenceRow is a row of a table of values, with its cell.
type referenceRow struct {
	cell           targets.Cell
	header, fields []string
}

func (r referenceRow) field(name string) string {
	if i := slices.Index(r.header, name); i >= 0 {
		return r.fields[i]
	}
	return ""
}

func referenceRows(t *testing.T, path string) (rows []referenceRow) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		r := referenceRow{header: records[0], fields: record}
		list := func(name string) []string { return []string{r.field(name)} }
		g := grid.Grid{Targets: list("target"), Proposals: list("proposal"), Dims: list("dim"), Axes: r.field("axes"), Scales: list("scale")}
		if r.field("noise") != "" {
			g.Noises = list("noise")
		}
		r.cell, err = g.Cell(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, r)
	}
	return rows
}

func referenceCells(t *testing.T, path string, keep func(cell targets.Cell, ear float64) bool) (cells []targets.Cell) {
	for _, row := range referenceRows(t, path) {
		if ear, _ := strconv.ParseFloat(row.field("ear"), 64); keep(row.cell, ear) {
			cells = append(cells, row.cell)
		}
	}
	return cells
}
