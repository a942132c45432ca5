package compare_test

import (
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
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
