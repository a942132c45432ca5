package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

const chainLength = 1024

// stepsFor is about a second of the engine's work.
func stepsFor(dim int) int { return 1_000_000_000 / (dim + 3) }

func (b bench) command(args ...string) []string {
	return append([]string{filepath.Join(b.dir, "simulate"), "run"}, args...)
}

// simulate returns the processor time of the whole program: start-up, theory, pilot, starts, chains
// and statistics.
func (b bench) simulate(args ...string) (time.Duration, error) {
	words := b.command(args...)
	cmd := exec.Command(words[0], words[1:]...)
	if text, err := cmd.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%v: %w: %s", cmd, err, text)
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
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

// oneCore times about so many steps, by the processor time that they take.
func (b bench) oneCore(dim, steps int, args ...string) trial {
	chains := max(steps/chainLength/kernel.Tile, 1) * kernel.Tile
	return func() (float64, error) {
		cpu, err := b.simulate(slices.Concat(args, []string{
			"--dim", fmt.Sprint(dim), "--chains", fmt.Sprint(chains), "--steps", fmt.Sprint(chainLength), "--workers", "1",
		})...)
		return float64(cpu) / float64(chains*chainLength), err
	}
}

// atOptimum times a walk at its best scale, which is found beforehand.
func (b bench) atOptimum(config targets.Config) trial {
	return func() (float64, error) {
		walk, err := targets.NewWalk(config)
		if err != nil {
			return 0, err
		}
		curve, err := theory.NewCurve(walk)
		if err != nil {
			return 0, err
		}
		best, err := curve.Optimum()
		if err != nil {
			return 0, err
		}
		args := []string{"--target", config.Target, "--proposal", walk.Proposal().String(), "--scale", fmt.Sprint(best.Scale)}
		if config.AxesFormula != "" {
			args = append(args, "--axes", config.AxesFormula)
		}
		return b.oneCore(config.Dim, 2*stepsFor(config.Dim), args...)()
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

// floor times a step's normals on the fastest kernel, drawn into the first cache and never read.
func floor(dim int) trial {
	return func() (float64, error) {
		const request, requests = 1024, 1 << 20
		var stream kernel.Stream
		stream.Reset(kernel.Available()[0], kernel.Normal, rand.NewPCG(1, 2))
		start := time.Now()
		for range requests {
			stream.Next(request)
		}
		return float64(time.Since(start)) / (request * requests) * float64(dim), nil
	}
}
