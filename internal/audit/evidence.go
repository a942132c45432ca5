package audit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// Evidence is what a page draws, for a few coordinates: first those where a test is rejected.
type Evidence struct {
	Views []View
	// These compare the steps with their twins, and are empty for any sampler.
	Lengths Curve // the density of the lengths of moves
	Rate    Curve // the acceptance rate along the chains, from 0 to 1
}

// A View shows one coordinate, or the sum of two whose correlation is in doubt.
type View struct {
	Name          string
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
type projection []int

func (p projection) of(x []float64) (sum float64) {
	for _, i := range p {
		sum += x[i%len(x)]
	}
	return sum
}

func (a *auditor) chooseProjections() (chosen []projection) {
	choose := func(p ...int) {
		if len(chosen) < mostViews && !slices.ContainsFunc(chosen, func(q projection) bool { return slices.Equal(p, q) }) {
			chosen = append(chosen, p)
		}
	}
	for _, t := range slices.SortedStableFunc(slices.Values(a.Tests), func(s, t Test) int { return cmp.Compare(math.Abs(t.Z), math.Abs(s.Z)) }) {
		if t.Rejected && t.place.Other > 0 {
			choose(t.place.Coordinate-1, t.place.Other-1)
		} else if t.Rejected && t.place.Coordinate > 0 {
			choose(t.place.Coordinate - 1)
		}
	}
	if _, slowest := a.Worst(); len(a.Doubts) > 0 {
		choose(slowest)
	}
	for i := range a.Names {
		choose(i)
	}
	return chosen
}

// gatherEvidence takes no chains for a program.
func (a *auditor) gatherEvidence(ctx context.Context, chains []*datafile.Chain) *Evidence {
	e, projections := &Evidence{}, a.chooseProjections()
	exact := steptest.ExactDraws(a.Cell.Walk, min(sampleSize, 1<<23/len(a.Names)), a.Settings.Seed+1)
	for _, p := range projections {
		e.Views = append(e.Views, a.viewStates(p, chains, exact))
	}
	if !math.IsNaN(a.Cell.Scale) && a.Moves > 0 {
		a.viewJumps(ctx, e, projections)
	}
	return e
}

func (a *auditor) viewStates(p projection, chains []*datafile.Chain, exact []float64) View {
	v, offset := View{Name: a.Names[p[0]]}, 0.0
	if len(p) > 1 {
		v.Name += " + " + a.Names[p[1]]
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
	const parts = 32
	low, high := math.Inf(1), math.Inf(-1)
	for _, sample := range [][]float64{observed, expected} {
		first, _ := stats.PercentileNearestRank(sample, 0.5) // NaN if it is empty
		last, _ := stats.PercentileNearestRank(sample, 99.5)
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
