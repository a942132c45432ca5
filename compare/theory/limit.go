package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// A Limit is what a walk's optimum tends to as d → ∞, by Theorems 2–5. For a product target it is
// one of two classical limits, which Regime names. The methods of the zero Limit give only errors.
type Limit struct {
	// Mu is the optimal transformed scale μ̂ of equations (12) and (24). The unit k_x is
	// [targets.Law.LogUnit], times d for a mixture whose optimum follows its wide component. With k_y
	// likewise for the proposal, μ = scale·√d·k_y/2k_x. The units change μ, but not EAR or the scale:
	//
	//	gaussian, student-t, a mixture's narrow component      √d
	//	exponential                                            d
	//	radial-gaussian, radial-exponential, lognormal, ball   1
	//	power:a=A,c=C                                          ((d + A)/C)^(1/C)
	//	cube                                                   √(d/3)
	//	custom                                                 its median radius
	//	a product with a finite Fisher information I           √(d/I)
	Mu float64
	// EAR is the limit of the optimal acceptance rate, and ScaledESJD that of d·ESJD/4k_x².
	EAR, ScaledESJD float64
	// TargetShell and ProposalShell say whether each law's radius concentrates; for a mixture, each
	// component's does. Theorem 4 says that 0.234 needs both.
	TargetShell, ProposalShell bool
	// Eccentricity is the limit of [Eccentricity]. It is zero where condition (23) holds, and NaN
	// for a list of axes or a matrix: those have one dimension, so the condition is assumed.
	Eccentricity float64
	// Regime is the case that a mixture or a product falls in, and WideWeight the limit of a mixture's p.
	Regime     Regime
	WideWeight float64
	// FisherInformation is E[(f′/f)²] for a product with marginal density f. It is +Inf where f jumps.
	FisherInformation float64
	// Smooth says that a product's f is positive everywhere and that f′/f has a bounded slope, as far as can be
	// seen numerically. Roberts, Gelman and Gilks (1997) assume that, and Gaussian jumps.
	Smooth bool

	jumpHeight float64 // the sum of the heights from which a product's marginal density jumps to zero
	config     targets.Config
	curves     [sequenceLength]*Curve // of equations (13) and (14) at scale 2μ, with R and Y from each walk of the sequence
}

// A Regime says which of several limits holds for a target.
type Regime string

// The regimes of section 3.2 say which peak of ESJD wins for a mixture of the form (11), as its weight p
// changes with d. Only in the last is the optimum of the limit the limit of the optima.
const (
	NoMixture Regime = ""
	// WideLasts has p → p∞ > 0. The limit of ESJD has no maximum, and the optimal EAR tends to 0.234·p∞.
	WideLasts Regime = "wide-lasts"
	// WideWins has p → 0 with p·d² over 1. The limit of ESJD loses the higher peak, whose EAR tends to 0.
	WideWins Regime = "wide-wins"
	// NarrowWins has p·d² at most 1. The optimum is that of the narrow component.
	NarrowWins Regime = "narrow-wins"
)

// The regimes of a product target. Y is one coordinate of a jump at unit scale.
const (
	// FiniteInformation has a finite Fisher information I. Then μ = scale·√(d·I·E[Y²])/2, and the limit is
	// a Gaussian target's, since the log density ratio tends to a normal law. Without noise the optimal EAR
	// tends to 0.234.
	FiniteInformation Regime = "finite-information"
	// JumpsToZero has a density that jumps to zero, from heights that sum to J. Then μ = scale·d·J·E|Y|/4,
	// EAR tends to e^(−2μ) and ScaledESJD is μ² times that. The optimum has μ = 1 and an EAR of 0.135
	// (Neal, Roberts and Yuen 2012).
	JumpsToZero Regime = "jumps-to-zero"
)

var errNoLimit = errors.New("the limit is empty; make one with NewLimit")

