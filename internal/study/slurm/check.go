package slurm

import (
	"context"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// Check reports why an array of so many tasks cannot be submitted from here.
func Check(ctx context.Context, tasks int) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return input.Errorf("slurm", "sbatch was not found; run this on a cluster's login node, or share the work out yourself "+
			"with --shard 1/%d to --shard %[1]d/%[1]d and join it with merge", tasks)
	}
	config, _ := call(ctx, "", "scontrol", "show", "config") // if it is hidden, sbatch is left to refuse
	if most, known := arrayLimit(config); known && tasks > most {
		return input.Errorf("slurm", "this cluster takes at most %d tasks in an array (MaxArraySize or max_array_tasks); "+
			"give fewer, each with more cores, as in --sbatch cpus-per-task=8", most)
	}
	return nil
}

var arraySetting = regexp.MustCompile(`(MaxArraySize|max_array_tasks) *= *(\d+)`)

// arrayLimit finds the most tasks, numbered from 1, that slurm.conf(5) allows.
func arrayLimit(config string) (most int, known bool) {
	for _, match := range arraySetting.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[2])
		if match[1] == "MaxArraySize" {
			limit = max(limit-1, 0) // it counts an index of 0
		}
		if !known || limit < most {
			most, known = limit, true
		}
	}
	return most, known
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
