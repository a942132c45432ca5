package compare_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/montanaflynn/stats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

func hardCells(t *testing.T) []targets.Cell {
	return []targets.Cell{
		sphere(t, "gaussian", 10, 0.7564),
		sphere(t, "radial-exponential", 30, 0.19),
		sphere(t, "lognormal", 3, 12.76),
		sphere(t, "mixture:p=1/d^2", 10, 0.7795),
		sphere(t, "mixture:p=1/d^2", 10, 7.564),
	}
}

func TestIntervalsCoverTheExactValue95PercentOfTheTime(t *testing.T) {
	seeds := testenv.Effort(3, 50, 1000)
	tolerance := 4.1 * math.Sqrt(0.95*0.05/float64(seeds))
	if seeds >= 1000 {
		tolerance = 0.02 // 2.9 standard errors
	}
	for name, options := range map[string]experiment.Options{
		"precision": {Precision: 0.02}, "fixed": {Chains: testenv.Effort(1024, 1024, 4096)},
	} {
		cells := hardCells(t)
		z := make([][2][]float64, len(cells))
		overSeeds(t, seeds, options, cells, func(report compare.Report) {
			for i, o := range report.Outcomes {
				z[i][0], z[i][1] = append(z[i][0], o.EAR.Z), append(z[i][1], o.ESJD.Z)
			}
		})
		for i, cell := range cells {
			for k, quantity := range []string{"EAR", "ESJD"} {
				covered := 0.0
				for _, score := range z[i][k] {
					if math.Abs(score) < 1.96 {
						covered += 1 / float64(seeds)
					}
				}
				mean, _ := stats.Mean(z[i][k])
				deviation, _ := stats.StandardDeviationSample(z[i][k])
				t.Logf("%s, %v, %s: covers %.1f%%; z has mean %.2f, deviation %.2f", name, cell, quantity, 100*covered, mean, deviation)
				if math.Abs(covered-0.95) > tolerance+1e-9 {
					t.Errorf("%s, %v: %s is covered %.1f%% of the time", name, cell, quantity, 100*covered)
				}
			}
		}
	}
}

// Verdicts are decided far out in the tail, and low effort is where skewness and missed regions show.
func TestSmallPValuesAreNoCommonerThanTheyClaim(t *testing.T) {
	cells := append(hardCells(t),
		sphere(t, "gaussian", 1, 3000),
		sphere(t, "gaussian", 2, 1e-4),
		sphere(t, "mixture:p=1e-9", 10, 7.6),
		sphere(t, "mixture:p=1/d^3", 20, 10),
		sphere(t, "student-t:df=1", 1, 1e4),
		sphere(t, "lognormal", 10, 26.6),
		newCell(t, targets.Config{Target: "student-t:df=2", Proposal: "student-t:df=2.5", Dim: 2}, 2),
	)
	cells = append(cells,
		sphere(t, "lognormal", 2, 126),                                          // a few chains that wander into the tail carry much of the variance
		sphere(t, "custom:logpdf=log(exp(-r^2/2)+1e9*exp(-r^2/2e-8))", 3, 0.03), // a rare spike traps chains
		// Jumps too rare to be proposed carry ESJD.
		newCell(t, targets.Config{Target: "gaussian", Proposal: "student-t:df=1", Dim: 2}, 1e-6),
		newCell(t, targets.Config{Target: "gaussian", Proposal: "student-t:df=3", Dim: 2}, 1e-6),
		newCell(t, targets.Config{Target: "power:a=0,c=0.2", Proposal: "student-t:df=1", Dim: 2}, 1),
	)
	for _, options := range []experiment.Options{{Chains: 4, Steps: 500}, {Chains: 40, Steps: 50}, {Chains: 400, Steps: 20}, {Chains: 6000, Steps: 4}} {
		seeds := testenv.Effort(2, 30, 3000)
		p := make([][]float64, len(cells))
		overSeeds(t, seeds, options, cells, func(report compare.Report) {
			for i, o := range report.Outcomes {
				p[i] = append(p[i], o.EAR.P, o.ESJD.P, o.FinalStatesP)
			}
		})
		for i, cell := range cells {
			for _, level := range []float64{1e-2, 1e-3, 1e-4} {
				var under [3]float64
				for k, value := range p[i] {
					if value < level {
						under[k%3]++
					}
				}
				most := max(under[0], under[1], under[2])
				if (distuv.Poisson{Lambda: level * float64(seeds)}).Survival(most-1) < 1e-6 {
					t.Errorf("%d chains, %v: %v of %d p-values are under %g", options.Chains, cell, under, seeds, level)
				}
			}
		}
	}
}

