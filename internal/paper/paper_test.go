package paper

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

var smallEvidence = sync.OnceValues(func() (*evidence, error) {
	small := design{dims: []int{1, 2, 3, 10, 1000}, lognormalDims: []int{1, 2, 3, 10}, ellipseDims: []int{10}, precision: 0.1, sweepPrecision: 0.1}
	return gather(context.Background(), small, experiment.Options{}, compare.DefaultAlpha)
})

// smallReport is the least that has every figure and claim.
func smallReport(t *testing.T) (*Report, *evidence) {
	t.Helper()
	if testing.Short() {
		t.Skip("it simulates the whole paper")
	}
	e, err := smallEvidence()
	if err != nil {
		t.Fatal(err)
	}
	return e.report(compare.DefaultAlpha, true), e
}

func contentsOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	contents := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		contents[entry.Name()] = string(data)
	}
	return contents
}

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestClaimsThatDifferAreFindingsAndNotFailures(t *testing.T) {
	r, _ := smallReport(t)
	if r.Verdict == compare.Fail {
		t.Errorf("the report fails: %q", r.Doubts())
	}
	for printed, want := range map[string]Status{
		"2.43": Agrees, "0.439": Agrees, "1/3": Agrees, "7.6": Agrees, "0.0026": Agrees, "0.234/5": Agrees, "1.67": Agrees, "0.055": Agrees,
		"0.111": Differs, "0.010": Differs, "0.00057": Differs, "2.86": Differs, "∞": Differs, "1/2": Differs,
	} {
		i := slices.IndexFunc(r.Claims, func(c Claim) bool { return c.Printed == printed })
		if i < 0 || r.Claims[i].Status != want {
			t.Errorf("the claim %s is missing, or its status is not %q", printed, want)
		}
	}
}

func TestEachProblemIsOneFinding(t *testing.T) {
	r, _ := smallReport(t)
	printed := func(f Finding) string {
		return strings.Join(each(f.Claims, func(c Claim) string { return c.Printed }), " ")
	}
	if got, want := each(r.Errors(), printed), []string{"0.111 0.010 0.00057 0 1/2 ∞", "2"}; !slices.Equal(got, want) {
		t.Errorf("the errors are in %q, want %q", got, want)
	}
	if got, want := each(r.Slips(), printed), []string{"0.26", "2.86"}; !slices.Equal(got, want) {
		t.Errorf("the slips are in %q, want %q", got, want)
	}
}

func TestAFailedOptimumFailsTheReportAndIsMarked(t *testing.T) {
	_, sound := smallReport(t)
	e, m := *sound, setup{target3, 2}
	e.optima = maps.Clone(e.optima)
	o := e.optima[m]
	o.Verdict, o.Reason, o.Peaks = compare.Fail, "a made-up fault", nil
	e.optima[m] = o
	r := e.report(compare.DefaultAlpha, true)
	if r.Verdict != compare.Fail || !strings.Contains(strings.Join(r.Doubts(), ""), "radial-gaussian at d = 2") {
		t.Errorf("the verdict is %s, with doubts %q", r.Verdict, r.Doubts())
	}
	if !e.earPanel(target3).Series[0].Simulated[1].Failed {
		t.Error("the figure does not mark it")
	}
}

func TestASavedReportHasAllThatItLinksToAndKeepsOtherFiles(t *testing.T) {
	r, _ := smallReport(t)
	dir := t.TempDir()
	put(t, dir, "baseline.json", "mine")
	if err := errors.Join(Prepare(dir), r.Save(t.Context(), dir), Prepare(dir)); err != nil {
		t.Fatal(err)
	}
	saved := contentsOf(t, dir)
	if saved["baseline.json"] != "mine" {
		t.Error("another file was changed")
	}
	linked := map[string]bool{"README.md": true, "baseline.json": true}
	for _, link := range regexp.MustCompile(`\]\(([^#)]+)\)`).FindAllStringSubmatch(saved["README.md"], -1) {
		linked[link[1]] = true
	}
	if have, want := slices.Sorted(maps.Keys(saved)), slices.Sorted(maps.Keys(linked)); !slices.Equal(have, want) {
		t.Errorf("the folder has %v, and the README links to %v", have, want)
	}
	for name, text := range saved {
		if filepath.Ext(name) != ".csv" {
			continue
		}
		if rows, err := csv.NewReader(strings.NewReader(text)).ReadAll(); err != nil || len(rows) < 5 {
			t.Errorf("%s has %d rows: %v", name, len(rows), err)
		}
	}
	if names := each(r.charts, func(p chart) string { return p.Name }); !slices.Equal(names, chartNames) {
		t.Errorf("the figures %v are saved as %v", names, chartNames)
	}
}

func TestAStoppedSaveLeavesEarlierResultsAsTheyWere(t *testing.T) {
	for _, stop := range []func(cancel func()) error{
		func(func()) error { return errors.New("the disk is full") },
		func(cancel func()) error { cancel(); return nil },
	} {
		dir := t.TempDir()
		put(t, dir, "first", "old")
		ctx, cancel := context.WithCancel(t.Context())
		err := new(Report).save(ctx, dir, []file{
			{"first", func(_ *Report, w io.Writer) error { _, err := io.WriteString(w, "new"); return err }},
			{"second", func(*Report, io.Writer) error { return stop(cancel) }},
		})
		if left := contentsOf(t, dir); err == nil || !maps.Equal(left, map[string]string{"first": "old"}) {
			t.Errorf("the error is %v, and the folder holds %v", err, left)
		}
	}
}

func TestAFullRunReachesItsPrecisionAndPasses(t *testing.T) {
	testenv.Long(t)
	r, err := Reproduce(t.Context(), experiment.Options{}, compare.DefaultAlpha, false)
	if err != nil {
		t.Fatal(err)
	}
	if r.Verdict != compare.Pass {
		t.Errorf("the verdict is %s: %q", r.Verdict, r.Doubts())
	}
	for _, c := range r.Optima {
		if top := c.Simulated.Peaks[0]; !(top.Scale.SE <= 0.02*top.Scale.Value && top.EAR.SE <= 0.03*top.EAR.Value) {
			t.Errorf("%v misses the precision", c.Walk)
		}
	}
}

func TestASecondQuickRunGivesTheSameBytes(t *testing.T) {
	testenv.Long(t)
	var runs [2]map[string]string
	for i := range runs {
		dir := t.TempDir()
		r, err := Reproduce(t.Context(), experiment.Options{Workers: 1 + 2*i}, compare.DefaultAlpha, true)
		if err != nil {
			t.Fatal(err)
		}
		if err := r.Save(t.Context(), dir); err != nil {
			t.Fatal(err)
		}
		runs[i] = contentsOf(t, dir)
	}
	for name := range runs[0] {
		if runs[0][name] != runs[1][name] {
			t.Errorf("%s differs", name)
		}
	}
}
