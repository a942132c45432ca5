package compare_test

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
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

// generalCells have no strata. The funnel's exact values are NaN, so a long run stands in for them.
func generalCells(t *testing.T) []targets.Cell {
	return []targets.Cell{sphere(t, "iid-gamma:shape=2", 30, 0.347), sphere(t, "iid-uniform", 20, 0.219), sphere(t, "funnel", 10, 2.4)}
}

func radiusCells(t *testing.T) (cells []targets.Cell) {
	for _, cell := range hardCells(t) {
		config := cell.Walk.Config()
		config.State = targets.RadiusState
		cells = append(cells, newCell(t, config, cell.Scale))
	}
	return append(cells, newCell(t, targets.Config{Target: "radial-exponential", Dim: targets.MaxDim, State: targets.RadiusState}, 5.7e-6))
}

// sweepCells share their draws.
func sweepCells(t *testing.T) (cells []targets.Cell) {
	first := sphere(t, "student-t:df=5", 5, 1)
	for _, scale := range []float64{0.2, 0.5, 1, 1.1, 2, 4} {
		cells = append(cells, targets.Cell{Walk: first.Walk, Scale: scale})
	}
	return cells
}

// zScores returns each cell's z-scores over some seeds, for EAR and for ESJD.
func zScores(t *testing.T, seeds int, options experiment.Options, cells []targets.Cell) [][2][]float64 {
	truth := make([][2]float64, len(cells))
	for i, cell := range cells {
		if !cell.Walk.Elliptical() && cell.Walk.Marginal() == nil { // with a twentieth of the error
			long := run(t, experiment.Options{Chains: 400 * max(options.Chains, 8192), Seed: math.MaxUint64}, cell).Outcomes[0]
			truth[i] = [2]float64{long.EAR.Value, long.ESJD.Value}
		}
	}
	z, failures := make([][2][]float64, len(cells)), 0.0
	overSeeds(t, seeds, options, cells, func(report compare.Report) {
		for i, o := range report.Outcomes {
			for k, q := range []compare.Quantity{o.EAR, o.ESJD} {
				z[i][k] = append(z[i][k], (q.Value-cmp.Or(truth[i][k], q.Exact))/q.SE)
			}
		}
		if report.Verdict == compare.Fail {
			failures++
		}
	})
	t.Logf("%v of %d whole runs failed", failures, seeds)
	if (distuv.Poisson{Lambda: compare.DefaultAlpha * float64(seeds)}).Survival(failures-1) < 1e-4 {
		t.Error("that is more than alpha allows")
	}
	return z
}

func coverage(z []float64) (fraction float64) {
	for _, score := range z {
		if math.Abs(score) < 1.96 {
			fraction += 1 / float64(len(z))
		}
	}
	return fraction
}

func TestIntervalsCoverTheExactValue95PercentOfTheTime(t *testing.T) {
	testenv.Long(t)
	// The tolerance is 4.1 standard errors, so the 80 figures together fail by chance once in 300 runs.
	const seeds, tolerance = 2000, 0.02
	for kind, cells := range map[string][]targets.Cell{
		"full": hardCells(t), "radius": radiusCells(t), "sweep": sweepCells(t), "general": generalCells(t),
	} {
		t.Run(kind, func(t *testing.T) {
			for effort, options := range map[string]experiment.Options{"precision": {Precision: 0.02}, "fixed": {Chains: 4096}} {
				for i, z := range zScores(t, seeds, options, cells) {
					ear, esjd := coverage(z[0]), coverage(z[1])
					t.Logf("%s, %v: EAR is covered %.1f%% of the time, and ESJD %.1f%%", effort, cells[i], 100*ear, 100*esjd)
					if max(math.Abs(ear-0.95), math.Abs(esjd-0.95)) > tolerance+1e-9 {
						t.Error("that is not within 93% to 97%")
					}
				}
			}
		})
	}
}

