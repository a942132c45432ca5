package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// Evidence is what a page draws, for a few coordinates: first those where a test is rejected.
type Evidence struct {
	Strongest *steptest.Picture // of the test that failed the sampler most clearly, or nil
	Views     []View
	// These compare the steps with their twins, and are empty for any sampler.
	Lengths Curve // the density of the lengths of moves
	Rate    Curve // the acceptance rate along the chains, from 0 to 1
}

// A View shows one coordinate, or the sum of two whose correlation is in doubt.
type View struct {
	Name          string
	Reason        string  // why it is shown, or empty if only for its position
	Traces        []Trace // of the first few chains
	States, Jumps Curve   // densities
}

// A Trace is evenly spaced draws of one chain.
type Trace struct{ Draws, Values []float64 }

// A Curve is observed values, with standard errors, beside expected ones.
type Curve struct{ X, Observed, SE, Expected []float64 }

const (
	mostViews, mostTraces = 3, 4
	tracePoints           = 400
	sampleSize            = 200_000
	bins                  = 25
)

// A projection is the coordinates that a view adds up.
type projection struct {
	coordinates []int
	reason      string
}

func (p projection) of(x []float64) (sum float64) {
	for _, i := range p.coordinates {
		sum += x[i%len(x)]
	}
	return sum
}

func (a *auditor) chooseProjections() (chosen []projection) {
	choose := func(reason string, coordinates ...int) {
		isChosen := slices.ContainsFunc(chosen, func(p projection) bool { return slices.Equal(p.coordinates, coordinates) })
		if len(chosen) < mostViews && !isChosen {
			chosen = append(chosen, projection{coordinates, reason})
		}
	}
	for _, t := range slices.SortedStableFunc(slices.Values(a.Tests), func(s, t Test) int { return cmp.Compare(math.Abs(t.Z), math.Abs(s.Z)) }) {
		switch p, reason := t.place, fmt.Sprintf("where the test “%s: %s” is rejected", t.Topic, t.Title); {
		case !t.Rejected || p.Coordinate == 0:
		case p.Chief > 0:
			choose(reason, p.Chief-1)
		case p.Other > 0:
			choose(reason, p.Coordinate-1, p.Other-1)
		default:
			choose(reason, p.Coordinate-1)
		}
	}
	if _, slowest := a.Worst(); len(a.Doubts) > 0 && a.Mixing != nil {
		choose("which mixes most slowly", slowest)
	}
	for i := range a.Names {
		choose("", i)
	}
	return chosen
}

// gatherEvidence takes chains only for files of them.
func (a *auditor) gatherEvidence(ctx context.Context, chains []*datafile.Chain) *Evidence {
	e, projections := &Evidence{}, a.chooseProjections()
	if a.picture != nil && a.Verdict == compare.Fail {
		picture := a.picture(ctx)
		e.Strongest = &picture
	}
	exact := a.exactDraws()
	for _, p := range projections {
		e.Views = append(e.Views, a.viewStates(p, chains, exact))
	}
	if !math.IsNaN(a.Cell.Scale) && a.Moves > 0 {
		a.viewJumps(ctx, e, projections)
	}
	return e
}

// exactDraws returns draws from the target. Those of a model are the states that the sampler started from.
func (a *auditor) exactDraws() []float64 {
	const mostNumbers = 1 << 23
	dim := len(a.Names)
	count := min(sampleSize, mostNumbers/dim)
	if rows, isPaths := a.claim.Sequences[0].(steptest.Paths); isPaths && a.Cell.Walk == nil {
		return rows.Starts[:min(count, rows.Count())*dim]
	}
	return steptest.ExactDraws(a.Cell.Walk, count, a.Settings.Seed+1)
}

