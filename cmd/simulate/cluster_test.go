package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// inCluster skips a test unless it runs under .ci/with-slurm, where it is root in namespaces of its own
// and cannot reach a real cluster.
func inCluster(t *testing.T) {
	t.Helper()
	if os.Getenv("WITH_SLURM_DIR") == "" {
		t.Skip("run .ci/with-slurm go test -run InCluster ./cmd/simulate")
	}
	t.Chdir(t.TempDir())
}

func system(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v: %s", program, args, err, out)
	}
	return string(out)
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func expectText(t *testing.T, text, pattern string) []string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("%q lacks %q", text, pattern)
	}
	return match
}

func TestInClusterACancelledTaskIsSubmittedAgainAndTheBytesAreThoseOfOneProcess(t *testing.T) {
	inCluster(t)
	const dir = `my "big" study's $HOME`
	study := with(mixedStudy, "--chains", "200000")
	want, _ := launch(t, 0, with(study, "--format", "json")...)
	submit := with(study, "--out", dir, "--slurm", "3", "--sbatch", "partition=main", "--sbatch", "time=10")

	_, notes := launch(t, 0, with(submit, "--sbatch", "hold")...)
	ids := expectText(t, notes, `submitted shards 1-3 as job (\d+); submitted the merge as job (\d+)`)
	_, notes = launch(t, 0, submit...)
	expectText(t, notes, "still in the queue: shards 1-3; the logs")

	// Shard 2 runs alone until it has saved something. Then it gets SIGTERM, as at a time limit.
	system(t, "scontrol", "release", ids[1]+"_2")
	await(t, "saved blocks", func() bool {
		parts, _ := os.ReadDir(filepath.Join(dir, "parts"))
		return len(parts) > 0
	})
	system(t, "scancel", ids[1]+"_2")
	for _, id := range []string{ids[1] + "_1", ids[1] + "_3", ids[2]} {
		system(t, "scontrol", "release", id)
	}
	await(t, "an empty queue", func() bool { return system(t, "squeue", "--noheader") == "" })
	expectText(t, system(t, "cat", filepath.Join(dir, "slurm", "shard-2-"+ids[1]+".log")), "the work so far is saved")
	expectText(t, system(t, "cat", filepath.Join(dir, "slurm", "merge-"+ids[2]+".log")), "missing shards: 2 of 3")

	got, notes := launch(t, 0, with(submit, "--wait", "--format", "json")...)
	expectText(t, notes, "submitted shards 2 as job")
	if got != want {
		t.Errorf("the run printed\n%s\nwant\n%s", got, want)
	}
	expectReport(t, dir, want)
	_, notes = launch(t, 0, submit...)
	expectText(t, notes, "nothing is submitted")
}

func TestInClusterAFolderMayLookLikeOneOfSlurmsPatterns(t *testing.T) {
	inCluster(t)
	const dir = `100%j \n`
	launch(t, 0, with(mixedStudy, "--out", dir, "--slurm", "2", "--wait")...)
	if logs, err := os.ReadDir(filepath.Join(dir, "slurm")); len(logs) != 3 {
		t.Errorf("the logs are %v, %v; want two shards' and the merge's", logs, err)
	}
}

func TestInClusterTheEnvironmentAndRelativeLogsDoNotBreakTheJobs(t *testing.T) {
	inCluster(t)
	if err := os.Mkdir("100%j", 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir("100%j")
	t.Setenv("SBATCH_ARRAY_INX", "1-3")
	t.Setenv("SBATCH_WAIT", "1")
	t.Setenv("SBATCH_CLUSTERS", "absent")
	t.Setenv("SBATCH_ERROR", "absent/%j.err")
	submit := with(mixedStudy, "--out", t.TempDir(), "--slurm", "2", "--sbatch", "error=logs/%j.err")
	_, notes := launch(t, 0, with(submit, "--sbatch", "hold")...) // SBATCH_WAIT would block here
	ids := expectText(t, notes, `as job (\d+); submitted the merge as job (\d+)`)
	system(t, "scontrol", "release", ids[1]+","+ids[2])
	launch(t, 0, with(submit, "--wait")...)
	if logs, err := os.ReadDir("logs"); len(logs) != 3 {
		t.Errorf("the logs are %v, %v; want two shards' and one merge's", logs, err)
	}
}

func TestInClusterWhatSlurmWouldRefuseIsExplained(t *testing.T) {
	inCluster(t)
	_, message := launch(t, 2, with(mixedStudy, "--out", "out", "--slurm", "1001")...)
	expectText(t, message, "at most 1000 tasks")
	_, message = launch(t, 2, with(mixedStudy, "--out", "out", "--slurm", "2", "--sbatch", "partition=absent")...)
	expectText(t, message, "invalid partition.*nothing was submitted")
}

func TestInClusterAFullOrReadOnlyDiskLosesNoSavedWork(t *testing.T) {
	inCluster(t)
	disk := t.TempDir()
	system(t, "mount", "-t", "tmpfs", "-o", "size=96k", "tmpfs", disk)
	t.Cleanup(func() { system(t, "umount", disk) })
	study := strings.Fields("run --target gaussian --dim 2 --scale 0.1:10:300 --chains 64 --format json")
	want, _ := launch(t, 0, study...)
	study = with(study, "--out", disk)

	_, message := launch(t, 2, study...)
	expectText(t, message, "no space left on device.*free some space")
	_, notes := launch(t, 0, "report", disk)
	var unfinished int
	_, _ = fmt.Sscan(expectText(t, notes, `incomplete, with (\d+) of 300`)[1], &unfinished)

	system(t, "mount", "-o", "remount,ro,size=9m", disk)
	_, message = launch(t, 2, study...)
	expectText(t, message, "read-only file system.*make the folder writable")

	system(t, "mount", "-o", "remount,rw", disk)
	_, notes = launch(t, 0, study...)
	expectText(t, notes, fmt.Sprint(300-unfinished, " of 300 cells stored already"))
	system(t, "mount", "-o", "remount,ro", disk)
	expectReport(t, disk, want)
}
