package steptest

import (
	"math"

	"github.com/montanaflynn/stats"
)

// This file fits one parameter of a model, such as its scale, so that its twins match the recorded steps
// in two things: how often they move, and the mean log length of a move.

// A family is the models with each value of a positive parameter.
type family func(parameter float64) model

// How many steps the first and the last rounds of a fit look at, at the least.
const roughSample, fineSample = 4000, 20_000

// A summary describes some steps.
type summary struct{ steps, moves, logLengths, squaredLogLengths float64 }

func (s *summary) add(length float64) {
	s.steps++
	if 0 < length && length <= math.MaxFloat64 {
		logLength := math.Log(length)
		s.moves, s.logLengths, s.squaredLogLengths = s.moves+1, s.logLengths+logLength, s.squaredLogLengths+logLength*logLength
	}
}

// A gap is the difference between two summaries, in standard deviations for one step.
type gap struct{ rate, length float64 }

func (s summary) less(other summary) gap {
	angle := func(s summary) float64 { return 2 * math.Asin(math.Sqrt(s.moves/s.steps)) } // has a variance of 1/steps
	g := gap{rate: angle(s) - angle(other)}
	const enoughForAMean, leastVariance = 8, 1e-12 // jumps of one length have none
	if min(s.moves, other.moves) >= enoughForAMean {
		mean := s.logLengths / s.moves
		deviation := math.Sqrt(max(s.squaredLogLengths/s.moves-mean*mean, leastVariance))
		g.length = (mean - other.logLengths/other.moves) / deviation * math.Sqrt(s.moves/s.steps)
	}
	return g
}

func (g gap) dot(other gap) float64 { return g.rate*other.rate + g.length*other.length }

func (in inquiry) summarise(m model, n int) (recorded, twins summary) {
	in.sampleJumps(m, n, func(_ float64, recordedJump, twinJump Jump) {
		recorded.add(recordedJump.Length)
		twins.add(twinJump.Length)
	})
	return recorded, twins
}

// slope returns how the twins change with the log of the parameter.
func (in inquiry) slope(f family, logParameter float64, n int) gap {
	const h = 0.15 // wide enough that the twins' noise does not drown the difference
	_, above := in.summarise(f(math.Exp(logParameter+h)), n)
	_, below := in.summarise(f(math.Exp(logParameter-h)), n)
	g := above.less(below)
	return gap{g.rate / (2 * h), g.length / (2 * h)}
}

// An estimate is a parameter with its relative standard error.
type estimate struct{ value, se float64 }

// clearZ is passed by chance once in a thousand times.
const clearZ = 3.3

// differsFrom reports whether the estimate is clearly not some value.
func (e estimate) differsFrom(value float64) bool {
	return math.Abs(math.Log(e.value/value)) > clearZ*e.se
}

// fit takes Gauss–Newton steps, first on a few of the recorded steps and then on all of them.
func (in inquiry) fit(f family, start float64) estimate {
	const mostSteps, settled = 10, 5 // after a step of so many standard errors, an error of 10% in the slope hardly matters
	logParameter, se := math.Log(start), math.Inf(1)
	for _, n := range []int{roughSample, max(in.steps(), fineSample)} {
		for range mostSteps {
			recorded, twins := in.summarise(f(math.Exp(logParameter)), n)
			slope := in.slope(f, logParameter, min(n, fineSample))
			change := recorded.less(twins).dot(slope) / slope.dot(slope)
			if math.IsNaN(change) {
				break
			}
			logParameter += min(max(change, -1), 1)
			// The twins add as much error as the recorded steps have, unless there are more of them.
			se = math.Sqrt((1/float64(in.steps()) + 1/twins.steps) / slope.dot(slope))
			if math.Abs(change) < settled*se {
				break
			}
		}
	}
	return estimate{math.Exp(logParameter), se}
}

// fitScale starts from the scale at which proposals are as long as the recorded moves.
func (in inquiry) fitScale(m model) estimate {
	var moves, proposals []float64
	acceptsAll := model{proposal: m.proposal, scales: []float64{1}, logAcceptance: acceptAll}
	in.sampleJumps(acceptsAll, roughSample, func(_ float64, recorded, twin Jump) {
		if recorded.Length > 0 && twin.Length > 0 {
			moves, proposals = append(moves, recorded.Length), append(proposals, twin.Length)
		}
	})
	move, _ := stats.Median(moves)
	proposal, _ := stats.Median(proposals)
	if start := move / proposal; 0 < start && start <= math.MaxFloat64 {
		return in.fit(m.at, start)
	}
	return in.fit(m.at, 1)
}

// fitEachScale gives each sequence a scale of its own. It also returns the largest standard error.
func (in inquiry) fitEachScale() (m model, se float64) {
	m = model{proposal: in.Walk}
	for _, s := range in.Sequences {
		one := in
		one.Sequences = []Sequence{s}
		scale := one.fitScale(in.correct(1))
		m.scales, se = append(m.scales, scale.value), max(se, scale.se)
	}
	return m, se
}

// mostScales is the most sequences that may each have a scale.
const mostScales = 128

// replayAtBestScale tests the steps at the scale that suits them best. They are rejected only if they
// also are at either end of its confidence interval, and with a scale for each chain, since adaptive
// samplers tune each chain by itself.
func (in inquiry) replayAtBestScale() (_ *replay, se float64) {
	scale := in.fitScale(in.correct(1))
	best := in.replay(in.correct(scale.value), 0)
	if !best.tests.Rejected() {
		return best, scale.se
	}
	const mayDiffer = 0.1 // an adjusted p-value. It is lenient, as it only saves time.
	hasFewChains := 1 < len(in.Sequences) && len(in.Sequences) <= mostScales
	if hasFewChains && best.tests.strongest(byChain).Adjusted < mayDiffer {
		each, se := in.fitEachScale()
		if r := in.replay(each, 0); !r.tests.Rejected() {
			return r, se
		}
	}
	const hopeless = 10 // a z that so small a change of scale cannot explain
	if best.tests.strongest().evidence() >= hopeless || !(scale.se < 1) {
		return best, scale.se
	}
	for _, errors := range []float64{-2, 2} {
		if r := in.replay(in.correct(scale.value*math.Exp(errors*scale.se)), 0); !r.tests.Rejected() {
			return r, scale.se
		}
	}
	return best, scale.se
}
