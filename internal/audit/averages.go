package audit

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/targets"
)

// averages are taken along the chains, so only chains that have mixed get them right.
type averages struct {
	ear, esjd, rank, rankSpread *diagnose.Mean
	ranker                      ranker
	lowestRank, highestRank     float64
	// arrival is the most draws that a chain took to come from a start far outside the bulk of the
	// target, and neverArrived says that one did not.
	arrival      int
	neverArrived bool
}

// A ranker gives a state's rank: the share of the target that is nearer the centre, or else at a higher
// density. The ranks of exact draws are uniform, unless the target is flat.
type ranker struct {
	rank   func(x []float64) float64
	finest float64 // the smallest share that the ranks can be trusted to measure
	isFlat bool
}

func newRanker(walk *targets.Walk, seed uint64) ranker {
	if walk.Elliptical() {
		return ranker{rank: func(x []float64) float64 { return walk.Target().CDF(math.Sqrt(walk.SquaredNorm(x))) }}
	}
	const (
		mostNumbers, fewestDraws, mostDraws = 1 << 20, 64, 1 << 16
		drawsInAShare                       = 30 // for it to be measured
	)
	var depths []float64
	draws := steptest.ExactDraws(walk, min(max(mostNumbers/walk.Dim(), fewestDraws), mostDraws), seed)
	for x := range slices.Chunk(draws, walk.Dim()) {
		depths = append(depths, -walk.LogDensity(x))
	}
	slices.Sort(depths)
	n, last, twentieth := float64(len(depths)), len(depths)-1, len(depths)/20
	hasPlateau := depths[0] == depths[twentieth] || depths[last] == depths[last-twentieth]
	return ranker{
		rank:   func(x []float64) float64 { return float64(sort.SearchFloat64s(depths, -walk.LogDensity(x))) / n },
		finest: drawsInAShare / n, isFlat: hasPlateau,
	}
}

func averageAlong(ctx context.Context, chains []*datafile.Chain, walk *targets.Walk, seed uint64) *averages {
	steps := make([]int, len(chains))
	for i, c := range chains {
		steps[i] = c.Len() - 1
	}
	m := &averages{
		ear: diagnose.NewMean(steps), esjd: diagnose.NewMean(steps), rank: diagnose.NewMean(steps), rankSpread: diagnose.NewMean(steps),
		ranker: newRanker(walk, seed), lowestRank: 1,
	}
	for i, c := range chains {
		m.add(ctx, i, len(chains), c, walk)
	}
	return m
}

func (m *averages) add(ctx context.Context, index, chains int, c *datafile.Chain, walk *targets.Walk) {
	const (
		bulk                     = 0.25       // the ranks from this to its complement
		forOneChain, forAnyChain = 1e-4, 1e-3 // the chances that an exact start is taken to be far out
		runsBetweenChecks        = 1024
	)
	farOut := min(forOneChain, forAnyChain/float64(chains))
	jump, arriving := make([]float64, walk.Dim()), false
	for run, start := range c.Starts() {
		if run%runsBetweenChecks == 0 && ctx.Err() != nil {
			return
		}
		rank, first := m.ranker.rank(c.State(run)), int(start)
		if run == 0 {
			arriving = !m.ranker.isFlat && min(rank, 1-rank) < farOut
		} else { // step t leads to draw t+1
			m.ear.Set(index, first-1, 1)
			m.esjd.Set(index, first-1, walk.SquaredNorm(floats.SubTo(jump, c.State(run), c.State(run-1))))
		}
		if arriving && min(rank, 1-rank) > bulk {
			arriving, m.arrival = false, max(m.arrival, first)
		}
		for draw, end := max(first, 1), first+int(c.Weight(run)); draw < end; draw++ {
			m.rank.Set(index, draw-1, rank)
			m.rankSpread.Set(index, draw-1, (rank-0.5)*(rank-0.5))
		}
		if rank < m.lowestRank || rank > m.highestRank {
			m.lowestRank, m.highestRank = min(m.lowestRank, rank), max(m.highestRank, rank)
		}
	}
	m.neverArrived = m.neverArrived || arriving
}

func (a *auditor) recordAverages(m *averages) {
	ear, earSE := m.ear.Estimate()
	esjd, esjdSE := m.esjd.Estimate()
	a.setEARAndESJD(ear, earSE, esjd, esjdSE)
	if a.claim.Scale > 0 && !math.IsNaN(a.EAR.Exact) {
		a.addAverageTest(Theorem1, "ear", "acceptance rate", a.EAR.Z, a.EAR.P, steptest.Place{})
		a.addAverageTest(Theorem1, "esjd", "squared jump", a.ESJD.Z, a.ESJD.P, steptest.Place{})
	}
	rank, rankSE := m.rank.Estimate()
	if !m.ranker.isFlat {
		a.RadiusESS = 1.0 / 12 / (rankSE * rankSE)
	}
	if a.Cell.Walk.Elliptical() {
		spread, spreadSE := m.rankSpread.Estimate()
		centreTest, spreadTest := quantity(rank, rankSE, 1.0/2), quantity(spread, spreadSE, 1.0/12)
		a.RadialLawP = min(1, 2*centreTest.P, 2*spreadTest.P)
		a.addAverageTest(RadialLaw, "centre", "distance from the centre", centreTest.Z, centreTest.P, steptest.Place{})
		a.addAverageTest(RadialLaw, "spread", "spread of that distance", spreadTest.Z, spreadTest.P, steptest.Place{})
	}
}

func (a *auditor) addAverageTest(group Group, name, title string, z, p float64, place steptest.Place) {
	a.Tests = append(a.Tests, Test{
		Group: group, Kind: steptest.Kind{Name: name, Topic: OfAverages, Title: title},
		Where: a.claim.Where(place), Z: z, P: p, Adjusted: math.NaN(), place: place,
	})
}
