package gate_test

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app/gate"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/targets"
)

// A Run is a check with its chains' results.
type Run struct {
	gate.Check
	Results []experiment.Result
	Exact   []theory.Values
}

// newRuns returns a function that simulates the named cells, whose exact values it finds once.
func newRuns(t testing.TB, names ...string) func(chains int, seed uint64) Run {
	cells, err := gate.Cells(names)
	if err != nil {
		t.Fatal(err)
	}
	exact, err := compare.Exact(t.Context(), cells)
	if err != nil {
		t.Fatal(err)
	}
	return func(chains int, seed uint64) Run {
		results, err := experiment.Run(t.Context(), cells, experiment.Options{Chains: chains, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		return Run{gate.Check{Names: names, Alpha: compare.DefaultAlpha, Command: "simulate check"}, results, exact}
	}
}

func judge(t testing.TB, run Run) gate.Result {
	result, err := run.Judge(run.Results, run.Exact)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func saved(t testing.TB, run Run) []byte {
	var text bytes.Buffer
	if err := render.Write(&text, render.JSON, render.NewGate(judge(t, run))); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestTheSuiteHasEveryLawWithExactValuesAndEveryProposal(t *testing.T) {
	cells, err := gate.Cells(gate.Names())
	if err != nil {
		t.Fatal(err)
	}
	family := func(law string) string { name, _, _ := strings.Cut(law, ":"); return name }
	for _, law := range append(targets.Names(), targets.NonEllipticalNames()...) {
		if law == "funnel" || law == "rosenbrock" {
			continue
		}
		if !slices.ContainsFunc(cells, func(c targets.Cell) bool { return family(c.Walk.Config().Target) == family(law) }) {
			t.Errorf("no cell has the target %s", law)
		}
	}
	for _, law := range targets.ProposalNames() {
		if !slices.ContainsFunc(cells, func(c targets.Cell) bool { return family(c.Walk.Config().Proposal) == family(law) }) {
			t.Errorf("no cell has the proposal %s", law)
		}
	}
}

// Each kind's exact value is moved with its estimate, so that only the test of one against the other can fail.
func TestRadiusOnlyChainsAreTestedAgainstFullOnes(t *testing.T) {
	run := newRuns(t, "gaussian-1", "radius-gaussian-1")(4096, 0)
	if result := judge(t, run); result.Verdict != compare.Pass {
		t.Fatalf("got %+v", result.Tests)
	}
	run.Results[1].EAR.Value, run.Exact[1].EAR = 1.03*run.Results[1].EAR.Value, 1.03*run.Exact[1].EAR
	if test := judge(t, run).Tests[1]; test.Verdict != compare.Fail || !strings.Contains(test.Reason, "with full chains") ||
		!strings.HasSuffix(test.Repeat, "--cell radius-gaussian-1,gaussian-1") {
		t.Errorf("got %v, repeated by %q", test.Outcome, test.Repeat)
	}
}

func TestACorrectSamplerDoesNotTripTheGate(t *testing.T) {
	testenv.Long(t)
	const seeds = 1000
	runs, failed, cells := newRuns(t, gate.Names()...), 0, map[compare.Verdict]int{}
	for seed := range uint64(seeds) {
		result := judge(t, runs(2048, seed))
		if result.Verdict == compare.Fail {
			failed++
		}
		for _, c := range result.Tests {
			cells[c.Verdict]++
		}
	}
	t.Logf("%d of %d seeds failed; the cells' verdicts were %v", failed, seeds, cells)
	// At this reduced effort the hardest cells are inconclusive, but most must have been able to fail.
	if failed > 4 || cells[compare.Pass] < 2*cells[compare.Inconclusive] {
		t.Fail()
	}
}

func TestAnErrorOfTheStatedSizeIsCaught(t *testing.T) {
	runs, seeds := newRuns(t, "gaussian-1"), testenv.Effort(20, 300, 3000)
	var missed, missedAtHalf float64
	for seed := range uint64(seeds) {
		run := runs(1024, seed)
		size, estimate := judge(t, run).Tests[0].Detectable[targets.ESJD]*run.Exact[0].ESJD, &run.Results[0].ESJD.Value
		*estimate -= size / 2
		if judge(t, run).Verdict == compare.Pass {
			missedAtHalf++
		}
		*estimate -= size / 2
		if judge(t, run).Verdict == compare.Pass {
			missed++
		}
	}
	if (distuv.Binomial{N: float64(seeds), P: 0.01}).Survival(missed-1) < 1e-4 || missedAtHalf < float64(seeds)/4 {
		t.Errorf("of %d errors, %v were missed, and %v at half the size", seeds, missed, missedAtHalf)
	}
}

func TestEachKindOfChangeFailsAgainstABaseline(t *testing.T) {
	const chains = 16384
	runs := newRuns(t, "gaussian-1", "mixture-overlapping")
	text, now := saved(t, runs(chains, 1)), runs(chains, 2)
	for want, change := range map[string]func(r *Run){
		"":                           func(*Run) {},
		"the exact ESJD moved":       func(r *Run) { *r.Baseline[1].ESJD.Exact *= 1 + 1e-7 },
		"the estimate of EAR moved":  func(r *Run) { *r.Baseline[1].EAR.Estimate *= 1.02 },
		"precision fell":             func(r *Run) { r.Results = runs(chains/4, 2).Results },
		"vanished from the suite":    func(r *Run) { r.Results, r.Exact = r.Results[:1], r.Exact[:1] },
		"and has vanished from the ": func(r *Run) { r.Baseline[1].Dim++ },
	} {
		run := now
		var err error
		run.Baseline, err = gate.ReadBaseline(bytes.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		change(&run)
		result := render.NewGate(judge(t, run))
		last := result.Cells[len(result.Cells)-1]
		if (result.Verdict == compare.Pass) != (want == "") || !strings.Contains(last.Reason, want) || (last.Repeat == "") != (want == "") {
			t.Errorf("got %s (%s), repeated by %q; want %q", result.Verdict, last.Reason, last.Repeat, want)
		}
	}
}

func TestBaselinesAreReadAsWindowsSavesThemAndNonsenseIsRefused(t *testing.T) {
	text := saved(t, newRuns(t, "gaussian-1")(1024, 0))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	for _, form := range [][]byte{wide, append([]byte("\ufeff"), bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))...)} {
		if cells, err := gate.ReadBaseline(bytes.NewReader(form)); err != nil || cells[0].Name != "gaussian-1" {
			t.Errorf("read %v, with error %v", cells, err)
		}
	}
	for want, bad := range map[string]string{
		"unexpected end": string(text[:len(text)/2]), "no cells": `{"format": 1}`, "use a newer release": `{"format": 2}`,
		"lacks an estimate": strings.Replace(string(text), `"se"`, `"es"`, 1), "no name": strings.Replace(string(text), `"name"`, `"x"`, 1),
	} {
		if _, err := gate.ReadBaseline(strings.NewReader(bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %s", err, want)
		}
	}
}

// Each file is a release's results/baseline.json, and must never be regenerated.
func TestTheWholeSuitePassesAgainstTheReleasedBaselines(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the suite at its full effort")
	}
	run := newRuns(t, gate.Names()...)(gate.DefaultChains, 0)
	for name, cells := range map[string]int{"released1.json": 27, "released2.json": 39} {
		text, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		run.Baseline, err = gate.ReadBaseline(bytes.NewReader(text))
		if err != nil || len(run.Baseline) != cells {
			t.Fatalf("%s: read %d cells, with error %v", name, len(run.Baseline), err)
		}
		if result := judge(t, run); result.Verdict != compare.Pass {
			t.Errorf("%s: got %v, and these cells have vanished: %v", name, result.Tests, result.Vanished)
		}
	}
}

// The file was saved by the first release, and must never be regenerated.
func TestABaselineInFormat1StillGates(t *testing.T) {
	text, err := os.ReadFile("testdata/format1.json")
	if err != nil {
		t.Fatal(err)
	}
	run := newRuns(t, "gaussian-1", "cov")(gate.DefaultChains, 1)
	run.Baseline, err = gate.ReadBaseline(bytes.NewReader(text))
	if err != nil || len(run.Baseline) != 2 {
		t.Fatalf("read %d cells, with error %v", len(run.Baseline), err)
	}
	if result := judge(t, run); result.Verdict != compare.Pass {
		t.Errorf("got %+v", result.Tests)
	}
}

func FuzzReadBaseline(f *testing.F) {
	run := newRuns(f, "gaussian-1")(64, 0)
	f.Add(saved(f, run))
	f.Fuzz(func(t *testing.T, text []byte) {
		var err error
		run.Baseline, err = gate.ReadBaseline(bytes.NewReader(text))
		if err == nil && len(render.NewGate(judge(t, run)).Records()) < 2 {
			t.Error("the result has no cell")
		}
	})
}
