package slurm

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"
)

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
