package compare_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// In testdata/published.csv, the published_ columns are the stored results of Li, Wang, Dou and Rosenthal
// (arXiv:2408.06894; github.com/aidanmrli/rwm-pt-pytorch at 934e3c29), with their Gamma rescaled to a
// scale of 1. The other columns are stationary values from an independent NumPy program: exact for the
// products, and from 4 million exact draws for the rest.
const publishedTable = "testdata/published.csv"

// zAgainst compares an estimate with a column of the table, which has its standard error in another.
func zAgainst(t *testing.T, value, se float64, row referenceRow, column string) float64 {
	want, err := strconv.ParseFloat(row.field(column), 64)
	if err != nil {
		t.Fatal(err)
	}
	wantSE, _ := strconv.ParseFloat(row.field(column+"_se"), 64)
	return (value - want) / math.Hypot(se, wantSE)
}

func TestShortChainsFromExactDrawsGiveTheStationaryValues(t *testing.T) {
	var rows []referenceRow
	var cells []targets.Cell
	for _, row := range referenceRows(t, publishedTable) {
		if row.cell.Walk.Dim() <= testenv.Effort(2, 10, 100) {
			rows, cells = append(rows, row), append(cells, row.cell)
		}
	}
	// One run, so that the rows share one chance of a false alarm.
	report := run(t, experiment.Options{Precision: 1 / float64(testenv.Effort(30, 100, 500))}, cells...)
	for i, o := range report.Outcomes {
		row := rows[i]
		ear, esjd := zAgainst(t, o.EAR.Value, o.EAR.SE, row, "ear"), zAgainst(t, o.ESJD.Value, o.ESJD.SE, row, "esjd")
		t.Logf("%v; z = %.1f and %.1f", o, ear, esjd)
		if !(max(math.Abs(ear), math.Abs(esjd)) < 4.5) || o.Verdict == compare.Fail {
			t.Error("that is beyond error")
		}
	}
}

// The published chains made a million steps each. These do too, from the origin.
func TestLongChainsFromTheOriginGiveThePublishedRates(t *testing.T) {
	testenv.Long(t)
	const chains, steps = 30, 1_000_000
	for _, row := range referenceRows(t, publishedTable) {
		if row.cell.Walk.Marginal() != nil {
			continue
		}
		rates := make([]float64, chains)
		for seed := range rates {
			rates[seed] = rateFromOrigin(t, row.cell, steps, rand.New(rand.NewPCG(uint64(seed), 0)))
		}
		mean, deviation := stat.MeanStdDev(rates, nil)
		se := stat.StdErr(deviation, chains)
		z := zAgainst(t, mean, se, row, "published_ear")
		t.Logf("%v: EAR %.4f ± %.4f, and single chains scatter by %.4f; z = %.1f against the published value, and %.1f against the stationary one",
			row.cell, mean, se, deviation, z, zAgainst(t, mean, se, row, "ear"))
		if !(math.Abs(z) < 4.5) {
			t.Error("that does not explain the published value")
		}
	}
}

func rateFromOrigin(t *testing.T, cell targets.Cell, steps int, rng *rand.Rand) (rate float64) {
	jump := func(rng *rand.Rand, y []float64) { cell.Walk.Jump(rng, y, cell.Scale) }
	chain, err := sampler.NewChain(cell.Walk.LogDensity, jump, make([]float64, cell.Walk.Dim()))
	for i := 0; i < steps && err == nil; i++ {
		var accepted bool
		accepted, err = chain.Step(rng)
		if accepted {
			rate += 1 / float64(steps)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return rate
}
