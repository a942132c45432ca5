package audit

import (
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/targets"
)

// A Report is the outcome of an audit. A figure that does not exist is NaN.
type Report struct {
	Settings Settings
	Cell     targets.Cell // its scale may be an estimate, and is NaN for any sampler. A model of the user's own has no walk.
	Mean     []float64    // as given
	// ScaleSE is the standard error of an estimated scale, and ChainScales are there if the chains' differ.
	ScaleSE     float64
	ChainScales []float64

	Files  []datafile.File
	Names  []string          // of the coordinates
	Unused []datafile.Unused // the other columns
	Notes  []string          // on how the input was understood, and on the limits of a pass
	// Steps counts the transitions in all the chains, and Moves those that were not rejections. Each
	// point given to a program is a chain, and so is each row of a model.
	Chains, Steps, Moves int

	EAR, ESJD compare.Quantity
	Tests     []Test

	// PathLength is the number of states that a program gave for each point.
	PathLength int
	// Columns go with Names, for a model of the user's own.
	Columns []steptest.Movement

	// These are for files alone.
	Mixing     []diagnose.Mixing // by coordinate
	Uneven     bool              // the chains differ in length, so Mixing saw only as much of each as of the shortest
	RadiusESS  float64
	RadialLawP float64 // the p-value of that group of tests

	Verdict    compare.Verdict
	Detectable steptest.Detectable // for a pass
	// For a failure. ImpliedScale is the scale whose exact EAR is the observed one.
	Cause        steptest.Cause
	ImpliedScale float64
	// Doubts say why the sampler cannot be judged. A failure may have some too.
	Doubts []string
	// What should settle an inconclusive audit, or zero: more draws in all, or a value for --warmup.
	MoreDraws, NeededWarmup int

	Evidence *Evidence // if it was asked for
}

// A Group is the question that a test helps to answer.
type Group string

// The groups of tests. Only the first two can fail a sampler.
const (
	Steps        Group = "steps"        // is each step like a correct one from the same state?
	Independence Group = "independence" // does each step have random numbers of its own?
	Theorem1     Group = "theorem-1"    // are EAR and ESJD those of a stationary chain?
	RadialLaw    Group = "radial-law"   // are the distances from the centre those of the target?
	Moments      Group = "moments"      // are the means, variances and correlations?
)

// OfAverages is the topic of the last three groups.
const OfAverages steptest.Topic = "averages"

// A Test is one comparison.
type Test struct {
	Group Group
	steptest.Kind
	Where    string // the coordinates or the chain with the largest departure, or ""
	Z, P     float64
	Adjusted float64 // P by Holm's method, among the tests that can fail a sampler or among the rest
	Rejected bool

	place steptest.Place
}

// Effort returns the count that MoreDraws would add to: the steps of files, and otherwise the points or rows.
func (r *Report) Effort() int {
	if r.PathLength > 0 {
		return r.Chains
	}
	return r.Steps
}

// Worst returns the coordinates with the highest R-hat and the lowest ESS. One that lacks the
// figure is worst of all.
func (r *Report) Worst() (rHat, ess int) {
	for i, m := range r.Mixing {
		if worst := r.Mixing[rHat].RHat; !math.IsNaN(worst) && !(m.RHat <= worst) {
			rHat = i
		}
		if worst := r.Mixing[ess].ESS; !math.IsNaN(worst) && !(m.ESS >= worst) {
			ess = i
		}
	}
	return rHat, ess
}

func (r *Report) doubt(format string, args ...any) {
	r.Doubts = append(r.Doubts, fmt.Sprintf(format, args...))
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// quantity sets a mean of many draws beside its exact value.
func quantity(value, se, exact float64) compare.Quantity {
	z := (value - exact) / se
	if math.IsInf(se, 1) {
		z = math.NaN()
	}
	return compare.Quantity{
		Estimate: experiment.Estimate{Value: value, SE: se, DF: math.Inf(1)}, Exact: exact, Z: z, P: math.Erfc(math.Abs(z) / math.Sqrt2),
	}
}

// roundUp gives a count that is only rough to two digits.
func roundUp(count float64) int {
	unit := math.Pow10(max(int(math.Log10(count))-1, 0))
	return int(min(math.Ceil(count/unit)*unit, math.MaxInt32))
}
