package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/render/figure"
)

// A plotFile is the value of --plot. A path that cannot be written is refused before any work.
type plotFile struct {
	path   string
	format figure.Format
}

func plotFlag(cmd *cobra.Command, p *plotFile, what string) {
	cmd.Flags().Var(p, "plot", "draw "+what+" in this `FILE`, which ends in .svg or .png")
}

func (p *plotFile) String() string { return p.path }
func (p *plotFile) Type() string   { return "FILE" }

func (p *plotFile) Set(path string) (err error) {
	p.format, err = figure.FormatOf(path)
	if err != nil {
		return err
	}
	p.path = path
	return atomicfile.Check(path)
}

// draw makes and writes a figure, if the flag was given.
func (p plotFile) draw(cmd *cobra.Command, build func(ctx context.Context) figure.Figure) error {
	if p.path == "" {
		return nil
	}
	_, stop := startProgress(cmd, "drawing")
	defer stop()
	f := build(cmd.Context())
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	return atomicfile.Write(p.path, func(w io.Writer) error { return f.Write(w, p.format) })
}

func (p plotFile) drawSweep(cmd *cobra.Command, outcomes []app.Outcome) error {
	return p.draw(cmd, func(ctx context.Context) figure.Figure {
		return figure.Sweep(app.WithCurves(ctx, app.Compared(outcomes)))
	})
}

func (p plotFile) drawOptima(cmd *cobra.Command, optima []app.Optimum) error {
	return p.draw(cmd, func(ctx context.Context) figure.Figure { return figure.Optima(ctx, optima) })
}
