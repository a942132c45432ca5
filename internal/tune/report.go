package tune

import "gonum.org/v1/gonum/mat"

// An Outcome says whether there is advice, and if not, why.
type Outcome string

// The outcomes.
const (
	Advised      Outcome = "advised"
	PoorDraws    Outcome = "poor-draws"    // too few effective draws, or chains that disagree
	WrongDensity Outcome = "wrong-density" // the density does not belong to the draws
)

// A Basis says where EAR and ESJD came from.
type Basis string

// The bases.
const (
	Ellipse  Basis = "ellipse"
	Measured Basis = "measured"
)

// A Report is the advice and its evidence.
type Report struct {
	Outcome Outcome
	Basis   Basis
	Reason  string // why there is no advice, and what to do next

	Advice    *Advice    // nil unless the outcome is Advised
	Rescaling *Rescaling // nil unless the draws are every step of a Metropolis chain

	Signs    []string // that the posterior is not an ellipse, if the advice assumes one
	Warnings []string // other reasons to doubt the advice
	Notes    []string // what was done to the draws

	Coordinates []Coordinate // those that were kept
	Curve       []Point      // on which the advice rests, by rising scale
	// These are close points for drawing, with no standard errors.
	EllipseTrace, MeasuredTrace []Point
	Evaluations                 int
}

// A Coordinate summarises one column of the draws.
type Coordinate struct {
	Name      string
	Column    int // its position among the columns that were given, from 0
	Mean, SD  float64
	RHat, ESS float64 // NaN where the draws are too few
}

// An Estimate has a standard error, which allows for the draws' autocorrelation.
type Estimate struct{ Value, SE float64 }

// A Point is what a chain gets at one scale.
type Point struct {
	Scale     float64
	EAR, ESJD Estimate
}

// Advice is the best proposal along the draws' covariance.
type Advice struct {
	Point
	Cov *mat.SymDense // of the draws
	// Factor is the lower Cholesky factor of Cov.
	Factor *mat.TriDense
	// ScaleRange and EARRange, each from low to high, keep 95% of the best ESJD.
	ScaleRange, EARRange [2]float64
	// UsualScale is 2.38/√d, and UsualRate the scale whose EAR is 0.234.
	UsualScale, UsualRate Rule
}

// JumpCov returns the covariance of the advised jump.
func (a *Advice) JumpCov() *mat.SymDense {
	var cov mat.SymDense
	cov.ScaleSym(a.Scale*a.Scale, a.Cov)
	return &cov
}

// A Rule is what a rule of thumb gets. Its numbers are NaN if no scale that was tried follows it.
type Rule struct {
	Point
	Kept Estimate // its ESJD as a fraction of the best
}

// A Rescaling says how to change the proposal that made a Metropolis chain, keeping its shape.
type Rescaling struct {
	Steps, Moves int
	ObservedEAR  Estimate
	TargetEAR    float64
	// Factor multiplies the standard deviations of the proposal, to bring its EAR to TargetEAR.
	Factor float64
	Bound  Bound
	// Interval is a 95% interval for the factor, or wider where that is a bound. It allows only for
	// the error in ObservedEAR.
	Interval [2]float64
	// Caveat says why the factor is rougher than its moves would suggest, or is empty.
	Caveat string
}

// A Bound says that the right factor is on one side of the one given. It is empty for an estimate.
type Bound string

// The bounds.
const (
	Upper Bound = "upper"
	Lower Bound = "lower"
)
