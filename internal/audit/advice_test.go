package audit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
)

func TestTheDrawsThatAreAskedForAreEnough(t *testing.T) {
	s := setting{Config: gaussian(5), Scale: 1, Chains: 4, Steps: 400}
	r := s.auditor(t)(0)
	s.Steps += r.MoreDraws / s.Chains
	// An effective draw takes about 3d steps.
	if longer := s.auditor(t)(0); r.Verdict != compare.Inconclusive || longer.Verdict != compare.Pass || r.MoreDraws > 10*minESS*3*5 {
		t.Errorf("%v, and with %d more draws %v %v", r.Verdict, r.MoreDraws, longer.Verdict, longer.Doubts)
	}
}

func TestTheWarmupThatIsAskedForIsEnough(t *testing.T) {
	s := setting{Config: gaussian(2), Scale: 1.5, Chains: 4, Steps: 5000, Start: []float64{300, -300}}
	r := s.auditor(t)(0)
	s.Keep = func(step int, _ bool) bool { return step >= r.NeededWarmup }
	if after := s.auditor(t)(0); r.Verdict != compare.Inconclusive || after.Verdict != compare.Pass {
		t.Errorf("%v, and with a warm-up of %d %v %v", r.Verdict, r.NeededWarmup, after.Verdict, after.Doubts)
	}
}

func TestAnySamplersFileThatMissesTheTargetIsOnlyInconclusive(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Chains: 2, Steps: 10_000, Keep: testchain.Every(5), AnySampler: true, Target: testchain.NormalWithCorrelation(0, 2, 0.3)}
	r := s.auditor(t)(0)
	isFound := slices.ContainsFunc(r.Tests, func(t Test) bool { return t.Rejected && t.Where == "x1 and x3" })
	if r.Verdict != compare.Inconclusive || !isFound {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

func TestAnySamplersFileWithTheRightMomentsAndTheWrongShapeDoesNotPass(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Chains: 2, Steps: 10_000, AnySampler: true,
		Target: func(x []float64) float64 { return 0.7*math.Sin(6*x[1]) - testchain.Squares(x)/2 }}
	if r := s.auditor(t)(0); r.Verdict != compare.Inconclusive || !strings.Contains(r.Doubts[0], "histogram of x2") {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

func TestImpliedScaleIsTheOneThatWasUsed(t *testing.T) {
	r := setting{Config: gaussian(1), Scale: 2, Chains: 1, Steps: 50000, Jump: testchain.Times(1.5)}.auditor(t)(0)
	// At d = 1, EAR is (2/π) atan(2/scale), so the scale's error is EAR's times π(scale² + 4)/4.
	if se := r.EAR.SE * math.Pi * 13 / 4; !(math.Abs(r.ImpliedScale-3) < 4*se) {
		t.Errorf("got %v ± %v, want 3", r.ImpliedScale, se)
	}
}

func TestFaultIsFoundEvenWhereChainsCannotMix(t *testing.T) {
	s := setting{Config: gaussian(30), Scale: 0.43, Chains: 2, Steps: 2000, Jump: testchain.Times(0.43)}
	if r := s.auditor(t)(0); r.Verdict != compare.Fail || len(r.Doubts) == 0 {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

// The errors are sized so that a plain z-test of the one moment expects 10, at d = 20 in 60,000 draws.
func TestAnErrorOfTenStandardErrorsNeverPasses(t *testing.T) {
	testenv.Long(t)
	const dim, draws, i, j = 20, 60_000, 6, 17
	const effective, moves = draws / (3.1 * dim), 0.25 * draws // for a mean; a square or a product has twice as many
	for name, s := range map[string]setting{
		"mean":            {Target: testchain.NormalWithMean(i, 10/math.Sqrt(effective))},
		"variance":        {Target: testchain.NormalWithVariances(i, 1, j, 1/(1+10/math.Sqrt(effective)))},
		"correlation":     {Target: testchain.NormalWithCorrelation(i, j, 10/math.Sqrt(2*effective))},
		"jumps' variance": {Jump: func(_ *testchain.Chain, y []float64) { y[i] *= math.Sqrt(1 + 10*math.Sqrt(2/moves)) }},
		"jumps' correlation": {Jump: func(_ *testchain.Chain, y []float64) {
			rho := 10 / math.Sqrt(moves)
			y[j] = rho*y[i] + math.Sqrt(1-rho*rho)*y[j]
		}},
	} {
		s.Config, s.Scale, s.Chains, s.Steps = gaussian(dim), 0.53, 4, draws/4
		t.Run(name, func(t *testing.T) {
			if c := countOutcomes(t, name, *seedCount, s.auditor(t)); tooMany(c.pass, c.seeds, 0.001) {
				t.Fail()
			}
		})
	}
}

func TestAGrosslyWrongVarianceIsBlamedOnItsOwnCoordinate(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Chains: 2, Steps: 10_000,
		Target: testchain.NormalWithVariances(1, 100, 2, 4), Jump: func(_ *testchain.Chain, y []float64) { y[1], y[2] = 10*y[1], 2*y[2] }}
	if r := s.auditor(t)(0); !strings.Contains(r.Cause.Text, "variance in x2 is too high") {
		t.Errorf("got %v", r.Cause)
	}
}
