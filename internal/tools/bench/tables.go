package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// vectorKernels is every kernel but the Go twin, or the twin if there is no other.
func vectorKernels() []*kernel.Kernel {
	kernels := kernel.Available()
	return kernels[:max(len(kernels)-1, 1)]
}

func onVectorKernels(name string, at func(dim int, args ...string) trial) (rows []row) {
	for _, k := range vectorKernels() {
		rows = append(rows, row{fmt.Sprintf("%s, `%v`", name, k), func(dim int) trial { return at(dim, "--kernel", k.String()) }})
	}
	return rows
}

// normalsAlone times the d normals of a step and nothing else. No change to the rest could make a cell faster.
func normalsAlone() (rows []row) {
	const request, requests = 1024, 200_000
	for _, k := range vectorKernels() {
		rows = append(rows, row{fmt.Sprintf("its normals alone, `%v`", k), func(dim int) trial {
			return func() (float64, error) {
				var normals kernel.Stream
				normals.Reset(k, kernel.Normal, rand.NewPCG(1, 2))
				start := processorTime()
				for range requests {
					normals.Next(request)
				}
				return float64(processorTime()-start) * float64(dim) / (request * requests), nil
			}
		}})
	}
	return rows
}

func (b bench) besideC() error {
	return b.compareRows("ns a step (times as fast as C)", timesAsFast, []int{1, 10, 100, 1000}, slices.Concat(
		[]row{b.inC("gaussian").onGaussian(100_000_000, 5)},
		onVectorKernels("one cell", func(dim int, args ...string) trial { return b.gaussian(dim, stepsFor(dim), args...) }),
		normalsAlone(),
		[]row{{"one cell, `go`", func(dim int) trial { return b.gaussian(dim, stepsFor(dim)/16, "--kernel", "go") }}},
		onVectorKernels("a sweep of eight scales", b.sweep),
		onVectorKernels("`--state radius`", b.radiusOnly),
	))
}

func (b bench) gamma() error {
	const target = "iid-gamma:shape=2"
	return b.compareRows("ns a step on `"+target+"`", timesAsFast, []int{10, 100}, append(
		[]row{b.inC("gamma").atOptimum(target, 100_000_000)},
		onVectorKernels("one cell", func(dim int, args ...string) trial {
			return b.atOptimum(targets.Config{Target: target, Dim: dim}, stepsFor(dim), args...)
		})...,
	))
}

func (b bench) peers() error {
	return b.compareRows("ns a step (times as long)", timesAsLong, []int{1, 10, 100, 1000}, []row{
		{"`simulate run`", func(dim int) trial { return b.gaussian(dim, stepsFor(dim)) }},
		{"a plain Go loop", plainLoop},
		{"gonum `samplemv`", gonumSampler},
		b.inPython("NumPy, over many chains", "numpy").onGaussian(20_000_000, 3),
		b.inPython("emcee", "emcee").onGaussian(10_000_000, 50),
		b.inR().onGaussian(5_000_000, 50),
	})
}

func (b bench) laws() error {
	var rows []row
	add := func(flag, value string, config targets.Config) {
		rows = append(rows, row{fmt.Sprintf("`--%s %s`", flag, value), func(dim int) trial {
			config.Dim = dim
			return b.atOptimum(config, stepsFor(dim)/2)
		}})
	}
	for _, target := range append(targets.Names(), "custom:logpdf=-(5+d)/2*log(1+r^2/5)") {
		add("target", target, targets.Config{Target: target})
	}
	for _, target := range targets.NonEllipticalNames() {
		add("target", target, targets.Config{Target: target})
	}
	add("axes", "i", targets.Config{Target: "gaussian", AxesFormula: "i"})
	for _, proposal := range targets.ProposalNames()[1:] {
		add("proposal", proposal, targets.Config{Target: "gaussian", Proposal: proposal})
	}
	for _, flags := range []string{"--ess", "--noise 1"} {
		rows = append(rows, row{"`" + flags + "`", func(dim int) trial { return b.gaussian(dim, stepsFor(dim)/2, strings.Fields(flags)...) }})
	}
	return b.compareRows("ns a step, at the optimal scale", timesAsLong, []int{10, 100}, rows)
}

func (b bench) dimensions() error {
	dims := []int{100, 1000, 10_000, 100_000, 1_000_000}
	const mostFull = 100_000 // beyond this even one tile of full chains takes seconds
	table := make([][]trial, 2)
	for _, dim := range dims {
		var full trial
		if dim <= mostFull {
			full = b.gaussian(dim, stepsFor(dim))
		}
		table[0], table[1] = append(table[0], full), append(table[1], b.radiusOnly(dim))
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader("d", "radius only: ns a step", "full: ns a coordinate", "full: peak MB", "at 8 times the steps")
	for j, dim := range dims {
		columns := []string{show.Thousands(dim), show.Digits(times[1][j], 3), "", "", ""}
		if dim <= mostFull {
			columns[2] = show.Digits(times[0][j]/float64(dim), 3)
			for k, steps := range []int{chainLength / 8, chainLength} {
				columns[3+k] = show.Digits(b.peakMB("--target", "gaussian", "--dim", fmt.Sprint(dim), "--workers", "2",
					"--chains", fmt.Sprint(max(chainsFor(stepsFor(dim)), 16)), "--steps", fmt.Sprint(steps)), 2)
			}
		}
		printRow(columns...)
	}
	return nil
}

func (b bench) workers() error {
	studies := [][]string{
		{"one big cell", "--scale", "0.75", "--chains", "128000"},
		{"500 small cells", "--scale", "0.1:2:500", "--chains", "256"},
	}
	var table [][]trial
	for _, study := range studies {
		args := slices.Concat(study[1:], []string{"--target", "gaussian", "--dim", "10", "--steps", "1024", "--workers"})
		const steps = 128_000 * 1024
		table = append(table, []trial{
			b.wallClock(1, steps, slices.Concat(args, []string{"1"})),
			b.wallClock(1, steps, slices.Concat(args, []string{"2"})),
			b.wallClock(2, steps, slices.Concat(args, []string{"1"})),
		})
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader("speed against one worker", "two workers", "two processes")
	for i, study := range studies {
		printRow(study[0], show.Digits(times[i][0]/times[i][1], 3)+"×", show.Digits(times[i][0]/times[i][2], 3)+"×")
	}
	return nil
}
