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
)

// programAuditor returns a function that audits the setting as if it were a program given s.steps points.
func (s setting) programAuditor(t *testing.T) func(seed uint64) *Report {
	cell, curve := s.cell(t)
	return func(seed uint64) *Report {
		dim := cell.Walk.Dim()
		pairs := steptest.Paths{Dim: dim, Starts: steptest.Starts(cell.Walk, s.steps, seed)}
		pairs.States = slices.Clone(pairs.Starts)
		c, step := s.newChain(cell, seed, 0)
		for c.x = range slices.Chunk(pairs.States, dim) {
			step()
			if s.round != nil {
				copy(c.x, s.rounded(c.x))
			}
			c.step++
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
	{name: "7 digits, as R's cat", config: gaussian(1), scale: 2.4, round: significantDigits(7)},
	{name: "15 digits, as R's write.table", config: gaussian(2), scale: 1.7, round: significantDigits(15)},
	{name: "4 decimals, bounded", config: config("iid-beta:a=1,b=3", 3), scale: 0.15, round: decimals(4)},
	{name: "float32", config: gaussian(3), scale: 1.4, round: func(x float64) float64 { return float64(float32(x)) }},
	{name: "funnel", config: config("funnel", 10), scale: 0.5, round: significantDigits(6)},
	{name: "rosenbrock", config: config("rosenbrock", 4), scale: 0.2},
	{name: "mixture", config: config("mixture:p=0.2", 10), scale: 0.8},
	{name: "Cauchy", config: config("student-t:df=1", 2), scale: 3},
	{name: "unknown scale", config: config("iid-laplace", 3), scale: 1.5, hideScale: true},
	{name: "any sampler, gamma", config: config("iid-gamma:shape=1", 3), scale: 0.7, anySampler: true, round: significantDigits(7)},
	{name: "any sampler, funnel", config: config("funnel", 5), scale: 1, anySampler: true, steps: 60_000},
	{name: "any sampler, uniform", config: config("iid-uniform", 2), scale: 0.8, anySampler: true},
}

func TestCorrectProgramsPass(t *testing.T) {
	for _, s := range correctPrograms {
		s.steps = cmp.Or(s.steps, 20_000)
		c := countOutcomes(t, s.name, testenv.Effort(1, 1, *seedCount), s.programAuditor(t))
		if c.hasTooManyAlarms() || tooMany(c.seeds-c.pass, c.seeds, 0.002) || c.pass == 0 || tooMany(c.earMissed, c.pass, 0.05) {
			t.Error(s.name)
		}
	}
}

func TestFaultyProgramsFailWithTheirCause(t *testing.T) {
	for _, name := range []string{
		"transposed factor", "variances 1.44 and 0.69", "always accepts", "Barker's rule", "redraws at the boundary", "scale 10% low",
	}[:testenv.Effort(1, 3, 6)] {
		f := faultNamed(t, name, 3, 0, 2)
		if r := f.programAuditor(t)(0); r.Cause.Fault != f.want {
			t.Errorf("%s: %v %v", name, r.Verdict, r.Cause)
		}
	}
}

// A pass claims that each of four errors would have been caught 19 times in 20.
func TestTheErrorsThatAPassCallsDetectableAreDetected(t *testing.T) {
	testenv.Long(t)
	base := setting{config: gaussian(4), scale: 1.2, chains: 2, steps: 10_000}
	anySampler := base
	anySampler.anySampler = true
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
			"mean":        func(s *setting) { s.target = normalWithMean(1, d.Mean) },
			"variance":    func(s *setting) { s.target = normalWithVariances(0, 1, 2, 1+d.Variance) },
			"correlation": func(s *setting) { s.target = normalWithCorrelation(0, 3, -d.Correlation) },
			"scale":       func(s *setting) { s.jump = times(1 + d.Scale) },
		}
		for name, introduce := range errors {
			if s := mode.setting; name != "scale" || !s.anySampler {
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
		s.steps = steptest.DefaultSteps(s.config.Dim)
		if r := s.programAuditor(t)(0); r.Verdict != compare.Pass {
			t.Errorf("%s: %v %v %v", s.name, r.Verdict, r.Cause, r.Doubts)
		}
	}
}
