package steptest

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// A Topic is the part of a sampler that a test is about.
type Topic string

// The topics.
const (
	OfTarget       Topic = "target"
	OfJumps        Topic = "jumps"
	OfAcceptance   Topic = "acceptance"
	OfTime         Topic = "over time"
	OfIndependence Topic = "random numbers"
)

// A Kind is one test. Scripts know it by its name, and people by its topic and title.
type Kind struct {
	Name  string
	Topic Topic
	Title string
}

// The kinds. The first three are exported so that other evidence can be described as they are.
var (
	StateMean        = Kind{"mean", OfTarget, "mean"}
	StateVariance    = Kind{"variance", OfTarget, "variance"}
	StateCorrelation = Kind{"correlation", OfTarget, "correlation"}
	stateSize        = Kind{"outward", OfTarget, "overall width"}
	stateTails       = Kind{"tails", OfTarget, "tails and skew"}
	statePooled      = Kind{"pooled", OfTarget, "pooled errors"}
	stateBins        = Kind{"histogram", OfTarget, "histogram"}
	outsideSupport   = Kind{"support", OfTarget, "outside the support"}

	jumpMean        = Kind{"drift", OfJumps, "mean"}
	jumpVariance    = Kind{"jump-variance", OfJumps, "variance"}
	jumpCorrelation = Kind{"shape", OfJumps, "correlation"}
	jumpLength      = Kind{"length", OfJumps, "length"}
	jumpTails       = Kind{"jump-tails", OfJumps, "tails and skew"}
	jumpPooled      = Kind{"jump-pooled", OfJumps, "pooled errors"}
	jumpAlignment   = Kind{"alignment", OfJumps, "closeness to an axis"}

	acceptanceRate = Kind{"acceptance", OfAcceptance, "rate"}
	exactRate      = Kind{"exact-rate", OfAcceptance, "rate against theory"}
	uphillMoves    = Kind{"uphill", OfAcceptance, "moves to higher density"}
	downhillMoves  = Kind{"downhill", OfAcceptance, "moves to lower density"}
	longestStay    = Kind{"stay", OfAcceptance, "longest stay"}

	adaptation    = Kind{"adaptation", OfTime, "reaction to recent steps"}
	momentum      = Kind{"momentum", OfTime, "memory of direction"}
	byPeriod      = Kind{"periods", OfTime, "worst period"}
	changingShape = Kind{"changing-shape", OfTime, "changing shape"}
	byChain       = Kind{"chains", OfTime, "worst chain"}

	repeatedJumps     = Kind{"repeats", OfIndependence, "repeated jumps"}
	sharedJumps       = Kind{"jumps", OfIndependence, "jumps shared by chains"}
	sharedAcceptances = Kind{"acceptances", OfIndependence, "acceptances shared by chains"}
)

// A Place says where a test's largest departure is. Its numbers count from 1, and 0 means nowhere special.
type Place struct {
	Coordinate, Other int // Other is the second of a pair
	Whitened          bool
	// Chief is set if those are numbers of [axes]. It is the coordinate that counts most in the first.
	Chief       int
	Chain, Step int  // the second is within a path
	Pooled      Pool // for a departure that is spread over the coordinates
}

// A candidate is a contrast, and where it belongs.
type candidate struct {
	contrast
	Place
	// span bounds the differences, if they are of normal scores. It is zero for a count, as differences of ±1 with a
	// mean of zero are symmetric.
	span float64
}

// A Test is the largest departure among some contrasts.
type Test struct {
	Kind
	Place
	Z        float64 // positive if the recorded steps have more of what the title names
	P        float64 // allows for the number of contrasts, by Bonferroni's inequality
	Adjusted float64 // P by Holm's method, over all the tests
	Rejected bool

	candidates []candidate
	largest    int
	zOf        func(candidate) float64
}

func newTest(kind Kind, candidates ...candidate) Test { return testBy(candidate.z, kind, candidates) }

func testBy(zOf func(candidate) float64, kind Kind, candidates []candidate) Test {
	t := Test{Kind: kind, candidates: candidates, zOf: zOf}
	for i, c := range candidates {
		if z := zOf(c); math.Abs(z) > math.Abs(t.Z) {
			t.Z, t.Place, t.largest = z, c.Place, i
		}
	}
	t.P = min(1, float64(len(candidates))*pValue(t.Z))
	return t
}

func single(kind Kind, c contrast) Test { return newTest(kind, candidate{contrast: c}) }

func pValue(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }

// Tests are all the tests of some steps.
type Tests []Test

func (m *moments) stateTests(r rounding) Tests {
	return Tests{
		newTest(StateMean, m.byCoordinate(m.mean, scoreSpan)...), newTest(StateVariance, m.byCoordinate(m.square, squareSpan)...),
		newTest(StateCorrelation, m.pairs()...), newTest(stateSize, candidate{contrast: m.mean[m.dim], span: scoreSpan}),
		newTest(stateTails, m.higherOrder(r)...), newTest(statePooled, m.pooled()...),
	}
}