// NewLimit finds the limit of a configuration, whose Dim it ignores. A LogDensity function is taken
// to be the same in every dimension. A custom mixture whose optimum follows a component that drifts away
// has no limit by this method. Where no scale is best, the error wraps [ErrNoOptimum]. For a
// product, or with noise, it may wrap [ErrNoClassicalLimit], and for any other target that is not elliptical it wraps
// [ErrNoExactValues].
func NewLimit(config targets.Config) (*Limit, error) {
	if config.PointLogDensity != nil {
		return nil, fmt.Errorf("the limit of a PointLogDensity: %w", ErrNoExactValues)
	}
	laws, err := newWalkSequence(targets.Config{Target: config.Target, Proposal: config.Proposal, LogDensity: config.LogDensity, Noise: config.Noise}, highestDim)
	if err != nil {
		return nil, err
	}
	l := &Limit{config: config}
	if laws[0].Elliptical() {
		var axes *walkSequence
		axes, err = l.classifyEllipse(laws[0].Proposal())
		if err != nil {
			return nil, err
		}
		err = l.solveElliptical(laws, axes)
	} else {
		config.Dim = 2
		_, err = targets.NewWalk(config)
		if err != nil { // as for axes, which such a target does not take
			return nil, err
		}
		err = l.solveProduct(laws)
	}
	if err != nil {
		return nil, fmt.Errorf("the limit of %s: %w", input.Clip(laws[0].Target().String()), err)
	}
	return l, nil
}

// classifyEllipse sets the eccentricity. If condition (23) fails, it returns walks whose jumps have
// the limiting length: one of independent coordinates, since the proposal's radius is a factor apart.
func (l *Limit) classifyEllipse(proposal *targets.Law) (*walkSequence, error) {
	c := l.config
	if c.Axes != nil || c.Cov != nil || c.ProposalCov != nil {
		l.Eccentricity = math.NaN()
		return nil, nil
	}
	if c.AxesFormula == "" {
		return nil, nil
	}
	independent := targets.Config{Target: "gaussian", AxesFormula: c.AxesFormula}
	if proposal.IsCube() {
		independent.Proposal = proposal.String()
	}
	axes, err := newAxesSequence(independent)
	if err != nil {
		return nil, err
	}
	sums := axes.of(func(w *targets.Walk) float64 { return 1 / Eccentricity(w) })
	l.Eccentricity = 1 / sums.limit()
	switch {
	case l.Eccentricity == 0:
		return nil, nil
	case !(l.Eccentricity <= 1+settled):
		return nil, input.Errorf("axes", "the ratio of condition (23): %w", errUnsettled)
	}
	l.Eccentricity = min(l.Eccentricity, 1)
	return &axes, axes.addMissingAxes(1 / l.Eccentricity)
}

func (l *Limit) classifyMixture(laws walkSequence) error {
	weights := laws.of(func(w *targets.Walk) float64 { return w.Target().WideWeight() })
	if weights == (sequence{}) {
		return nil
	}
	// The wide component's peak is p·d² times as high as the narrow one's.
	heights := laws.of(func(w *targets.Walk) float64 { return w.Target().WideWeight() * math.Pow(float64(w.Dim()), 2) })
	l.WideWeight = min(weights.limit(), 1)
	switch {
	case l.WideWeight > 0:
		l.Regime = WideLasts
	case l.WideWeight == 0 && heights.limit() > 1+settled:
		l.Regime = WideWins
	case l.WideWeight == 0 && heights.limit() <= 1+settled:
		l.Regime = NarrowWins
	default:
		return errUnsettled
	}
	return nil
}

func (l *Limit) followsWide() bool { return l.Regime == WideLasts || l.Regime == WideWins }

func (l *Limit) solveProduct(walks walkSequence) error {
	if walks[0].Marginal() == nil {
		return fmt.Errorf("%w; find its optimum in each dimension with optimum --simulate", ErrNoExactValues)
	}
	a, err := l.classifyProduct(walks)
	if err != nil {
		return err
	}
	l.ProposalShell = true
	for i := range l.curves {
		l.curves[i] = ellipticalCurve("the limit", a, math.Inf(1), math.Inf(1))
	}
	return l.maximise()
}

func (l *Limit) solveElliptical(laws walkSequence, axes *walkSequence) (err error) {
	err = l.classifyMixture(laws)
	if err != nil {
		return err
	}
	if l.config.Noise > 0 && !laws.hasNormalLogRatio() {
		return fmt.Errorf("%w: with noise it needs a log density ratio that tends to a normal law, and this target "+
			"ends too sharply; find the optimum at the dimension that you need", ErrNoClassicalLimit)
	}
	l.TargetShell = l.Regime != NoMixture || laws.concentrates((*targets.Walk).Target)
	l.ProposalShell = laws.concentrates((*targets.Walk).Proposal)
	for i := range laws {
		l.curves[i], err = l.theorem3(laws, axes, i)
		if err != nil {
			return err
		}
	}
	return l.maximise()
}

