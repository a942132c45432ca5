package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// mixedStudy has cheap cells, an optimal scale, and cells of many blocks.
var mixedStudy = []string{
	"run", "--target", "gaussian", "--target", "mixture:p=1/d", "--dim", "2,30", "--scale", "0.1:1:3,optimal", "--chains", "6000", "--seed", "7",
}

// launch runs the program in a process of its own.
func launch(tb testing.TB, code int, args ...string) (stdout, stderr string) {
	tb.Helper()
	var out, errs strings.Builder
	cmd := exec.Command("simulate", args...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != code {
		tb.Fatalf("%q: %v, want exit code %d\n%s", args, err, code, &errs)
	}
	return out.String(), strings.Join(strings.Fields(errs.String()), " ")
}

func with(args []string, more ...string) []string { return slices.Concat(args, more) }

func expectReport(t *testing.T, dir, want string) {
	t.Helper()
	if got, _ := launch(t, 0, "report", dir, "--format", "json"); got != want {
		t.Fatalf("the report of %s is\n%s\nwant\n%s", dir, got, want)
	}
}

func TestKilledAndShardedRunsGiveTheBytesOfOneProcess(t *testing.T) {
	if testing.Short() {
		t.Skip("starts some 70 processes")
	}
	t.Chdir(t.TempDir())
	want, _ := launch(t, 0, with(mixedStudy, "--out", "whole", "--format", "json")...)
	expectReport(t, "whole", want)

	merge := []string{"merge", "--out", "merged"}
	for i := 1; i <= 7; i++ {
		merge = append(merge, fmt.Sprint("shard", i))
		launch(t, 0, with(mixedStudy, "--out", fmt.Sprint("shard", i), "--shard", fmt.Sprint(i, "/7"))...)
	}
	launch(t, 0, merge...)
	expectReport(t, "merged", want)

	rng, folder, resumed := rand.New(rand.NewPCG(1, 2)), 0, 0
	// The moments spread until a run finishes, so that on any machine they fall in every phase.
	const firstWindow = 50 * time.Millisecond
	for kills, window := 0, firstWindow; kills < 50; window += window / 8 {
		var notes bytes.Buffer
		cmd := exec.Command("simulate", with(mixedStudy, "--out", fmt.Sprint("killed", folder))...)
		cmd.Stderr = &notes
		if cmd.Start() != nil {
			t.Fatal("the program did not start")
		}
		timer := time.AfterFunc(time.Duration(rng.Int64N(int64(window))), func() { _ = cmd.Process.Kill() })
		err := cmd.Wait()
		if strings.Contains(notes.String(), "stored already") {
			resumed++
		}
		switch stopped := timer.Stop(); {
		case err == nil: // it finished first, so the kills go on in a new folder
			expectReport(t, fmt.Sprint("killed", folder), want)
			folder, window = folder+1, firstWindow
		case stopped || cmd.ProcessState.ExitCode() == int(exitBadInput):
			t.Fatalf("%v: %s", err, &notes)
		default:
			kills++
		}
	}
	launch(t, 0, with(mixedStudy, "--out", fmt.Sprint("killed", folder))...)
	expectReport(t, fmt.Sprint("killed", folder), want)
	t.Logf("%d folders were finished, and %d runs found stored cells", folder+1, resumed)
	if resumed == 0 {
		t.Error("no killed run left a result")
	}
}

// The folder and its report were written by the first release, and are never to be made again.
func TestAFolderInFormat1IsReportedWithItsStoredEstimates(t *testing.T) {
	type stored struct {
		Seed               uint64
		Stream, Unfinished int
		Alpha              float64
		Cells              []struct {
			Target, Proposal   string
			Dim, Chains, Steps int
			Scale              float64
			EAR                struct{ Estimate, SE float64 }
			ESJD               struct{ Estimate float64 }
		}
	}
	const dir = "../../internal/study/store/testdata/format1"
	then, err := os.ReadFile(dir + ".json")
	var now, notes bytes.Buffer
	code := simulate(t.Context(), []string{"report", dir, "--all", "--format", "json"}, nil, &now, &notes)
	var got, want stored
	if err != nil || code != 0 || notes.Len() > 0 || json.Unmarshal(then, &want) != nil || json.Unmarshal(now.Bytes(), &got) != nil {
		t.Fatalf("%v; exit code %d: %s", err, code, &notes)
	}
	if len(got.Cells) != 9 || !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v, want\n%+v", got, want)
	}
}

// The folders were made by the releases with those streams, by the commands below, and must never be regenerated.
func TestStudiesThatAReleaseBeganSurviveTheNewStream(t *testing.T) {
	t.Run("stream 1", func(t *testing.T) { resumeOldStudies(t, 1, 0) })
	t.Run("stream 2", func(t *testing.T) { resumeOldStudies(t, 2, 1) })
}

