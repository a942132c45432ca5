// Package grid expands the text of flags and study files into walks and cells.
package grid

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/formula"
	"github.com/rwmsim/rwmsim/internal/input"
	"github.com/rwmsim/rwmsim/internal/numfile"
	"github.com/rwmsim/rwmsim/internal/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// MaxCells is the most cells that one command takes.
const MaxCells = 100_000

// A Grid is every combination of its targets, proposals, dimensions and scales, in that order.
// Each field holds text as its flag takes it.
type Grid struct {
	Targets, Proposals []string
	Dims, Scales       []string // each may be a list
	Axes               string
	Cov, ProposalCov   string // paths of matrices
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
	cells := make([]targets.Cell, 0, len(walks)*count)
	for _, walk := range walks {
		for _, sweep := range sweeps {
			if cells, err = sweep.appendCells(cells, walk); err != nil {
				return nil, err
			}
		}
	}
	return cells, nil
}

// FindOptima fills in each scale that is [Optimal].
func FindOptima(ctx context.Context, cells []targets.Cell) error {
	return parallel.For(ctx, runtime.GOMAXPROCS(0), len(cells), func(_ context.Context, i int) (err error) {
		if cells[i].Scale == Optimal {
			cells[i].Scale, err = optimalScale(cells[i].Walk)
		}
		return err
	})
}

func optimalScale(walk *targets.Walk) (float64, error) {
	curve, err := theory.NewCurve(walk)
	if err != nil {
		return 0, err
	}
	best, err := curve.Optimum()
	if errors.Is(err, theory.ErrNoOptimum) {
		return 0, input.Errorf("scale", "there is no optimal scale for %v, whose ESJD has no finite maximum; give a number", walk)
	}
	return best.Scale, err
}

func (g Grid) walks(ctx context.Context, scales int) ([]*targets.Walk, error) {
	if len(g.Targets) == 0 {
		return nil, input.Errorf("target", "none is given; give a law such as gaussian")
	}
	proposals := g.Proposals
	if len(proposals) == 0 {
		proposals = []string{"gaussian"}
	}
	shape, err := g.shape()
	if err != nil {
		return nil, err
	}
	dims, err := parseDims(g.Dims, shape)
	if err != nil {
		return nil, &input.Error{Setting: "dim", Err: err}
	}
	if n := float64(len(g.Targets)*len(proposals)) * float64(len(dims)) * float64(scales); n > MaxCells {
		return nil, input.Errorf("scale", "%d targets × %d proposals × %d dimensions × %d scales is over the limit of "+
			"100,000 cells; give fewer, or split the work", len(g.Targets), len(proposals), len(dims), scales)
	}
	var walks []*targets.Walk
	for _, shape.Target = range g.Targets {
		for _, shape.Proposal = range proposals {
			for _, shape.Dim = range dims {
				walk, err := targets.NewWalk(shape)
				if err = errors.Join(err, ctx.Err()); err != nil {
					return nil, err
				}
				walks = append(walks, walk)
			}
		}
	}
	return walks, nil
}

// shape returns a configuration that holds the axes and the matrices.
func (g Grid) shape() (c targets.Config, err error) {
	if c.Axes, c.AxesFormula, err = parseAxes(g.Axes); err != nil {
		return c, &input.Error{Setting: "axes", Err: err}
	}
	if c.Cov, err = readMatrix("cov", g.Cov); err != nil {
		return c, err
	}
	c.ProposalCov, err = readMatrix("proposal-cov", g.ProposalCov)
	return c, err
}

func readMatrix(setting, path string) (numfile.Matrix, error) {
	if path == "" {
		return nil, nil
	}
	matrix, err := numfile.ReadMatrix(path)
	if err != nil {
		return nil, &input.Error{Setting: setting, Err: err}
	}
	return matrix, nil
}

// parseAxes returns a list of numbers, or else the text of a formula in i and d.
func parseAxes(text string) (list []float64, formulaText string, err error) {
	if text == "" {
		return nil, "", nil
	}
	items := formula.Split(text)
	for _, item := range items {
		axis, err := strconv.ParseFloat(item, 64)
		if err != nil {
			f, err := formula.Compile(item, "i", "d")
			switch {
			case err != nil:
				return nil, "", err
			case !f.Uses(0) && !f.Uses(1):
				axis = f.Eval()
			case len(items) == 1:
				return nil, item, nil
			default:
				return nil, "", fmt.Errorf("%q is in a list; give numbers, or one formula in i and d", input.Clip(item))
			}
		}
		list = append(list, axis)
	}
	return list, "", nil
}

// parseDims gives the single dimension 0 where the shape is left to settle it.
func parseDims(lists []string, shape targets.Config) ([]int, error) {
	if len(lists) == 0 {
		if shape.Axes == nil && shape.Cov == nil && shape.ProposalCov == nil {
			return nil, errors.New("none is given; give a dimension such as 10, or a list such as 1,10,100")
		}
		return []int{0}, nil
	}
	var dims []int
	for _, item := range splitAll(lists) {
		d, err := strconv.ParseFloat(item, 64)
		if err != nil || d != math.Trunc(d) || d < 1 || d > targets.MaxDim {
			return nil, fmt.Errorf("%q is not a dimension; give a whole number from 1 to 1000000", input.Clip(item))
		}
		dims = append(dims, int(d))
	}
	return dims, nil
}

func splitAll(lists []string) []string {
	var items []string
	for _, list := range lists {
		items = append(items, formula.Split(list)...)
	}
	return items
}
