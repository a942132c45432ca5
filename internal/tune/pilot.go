package tune

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/montanaflynn/stats"
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A pilot is the user's draws, without their warm-up and their redundant columns.
type pilot struct {
	sample
	coordinates []Coordinate
	tenths      []tenths // by coordinate
	stride      int      // the thinning that step numbers show, if over 1
	firstRun    []int    // of each chain, after its warm-up
	isDrifting  bool     // some chain has not yet settled

	// These are nil if the draws are too few to have a covariance.
	ellipse      *ellipse
	white        *mat.Dense // the draws, whitened
	squaredRadii []float64
	theorem1     *curve

	batches batches
}

// prepare summarises the draws, and notes what it leaves out. A density needs every column.
func (r *Report) prepare(ctx context.Context, chains *datafile.Draws, needsAllColumns bool) (*pilot, error) {
	degenerate := chains.Degenerate()
	if needsAllColumns && len(degenerate) > 0 {
		return nil, input.Errorf("columns", "%s %s, so the draws have no density on all the columns; "+
			"choose the parameters that the density takes", input.Clip(degenerate[0].Name), degenerate[0].Reason)
	}
	r.Notes = append(r.Notes, datafile.Describe(degenerate)...)
	columns := allColumns(chains.Dim())
	p := &pilot{firstRun: make([]int, len(chains.Chains)), batches: fewestBatches}
	p.sample = resample(chains.Chains, p.firstRun, columns)
	if err := p.checkUnits(chains.Names); err != nil {
		return nil, err
	}

	if firstRun := p.endOfWarmup(); firstRun != nil {
		p.firstRun, p.sample = firstRun, resample(chains.Chains, firstRun, columns)
		steps := 0
		for i, c := range chains.Chains {
			steps += int(c.Starts()[firstRun[i]])
		}
		r.note("The draws start far from where they settle, so a warm-up of %s in all is left out.", show.Plural(steps, "step"))
	}

	if p.states() > p.dim() {
		p.ellipse = fitEllipse(p.draws)
	}
	if p.ellipse != nil {
		p.white = p.ellipse.whiten(p.draws)
		p.squaredRadii = squaredNorms(p.white)
	}
	p.isDrifting, p.stride = isDrifting(chains.Chains), chains.Stride
	p.coordinates, p.tenths = make([]Coordinate, len(columns)), make([]tenths, len(columns))
	err := parallel.For(ctx, runtime.GOMAXPROCS(0), len(columns), func(_ context.Context, j int) error {
		values := p.column(j)
		mean, _ := stats.Mean(values) // they fail only on no values
		sd, _ := stats.StandardDeviationSample(values)
		if slices.Min(values) == slices.Max(values) { // or the mean's rounding would show as a spread
			mean, sd = values[0], 0
		}
		mixing := p.mixing(values)
		p.coordinates[j] = Coordinate{chains.Names[j], chains.Positions[j], mean, sd, mixing.RHat, mixing.ESS, nil}
		p.tenths[j] = spansOfTenths(values)
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.Coordinates = p.coordinates
	if p.ellipse != nil {
		// In heavy tails, the radius mixes more slowly than any coordinate.
		p.batches = batchesFor(min(p.slowest().ESS, p.mixing(p.squaredRadii).ESS))
		p.theorem1 = newEllipseCurve(p, contourRadii(p.white))
	}
	return p, nil
}

// checkUnits refuses a coordinate whose square would overflow or underflow.
func (s sample) checkUnits(names []string) error {
	const widest = 1e140
	for j, name := range names {
		values := s.column(j)
		low, high := slices.Min(values), slices.Max(values)
		if width := high - low; width > 0 && max(width, 1/width) > widest {
			return fmt.Errorf("%s runs from %g to %g, so its variance cannot be computed; change its units", input.Clip(name), low, high)
		}
	}
	return nil
}

func allColumns(dim int) []int {
	columns := make([]int, dim)
	for j := range columns {
		columns[j] = j
	}
	return columns
}

// listNames lists some coordinates, for a message.
func (p *pilot) listNames(chosen []int) string {
	var names []string
	for _, j := range chosen {
		names = append(names, p.coordinates[j].Name)
	}
	return input.List(names)
}

// names returns the coordinates' names, for messages.
func (p *pilot) names() (names []string) {
	for j := range p.coordinates {
		names = append(names, p.name(j))
	}
	return names
}

// name returns a coordinate's name, for a message.
func (p *pilot) name(j int) string { return input.Clip(p.coordinates[j].Name) }
