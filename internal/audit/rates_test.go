package audit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// tally counts outcomes over seeds.
type tally struct {
	seeds                   int
	verdicts                map[compare.Verdict]int
	alarms                  int // failures, had alpha been looseAlpha
	earCovered, esjdCovered int // by their 95% intervals, among the passes
}

// looseAlpha is a level at which a few hundred seeds can measure the false-alarm rate.
const looseAlpha = 0.05

func (s setting) tally(t *testing.T, seeds int) tally {
	audit, count := s.auditor(t), tally{seeds: seeds, verdicts: map[compare.Verdict]int{}}
	for seed := range uint64(seeds) {
		r := audit(seed)
		count.verdicts[r.Verdict]++
		if slices.ContainsFunc(r.Tests, func(t Test) bool {
			return (t.Group == Steps || t.Group == Independence) && t.Adjusted < looseAlpha
		}) && s.decimals != 1 {
			count.alarms++
		}
		if r.Verdict == compare.Pass && math.Abs(r.EAR.Z()) < 1.96 {
			count.earCovered++
		}
		if r.Verdict == compare.Pass && math.Abs(r.ESJD.Z()) < 1.96 {
			count.esjdCovered++
		}
	}
	t.Logf("%-28s %+v", s.name, count)
	return count
}

// tooMany reports whether so many events are implausible at a rate of at most p.
func tooMany(events, trials int, p float64) bool {
	return events > 0 && distuv.Binomial{N: float64(trials), P: p}.Survival(float64(events-1)) < 1e-4
}

func (c tally) checkFalseAlarms(t *testing.T, name string) {
	if tooMany(c.verdicts[compare.Fail], c.seeds, 0.001) || tooMany(c.alarms, c.seeds, looseAlpha) {
		t.Errorf("%s: too many false alarms: %+v", name, c)
	}
}

func TestFalseAlarmsAreWithinAlphaOnShortChains(t *testing.T) {
	if testing.Short() {
		t.Skip("many seeds")
	}
	for _, s := range unjudgeable {
		if s.chains*s.steps <= 5000 {
			s.tally(t, 100).checkFalseAlarms(t, s.name)
		}
	}
}

func TestWellMixedChainsPassWithHonestErrors(t *testing.T) {
	testenv.Long(t)
	for _, s := range wellMixed {
		t.Run(s.name, func(t *testing.T) {
			c := s.tally(t, 500)
			c.checkFalseAlarms(t, s.name)
			passes := c.verdicts[compare.Pass]
			if tooMany(c.seeds-passes, c.seeds, 0.01) || tooMany(passes-min(c.earCovered, c.esjdCovered), passes, 0.05) {
				t.Errorf("%+v", c)
			}
		})
	}
}

func TestUnjudgeableChainsNeitherFailNorPass(t *testing.T) {
	testenv.Long(t)
	for _, s := range unjudgeable {
		c := s.tally(t, 500)
		if c.checkFalseAlarms(t, s.name); c.verdicts[compare.Pass] > 0 {
			t.Errorf("%s: %+v", s.name, c)
		}
	}
}

func TestFaultsFailOnEverySeed(t *testing.T) {
	testenv.Long(t)
	const seeds = 30
	for _, f := range faults() {
		audit, failed, named := f.auditor(t), 0, 0
		for seed := range uint64(seeds) {
			if r := audit(seed); r.Verdict == compare.Fail {
				if failed++; r.Cause.Fault == f.want {
					named++
				}
			}
		}
		t.Logf("%-28s failed %d, cause named %d", f.name, failed, named)
		if failed < seeds || tooMany(failed-named, failed, 0.02) {
			t.Errorf("%s: of %d seeds %d failed, and %d named the cause", f.name, seeds, failed, named)
		}
	}
}