// maximise sets the optimum, once the curves are made.
func (l *Limit) maximise() (err error) {
	l.Mu, err = finiteLimit(func(index int) (float64, error) {
		peaks, err := l.curves[index].search().peaks()
		if err != nil {
			return 0, err
		}
		return math.Exp(l.curves[index].search().highest(peaks)) / 2, nil
	})
	if err != nil || l.Mu == 0 {
		return cmp.Or(err, errUnsettled)
	}
	values, err := l.At(l.Mu)
	l.EAR, l.ScaledESJD = values.EAR, values.ESJD
	return err
}

// theorem3 builds equations (13) and (14), with the laws in one dimension of the sequence standing for R and Y.
func (l *Limit) theorem3(laws walkSequence, axes *walkSequence, index int) (*Curve, error) {
	target, proposal := laws[index].Target(), laws[index].Proposal()
	a, targetTail, proposalTail := onShell(l.config.Noise), math.Inf(1), math.Inf(1)
	// A custom law may concentrate and yet have a far peak of vanishing weight that holds the optimum.
	hasFarPeak := l.Regime == NoMixture && manyPeaks(target)
	if !l.TargetShell || hasFarPeak {
		a, targetTail = fixedLength(radius(target), normalCosine(l.config.Noise)), target.TailIndex()
		a = a.withTargetUnit(target.LogUnit())
	}
	if !l.ProposalShell {
		a, proposalTail = a.averagedOver(jumpRadius(proposal)).stretched(-proposal.LogUnit()), proposal.TailIndex()
	}
	if axes != nil {
		unit, factors, err := jumpLength(axes[index])
		if err != nil {
			return nil, err
		}
		a = a.averagedOver(factors...).stretched(unit - logJumpUnit(axes[index]))
	}
	return ellipticalCurve("the limit", a, targetTail, proposalTail), nil
}

// At returns the limiting EAR and scaled ESJD at a transformed scale μ: equations (13) and (14).
func (l *Limit) At(mu float64) (Values, error) {
	if l == nil || l.curves[0] == nil {
		return Values{}, errNoLimit
	}
	values, err := l.withinComponent(mu)
	if l.followsWide() { // at so large a scale, only the wide component moves
		values = Values{EAR: l.WideWeight * values.EAR, ESJD: l.WideWeight * values.ESJD}
	}
	return values, err
}

// withinComponent is [Limit.At] for the component of a mixture that the optimum follows, or for any other target.
func (l *Limit) withinComponent(mu float64) (Values, error) {
	ear, err := finiteLimit(func(index int) (float64, error) {
		v, err := l.curves[index].At(2 * mu)
		return v.EAR, err
	})
	if err != nil {
		return Values{}, err
	}
	esjd, err := finiteLimit(func(index int) (float64, error) {
		v, err := l.curves[index].At(2 * mu)
		return v.ESJD / 4, err
	})
	return Values{EAR: ear, ESJD: esjd}, err
}

// Scale returns the asymptotically optimal scale in a dimension: Corollary 4 and Theorem 5. The
// dimension may be zero where a list of axes or a matrix gives it.
func (l *Limit) Scale(dim int) (float64, error) {
	if l == nil || l.curves[0] == nil {
		return 0, errNoLimit
	}
	config := l.config
	config.Dim = dim
	walk, err := targets.NewWalk(config)
	if err != nil {
		return 0, err
	}
	if !walk.Elliptical() {
		return 2 * l.Mu * l.productUnit(walk), nil
	}
	d := float64(walk.Dim())
	scale := 2 * l.Mu * math.Exp(walk.Target().LogUnit()-logJumpUnit(walk)) / math.Sqrt(d)
	if l.followsWide() {
		scale *= d
	}
	if !isPositiveAndFinite(scale) {
		return 0, fmt.Errorf("%v: the optimal scale is outside the range of a float64; give a smaller dimension", walk)
	}
	return scale, nil
}
