package experiment_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/targets"
)

func ExampleRun() {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 100})
	if err != nil {
		log.Fatal(err)
	}
	results, err := experiment.Run(context.Background(), []targets.Cell{{Walk: walk, Scale: 0.24}}, experiment.Options{Precision: 0.005})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("EAR is %.2f\n", results[0].EAR.Value)
	// Output: EAR is 0.23
}

func laplaceCells(t *testing.T, scales ...float64) (cells []targets.Cell) {
	walk, err := targets.NewWalk(targets.Config{Target: "exponential", Proposal: "exponential", Dim: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, scale := range scales {
		cells = append(cells, targets.Cell{Walk: walk, Scale: scale})
	}
	return cells
}

func simulateCells(t *testing.T, cells []targets.Cell, options experiment.Options) []experiment.Result {
	t.Helper()
	results, err := experiment.Run(t.Context(), cells, options)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestAResultDoesNotDependOnTheOtherCellsOrTheWorkers(t *testing.T) {
	cells := laplaceCells(t, 1, 4, 9)
	together := simulateCells(t, cells, experiment.Options{Precision: 0.02, Workers: 7})
	if alone := simulateCells(t, cells[1:2], experiment.Options{Precision: 0.02, Workers: 1}); alone[0] != together[1] {
		t.Errorf("got %+v alone, and %+v with others", alone[0], together[1])
	}
}

func TestAnyFixedEffortIsSpentExactlyAndEstimatesTheClosedForm(t *testing.T) {
	for _, chains := range []int{2, 15, 17, 100, 151, 1001, 20_001} {
		var progress []float64
		r := simulateCells(t, laplaceCells(t, 4), experiment.Options{
			Chains: chains, Steps: 40, Progress: func(fraction float64) { progress = append(progress, fraction) },
		})[0]
		if r.Chains != chains || r.Steps != 40 || r.Moved > chains || !slices.IsSorted(progress) || progress[len(progress)-1] < 0.999 {
			t.Errorf("asked for %d chains and got %+v, with progress ending at %v", chains, r, progress[len(progress)-1])
		}
		if z := (r.EAR.Value - 1.0/3) / r.EAR.SE; !(math.Abs(z) < 4.5) {
			t.Errorf("with %d chains, EAR is %+v", chains, r.EAR)
		}
	}
}

func TestWhereNothingMovesTheErrorIsNotZero(t *testing.T) {
	const scale = 1e8
	r := simulateCells(t, laplaceCells(t, scale), experiment.Options{Chains: 1000})[0]
	if truth := 2 / (scale + 2); r.Moved != 0 || !(r.EAR.SE > truth) {
		t.Errorf("%d chains moved and EAR is %+v, where the truth is %g", r.Moved, r.EAR, truth)
	}
}

func TestLittleIsSpentOnChainsThatStandStill(t *testing.T) {
	const little = 1e6 // steps, where the cap allows billions
	results := simulateCells(t, laplaceCells(t, 1e-30, 1e-170), experiment.Options{Precision: 0.01})
	for _, r := range results {
		if r.Chains*r.Steps > little || r.EAR.Value != 1 {
			t.Errorf("got %v", r)
		}
	}
	// Every jump is accepted, and a Laplace law's variance is 2.
	if esjd := results[0].ESJD; !(math.Abs(esjd.Value-2e-60) < 4*esjd.SE && esjd.SE < 0.01*esjd.Value) {
		t.Errorf("ESJD is %+v, want 2e-60 to 1%%", esjd)
	}
}

func TestOnlyTheDefaultEffortSettlesForLessAndOnlyWhereMovesAreRare(t *testing.T) {
	if testing.Short() {
		t.Skip("runs at the default effort")
	}
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 2})
	if err != nil {
		t.Fatal(err)
	}
	cells := []targets.Cell{{Walk: walk, Scale: 10}, {Walk: walk, Scale: 40}} // EAR is 0.019 and 0.0012
	precision := func(r experiment.Result) float64 { return max(r.EAR.SE/r.EAR.Value, r.ESJD.SE/r.ESJD.Value) }
	settled := simulateCells(t, cells, experiment.Options{})
	if !(precision(settled[0]) <= experiment.DefaultPrecision && experiment.DefaultPrecision < precision(settled[1]) && precision(settled[1]) < 0.02) {
		t.Errorf("the default effort gave %v", settled)
	}
	if asked := simulateCells(t, cells[1:], experiment.Options{Precision: 0.004})[0]; !(precision(asked) <= 0.004) {
		t.Errorf("a precision of 0.004 gave %v", asked)
	}
}
