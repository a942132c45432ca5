// Package grid expands the text of flags and study files into walks and cells.
package grid

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/targets"
)

// MaxCells is the most cells that one command takes.
const MaxCells = 100_000

// A Grid is every combination of its targets, proposals, noises, dimensions and scales, in that order.
// Each field holds text as its flag takes it.
type Grid struct {
	Targets, Proposals   []string
	Noises, Dims, Scales []string // each may be a list
	Axes, State          string
	Cov, ProposalCov     string // paths of matrices

	// Names are those of some draws' coordinates, to which matrices with names are matched.
	Names []string
	// Matrices, if set, are Cov and ProposalCov already read, since a pipe can be read only once.
	Matrices *datafile.Covariances
}

// Walks returns the grid's walks, without regard to its scales.
func (g Grid) Walks(ctx context.Context) ([]*targets.Walk, error) { return g.walks(ctx, 1) }

// Cells returns the grid's cells.
func (g Grid) Cells(ctx context.Context) ([]targets.Cell, error) {
	cells, err := g.Draft(ctx)
	if err != nil {
		return nil, err
	}
	// The optima come last, since they take time and the rest of the input may be bad.
	return cells, FindOptima(ctx, cells)
}

// Draft returns the grid's cells, with [Optimal] for each scale that is still to be found.
func (g Grid) Draft(ctx context.Context) ([]targets.Cell, error) {
	sweeps, count, err := parseScales(g.Scales)
	if err != nil {
		return nil, &input.Error{Setting: "scale", Err: err}
	}
	walks, err := g.walks(ctx, count)
	if err != nil {
		return nil, err
	}
	cells, err := parallel.Map(ctx, walks, func(walk *targets.Walk) (own []targets.Cell, err error) { // a scale for a rate takes time
		for i := 0; i < len(sweeps) && err == nil; i++ {
			own, err = sweeps[i].appendCells(own, walk)
		}
		return own, err
	})
	return slices.Concat(cells...), err
}

func (g Grid) walks(ctx context.Context, scales int) ([]*targets.Walk, error) {
	if len(g.Targets) == 0 {
		return nil, input.Errorf("target", "none is given; give a law such as gaussian")
	}
	proposals := g.proposals()
	if err := cmp.Or(refuseLists("target", g.Targets), refuseLists("proposal", proposals)); err != nil {
		return nil, err
	}
	shape, err := g.shape()
	if err != nil {
		return nil, err
	}
	shape.State = targets.State(g.State)
	noises, err := g.noises()
	if err != nil {
		return nil, err
	}
	var dims []int
	listed, err := expandDims(g.Dims)
	if err == nil {
		dims, err = parseDims(listed, shape)
	}
	if err != nil {
		return nil, &input.Error{Setting: "dim", Err: err}
	}
	if n := float64(len(g.Targets)*len(proposals)*len(noises)) * float64(len(dims)) * float64(scales); n > MaxCells {
		counts := fmt.Sprintf("%d targets × %d proposals × %d dimensions × %d scales", len(g.Targets), len(proposals), len(dims), scales)
		if len(noises) > 1 {
			counts += fmt.Sprintf(" × %d noises", len(noises))
		}
		return nil, input.Errorf("scale", "%s is over the limit of 100,000 cells; give fewer, or split the work", counts)
	}
	var walks []*targets.Walk
	for _, shape.Target = range g.Targets {
		for _, shape.Proposal = range proposals {
			own, err := familyWalks(ctx, shape, noises, dims)
			if err != nil {
				return nil, err
			}
			walks = append(walks, own...)
		}
	}
	return walks, nil
}

// familyWalks returns the walks of one target and proposal, by noise and then by dimension.
func familyWalks(ctx context.Context, config targets.Config, noises []float64, dims []int) ([]*targets.Walk, error) {
	walks := make([]*targets.Walk, len(noises)*len(dims))
	for j, dim := range dims {
		config.Dim = dim
		walk, err := targets.NewWalk(config)
		for i := 0; i < len(noises) && err == nil; i++ {
			walks[i*len(dims)+j], err = walk.WithNoise(noises[i])
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return walks, nil
}

func (g Grid) proposals() []string {
	if len(g.Proposals) == 0 {
		return []string{"gaussian"}
	}
	return g.Proposals
}

// refuseLists catches laws that are joined as dimensions and scales may be. Commas belong to a law's parameters.
func refuseLists(setting string, laws []string) error {
	for _, law := range laws {
		if name, _, _ := strings.Cut(law, ":"); strings.Contains(name, ",") && !strings.Contains(name, "(") {
			return input.Errorf(setting, "%q is several laws; repeat the flag for each, or in a study file write [a, b]", input.Clip(law))
		}
	}
	return nil
}
