// Package slurm submits a study's shards as a job array, with a job that merges them, through Slurm's
// own commands. It keeps no state: the folder says what is done, and the queue what is under way.
package slurm

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/shell"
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

// name is the job's name in Slurm, by which its tasks are found in the queue.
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

// logPattern turns Slurm's patterns for file names into the shell's variables.
var logPattern = strings.NewReplacer("%a", "${SLURM_ARRAY_TASK_ID}", "%A", "${SLURM_ARRAY_JOB_ID}", "%j", "${SLURM_JOB_ID}")

func (j Job) submission(name, log, command string, own ...string) submission {
	log = LogDir + "/" + log
	if strings.ContainsAny(j.Dir, `%\`) {
		// Slurm expands these characters even in the path of the working folder, and the job then dies
		// with no log. So the shell opens the log instead.
		command, log = fmt.Sprintf(`%s >>%s/"%s" 2>&1`, command, shell.Quote(j.Dir), logPattern.Replace(log)), "/dev/null"
	}
	args := slices.Concat(j.Options, own, []string{"--parsable", "--job-name=" + name, "--chdir=" + j.Dir, "--output=" + log})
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

// Script shows, as a shell script, what [Job.Submit] would do for some shards with an empty queue.
func (j Job) Script(shards []int) string {
	function := func(name string, s submission) string {
		command := quoteAll(append([]string{"sbatch"}, s.args...), " \\\n    ")
		// The job's name ends the here-document. It is a hash of the folder's path, so that path cannot contain it.
		return fmt.Sprintf("%s() {\n  %s \"$@\" <<'%s'\n%s%[3]s\n}\n", name, command, j.name(), s.script)
	}
	return strings.Join([]string{
		"#!/bin/sh\n# The jobs read the study from its folder, where run stores it before it submits them.\nset -e",
		"unset " + strings.Join(refusedVariables, " ") + "\n",
		function("submit_shards", j.array(shards)),
		function("submit_merge", j.merge(nil)),
		"mkdir -p " + quoteAll(j.logFolders(), " "),
		`array=$(submit_shards)`,
		`submit_merge --dependency="afterany:${array%%;*}"` + "\n",
	}, "\n")
}

func quoteAll(words []string, separator string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shell.Quote(word)
	}
	return strings.Join(quoted, separator)
}