// resumeOldStudies is told the one cell that the first shard had finished alone.
func resumeOldStudies(t *testing.T, stream, finishedCell int) {
	type printed struct {
		Stream int
		Cells  []struct {
			Stream int
			EAR    struct{ Estimate float64 }
		}
	}
	parse := func(text string) (p printed) {
		if err := json.Unmarshal([]byte(text), &p); err != nil {
			t.Fatal(err)
		}
		return p
	}
	now := func(args ...string) printed {
		text, _ := launch(t, 0, append(args, "--format", "json")...)
		return parse(text)
	}
	then := func(name string) printed {
		text, _ := os.ReadFile(name)
		return parse(string(text))
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(fmt.Sprint("../../internal/study/store/testdata/stream", stream))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)

	if got := now("run", "--target", "gaussian", "--dim", "2", "--scale", "0.5,optimal", "--out", "finished"); !reflect.DeepEqual(got, then("finished.json")) {
		t.Errorf("a finished study prints %+v", got)
	}
	whole := then("shards.json")
	if got := now("merge", "shard-1", "shard-2", "--out", "merged"); got.Stream != stream || got.Cells[3].EAR != whole.Cells[3].EAR {
		t.Errorf("finished shards merge to %+v", got)
	}
	if _, notes := launch(t, 2, "merge", "shard-1", "--out", "half"); !strings.Contains(notes, "an earlier release began some of those cells") {
		t.Errorf("half of the shards merge with %q", notes)
	}
	command := []string{"run", "--target", "gaussian", "--dim", "1,20", "--scale", "0.5,1", "--chains", "1000"}
	want := now(command...)
	want.Cells[finishedCell], want.Cells[finishedCell].Stream = whole.Cells[finishedCell], stream
	if got := now(append(command, "--out", "shard-1")...); !reflect.DeepEqual(got, want) {
		t.Errorf("an unfinished study resumes to %+v, want %+v", got, want)
	}
	if _, refusal := launch(t, 2, append(command, "--out", "shard-2", "--seed", "1")...); !strings.Contains(refusal, "seed 0, not 1") {
		t.Errorf("another seed is refused with %q", refusal)
	}
}

func TestTheExampleStudiesAreSound(t *testing.T) {
	if testing.Short() {
		t.Skip("finds 73 optima")
	}
	for name, cells := range map[string]int{"scales.yaml": 70, "cluster.yaml": 73} {
		var listing, notes bytes.Buffer
		args := []string{"run", filepath.Join("../../docs/examples", name), "--dry-run", "--chains", "16", "--steps", "1"}
		if code := simulate(t.Context(), args, nil, &listing, &notes); code != 0 || strings.Count(listing.String(), "to do") != cells {
			t.Errorf("%s: exit code %d: %s", name, code, &notes)
		}
	}
}

// On two cores of an AMD EPYC, by GNU time, 10,000 such cells in 100 dimensions took 2.1 processor-seconds and 77 MB,
// and 100,000 took 8.9 and 284 MB. Each distinct target, proposal and dimension needs about 0.1 MB.
func BenchmarkStoringSmallCells(b *testing.B) {
	for _, cells := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(cells), func(b *testing.B) {
			for b.Loop() {
				launch(b, 0, "run", "--target", "gaussian", "--dim", "1,2,3,4,5,6,7,8,9,10", "--scale", fmt.Sprint("0.1:2:", cells/10),
					"--chains", "64", "--steps", "16", "--out", b.TempDir())
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*cells), "µs/cell")
		})
	}
}

func TestAKilledPaperResumesToTheSameFilesAndLeavesNoOthers(t *testing.T) {
	testenv.Long(t)
	t.Chdir(t.TempDir())
	whole := exec.Command("simulate", "paper", "--quick", "--out", "whole")
	want, _ := whole.Output() // its verdict is for other tests
	cmd := exec.Command("simulate", "paper", "--quick", "--out", "killed")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, "a megabyte of saved work", func() bool {
		parts, _ := filepath.Glob("killed/.work/parts/*")
		info, err := os.Stat(strings.Join(parts, ""))
		return err == nil && info.Size() > 1<<20
	})
	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatalf("the run was not killed: %v", err)
	}
	got, notes := launch(t, whole.ProcessState.ExitCode(), "paper", "--quick", "--out", "killed")
	expectText(t, notes, "resuming")
	if got != string(want) {
		t.Errorf("it printed\n%s\nwant\n%s", got, want)
	}
	system(t, testenv.Need(t, "diff"), "-r", "whole", "killed")
}
