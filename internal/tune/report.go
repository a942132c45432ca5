package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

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
	NextPilot *NextPilot // nil unless, besides, they are too poor for advice
	Noise     *Noise     // nil unless the density is noisy

	Signs    []string // that the posterior is not an ellipse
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
	Update    *Update // nil unless the sampler moves its coordinates in turn
}

// An Update says how to change the random walk of one coordinate, or of a block that moves together.
type Update struct {
	ObservedEAR, TargetEAR float64
	Factor                 float64 // for its standard deviation; NaN if the rate says nothing of that
}

// HasFactorsByCoordinate reports whether some coordinate has a factor of its own.
func (r *Report) HasFactorsByCoordinate() bool {
	return slices.ContainsFunc(r.Coordinates, func(c Coordinate) bool { return c.Update != nil && !math.IsNaN(c.Update.Factor) })
}

// A NextPilot is the proposal to run next, on the way to draws that give a covariance. It has one of its two fields.
type NextPilot struct {
	Factor float64       // for the standard deviations of the last proposal
	Cov    *mat.SymDense // a guess at the posterior's, to be used at the usual scale
}

// Noise is advice on a density that is only estimated, as by a particle filter.
type Noise struct {
	SD Estimate // of the error in the log density
	// BestSD gives the most ESS for the work on a Gaussian posterior, if work goes as 1/SD².
	BestSD float64
	// BestEAR is roughly the rate of the advised scale once the noise is at its best. It is NaN without advice.
	BestEAR float64
}

// ParticlesFactor multiplies the number of particles, to bring the noise to its best.
func (n *Noise) ParticlesFactor() float64 { return n.SD.Value * n.SD.Value / (n.BestSD * n.BestSD) }

// An Estimate has a standard error, which allows for the draws' autocorrelation.
type Estimate struct{ Value, SE float64 }

// A Point is what a chain gets at one scale.
type Point struct {
	Scale     float64
	EAR, ESJD Estimate
	ESS       Estimate // a step, for the slowest coordinate over RunLength steps; NaN without a density
}

// Advice is the best proposal along the draws' covariance.
type Advice struct {
	Point
	By Criterion
	// Slowest is the coordinate whose ESS is given, as an index of the report's.
	Slowest int
	// IsCautious says that the scale is a safe one and not the curve's best, since the curve is not to be trusted.
	IsCautious bool

	Cov *mat.SymDense // of the draws
	// ScaleRange and EARRange, each from low to high, keep 95% of the efficiency.
	ScaleRange, EARRange [2]float64
	// UsualScale is 2.38/√d, and UsualRate the scale whose EAR is 0.234.
	UsualScale, UsualRate Rule
}

// A Proposal jumps by Scale × L × a standard normal draw, where LLᵀ = Cov.
type Proposal struct {
	Scale float64
	Cov   *mat.SymDense // positive definite
}

// Proposal returns the advised one, or else that of the next pilot. It is nil if neither has a covariance.
func (r *Report) Proposal() *Proposal {
	switch {
	case r.Advice != nil:
		return &Proposal{r.Advice.Scale, r.Advice.Cov}
	case r.NextPilot != nil && r.NextPilot.Cov != nil:
		return &Proposal{UsualScale(len(r.Coordinates)), r.NextPilot.Cov}
	}
	return nil
}

// JumpCov returns the covariance of the jump.
func (p *Proposal) JumpCov() *mat.SymDense {
	var cov mat.SymDense
	cov.ScaleSym(p.Scale*p.Scale, p.Cov)
	return &cov
}

// JumpFactor returns Scale × L, which is lower triangular.
func (p *Proposal) JumpFactor() *mat.TriDense {
	factor := lowerCholesky(p.Cov)
	factor.ScaleTri(p.Scale, factor)
	return factor
}

// Precision returns the inverse of Cov.
func (p *Proposal) Precision() *mat.SymDense {
	var cholesky mat.Cholesky
	var precision mat.SymDense
	cholesky.Factorize(p.Cov)
	_ = cholesky.InverseTo(&precision) // it fails only if Cov is singular
	return &precision
}

// A Rule is what a rule of thumb gets. Its numbers are NaN if no scale that was tried follows it.
type Rule struct {
	Point
	Kept Estimate // its efficiency, as a fraction of the advice's
}

// A Rescaling says how to change the proposal that made a Metropolis chain, keeping its shape.
type Rescaling struct {
	Steps, Moves int
	ObservedEAR  Estimate
	TargetEAR    float64
	// Factor multiplies the standard deviations of the proposal, to bring its EAR to TargetEAR.
	Factor float64
	From   Evidence
	Bound  Bound
	// Interval is a 95% interval for the factor, or wider where that is a bound. It allows only for
	// the error in the evidence.
	Interval [2]float64
	// Caveat says why the factor is rougher than its moves would suggest, or is empty.
	Caveat string
}

// Evidence is what shows the size of a chain's proposal.
type Evidence string

// The kinds of evidence.
const (
	FromRate  Evidence = "rate"
	FromJumps Evidence = "jumps" // that were accepted, against the covariance
)

// A Bound says that the right factor is on one side of the one given. It is empty for an estimate.
type Bound string

// The bounds.
const (
	Upper Bound = "upper"
	Lower Bound = "lower"
)
