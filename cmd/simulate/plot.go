package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/targets"
)

// A plotFile is the value of --plot. A path that cannot be written is refused before any chain runs.
type plotFile struct {
	path   string
	format figure.Format
}

func plotFlag(cmd *cobra.Command, p *plotFile) {
	cmd.Flags().Var(p, "plot", "draw the cells in this `FILE`, which ends in .svg or .png")
}

func (p *plotFile) String() string { return p.path }
func (p *plotFile) Type() string   { return "FILE" }

func (p *plotFile) Set(path string) (err error) {
	if p.format, err = figure.FormatOf(path); err != nil {
		return err
	}
	p.path = path
	return atomicfile.Check(path)
}

// draw does nothing unless the flag was given.
func (p plotFile) draw(ctx context.Context, cells []targets.Cell, results []render.Cell) error {
	if p.path == "" {
		return nil
	}
	sweep := figure.Sweep(append(figure.Curves(ctx, cells), results...))
	if err := ctx.Err(); err != nil {
		return err
	}
	return atomicfile.Write(p.path, func(w io.Writer) error { return sweep.Write(w, p.format) })
}
