package experiment

import (
	"fmt"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/base/show"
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
	// Drift scores the chains' final states for location and for spread. Both are zero in expectation
	// for a sampler that keeps its target. On an elliptical target they are a linear and a quadratic
	// function of the final radius's rank. On any other they compare each final state with its start.
	Drift [2]Estimate
}

// String shows the cell and its estimates.
func (r Result) String() string {
	return fmt.Sprintf("%v: EAR %s, ESJD %s (%d chains of %d steps)",
		r.Cell, show.PlusMinus(r.EAR.Value, r.EAR.SE), show.PlusMinus(r.ESJD.Value, r.ESJD.SE), r.Chains, r.Steps)
}

func newResult(a stratified.Analysis) Result {
	return Result{
		Cell: a.Plan.Cell, Chains: a.Plan.Chains(), Steps: a.Plan.Steps, Moved: a.Moved,
		EAR: Estimate(a.EAR), ESJD: Estimate(a.ESJD), Drift: [2]Estimate{Estimate(a.Drift[0]), Estimate(a.Drift[1])},
	}
}
