package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// The whole loop: a pilot, advice, and real chains that follow it.
func TestChainsThatFollowTheAdviceKeepMostOfTheBestESS(t *testing.T) {
	testenv.Long(t)
	const few, many = 400, 1500 // chains, for an ESS that is good to about 4%
	var kept tally
	for i, c := range []struct {
		posterior
		noise  float64
		chains int
	}{
		{twoModes(4, 6).rotated(), 0, few},
		{mixture("three modes", 5, component{0.5, 1, nil}, component{0.3, 0.7, []float64{8}}, component{0.2, 1.3, []float64{3, 9}}), 0, few},
		{mixture("spike and slab", 3, component{0.3, 0.15, nil}, component{0.7, 1, nil}), 0, few},
		{funnel(8, 1).rotated(), 0, many},
		{banana(4, 1), 0, many},
		{lognormals(4), 0, many},
		{gammas(6, 1), 0, few},
		{student(5, 3), 0, few},
		{logGammas(4, 2), 1.5, many},
		// The method was designed on these five.
		{funnel(5, 1.5), 0, many},
		{eightSchools(), 0, many},
		{twoModes(10, 10), 0, few},
		{twoWidths(), 0, few},
		{gaussian(10), 0, few},
	} {
		rng, p := newRand(1000+i), c.posterior
		if c.noise > 0 {
			p = p.noisy(rng, c.noise)
		}
		t.Run(p.name, func(t *testing.T) { closeLoop(t, newJudge(p, c.noise, c.chains, rng), rng, &kept) })
	}
	t.Logf("85%% of the best ESS was kept in %v", kept)
	if float64(kept.held) < 0.9*float64(kept.tried) {
		t.Fail()
	}
}

// closeLoop tunes on independent draws twice, and on Metropolis chains below, at and above the best scale.
func closeLoop(t *testing.T, j *judge, rng *rand.Rand, kept *tally) {
	const deviations = 3.5 // over 100 comparisons are made in all
	curve := j.curve(rng)
	best, usual := curve.ess[curve.best], curve.ess[0]
	var measured, alone strings.Builder
	follow := func(rows [][]float64, pilot Estimate) {
		r := run(t, chainsOf(rows), Options{Density: Pointwise(j.logDensity), Seed: rng.Uint64()})
		if r.Advice == nil {
			kept.add(false)
			t.Logf("no advice: %s", r.Reason)
			return
		}
		got := j.ess(rng, r.Proposal().JumpCov())
		kept.add(got.Value >= 0.85*best.Value)
		beats := func(rival Estimate) bool { return rival.Value-got.Value > deviations*math.Hypot(rival.SE, got.SE) }
		rule := usual
		if beats(rule) { // it had the exact covariance, which a user of the rule would not
			rule = j.ess(rng, (&Proposal{UsualScale(j.dim), r.Advice.Cov}).JumpCov())
		}
		for name, rival := range map[string]Estimate{"the pilot": pilot, "2.38/√d": rule} {
			if beats(rival) {
				t.Errorf("a scale of %.3g gives %.3g, and %s %.3g", r.Advice.Scale, got, name, rival)
			}
		}
		fmt.Fprintf(&measured, " %.2f (scale %.2f, promised × %.1f)", got.Value/best.Value, r.Advice.Scale, r.Advice.ESS.Value/got.Value)
	}
	follow(j.draws(rng, 10_000), Estimate{})
	follow(j.draws(rng, 10_000), Estimate{})
	for position := curve.best - 1; position <= curve.best+1; position++ {
		scale := curve.scale(float64(position))
		rows := j.pilot(t, rng, scale, curve.ess[position].Value)
		follow(rows, curve.ess[position])

		// Without the density the best is out of reach, but the factor must do little harm.
		const harmless = 0.85
		before, factor := curve.ess[position], run(t, chainsOf(rows), Options{}).Rescaling.Factor
		after := before
		if math.Abs(factor-1) > 0.01 {
			after = j.ess(rng, j.along(scale*factor))
		}
		if harmless*before.Value-after.Value > deviations*math.Hypot(harmless*before.SE, after.SE) {
			t.Errorf("without the density, a pilot at %.3g goes from %.3g to %.3g", scale, before, after)
		}
		fmt.Fprintf(&alone, " %.2f → %.2f", before.Value/best.Value, after.Value/best.Value)
	}
	t.Logf("the best is %.2g at %.2f; 2.38/√d keeps %.2f\nwith the density%s\nwithout it%s",
		best, curve.scale(float64(curve.best)), usual.Value/best.Value, &measured, &alone)
}

// pilot runs a chain that is worth about 1,000 draws, and runs on if it is told to.
func (j *judge) pilot(t *testing.T, rng *rand.Rand, scale, ess float64) [][]float64 {
	const worth, mostRounds = 1000, 2
	propose := withCov(j.along(scale))
	rows := j.chain(rng, j.draw(rng), propose, int(worth/ess))
	for range mostRounds {
		if run(t, chainsOf(rows), Options{}).Advice != nil {
			break
		}
		rows = append(rows, j.chain(rng, rows[len(rows)-1], propose, len(rows))...)
	}
	return rows
}
