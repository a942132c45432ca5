package compare

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// The engine's normal draws are float32, and near zero they lie about 1e-7 apart. That matters at a
// scale so large that only a draw very near zero gives a jump that can be accepted.

// misplacedMass bounds the error in the probability that one draw falls in a short interval about zero.
const misplacedMass = 1e-7

// streamBias bounds the relative bias that this can give a cell's estimates. It is the misplaced
// probability over the chance that one coordinate of a jump is short enough. That chance is at least
// EAR, and at least about the target's narrowest width over the scale.
func (o Outcome) streamBias() float64 {
	d := float64(o.Walk.Dim())
	width := o.Walk.Target().Quantile(0.5) / math.Sqrt(d)
	if axes := o.Walk.Axes(); axes != nil {
		width *= slices.Min(axes)
	}
	if marginal := o.Walk.Marginal(); marginal != nil {
		width = (marginal.Quantile(0.6) - marginal.Quantile(0.4)) / d
	}
	return misplacedMass / min(max(o.EAR.Exact, width/o.Scale), 1)
}

// beyondTheStreams reports whether that bias could be half a standard error or more.
func (o Outcome) beyondTheStreams() bool {
	precision := min(o.EAR.SE/o.EAR.Exact, o.ESJD.SE/o.ESJD.Exact)
	return precision > 0 && o.streamBias() > precision/2
}

// pBeyond is the p-value of what is left of the difference after a relative bias is allowed for.
func (q Quantity) pBeyond(bias float64) float64 {
	z := max(math.Abs(q.Z)-bias*q.Exact/q.SE, 0)
	return infer.PValue(math.Copysign(z, q.Z), q.DF, q.Skewness)
}
