package audit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestTheDrawsThatAreAskedForAreEnough(t *testing.T) {
	s := setting{config: gaussian(5), scale: 1, chains: 4, steps: 400}
	r := s.auditor(t)(0)
	s.steps += r.MoreDraws / s.chains
	// An effective draw takes about 3d steps.
	if longer := s.auditor(t)(0); r.Verdict != compare.Inconclusive || longer.Verdict != compare.Pass || r.MoreDraws > 10*minESS*3*5 {
		t.Errorf("%v, and with %d more draws %v %v", r.Verdict, r.MoreDraws, longer.Verdict, longer.Doubts)
	}
}

func TestTheWarmupThatIsAskedForIsEnough(t *testing.T) {
	s := setting{config: gaussian(2), scale: 1.5, chains: 4, steps: 5000, start: []float64{300, -300}}
	r := s.auditor(t)(0)
	s.keep = func(step int, _ bool) bool { return step >= r.NeededWarmup }
	if after := s.auditor(t)(0); r.Verdict != compare.Inconclusive || after.Verdict != compare.Pass {
		t.Errorf("%v, and with a warm-up of %d %v %v", r.Verdict, r.NeededWarmup, after.Verdict, after.Doubts)
	}
}

func TestAnySamplersFileThatMissesTheTargetIsOnlyInconclusive(t *testing.T) {
	s := setting{config: gaussian(3), scale: 1.4, chains: 2, steps: 10_000, keep: every(5), anySampler: true, target: normalWithCorrelation(0, 2, 0.3)}
	r := s.auditor(t)(0)
	isFound := slices.ContainsFunc(r.Tests, func(t Test) bool { return t.Rejected && t.Where == "x1 and x3" })
	if r.Verdict != compare.Inconclusive || !isFound {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

func TestAnySamplersFileWithTheRightMomentsAndTheWrongShapeDoesNotPass(t *testing.T) {
	s := setting{config: gaussian(3), scale: 1.4, chains: 2, steps: 10_000, anySampler: true,
		target: func(x []float64) float64 { return 0.7*math.Sin(6*x[1]) - squares(x)/2 }}
	if r := s.auditor(t)(0); r.Verdict != compare.Inconclusive || !strings.Contains(r.Doubts[0], "histogram of x2") {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

func TestImpliedScaleIsTheOneThatWasUsed(t *testing.T) {
	r := setting{config: gaussian(1), scale: 2, chains: 1, steps: 50000, jump: times(1.5)}.auditor(t)(0)
	// At d = 1, EAR is (2/π) atan(2/scale), so the scale's error is EAR's times π(scale² + 4)/4.
	if se := r.EAR.SE * math.Pi * 13 / 4; !(math.Abs(r.ImpliedScale-3) < 4*se) {
		t.Errorf("got %v ± %v, want 3", r.ImpliedScale, se)
	}
}

func TestFaultIsFoundEvenWhereChainsCannotMix(t *testing.T) {
	s := setting{config: gaussian(30), scale: 0.43, chains: 2, steps: 2000, jump: times(0.43)}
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
		"mean":            {target: normalWithMean(i, 10/math.Sqrt(effective))},
		"variance":        {target: normalWithVariances(i, 1, j, 1/(1+10/math.Sqrt(effective)))},
		"correlation":     {target: normalWithCorrelation(i, j, 10/math.Sqrt(2*effective))},
		"jumps' variance": {jump: func(_ *testChain, y []float64) { y[i] *= math.Sqrt(1 + 10*math.Sqrt(2/moves)) }},
		"jumps' correlation": {jump: func(_ *testChain, y []float64) {
			rho := 10 / math.Sqrt(moves)
			y[j] = rho*y[i] + math.Sqrt(1-rho*rho)*y[j]
		}},
	} {
		s.config, s.scale, s.chains, s.steps = gaussian(dim), 0.53, 4, draws/4
		t.Run(name, func(t *testing.T) {
			if c := countOutcomes(t, name, *seedCount, s.auditor(t)); tooMany(c.pass, c.seeds, 0.001) {
				t.Fail()
			}
		})
	}
}
