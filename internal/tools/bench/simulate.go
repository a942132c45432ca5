package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

const chainLength = 1024

// stepsFor is about half a second of a vector kernel's work on one cell. In much less time, the start of
// the program would be a large part of what is measured.
func stepsFor(dim int) int { return 1_000_000_000 / (dim + 3) }

// chainsFor is how many chains make about so many steps.
func chainsFor(steps int) int { return max(steps/chainLength/kernel.Tile, 1) * kernel.Tile }

// alpha is each run's chance of a false alarm. The benchmark makes over a hundred different runs, so at
// the usual 0.001 it would fail a correct sampler up to one time in ten.
const alpha = "1e-6"

func (b bench) command(args ...string) []string {
	return append([]string{filepath.Join(b.dir, "simulate"), "run", "--alpha", alpha}, args...)
}

// simulate returns the processor time of the whole program: start-up, theory, pilot, starts, chains
// and statistics. A run whose estimates disagree with the exact values is an error.
func (b bench) simulate(args ...string) (time.Duration, error) {
	words := b.command(args...)
	return processorTimeOf(exec.Command(words[0], words[1:]...))
}

func processorTimeOf(cmd *exec.Cmd) (time.Duration, error) {
	if text, err := cmd.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%v: %w: %s", cmd, err, text)
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}

// oneCore times a run of some cells in one dimension, each of about so many steps.
func (b bench) oneCore(dim, cells, steps int, args ...string) trial {
	chains := chainsFor(steps)
	return func() (float64, error) {
		cpu, err := b.simulate(slices.Concat(args, []string{
			"--dim", fmt.Sprint(dim), "--chains", fmt.Sprint(chains), "--steps", fmt.Sprint(chainLength), "--workers", "1",
		})...)
		return float64(cpu) / float64(cells*chains*chainLength), err
	}
}

// wallClock times some processes that run at once, each making so many steps.
func (b bench) wallClock(processes, steps int, args []string) trial {
	return func() (float64, error) {
		var group errgroup.Group
		start := time.Now()
		for range processes {
			group.Go(func() error {
				_, err := b.simulate(args...)
				return err
			})
		}
		err := group.Wait()
		return float64(time.Since(start)) / float64(processes*steps), err
	}
}

// peakMB asks GNU time, and is NaN without it. A child of ours would inherit our own peak.
func (b bench) peakMB(args ...string) float64 {
	var report strings.Builder
	cmd := exec.Command("/usr/bin/time", append([]string{"-f", "%M"}, b.command(args...)...)...)
	cmd.Stderr = &report
	runErr := cmd.Run()
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(report.String()), 64)
	if runErr != nil || err != nil {
		return math.NaN()
	}
	return kilobytes * 1024 / 1e6
}
