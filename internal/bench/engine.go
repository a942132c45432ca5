package main

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

const chainLength = 1024

// stepsFor is about a second of the engine's work.
func stepsFor(dim int) int { return 1_000_000_000 / (dim + 3) }

type usage struct {
	cpu    time.Duration
	peakMB float64
}

// simulate runs the whole program: start-up, theory, pilot, starts, chains and statistics.
func (b bench) simulate(args ...string) (usage, error) {
	cmd := exec.Command(filepath.Join(b.dir, "simulate"), append([]string{"run"}, args...)...)
	if text, err := cmd.CombinedOutput(); err != nil {
		return usage{}, fmt.Errorf("%v: %w: %s", cmd, err, text)
	}
	return usage{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), peakMB(cmd.ProcessState)}, nil
}

// oneCore times about so many steps, by the processor time that they take.
func (b bench) oneCore(dim, steps int, args ...string) trial {
	chains := max(steps/chainLength/kernel.Tile, 1) * kernel.Tile
	return func() (float64, error) {
		use, err := b.simulate(slices.Concat(args, []string{
			"--dim", fmt.Sprint(dim), "--chains", fmt.Sprint(chains), "--steps", fmt.Sprint(chainLength), "--workers", "1",
		})...)
		return float64(use.cpu) / float64(chains*chainLength), err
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
		return b.oneCore(config.Dim, 2*stepsFor(config.Dim), "--target", config.Target, "--proposal", walk.Proposal().String(),
			"--axes", config.AxesFormula, "--scale", fmt.Sprint(best.Scale))()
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
