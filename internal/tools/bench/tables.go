package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// A row is something to time in several dimensions.
type row struct {
	name string
	at   func(dim int) trial
}

// compareRows prints each row's times, and their ratios to those of the first row.
func (b bench) compareRows(title string, dims []int, rows []row) error {
	table, header := make([][]trial, len(rows)), []string{title}
	for _, dim := range dims {
		header = append(header, fmt.Sprint("d = ", dim))
		for i, r := range rows {
			table[i] = append(table[i], r.at(dim))
		}
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader(header...)
	for i, r := range rows {
		columns := []string{r.name}
		for j, time := range times[i] {
			text := show.Digits(time, 3)
			if i > 0 && !math.IsNaN(time) {
				text += " (" + show.Digits(time/times[0][j], 3) + "×)"
			}
			columns = append(columns, text)
		}
		printRow(columns...)
	}
	return nil
}

func (b bench) peers() error {
	var rows []row
	for _, k := range kernel.Available() {
		rows = append(rows, row{fmt.Sprintf("`simulate run --kernel %v`", k), func(dim int) trial {
			steps := stepsFor(dim)
			if k.String() == "go" {
				steps /= 8
			}
			return b.oneCore(dim, steps, "--target", "gaussian", "--scale", "2.38/sqrt(d)", "--kernel", k.String())
		}})
	}
	rows = append(rows, row{"the floor: the normals alone", floor}, row{"a plain Go loop", plainLoop}, row{"gonum `samplemv`", gonumSampler})
	others, err := b.otherLanguages()
	if err != nil {
		return err
	}
	return b.compareRows("ns a step", []int{1, 10, 100, 1000}, append(rows, others...))
}

func (b bench) laws() error {
	var rows []row
	add := func(flag, value string, config targets.Config) {
		rows = append(rows, row{fmt.Sprintf("`--%s %s`", flag, value), func(dim int) trial {
			config.Dim = dim
			return b.atOptimum(config)
		}})
	}
	for _, target := range append(targets.Names(), "custom:logpdf=-(5+d)/2*log(1+r^2/5)") {
		add("target", target, targets.Config{Target: target})
	}
	add("axes", "i", targets.Config{Target: "gaussian", AxesFormula: "i"})
	for _, proposal := range targets.ProposalNames()[1:] {
		add("proposal", proposal, targets.Config{Target: "gaussian", Proposal: proposal})
	}
	return b.compareRows("ns a step, at the optimal scale", []int{10, 100}, rows)
}

func (b bench) dimensions() error {
	dims := []int{100, 1000, 10_000, 100_000}
	var table [][]trial
	for _, dim := range dims {
		table = append(table, []trial{b.oneCore(dim, stepsFor(dim), "--target", "gaussian", "--scale", "2.38/sqrt(d)")})
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader("d", "ns a coordinate", "ratio", "peak MB", "at 8 times the steps")
	for i, dim := range dims {
		each := times[i][0] / float64(dim)
		columns := []string{show.Thousands(dim), show.Digits(each, 3), show.Digits(each/(times[0][0]/100), 3)}
		for _, steps := range []int{chainLength / 8, chainLength} {
			peak := b.peakMB("--target", "gaussian", "--dim", fmt.Sprint(dim), "--workers", "2",
				"--chains", fmt.Sprint(max(stepsFor(dim)/chainLength, 16)), "--steps", fmt.Sprint(steps))
			columns = append(columns, show.Digits(peak, 2))
		}
		printRow(columns...)
	}
	return nil
}

func (b bench) workers() error {
	studies := [][]string{
		{"one big cell", "--scale", "0.75", "--chains", "256000"},
		{"1,000 small cells", "--scale", "0.1:2:1000", "--chains", "256"},
	}
	var table [][]trial
	for _, study := range studies {
		args := slices.Concat(study[1:], []string{"--target", "gaussian", "--dim", "10", "--steps", "1024", "--workers"})
		const steps = 256_000 * 1024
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
