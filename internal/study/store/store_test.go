package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/study/record"
	"github.com/rwmsim/rwmsim/targets"
)

var (
	small  = experiment.Options{Chains: 64, Steps: 8}
	blocky = experiment.Options{Chains: 12_000, Steps: 128} // several blocks a cell
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newStudy(scales string, o experiment.Options) study.Study {
	g := grid.Grid{Targets: []string{"gaussian"}, Dims: []string{"2"}, Scales: []string{scales}}
	return must(study.New(context.Background(), must(g.Draft(context.Background())), study.SettingsOf(o), study.Criteria{Alpha: 0.001}, nil))
}

// open returns a folder and what it has to say.
func open(dir string) (*Folder, *strings.Builder) {
	var notes strings.Builder
	return must(Open(context.Background(), dir, func(note string) { notes.WriteString(note) })), &notes
}

func run(dir string, s study.Study, shard study.Shard) (*Folder, error) {
	f, _ := open(dir)
	if err := f.Adopt(s); err != nil {
		return f, err
	}
	return f, f.Run(context.Background(), shard, experiment.Options{})
}

// expectWhole compares a folder's results with those of the library alone.
func expectWhole(t *testing.T, dir string, s study.Study) {
	t.Helper()
	f, notes := open(dir)
	want := must(experiment.Run(t.Context(), study.Plain(s.Cells), s.Settings.Apply(experiment.Options{})))
	if got := f.Results(f.Study.Cells); !slices.EqualFunc(got, want, sameResult) || notes.Len() > 0 {
		t.Errorf("the folder says %q and holds\n%v, want\n%v", notes, got, want)
	}
	if parts := must(logs(dir, partsDir)); parts != nil {
		t.Errorf("parts are left: %v", parts)
	}
}

// sameResult compares all but the walks' addresses. As text, NaN equals NaN.
func sameResult(a, b experiment.Result) bool {
	text := func(r experiment.Result) string { return fmt.Sprint(r, r.Moved, r.EAR, r.ESJD, r.Drift) }
	return text(a) == text(b)
}

func countResults(dir string) (count int) {
	for _, path := range must(logs(dir, resultsDir)) {
		count += bytes.Count(must(os.ReadFile(path)), []byte(`"result"`))
	}
	return count
}

func edit(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	check(t, os.WriteFile(path, change(must(os.ReadFile(path))), 0o666))
}

func TestAGrownStudyComputesOnlyItsNewCellsAndAShrunkOneLosesNone(t *testing.T) {
	dir := t.TempDir()
	for _, step := range []struct {
		scales          string
		results, former int
	}{{"1,2", 2, 0}, {"0.5,1,2,4", 4, 0}, {"4", 4, 3}, {"2,3,1", 5, 2}} {
		s := newStudy(step.scales, small)
		must(run(dir, s, study.Whole))
		expectWhole(t, dir, s)
		if f, _ := open(dir); countResults(dir) != step.results || len(f.Results(f.Former)) != step.former {
			t.Errorf("after %v: %d results and %d former cells", step, countResults(dir), len(f.Former))
		}
	}
}

func TestDamagedWorkIsComputedAgainAndNoOther(t *testing.T) {
	for want, damage := range map[string]func([]byte) []byte{
		"is cut short":        func(file []byte) []byte { return file[:len(file)-9] },
		"line 1 is corrupted": func(file []byte) []byte { return bytes.Replace(file, []byte(`"value":0.`), []byte(`"value":1.`), 1) },
	} {
		dir, s := t.TempDir(), newStudy("1,2,3", small)
		must(run(dir, s, study.Whole))
		edit(t, must(logs(dir, resultsDir))[0], damage)
		if f, notes := open(dir); !strings.Contains(notes.String(), want) || len(f.Pending(s.Cells)) != 1 {
			t.Errorf("the folder says %q, want %q, and lacks %d cells", notes, want, len(f.Pending(s.Cells)))
		}
		must(run(dir, s, study.Whole))
		expectWhole(t, dir, s)
		if countResults(dir) != 4 {
			t.Errorf("%d results were written, want 3 and 1 again", countResults(dir))
		}
	}
}

func TestADamagedStudyFileIsRestoredByItsOwnCommandAlone(t *testing.T) {
	dir, s := t.TempDir(), newStudy("1,2,3", small)
	must(run(dir, s, study.Whole))
	path := filepath.Join(dir, studyFile)
	for lost := range 5 {
		edit(t, path, func(file []byte) []byte {
			return bytes.Join(slices.Delete(bytes.Split(file, []byte("\n")), lost, lost+1), []byte("\n"))
		})
		if f, _ := open(dir); !errors.Is(f.RequireStudy(), errDamaged) {
			t.Fatalf("the loss of line %d gave %v", lost+1, f.RequireStudy())
		}
		if _, err := run(dir, newStudy("1,2,3", experiment.Options{Chains: 64, Seed: 1}), study.Whole); err == nil {
			t.Fatal("another seed took the folder")
		}
		must(run(dir, s, study.Whole))
	}
	expectWhole(t, dir, s)
	if countResults(dir) != 3 {
		t.Errorf("%d results were written, want 3", countResults(dir))
	}
}

func TestOtherSettingsAreRefused(t *testing.T) {
	dir, s := t.TempDir(), newStudy("1", small)
	must(run(dir, s, study.Whole))
	for want, change := range map[string]func(*study.Settings){
		"seed 0, not 5":  func(s *study.Settings) { s.Seed = 5 },
		"stream version": func(s *study.Settings) { s.Stream++ },
		"the effort --chains 64 --steps 8, not --chains 64 --steps 9": func(s *study.Settings) { s.Steps++ },
	} {
		other := s
		change(&other.Settings)
		if _, err := run(dir, other, study.Whole); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	expectWhole(t, dir, s)
}

func TestALaterFormatIsRefusedAndNotOverwritten(t *testing.T) {
	dir := t.TempDir()
	check(t, record.Append(filepath.Join(dir, studyFile), slices.Values([]entry{{Study: &studyEntry{Format: format + 1}}})))
	if _, err := Open(t.Context(), dir, nil); err == nil || !strings.Contains(err.Error(), "use a later release") {
		t.Error(err)
	}
}

func TestOfTwoSeedsThatRaceForAFolderAtMostOneGetsIt(t *testing.T) {
	studies := []study.Study{newStudy("1", small), newStudy("1", experiment.Options{Chains: 64, Seed: 1})}
	for range 20 {
		dir, errs := t.TempDir(), make([]error, 2)
		var race sync.WaitGroup
		first, _ := open(dir) // both find it empty
		second, _ := open(dir)
		for i, f := range []*Folder{first, second} {
			race.Go(func() { errs[i] = f.Adopt(studies[i]) })
		}
		race.Wait()
		if errs[0] == nil && errs[1] == nil {
			t.Fatal("both were given the folder")
		}
	}
}

func TestShardsAndARivalRunCanShareOneFolder(t *testing.T) {
	dir, s := t.TempDir(), newStudy("1,2", blocky)
	var race sync.WaitGroup
	for _, shard := range []study.Shard{{Index: 1, Count: 2}, {Index: 2, Count: 2}, study.Whole} {
		race.Go(func() {
			if _, err := run(dir, s, shard); err != nil {
				t.Error(err)
			}
		})
	}
	race.Wait()
	f, _ := open(dir)
	check(t, f.Merge(t.Context(), []string{dir}))
	expectWhole(t, dir, s)
}

func TestMissingShardsAreNamedExactly(t *testing.T) {
	for _, s := range []study.Study{newStudy("1", blocky), newStudy("0.1:10:30", small), newStudy("0.1:10:700", small)} {
		dir := t.TempDir()
		for _, index := range []int{1, 3} {
			must(run(dir, s, study.Shard{Index: index, Count: 4}))
		}
		if f, _ := open(dir); !strings.Contains(f.Shortfall(s), "missing shards: 2,4 of 4") {
			t.Errorf("%d cells: %s", len(s.Cells), f.Shortfall(s))
		}
	}
}

func TestAFinishedShardWithADamagedBlockIsMissing(t *testing.T) {
	dir, own, s := t.TempDir(), t.TempDir(), newStudy("1", blocky)
	must(run(dir, s, study.Shard{Index: 1, Count: 2}))
	must(run(own, s, study.Shard{Index: 2, Count: 2}))
	edit(t, must(logs(own, partsDir))[0], func(file []byte) []byte { return bytes.Replace(file, []byte("true"), []byte("trve"), 1) })
	f, notes := open(dir)
	check(t, f.Merge(t.Context(), []string{own}))
	if !strings.Contains(notes.String(), "is corrupted") || !slices.Equal(f.MissingShards(s, 2), []int{2}) {
		t.Errorf("the folder says %q and lacks %v", notes, f.MissingShards(s, 2))
	}
}

func TestShardsThatPlannedDifferentlyAreNotJoined(t *testing.T) {
	dir, s := t.TempDir(), newStudy("1", blocky)
	must(run(dir, s, study.Shard{Index: 1, Count: 2}))
	path := must(logs(dir, partsDir))[0]
	var foreign []entry
	must(record.ReadFile(path, func(e entry) { e.Part.Plan, foreign = e.Part.Plan+" elsewhere", append(foreign, e) }))
	check(t, errors.Join(os.Remove(path), record.Append(path, slices.Values(foreign))))

	f, notes := open(dir)
	check(t, f.Run(t.Context(), study.Shard{Index: 2, Count: 2}, experiment.Options{}))
	f, _ = open(dir)
	if !strings.Contains(f.Shortfall(s), "planned in different ways") || !strings.Contains(notes.String(), "another plan") {
		t.Errorf("the shard says %q, and the folder %q", notes, f.Shortfall(s))
	}
	must(run(dir, s, study.Whole))
	expectWhole(t, dir, s)
}

func TestAnInterruptedCellKeepsItsFinishedBlocks(t *testing.T) {
	dir, s := t.TempDir(), newStudy("1", blocky)
	f, _ := open(dir)
	check(t, f.Adopt(s))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	err := f.Run(ctx, study.Whole, experiment.Options{Workers: 1, Progress: func(done float64) {
		if done > 0.6 {
			stop()
		}
	}})
	f, _ = open(dir)
	if !errors.Is(err, context.Canceled) || len(finalPlans(f.parts[s.Cells[0].Key])) != 1 {
		t.Fatalf("the run gave %v and saved %d parts", err, len(f.parts[s.Cells[0].Key]))
	}
	must(run(dir, s, study.Whole))
	expectWhole(t, dir, s)
}

func TestResumableWorkIsNotRepeatedAndLeavesNothing(t *testing.T) {
	dir, cells, options := filepath.Join(t.TempDir(), "work"), study.Plain(newStudy("1", blocky).Cells), blocky
	var (
		results [2][]experiment.Result
		batches [2]int
	)
	for i, outcome := range []error{errors.New("a later step failed"), nil} {
		err := Resumable(t.Context(), dir, func(string) {}, func(ctx context.Context, journal experiment.Journal) error {
			options.Journal, options.Progress = journal, func(float64) { batches[i]++ }
			results[i] = must(experiment.Run(ctx, cells, options))
			return outcome
		})
		if _, statErr := os.Stat(dir); !errors.Is(err, outcome) || (statErr == nil) != (outcome != nil) {
			t.Fatalf("try %d gave %v, and its folder %v", i+1, err, statErr)
		}
	}
	if !slices.Equal(results[0], results[1]) || batches[0] < 10 || batches[1] != 1 {
		t.Errorf("the tries gave %v in %v steps of progress", results, batches)
	}
}

func TestEveryFieldOfAResultInFormat1IsRead(t *testing.T) {
	const line = `{"result":{"cell":"k","chains":1,"steps":2,"moved":3,"ear":{"value":4,"se":5,"df":6,"skewness":7},` +
		`"esjd":{"value":8,"se":"+Inf","df":"NaN","skewness":"-Inf"},` +
		`"drift":[{"value":9,"se":10,"df":11,"skewness":12},{"value":13,"se":14,"df":15,"skewness":16}]}}`
	var e entry
	check(t, json.Unmarshal([]byte(line), &e))
	r := e.Result.result(targets.Cell{})
	if got := fmt.Sprint(r.Chains, r.Steps, r.Moved, r.EAR, r.ESJD, r.Drift); got != "1 2 3 {4 5 6 7} {8 +Inf NaN -Inf} [{9 10 11 12} {13 14 15 16}]" {
		t.Errorf("read %s", got)
	}
	if got := must(json.Marshal(entry{Result: newResultEntry("k", r, 0)})); string(got) != line {
		t.Errorf("wrote %s", got)
	}
}
