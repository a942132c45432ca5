package slurm

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// Check reports why an array of so many tasks cannot be submitted from here.
func Check(ctx context.Context, tasks int) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return input.Errorf("slurm", "sbatch was not found; run this on a cluster's login node, or share the work out yourself "+
			"with --shard 1/%d to --shard %[1]d/%[1]d and join it with merge", tasks)
	}
	if program, _ := os.Executable(); isTemporary(program) {
		return input.Errorf("slurm", "go run deletes this program when it ends, so the jobs would not find it; "+
			"install it with go install ./cmd/simulate, and run simulate")
	}
	config, _ := call(ctx, "", "scontrol", "show", "config") // if it is hidden, sbatch is left to refuse
	if most, known := arrayLimit(config); known && tasks > most {
		return input.Errorf("slurm", "this cluster takes at most %d tasks in an array (MaxArraySize or max_array_tasks); "+
			"give fewer, each with more cores, as in --sbatch cpus-per-task=8", most)
	}
	return nil
}

// goRunProgram matches where go run links a program that is not yet in its cache.
var goRunProgram = regexp.MustCompile(`/go-build\d+/b\d+/exe/[^/]+$`)

func isTemporary(program string) bool { return goRunProgram.MatchString(filepath.ToSlash(program)) }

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