func TestRareExcursionsDoNotShrinkTheErrorBar(t *testing.T) {
	seeds, small := testenv.Effort(3, 200, 3000), 0.0
	overSeeds(t, seeds, experiment.Options{Chains: 20_000, Steps: 32}, []targets.Cell{sphere(t, "lognormal", 2, 126)}, func(report compare.Report) {
		if report.Outcomes[0].ESJD.Z < -2.576 {
			small++
		}
	})
	t.Logf("%v of %d estimates fell short by over 2.576 standard errors", small, seeds)
	if (distuv.Poisson{Lambda: 0.005 * float64(seeds)}).Survival(small-1) < 1e-4 {
		t.Error("0.5% are due")
	}
}

func TestEveryReferenceRowPassesAtTheRequestedPrecision(t *testing.T) {
	file, err := os.Open("theory/testdata/theorem1.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	// Rarer moves take longer, so the usual run leaves them to the long one.
	rarest := 1 / float64(testenv.Effort(2, 10, 10_000))
	cells := []targets.Cell{sphere(t, "mixture:p=1/d^3", 100, 23.8)}
	for _, row := range rows[1:] {
		dim, _ := strconv.Atoi(row[2])
		if ear, _ := strconv.ParseFloat(row[5], 64); dim > testenv.Effort(3, 100, 100) || ear < rarest {
			continue
		}
		cell, err := grid.Grid{Targets: row[:1], Proposals: row[1:2], Dims: row[2:3], Axes: row[3], Scales: row[4:5]}.Cells(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		cells = append(cells, cell...)
	}
	report := run(t, experiment.Options{Precision: 0.01}, cells...)
	if err := report.Err(); err != nil {
		t.Error(err)
	}
	for _, o := range report.Outcomes {
		if reached := max(o.EAR.SE/o.EAR.Value, o.ESJD.SE/o.ESJD.Value); !(reached <= 0.01) {
			t.Errorf("%v reached a precision of %.4f", o.Cell, reached)
		}
	}
	t.Log(len(cells), "cells")
}

func TestAFewLongChainsGiveASharpVerdict(t *testing.T) {
	steps := testenv.Effort(1000, 50_000, 50_000)
	o := run(t, experiment.Options{Chains: 200, Steps: steps}, sphere(t, "gaussian", 1, 2.4)).Outcomes[0]
	// Independent steps would have a variance of 1/4, and these chains are close to that.
	if independent := 0.5 / math.Sqrt(float64(200*steps)); o.Verdict != compare.Pass || o.EAR.SE > 3*independent {
		t.Errorf("%s (%s), with EAR %+v", o.Verdict, o.Reason, o.EAR)
	}
}

func TestLongRunsShowNoBias(t *testing.T) {
	steps := testenv.Effort(100, 5000, 1_000_000)
	report := run(t, experiment.Options{Chains: 10_000, Steps: steps}, sphere(t, "gaussian", 1, 2.4), sphere(t, "gaussian", 10, 0.75))
	if err := report.Err(); err != nil {
		t.Error(err)
	}
	for _, o := range report.Outcomes {
		t.Log(o.Cell, fmt.Sprintf("EAR ± %.1e, z = %.2f; ESJD ± %.1e, z = %.2f", o.EAR.SE, o.EAR.Z, o.ESJD.SE, o.ESJD.Z))
	}
}

// At these scales the bulk of the mixture moves so rarely that a pilot often sees no move there.
func TestOneRareMoveDoesNotSpoilThePrecision(t *testing.T) {
	seeds, missed := testenv.Effort(1, 20, 300), 0.0
	cells := []targets.Cell{sphere(t, "mixture:p=1/d^2", 10, 5.3), sphere(t, "mixture:p=1/d^2", 10, 7.56)}
	overSeeds(t, seeds, experiment.Options{Precision: 0.01}, cells, func(report compare.Report) {
		for _, o := range report.Outcomes {
			if o.Verdict == compare.Inconclusive || max(o.EAR.SE/o.EAR.Value, o.ESJD.SE/o.ESJD.Value) > 0.01 {
				missed++
			}
		}
	})
	t.Logf("%v of %d runs missed the precision", missed, 2*seeds)
	if (distuv.Poisson{Lambda: 0.005 * float64(2*seeds)}).Survival(missed-1) < 1e-3 {
		t.Error("at most 0.5% should")
	}
}