func (r *replay) listTests() Tests {
	rounding, jumps := r.rounding(r.scorer, r.moves), r.jumps
	tests := append(r.states.stateTests(rounding),
		newTest(jumpMean, jumps.byCoordinate(jumps.mean, 0)...), newTest(jumpVariance, jumps.byCoordinate(jumps.square, 0)...),
		newTest(jumpCorrelation, jumps.pairs()...), single(jumpLength, jumps.mean[jumps.dim]),
		newTest(jumpTails, jumps.higherOrder(rounding)...), newTest(jumpPooled, jumps.pooled()...))
	if r.target.dim > 1 {
		tests = append(tests, newTest(jumpAlignment, candidate{contrast: r.alignment.ofAll}, candidate{contrast: r.alignment.ofLong}))
	}
	tests = append(tests, single(acceptanceRate, r.acceptance), r.exactRateTest())
	if rounding.allowsCountOf(tailShares[0]) {
		var downhill []candidate
		for _, c := range r.byLogRatio[1:] {
			downhill = append(downhill, candidate{contrast: c})
		}
		tests = append(tests, single(uphillMoves, r.byLogRatio[0]), newTest(downhillMoves, downhill...))
	}
	tests = append(tests, r.stayTest(), newTest(adaptation, r.history.adaptations()...), single(momentum, r.history.momentum),
		newTest(byPeriod, r.history.periods()...), newTest(changingShape, r.history.shapes()...))
	if len(r.Sequences) > 1 {
		tests = append(tests, newTest(byChain, r.history.sequences()...),
			single(sharedJumps, r.coupling.jumps.milder()), single(sharedAcceptances, r.coupling.acceptance.milder()))
	}
	if r.repeats.perWidth != nil {
		tests = append(tests, single(repeatedJumps, r.repeats.contrast))
	}
	return tests
}

// rounding is the largest last digit of the states, in spreads, times the square root of the moves.
type rounding float64

func (c Claim) rounding(s *scorer, moves int) (r rounding) {
	for i, unit := range c.Resolution {
		r = max(r, rounding(unit*s.units[i].perSpread*math.Sqrt(float64(moves))))
	}
	return r
}

// allowsCountOf reports whether a count of the share of moves beyond a threshold is biased by well under
// its standard error. Smooth scores need no such check, as they are biased only to second order.
func (r rounding) allowsCountOf(share float64) bool { return float64(r) < math.Sqrt(share) }

// stayTest is exact. Whenever just one of a step and its twin moves, it is either with equal chance,
// so a stay outlasts k moves of the twins with a chance of at most 2^−k.
func (r *replay) stayTest() Test {
	longest := r.history.longest
	t := single(longestStay, contrast{})
	t.P = min(1, float64(r.moves+len(r.Sequences))*math.Ldexp(1, -longest.twinMoves))
	t.Z = math.Abs(mathext.NormalQuantile(max(t.P/2, 1e-300)))
	if len(r.Sequences) > 1 {
		t.Chain = longest.sequence + 1
	}
	return t
}

// exactRateTest has nothing to compare unless the binomial is close to normal.
func (r *replay) exactRateTest() Test {
	const leastVariance = 1000
	n, p := float64(r.steps()), r.ExactEAR
	if variance := n * p * (1 - p); variance > leastVariance {
		return single(exactRate, contrast{sum: float64(r.moves) - n*p, squares: variance})
	}
	return Test{}
}

// adjust drops the tests that have nothing to compare, and applies Holm's method to the rest.
func adjust(tests Tests, alpha float64) Tests {
	tests = slices.DeleteFunc(tests, func(t Test) bool { return len(t.candidates) == 0 })
	p := make([]float64, len(tests))
	for i, t := range tests {
		p[i] = t.P
	}
	for i, adjusted := range infer.Holm(p) {
		tests[i].Adjusted, tests[i].Rejected = adjusted, adjusted < alpha
	}
	return tests
}

// Rejected reports whether any test is.
func (tests Tests) Rejected() bool {
	return slices.ContainsFunc(tests, func(t Test) bool { return t.Rejected })
}

// strongest returns the test with the most evidence among some kinds, or among all if none is given.
func (tests Tests) strongest(kinds ...Kind) (best Test) {
	best.P = math.Inf(1)
	for _, t := range tests {
		if (kinds == nil || slices.Contains(kinds, t.Kind)) && t.isStrongerThan(best) {
			best = t
		}
	}
	return best
}

// isStrongerThan goes by z where both p-values are too small to tell apart.
func (t Test) isStrongerThan(other Test) bool {
	return cmp.Or(cmp.Compare(t.P, other.P), cmp.Compare(math.Abs(other.Z), math.Abs(t.Z))) < 0
}

// guarded makes the tests again, without taking their differences as symmetric. They have yet to be adjusted.
func (tests Tests) guarded() (again Tests) {
	for _, t := range tests {
		again = append(again, testBy(func(c candidate) float64 { return c.guardedZ(c.span) }, t.Kind, t.candidates))
	}
	return again
}

// among makes the tests again, with only some of their contrasts. They have yet to be adjusted.
func (tests Tests) among(keep func(candidate) bool) (again Tests) {
	for _, t := range tests {
		kept := slices.DeleteFunc(slices.Clone(t.candidates), func(c candidate) bool { return !keep(c) })
		again = append(again, testBy(t.zOf, t.Kind, kept))
	}
	return again
}

// joined adds the contrasts of more tests, which are of the same kinds, if there are any so far.
func (tests Tests) joined(more Tests) Tests {
	for i, t := range tests {
		more[i] = newTest(t.Kind, append(t.candidates, more[i].candidates...)...)
	}
	return more
}

func (tests Tests) setStep(step int) {
	for i, t := range tests {
		tests[i].Step = step
		for k := range t.candidates {
			t.candidates[k].Step = step
		}
	}
}

func (tests Tests) contrasts() (count int) {
	for _, t := range tests {
		count += len(t.candidates)
	}
	return count
}

// evidence returns the size of z for a rejected test, and otherwise zero.
func (t Test) evidence() float64 { return indicator(t.Rejected) * math.Abs(t.Z) }
