package stratified

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	spike    = "custom:logpdf=log(0.873*exp(-r^2/2)+0.127e18*exp(-r^2/2e-12))" // just over an eighth of the mass
	rareWide = "iid:logpdf=log(exp(-x^2/2)+1e-7*exp(-x^2/2e6))"                // 1e-4 of it, and 1,000 times as wide
)

// In one dimension these products are spherical targets, whose exact values come from Theorem 1.
var sphericalTwins = map[string]string{"iid-uniform": "ball", rareWide: "custom:logpdf=log(exp(-r^2/2)+1e-7*exp(-r^2/2e6))"}

type hardCell struct {
	target, proposal string
	dim              int
	scale            float64
	chains, steps    int
}

func (c hardCell) walk(t *testing.T, target string) *targets.Walk {
	walk, err := targets.NewWalk(targets.Config{Target: target, Proposal: c.proposal, Dim: c.dim})
	if err != nil {
		t.Fatal(err)
	}
	return walk
}

// misses returns, for each list of allowances, the fraction of seeds on which the 95% interval of EAR
// or of ESJD misses the exact value, whichever is higher. All the lists analyse the same chains.
func (c hardCell) misses(t *testing.T, seeds int, lists ...[]allowance) []float64 {
	cell := targets.Cell{Walk: c.walk(t, c.target), Scale: c.scale}
	exact, err := theory.Exact(targets.Cell{Walk: c.walk(t, cmp.Or(sphericalTwins[c.target], c.target)), Scale: c.scale})
	if err != nil {
		t.Fatal(err)
	}
	counts := make([][2]float64, len(lists))
	for seed := range uint64(seeds) {
		pilot := NewPilot(cell, Effort{Chains: c.chains, Steps: c.steps, Seed: seed})
		for !pilot.Done {
			pilot.Observe(simulate(t, pilot.Plan))
		}
		tallies := simulate(t, pilot.Plan)
		for i, list := range lists {
			a := pilot.Plan.analyse(tallies, list)
			for k, z := range []float64{(a.EAR.Value - exact.EAR) / a.EAR.SE, (a.ESJD.Value - exact.ESJD) / a.ESJD.SE} {
				if !(math.Abs(z) < 1.96) {
					counts[i][k]++
				}
			}
		}
	}
	fractions := make([]float64, len(lists))
	for i, count := range counts {
		fractions[i] = slices.Max(count[:]) / float64(seeds)
	}
	return fractions
}

func simulate(t *testing.T, p Plan) []Tally {
	engine, err := sampler.NewEngine(1, "")
	if err != nil {
		t.Fatal(err)
	}
	tallies, tally := make([]Tally, len(p.Strata)), p.Tallier()
	block := sampler.Block{Cell: p.Cell, Steps: p.Steps, Strata: p.Strata, Seed: p.Seed, Stream: p.Stream}
	if err := engine.Run(t.Context(), []sampler.Block{block}, func(totals sampler.Totals) { tallies[totals.Stratum].Add(tally(totals)) }); err != nil {
		t.Fatal(err)
	}
	return tallies
}

func without(list []allowance, name string) []allowance {
	return slices.DeleteFunc(slices.Clone(list), func(a allowance) bool { return a.name == name })
}

func TestEachAllowanceHasACellThatNeedsIt(t *testing.T) {
	needs := map[string]hardCell{
		"one more move":    {"gaussian", "", 2, 1e-4, 400, 20},
		"a long move":      {"ball", "", 3, 20, 3000, 8},
		"like a neighbour": {spike, "", 3, 0.003, 400, 20},
		"an excursion":     {"student-t:df=3", "", 1, 100, 400, 20},
		"free in the tail": {"mixture:p=0.0045", "", 10, 7.6, 40, 50},
		"unproposed jumps": {"gaussian", "student-t:df=1", 2, 1e-6, 400, 20},
		"trapped":          {"iid-uniform", "", 1, 3e-4, 200, 1000},
		"any chain at all": {rareWide, "", 1, 1000, 2000, 100},
	}
	seeds := testenv.Effort(100, 100, 2000)
	limit := 0.05 + 4*math.Sqrt(0.05*0.95/float64(seeds))
	for _, a := range slices.Concat(radialAllowances, lightTailAllowances, unknownTailAllowances) {
		cell, found := needs[a.name]
		if a.name == "only what geometry permits" { // it narrows the bars, and has a test of its own
			continue
		} else if !found {
			t.Fatalf("the allowance %q has no cell", a.name)
		}
		all := TargetOf(cell.walk(t, cell.target)).allowances()
		misses := cell.misses(t, seeds, all, without(all, a.name))
		t.Logf("%s: %.1f%% of intervals miss, and %.1f%% without it", a.name, 100*misses[0], 100*misses[1])
		if misses[0] > limit || misses[1] <= limit {
			t.Errorf("%s: want at most %.1f%% with it, and more without it", a.name, 100*limit)
		}
	}
}

func TestGeometryKeepsAFrozenBulkFromDrowningARareComponent(t *testing.T) {
	cell := targets.Cell{Walk: hardCell{dim: 100}.walk(t, "mixture:p=1/d^3"), Scale: 23.8}
	strata := TargetOf(cell.Walk).Strata(36, math.MaxInt)
	plan := Plan{Cell: cell, Steps: 16, Strata: DefaultAllocation(strata).Apply(strata, 4000)}
	tallies := simulate(t, plan)
	with, uncut := plan.Analyse(tallies).EAR, plan.analyse(tallies, without(radialAllowances, "only what geometry permits")).EAR
	if !(with.SE < with.Value/2 && uncut.SE > 10*uncut.Value) {
		t.Errorf("EAR is %+v, and %+v without the cut", with, uncut)
	}
}

// No jump as long as the target is wide can be accepted here, however often a heavy tail proposes one.
func TestUnproposedJumpsDoNotWidenTheErrorInHighDimension(t *testing.T) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Proposal: "student-t:df=3", Dim: 1_000_000, State: targets.RadiusState})
	if err != nil {
		t.Fatal(err)
	}
	strata := TargetOf(walk).Strata(minDepth, math.MaxInt)
	plan := Plan{Cell: targets.Cell{Walk: walk, Scale: 0.002}, Steps: 16, Strata: DefaultAllocation(strata).Apply(strata, 4000)}
	tallies := simulate(t, plan)
	with, bare := plan.Analyse(tallies).ESJD, plan.analyse(tallies, without(radialAllowances, "unproposed jumps")).ESJD
	if with.SE > 1.01*bare.SE {
		t.Errorf("ESJD is %+v, and %+v without the allowance", with, bare)
	}
}