func (a *auditor) viewStates(p projection, chains []*datafile.Chain, exact []float64) View {
	v, offset := View{Name: a.Names[p.coordinates[0]], Reason: p.reason}, 0.0
	if len(p.coordinates) > 1 {
		v.Name += " + " + a.Names[p.coordinates[1]]
	}
	if len(a.centre) > 0 { // the user knows the states as they were given
		offset = p.of(a.centre)
	}
	for _, c := range chains[:min(len(chains), mostTraces)] {
		var trace Trace
		for draw := 0; draw < c.Len(); draw += c.Len()/tracePoints + 1 {
			trace.Draws = append(trace.Draws, float64(a.Settings.Warmup+draw+1))
			trace.Values = append(trace.Values, offset+p.of(c.State(c.RunAt(draw))))
		}
		v.Traces = append(v.Traces, trace)
	}
	var observed, expected []float64
	for _, s := range a.claim.Sequences {
		for t := 0; t < s.Len(); t += a.Steps/sampleSize + 1 {
			x, to := s.Step(t)
			if to != nil {
				x = to
			}
			observed = append(observed, offset+p.of(x))
		}
	}
	for x := range slices.Chunk(exact, len(a.Names)) {
		expected = append(expected, offset+p.of(x))
	}
	v.States = densities(observed, expected)
	return v
}

func (a *auditor) viewJumps(ctx context.Context, e *Evidence, projections []projection) {
	// Each has the recorded values, and then the twins'.
	var (
		lengths [2][]float64
		moves   [2][bins]float64
		steps   [bins]float64
		jumps   = make([][2][]float64, len(projections))
	)
	steptest.SampleJumps(ctx, a.claim, a.scales(), sampleSize, func(progress float64, recorded, twin steptest.Jump) {
		period := int(progress * bins)
		steps[period]++
		for side, jump := range []steptest.Jump{recorded, twin} {
			if jump.Length == 0 {
				continue
			}
			moves[side][period]++
			lengths[side] = append(lengths[side], jump.Length)
			for i, p := range projections {
				jumps[i][side] = append(jumps[i][side], p.of(jump.Coordinates))
			}
		}
	})
	e.Lengths = densities(lengths[0], lengths[1])
	for i := range projections {
		e.Views[i].Jumps = densities(jumps[i][0], jumps[i][1])
	}
	for period, n := range steps {
		if rate := moves[0][period] / n; n > 0 {
			// The twins' rate has an error too.
			variance := rate * (1 - rate) * (1/min(n, float64(a.Steps)/bins) + 1/n)
			e.Rate.add((float64(period)+0.5)/bins, rate, math.Sqrt(variance), moves[1][period]/n)
		}
	}
}

func (c *Curve) add(x, observed, se, expected float64) {
	c.X, c.Observed, c.SE, c.Expected = append(c.X, x), append(c.Observed, observed), append(c.SE, se), append(c.Expected, expected)
}

// densities makes histograms of two samples over the bulk of both. The first is in the order it was
// drawn, and its standard errors come from batch means.
func densities(observed, expected []float64) (c Curve) {
	const parts, leftOut = 32, 0.5 // the second is the per cent at each end
	low, high := math.Inf(1), math.Inf(-1)
	for _, sample := range [][]float64{observed, expected} {
		first, _ := stats.PercentileNearestRank(sample, leftOut) // NaN if it is empty
		last, _ := stats.PercentileNearestRank(sample, 100-leftOut)
		low, high = min(low, first), max(high, last)
	}
	width := (high - low) / bins
	if !(0 < width && width <= math.MaxFloat64) || len(observed) < parts {
		return c
	}
	histogram := func(sample []float64) (density [bins]float64) {
		for _, x := range sample {
			if bin := (x - low) / width; 0 <= bin && bin < bins {
				density[int(bin)] += 1 / width / float64(len(sample))
			}
		}
		return density
	}
	var byPart [bins][]float64
	for part := range parts {
		for bin, density := range histogram(observed[part*len(observed)/parts : (part+1)*len(observed)/parts]) {
			byPart[bin] = append(byPart[bin], density)
		}
	}
	for bin, density := range histogram(expected) {
		mean, _ := stats.Mean(byPart[bin])
		deviation, _ := stats.StandardDeviationSample(byPart[bin])
		c.add(low+(float64(bin)+0.5)*width, mean, deviation/math.Sqrt(parts), density)
	}
	return c
}