// Coverage is a blunt test of error bars that are too wide, since it can rise by only 5%. The mean of
// z² is sharp on both sides: it is 1 for honest errors, 0.64 for errors 1.25 times too large, and 1.56
// for errors 0.8 times as large as they should be.
func TestErrorBarsAreNeitherTooWideNorTooNarrow(t *testing.T) {
	if testing.Short() {
		t.Skip("needs hundreds of seeds")
	}
	const seeds = 600
	cells := []targets.Cell{hardCells(t)[0], hardCells(t)[2], radiusCells(t)[1], sphere(t, "iid-laplace", 2, 1.5)}
	for i, scores := range zScores(t, seeds, experiment.Options{Chains: 2048, Steps: 16}, cells) {
		for k, z := range scores {
			// Each z² has variance 2, so the log of their mean has a standard error of √(2/seeds).
			honest := func(factor float64) bool {
				return math.Abs(math.Log(floats.Dot(z, z)/seeds/(factor*factor))) < 4*math.Sqrt(2.0/seeds)
			}
			if !honest(1) {
				t.Errorf("%v: the mean z² of quantity %d is %.2f", cells[i], k, floats.Dot(z, z)/seeds)
			}
			if honest(1.25) || honest(0.8) {
				t.Errorf("%v: this test would pass errors that were multiplied by 1.25 or by 0.8", cells[i])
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
		// One stratum must do for these.
		sphere(t, "iid-gamma:shape=1", 1, 300),
		sphere(t, "iid-gamma:shape=2", 5, 6),
		sphere(t, "iid-uniform", 3, 1e-3),
		sphere(t, "iid:logpdf=-2*log1p(x^2/3)", 1, 100),
		sphere(t, "funnel", 3, 30),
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

func expectPassAt(t *testing.T, precision float64, cells []targets.Cell) {
	report := run(t, experiment.Options{Precision: precision}, cells...)
	if report.Verdict != compare.Pass {
		t.Error(report.Verdict, report.Err())
	}
	for _, o := range report.Outcomes {
		if reached := max(o.EAR.SE/o.EAR.Value, o.ESJD.SE/o.ESJD.Value); !(reached <= precision) {
			t.Errorf("%v reached a precision of %.4f", o.Cell, reached)
		}
	}
	t.Log(len(cells), "cells")
}

func TestEveryReferenceRowPassesAtTheRequestedPrecision(t *testing.T) {
	// Rarer moves take longer, so the usual run leaves them to the long one.
	rarest := 1 / float64(testenv.Effort(2, 10, 10_000))
	t.Run("full", func(t *testing.T) {
		expectPassAt(t, 0.01, append(referenceCells(t, "theory/testdata/theorem1.csv", func(cell targets.Cell, ear float64) bool {
			return ear >= rarest && cell.Walk.Dim() <= testenv.Effort(3, 100, 100)
		}), sphere(t, "mixture:p=1/d^3", 100, 23.8)))
	})
	t.Run("radius", func(t *testing.T) {
		cells := referenceCells(t, "theory/testdata/theorem1.csv", func(cell targets.Cell, ear float64) bool {
			return ear >= rarest && cell.Walk.Axes() == nil && !cell.Walk.Proposal().IsCube()
		})
		for i, cell := range cells {
			config := cell.Walk.Config()
			config.State = targets.RadiusState
			cells[i] = newCell(t, config, cell.Scale)
		}
		expectPassAt(t, 0.005, cells)
	})
	t.Run("products", func(t *testing.T) {
		expectPassAt(t, 0.01, append(referenceCells(t, "theory/testdata/products.csv", func(cell targets.Cell, _ float64) bool {
			return cell.Walk.Dim() <= testenv.Effort(1, 10, 1000)
		}), sphere(t, "iid:logpdf=log(dnorm(x+4)+dnorm(x)+dnorm(x-4))", 5, 2)))
	})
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
	steps := testenv.Effort(100, 2000, 1_000_000)
	cells := []targets.Cell{sphere(t, "gaussian", 1, 2.4), sphere(t, "gaussian", 10, 0.75)}
	for _, dim := range []int{2, 30, 32, targets.MaxDim} { // from 32, the chi-square draw is a polynomial
		cells = append(cells, newCell(t, targets.Config{Target: "gaussian", Dim: dim, State: targets.RadiusState}, 2.4/math.Sqrt(float64(dim))))
	}
	report := run(t, experiment.Options{Chains: 10_000, Steps: steps}, cells...)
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
