// Package slurm submits a study's shards as a job array, with a job that merges them, through Slurm's
// own commands. It keeps no state: the folder says what is done, and the queue what is under way.
package slurm

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/input"
	"github.com/rwmsim/rwmsim/internal/shell"
	"github.com/rwmsim/rwmsim/internal/study"
)

// LogDir is the subfolder that receives the jobs' output.
const LogDir = "slurm"

// A Job runs the study that is stored in a folder. The nodes must see both paths.
type Job struct {
	Program, Dir string // absolute paths
	Study        string // its ID
	Shards       int
	Kernel       string
	Options      []string // for sbatch, from [ParseOptions]
}

// name finds the job's tasks in the queue.
func (j Job) name() string {
	return fmt.Sprintf("rwmsim-%.5x", sha256.Sum256(fmt.Appendf(nil, "%s %d %s", j.Study, j.Shards, j.Dir)))
}

func (j Job) mergeName() string { return j.name() + "-merge" }

// A submission is the arguments of sbatch, and the script for its standard input. Options go as
// arguments because #SBATCH lines have quoting rules of their own.
type submission struct {
	args   []string
	script string
}

func (j Job) submission(name, log, command string, own ...string) submission {
	// The log's path is relative since Slurm would read a % or a \ in the folder's name as a pattern.
	args := slices.Concat(j.Options, own, []string{"--parsable", "--job-name=" + name, "--chdir=" + j.Dir, "--output=" + LogDir + "/" + log})
	// With exec, the SIGTERM of a time limit reaches the program, and Slurm waits while it saves.
	return submission{args, fmt.Sprintf("#!/bin/sh\nexec %s %s\n", shell.Quote(j.Program), command)}
}

func (j Job) array(shards []int) submission {
	return j.submission(j.name(), "shard-%a-%A.log", fmt.Sprintf(
		`run --out %s --shard "$SLURM_ARRAY_TASK_ID/%d" --workers "${SLURM_CPUS_ON_NODE:-1}" --kernel %s`,
		shell.Quote(j.Dir), j.Shards, shell.Quote(j.Kernel)), "--array="+study.Ranges(shards))
}

// merge runs however the tasks end, so that it names the missing ones and never waits for ever.
func (j Job) merge(arrays []string) submission {
	var dependency []string
	if len(arrays) > 0 {
		dependency = []string{"--dependency=afterany:" + strings.Join(arrays, ":")}
	}
	return j.submission(j.mergeName(), "merge-%j.log", fmt.Sprintf("merge %s --out %[1]s", shell.Quote(j.Dir)), dependency...)
}

// Script returns a shell script that submits some shards, as [Job.Submit] would to an empty queue.
func (j Job) Script(shards []int) string {
	command := func(s submission) string {
		words := []string{"sbatch"}
		for _, arg := range s.args {
			words = append(words, shell.Quote(arg))
		}
		return fmt.Sprintf("printf %%s %s |\n  %s", shell.Quote(s.script), strings.Join(words, " \\\n    "))
	}
	merge := j.merge(nil)
	return fmt.Sprintf("#!/bin/sh\nset -e\nmkdir -p %s\narray=$(%s)\n%s \\\n    --dependency=\"afterany:${array%%%%;*}\"\n",
		shell.Quote(filepath.Join(j.Dir, LogDir)), command(j.array(shards)), command(merge))
}

var longOption = regexp.MustCompile(`^(?:--)?([a-z][a-z-]+)(=.*)?$`)

// reserved are the options of sbatch that a job sets itself, or that would break it.
var reserved = []string{"array", "chdir", "clusters", "dependency", "job-name", "output", "parsable", "test-only", "wrap"}

// ParseOptions checks a user's options for sbatch, and supplies their dashes.
func ParseOptions(options []string) ([]string, error) {
	parsed := make([]string, len(options))
	for i, option := range options {
		match := longOption.FindStringSubmatch(option)
		switch {
		case match == nil || strings.Contains(option, " --"):
			return nil, input.Errorf("sbatch", "%q is not one long option of sbatch; give each by itself, as in "+
				"--sbatch partition=short --sbatch time=2:00:00", input.Clip(option))
		case match[1] == "wait":
			return nil, input.Errorf("sbatch", "wait would hold up the merge; give simulate's own --wait")
		case slices.Contains(reserved, match[1]):
			return nil, input.Errorf("sbatch", "%s cannot be given, since the jobs depend on how it is set; leave it out", match[1])
		}
		parsed[i] = "--" + match[1] + match[2]
	}
	return parsed, nil
}
