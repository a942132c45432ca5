package experiment

import (
	"fmt"
	"strings"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// An Estimate is a mean with its standard error, and what is needed to judge its far tails.
type Estimate struct {
	Value, SE float64
	DF        float64 // the effective degrees of freedom of SE
	Skewness  float64 // of the estimate's own distribution
}

// A Result holds what one cell's chains showed.
type Result struct {
	targets.Cell
	Chains, Steps int
	Moved         int // chains that accepted a move
	EAR, ESJD     Estimate
	// ESS and DensityESS are effective sample sizes a step, if [Options.ESS] asked for them. One is NaN if the
	// chains could not reach the long run, and the zero Estimate if its function is constant.
	ESS, DensityESS Estimate
	// Segments is 0 without them, and 1 if they are for runs of Steps. If they are for the long run, it is the
	// number of batch means into which each chain was cut.
	Segments int
	// Drift scores the chains' final states for location and for spread. Both are zero in expectation
	// for a sampler that keeps its target. On an elliptical target they are a linear and a quadratic
	// function of the final radius's rank. On any other they compare each final state with its start.
	Drift [2]Estimate
}

// Measures lists what was estimated.
func (r Result) Measures() []targets.Measure { return measure.Of(r.Segments > 0) }

// Of returns the field that holds a measure's estimate, or nil if there is no such measure.
func (r *Result) Of(m targets.Measure) *Estimate {
	return measure.Select(m, &r.EAR, &r.ESJD, &r.ESS, &r.DensityESS)
}

// String shows the cell and its estimates.
func (r Result) String() string {
	var estimates []string
	for _, m := range r.Measures() {
		estimates = append(estimates, measure.Name(m)+" "+show.PlusMinus(r.Of(m).Value, r.Of(m).SE))
	}
	return fmt.Sprintf("%v: %s (%d chains of %d steps)", r.Cell, strings.Join(estimates, ", "), r.Chains, r.Steps)
}

func newResult(a stratified.Analysis) Result {
	r := Result{
		Cell: a.Plan.Cell, Chains: a.Plan.Chains(), Steps: a.Plan.Steps, Segments: a.Plan.Segments, Moved: a.Moved,
		Drift: [2]Estimate{Estimate(a.Drift[0]), Estimate(a.Drift[1])},
	}
	for _, m := range r.Measures() {
		*r.Of(m) = Estimate(a.Of(m))
	}
	return r
}
