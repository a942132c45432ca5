package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

type auditFlags struct {
	grid    grid.Grid
	columns string
	chains  audit.Chains
	options audit.Options
	format  render.Format

	// Known once the first file gives the dimension.
	cell  targets.Cell
	curve *theory.Curve
}

func newAuditCommand() *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit FILE...",
		Short: "Test chains written by another sampler",
		Long: `Audit tests whether chains are a random walk Metropolis on the target at the scale that you state,
and names the likely fault if they are not. Give it every step: no thinning, and rejections kept.

It reads CSV and other delimited text as R, pandas, NumPy and Stan write them, and .npy, gzipped or
not. The file - is standard input. It exits 0 for a pass, 1 for a failure, and 3 if it cannot tell.`,
		Example: `  simulate audit chain1.csv chain2.csv --target gaussian --scale 0.75 --warmup 1000
  simulate audit walkers.npy --target student-t:df=5 --cov shape.csv --scale 1.2
  simulate sample --target gaussian --dim 3 --scale 1 | simulate audit - --target gaussian --scale 1`,
		RunE: f.run,
	}
	oneCellFlags(cmd, &f.grid)
	cmd.Flags().Lookup("dim").Usage = "the dimension `N`, as a check (default: that of the files)"
	cmd.Flags().Lookup("scale").Usage = "the scale `X` that the sampler was given (required). " + scaleMeaning
	cmd.Flags().Var((*countFromZero)(&f.chains.Warmup), "warmup", "draws to drop from the start of each chain")
	cmd.Flags().Var((*nonEmpty)(&f.columns), "columns",
		"the coordinates, as a `LIST` of names, positions from 1 and ranges such as 2:11 (default: all but bookkeeping)")
	seedFlag(cmd, &f.options.Seed)
	cmd.Flags().Var((*count)(&f.options.Workers), "workers", "goroutines that compute the statistics (default: all allowed cores)")
	alphaFlag(cmd, &f.options.Alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f *auditFlags) run(cmd *cobra.Command, paths []string) error {
	if len(f.grid.Scales) == 0 {
		return input.Errorf("scale", "none is given; give the one that the sampler used, as a standard deviation")
	}
	if len(paths) == 0 {
		if isTerminal(cmd.InOrStdin()) {
			return errors.New("no file is given; name the files of draws, or - for standard input")
		}
		paths = []string{"-"}
	}
	// A read from a pipe can block for ever, and must not hold up an interrupt.
	var report *audit.Report
	done := make(chan error, 1)
	go func() {
		var err error
		report, err = f.audit(cmd.Context(), paths, cmd.InOrStdin())
		done <- err
	}()
	select {
	case <-cmd.Context().Done():
		return cmd.Context().Err()
	case err := <-done:
		if err != nil {
			return err
		}
	}
	if err := render.Write(cmd.OutOrStdout(), f.format, render.NewAudit(report, f.options, f.chains.Warmup)); err != nil {
		return err
	}
	return exitUnlessPass(report.Verdict)
}

func (f *auditFlags) audit(ctx context.Context, paths []string, stdin io.Reader) (*audit.Report, error) {
	for _, path := range paths { // a mistyped name must not wait for the files before it
		if err := datafile.Find(path); err != nil && path != "-" {
			return nil, err
		}
	}
	for _, path := range paths {
		if err := f.read(ctx, path, stdin); err != nil {
			return nil, err
		}
	}
	debug.FreeOSMemory() // or what the chains outgrew while they were read would add to the peak
	return audit.Run(ctx, &f.chains, f.cell, f.curve, f.options)
}

func (f *auditFlags) read(ctx context.Context, path string, stdin io.Reader) error {
	name, in := "standard input", stdin
	if path != "-" {
		file, err := datafile.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		name, in = path, file
	}
	draws, err := datafile.NewDraws(in, f.columns)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if f.cell.Walk == nil { // before the rows, so that a bad flag is refused at once
		if err := f.findCell(ctx, name, draws.Coordinates); err != nil {
			return err
		}
	}
	return f.chains.Read(ctx, name, draws)
}

func (f *auditFlags) findCell(ctx context.Context, file string, coordinates []string) (err error) {
	if f.cell, err = f.grid.Cell(ctx, len(coordinates)); err != nil {
		return err
	}
	if f.cell.Walk.Dim() != len(coordinates) {
		return input.Errorf("columns", "the target has d = %d, but %s has %s (%s); choose the coordinates, or mend the target",
			f.cell.Walk.Dim(), file, show.Plural(len(coordinates), "coordinate"), input.Clip(strings.Join(coordinates, ", ")))
	}
	f.curve, err = theory.NewCurve(f.cell.Walk)
	return err
}
