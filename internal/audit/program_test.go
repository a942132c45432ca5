package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
)

// programAuditor returns a function that audits the setting as if it were a program given s.Steps points.
func (s setting) programAuditor(t *testing.T) func(seed uint64) *Report {
	cell, curve := s.cell(t)
	return func(seed uint64) *Report {
		dim := cell.Walk.Dim()
		pairs := steptest.Paths{Dim: dim, Starts: steptest.Starts(cell.Walk, s.Steps, seed)}
		pairs.States = slices.Clone(pairs.Starts)
		c, step := testchain.Setting(s).NewChain(cell, seed, 0)
		for c.X = range slices.Chunk(pairs.States, dim) {
			step()
			if s.Round != nil {
				copy(c.X, testchain.Setting(s).Rounded(c.X))
			}
			c.Step++
		}
		a := s.newTestAuditor(t, cell, curve, seed)
		if err := a.judgePaths(t.Context(), pairs); err != nil {
			t.Fatal(err)
		}
		return a.Report
	}
}

func significantDigits(n int) func(float64) float64 {
	return func(x float64) float64 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', n, 64), 64)
		return x
	}
}

var correctPrograms = []setting{
	{Name: "7 digits, as R's cat", Config: gaussian(1), Scale: 2.4, Round: significantDigits(7)},
	{Name: "15 digits, as R's write.table", Config: gaussian(2), Scale: 1.7, Round: significantDigits(15)},
	{Name: "4 decimals, bounded", Config: config("iid-beta:a=1,b=3", 3), Scale: 0.15, Round: decimals(4)},
	{Name: "float32", Config: gaussian(3), Scale: 1.4, Round: func(x float64) float64 { return float64(float32(x)) }},
	{Name: "funnel", Config: config("funnel", 10), Scale: 0.5, Round: significantDigits(6)},
	{Name: "rosenbrock", Config: config("rosenbrock", 4), Scale: 0.2},
	{Name: "mixture", Config: config("mixture:p=0.2", 10), Scale: 0.8},
	{Name: "Cauchy", Config: config("student-t:df=1", 2), Scale: 3},
	{Name: "unknown scale", Config: config("iid-laplace", 3), Scale: 1.5, HideScale: true},
	{Name: "any sampler, gamma", Config: config("iid-gamma:shape=1", 3), Scale: 0.7, AnySampler: true, Round: significantDigits(7)},
	{Name: "any sampler, funnel", Config: config("funnel", 5), Scale: 1, AnySampler: true, Steps: 60_000},
	{Name: "any sampler, uniform", Config: config("iid-uniform", 2), Scale: 0.8, AnySampler: true},
}

func TestCorrectProgramsPass(t *testing.T) {
	for _, s := range correctPrograms {
		s.Steps = cmp.Or(s.Steps, 20_000)
		c := countOutcomes(t, s.Name, testenv.Effort(1, 1, *seedCount), s.programAuditor(t))
		if c.hasTooManyAlarms() || tooMany(c.seeds-c.pass, c.seeds, 0.002) || c.pass == 0 || tooMany(c.earMissed, c.pass, 0.05) {
			t.Error(s.Name)
		}
	}
}

// A pass claims that each of four errors would have been caught 19 times in 20.
func TestTheErrorsThatAPassCallsDetectableAreDetected(t *testing.T) {
	testenv.Long(t)
	base := setting{Config: gaussian(4), Scale: 1.2, Chains: 1, Steps: 40_000}
	anySampler := base
	anySampler.AnySampler = true
	for _, mode := range []struct {
		name string
		setting
		isProgram bool
	}{{"files", base, false}, {"a program", base, true}, {"any sampler's files", anySampler, false}, {"any sampler's program", anySampler, true}} {
		auditor := func(s setting) func(uint64) *Report {
			if mode.isProgram {
				return s.programAuditor(t)
			}
			return s.auditor(t)
		}
		d := auditor(mode.setting)(0).Detectable
		errors := map[string]func(s *setting){
			"mean":        func(s *setting) { s.Target = testchain.NormalWithMean(1, d.Mean) },
			"variance":    func(s *setting) { s.Target = testchain.NormalWithVariances(0, 1, 2, 1+d.Variance) },
			"correlation": func(s *setting) { s.Target = testchain.NormalWithCorrelation(0, 3, -d.Correlation) },
			"scale":       func(s *setting) { s.Jump = testchain.Times(1 + d.Scale) },
		}
		for name, introduce := range errors {
			if s := mode.setting; name != "scale" || !s.AnySampler {
				introduce(&s)
				c := countOutcomes(t, fmt.Sprint(mode.name, ", ", name), *seedCount, auditor(s))
				if tooMany(c.pass, c.seeds, 0.05) || !(max(d.Mean, d.Variance, d.Correlation) < 1) {
					t.Errorf("%s: the %s in %+v", mode.name, name, d)
				}
			}
		}
	}
}

// A bias from rounding grows against the standard errors as the points do.
func TestCorrectProgramsPassAtTheDefaultEffort(t *testing.T) {
	testenv.Long(t)
	for _, s := range correctPrograms {
		s.Steps = steptest.DefaultSteps(s.Config.Dim)
		if r := s.programAuditor(t)(0); r.Verdict != compare.Pass {
			t.Errorf("%s: %v %v %v", s.Name, r.Verdict, r.Cause, r.Doubts)
		}
	}
}
