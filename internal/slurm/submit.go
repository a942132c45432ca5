package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rwmsim/rwmsim/internal/input"
	"github.com/rwmsim/rwmsim/internal/study"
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

// A Receipt says what was submitted.
type Receipt struct {
	Shards, Queued []int  // submitted now, and left alone since they are in the queue
	Array, Merge   string // job IDs, or "" for one that was not needed
}

func (r Receipt) String() string {
	var parts []string
	if len(r.Queued) > 0 {
		parts = append(parts, "still in the queue: shards "+study.Ranges(r.Queued))
	}
	if r.Array != "" {
		parts = append(parts, fmt.Sprintf("submitted shards %s as job %s", study.Ranges(r.Shards), r.Array))
	}
	if r.Merge != "" {
		parts = append(parts, "submitted the merge as job "+r.Merge)
	}
	return strings.Join(parts, "; ")
}

// Submit submits those of the shards that are not in the queue already, and a merge to follow them all.
func (j Job) Submit(ctx context.Context, shards []int) (r Receipt, err error) {
	tasks, err := j.queue(ctx)
	if err != nil && !errors.Is(err, exec.ErrNotFound) {
		return r, err
	}
	arrays, queued, merging := []string{}, map[int]bool{}, false
	for _, t := range tasks {
		switch {
		case t.state == "COMPLETING": // it has ended, well or badly
		case t.name == j.mergeName():
			merging = true
		default:
			arrays, queued[t.index] = append(arrays, t.array), true
		}
	}
	for _, shard := range shards {
		if queued[shard] {
			r.Queued = append(r.Queued, shard)
		} else {
			r.Shards = append(r.Shards, shard)
		}
	}
	if err := os.MkdirAll(filepath.Join(j.Dir, LogDir), 0o777); err != nil {
		return r, fmt.Errorf("%w; make the folder writable", err)
	}
	if len(r.Shards) > 0 {
		if r.Array, err = sbatch(ctx, j.array(r.Shards)); err != nil {
			return r, fmt.Errorf("%w; nothing was submitted, so check the options given by --sbatch and run the command again", err)
		}
		arrays, merging = append(arrays, r.Array), false
	}
	if slices.Sort(arrays); !merging {
		if r.Merge, err = sbatch(ctx, j.merge(slices.Compact(arrays))); err != nil {
			return r, fmt.Errorf("%w; the shards are in the queue, but not their merge, so run the command again", err)
		}
	}
	return r, nil
}

// jobID is what sbatch --parsable prints, after any notice of the site's.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func sbatch(ctx context.Context, s submission) (id string, err error) {
	reply, err := call(ctx, s.script, "sbatch", s.args...)
	if err != nil {
		return "", err
	}
	match := jobID.FindStringSubmatch(reply)
	if match == nil {
		return "", fmt.Errorf("sbatch printed %q, not the number of a job", input.Clip(reply))
	}
	return match[1], nil
}

// Wait returns once none of the job is in the queue. It asks ever less often, to spare the controller.
func (j Job) Wait(ctx context.Context) error {
	const longestPause, mostFailures = 30 * time.Second, 10
	for pause, failures := 500*time.Millisecond, 0; ; pause = min(pause+pause/8, longestPause) {
		switch tasks, err := j.queue(ctx); {
		case err == nil && len(tasks) == 0:
			return nil
		case err == nil:
			failures = 0
		case failures == mostFailures:
			return fmt.Errorf("%w; the jobs go on, so run the command again to wait for them", err)
		default:
			failures++
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// A task is a line of the queue.
type task struct {
	name, array, state string
	index              int
}

func (j Job) queue(ctx context.Context) (tasks []task, err error) {
	reply, err := call(ctx, "", "squeue", "--noheader", "--all", "--array", "--name="+j.name()+","+j.mergeName(), "--format=%j %F %T %K")
	for line := range strings.Lines(reply) {
		if fields := strings.Fields(line); len(fields) == 4 {
			index, _ := strconv.Atoi(fields[3]) // the merge has none
			tasks = append(tasks, task{fields[0], fields[1], fields[2], index})
		}
	}
	return tasks, err
}

func call(ctx context.Context, stdin, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	// A user's filters for squeue would hide the job.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "SQUEUE_") })
	reply, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return string(reply), nil
}
