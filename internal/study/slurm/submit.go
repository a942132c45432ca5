package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study"
)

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
	for _, folder := range j.logFolders() {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return r, fmt.Errorf("%w; make the folder writable", err)
		}
	}
	if len(r.Shards) > 0 {
		r.Array, err = sbatch(ctx, j.array(r.Shards))
		if errors.Is(err, errNoJobID) {
			return r, fmt.Errorf("%w; the shards may be in the queue, so run the command again to submit only what is missing", err)
		} else if err != nil {
			return r, fmt.Errorf("%w; nothing was submitted, so check the options given by --sbatch and run the command again", err)
		}
		arrays, merging = append(arrays, r.Array), false
	}
	slices.Sort(arrays)
	if !merging {
		r.Merge, err = sbatch(ctx, j.merge(slices.Compact(arrays)))
		if err != nil {
			return r, fmt.Errorf("%w; the shards are in the queue, but not their merge, so run the command again", err)
		}
	}
	return r, nil
}

// jobID is what sbatch --parsable prints, after any notice of the site's.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

var errNoJobID = errors.New("not the number of a job")

func sbatch(ctx context.Context, s submission) (id string, err error) {
	reply, err := call(ctx, s.script, "sbatch", s.args...)
	if err != nil {
		return "", err
	}
	match := jobID.FindStringSubmatch(reply)
	if match == nil {
		return "", fmt.Errorf("sbatch printed %q, %w", input.Clip(reply), errNoJobID)
	}
	return match[1], nil
}

func call(ctx context.Context, stdin, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	cmd.Env = environment()
	reply, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return string(reply), nil
}
