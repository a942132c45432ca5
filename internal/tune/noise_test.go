package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// reportsOnChains runs chains of 10,000 steps for each coordinate, and no fewer than 40,000.
func reportsOnChains(t *testing.T, p posterior, noise float64, propose jump) (reports []*Report) {
	for seed := range 5 {
		rng, sampled := newRand(400+seed), p
		if noise > 0 {
			sampled = p.noisy(rng, noise)
		}
		reports = append(reports, run(t, sampled.chains(rng, propose, 1, 10_000*max(p.dim, 4)), Options{}))
	}
	return reports
}

func namesNoise(r *Report) bool { return strings.Contains(fmt.Sprint(r.Warnings), "noise") }

func TestAWellTunedChainWithNoiseIsToldOfItAndLeftAlone(t *testing.T) {
	testenv.Long(t)
	for _, noise := range []float64{0.7, 1.2, 1.8, 2.4} {
		var named, leftAlone tally
		for _, c := range []struct {
			posterior
			sd float64
		}{{gaussian(1), 1}, {gaussian(3), 1}, {gaussian(10), 1}, {student(4, 8), 1.15}, {logGammas(4, 1), 1.28}} {
			for _, r := range reportsOnChains(t, c.posterior, noise, spherical(2.2*c.sd/math.Sqrt(float64(c.dim)))) {
				named.add(namesNoise(r))
				leftAlone.add(0.7 < r.Rescaling.Factor && r.Rescaling.Factor < 1.4)
			}
		}
		t.Logf("noise %g: named %v, left alone %v", noise, named, leftAlone)
		leftAlone.atLeast(t, 0.95, "the factor was near 1")
		if noise > 1 { // less does little harm
			named.atLeast(t, 0.95, "noise was named")
		}
	}
}

func TestNoiseIsNotBlamedForOtherLowRates(t *testing.T) {
	testenv.Long(t)
	var spared tally
	twoSizes := func(rng *rand.Rand, step []float64) {
		spherical(1)(rng, step)
		floats.Scale([]float64{0.3, 5}[rng.IntN(2)], step)
	}
	for _, c := range []struct {
		posterior
		propose jump
	}{
		{gaussian(3), spherical(4)}, {gaussian(3), twoSizes}, {gaussian(3), diagonal(0.3, 1, 20)},
		{funnel(5, 1.5), spherical(0.5)}, {funnel(3, 2), spherical(1.5)}, {eightSchools(), spherical(1)},
		{twoWidths(), spherical(2.4)}, {student(4, 3), spherical(2)},
		{banana(2, 2), spherical(2)}, {banana(6, 1), spherical(0.8)},
		{gammas(6, 1), spherical(0.5)}, {gammas(3, 1), spherical(1.4)}, {gammas(10, 2), spherical(1)},
		{gammas(2, 1), spherical(3)}, {gammas(4, 1).rotated(), diagonal(0.01, 0.1, 1, 10)}, {funnel(2, 3), spherical(3)},
		{cube(5), spherical(0.6)}, {lognormals(4), spherical(1)},
		{twoModes(3, 6), diagonal(8, 1.4, 1.4)}, {logGammas(4, 1), spherical(1.5)},
	} {
		for _, r := range reportsOnChains(t, c.posterior, 0, c.propose) {
			spared.add(!namesNoise(r))
		}
	}
	t.Logf("noise was not named in %v", spared)
	spared.atLeast(t, 0.99, "noise was not named")
}

func TestTheBestNoiseIsTheTheorys(t *testing.T) {
	testenv.Long(t)
	for _, dim := range []int{1, 4, 10, 30, 300} {
		walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
		if err != nil {
			t.Fatal(err)
		}
		// An error of 0.005 changes the factor for the particles by under 1%.
		if want, err := theory.BestNoise(walk, targets.ESS); err != nil || math.Abs(bestNoise(dim)-want) > 0.005 {
			t.Errorf("d = %d: got %g, want %g, %v", dim, bestNoise(dim), want, err)
		}
	}
}
