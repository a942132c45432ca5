package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// slowCommands are the longest waits that users are likely to meet, and a cell that invites a needless one.
var slowCommands = []string{
	"optimum --target funnel --dim 10 --simulate",
	"optimum --target iid:logpdf=log(1+cos(x))-x^2/50 --dim 5",
	"paper --out paper",
	"run --target gaussian --dim 3 --scale 1e-170",
}

// commands prints the processor time of each, beside that of any other build.
func (b bench) commands() error {
	programs, header := []string{filepath.Join(b.dir, "simulate")}, []string{"processor seconds", "this build"}
	if b.against != "" {
		other, err := filepath.Abs(b.against)
		if err != nil {
			return err
		}
		programs, header = append(programs, other), append(header, "the other (times as long)")
	}
	table := make([][]trial, len(slowCommands))
	for i, command := range slowCommands {
		for _, program := range programs {
			table[i] = append(table[i], seconds(program, command))
		}
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader(header...)
	for i, command := range slowCommands {
		own := times[i][0]
		columns := []string{"`" + command + "`", show.Digits(own, 2)}
		for _, other := range times[i][1:] {
			columns = append(columns, show.Digits(other, 2)+" ("+show.Digits(other/own, 2)+"×)")
		}
		printRow(columns...)
	}
	return nil
}

// seconds times a command in an empty folder, where it finds no earlier work to resume.
func seconds(program, args string) trial {
	return func() (float64, error) {
		dir, err := os.MkdirTemp("", "rwmsim-bench")
		if err != nil {
			return 0, err
		}
		defer os.RemoveAll(dir)
		cmd := exec.Command(program, strings.Fields(args)...)
		cmd.Dir = dir
		used, err := processorTimeOf(cmd)
		return used.Seconds(), err
	}
}
