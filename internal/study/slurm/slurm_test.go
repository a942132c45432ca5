package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestTheArrayLimitIsTheLowerOfTwoSettings(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 1001\n":                                       1000,
		"MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=500": 500,
		"MaxArraySize = 0": 0,
	} {
		if got, known := arrayLimit(config); !known || got != want {
			t.Errorf("%q gave %d, want %d", config, got, want)
		}
	}
	if _, known := arrayLimit(""); known {
		t.Error("no configuration gave a limit")
	}
}

func TestOptionsAreLongOnesThatTheJobDoesNotSet(t *testing.T) {
	got, err := ParseOptions([]string{"time=1:00", "--exclusive", "comment=a b"})
	if err != nil || !slices.Equal(got, []string{"--time=1:00", "--exclusive", "--comment=a b"}) {
		t.Error(got, err)
	}
	for _, bad := range []string{"", "-p main", "--partition main", "--time=1 --mem=2", "array=1-3", "--wait", "--wrap=ls",
		"quiet", "cluster=other", "arr=1-3", "out=log", "test", "help", "error=",
	} {
		if _, err := ParseOptions([]string{bad}); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}

func TestPathsInOptionsStartFromTheCurrentFolder(t *testing.T) {
	home := t.TempDir()
	here := filepath.Join(home, "100%")
	if err := os.Mkdir(here, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(here)
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	got, err := ParseOptions([]string{"err=logs/%j.err", "input=~/in", "error=none", "wait-all-nodes=1"})
	want := []string{"--error=" + filepath.Join(here+"%", "logs", "%j.err"), "--input=" + filepath.Join(home, "in"), "--error=none", "--wait-all-nodes=1"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if folders := (Job{Options: got}).logFolders(); !slices.Equal(folders[1:], []string{filepath.Join(here, "logs")}) {
		t.Errorf("the folders to make are %q", folders)
	}
}

func TestTheEnvironmentMayChooseAnAccountButNotChangeTheJobs(t *testing.T) {
	for name, isKept := range map[string]bool{
		"SBATCH_ACCOUNT": true, "SLURM_CLUSTERS": true, "SBATCH_WAIT_ALL_NODES": true,
		"SBATCH_ARRAY_INX": false, "SBATCH_WAIT": false, "SBATCH_CLUSTERS": false, "SQUEUE_STATES": false,
	} {
		t.Setenv(name, "1")
		if slices.Contains(environment(), name+"=1") != isKept {
			t.Errorf("%s is kept: %v", name, !isKept)
		}
	}
}

func TestOnlyAProgramThatGoRunWillDeleteIsTemporary(t *testing.T) {
	for program, want := range map[string]bool{
		"/tmp/go-build2215410437/b001/exe/simulate": true, "/home/a/go/bin/simulate": false,
		"/home/a/.cache/go-build/4f/4f9c-d/simulate": false, "/tmp/go-build2215410437/b001/simulate.test": false,
	} {
		if isTemporary(program) != want {
			t.Errorf("%s is temporary: %v", program, !want)
		}
	}
}

func TestTheScriptPassesAnyFolderNameUnchanged(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the name cannot be a folder's")
	}
	sh, dir := testenv.Need(t, "sh"), t.TempDir()
	job := Job{Program: filepath.Join(dir, "a program"), Dir: filepath.Join(dir, "a 'b' \"c\" $HOME `d` \\e %j\nf"), Shards: 9, Kernel: "go"}
	for path, script := range map[string]string{
		filepath.Join(dir, "sbatch"): "SLURM_ARRAY_TASK_ID=4 SLURM_CPUS_ON_NODE=3 sh; echo '12;cluster'; echo \"$@\" >options",
		job.Program:                  `printf '<%s>' "$@" >>calls`,
	} {
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(dir)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	if out, err := exec.Command(sh, "-c", job.Script([]int{4})).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	want := strings.ReplaceAll("<run><--out><D><--shard><4/9><--workers><3><--kernel><go><merge><D><--out><D>", "D", job.Dir)
	if calls, _ := os.ReadFile("calls"); string(calls) != want {
		t.Errorf("the program was given %s, want %s", calls, want)
	}
	if options, _ := os.ReadFile("options"); !strings.HasSuffix(string(options), " --dependency=afterany:12\n") {
		t.Errorf("the merge was given %s", options)
	}
}
