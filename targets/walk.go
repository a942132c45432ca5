package targets

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// MaxDim is the highest dimension.
const MaxDim = 1_000_000

const (
	maxMatrix        = 2000 // rows
	minAxis, maxAxis = 1e-50, 1e50
)

// An InputError is an error that one setting caused. The packages of this module return it, perhaps
// wrapped, for a bad [Config], cell or option, so errors.As finds it as an *InputError. Its field
// Setting names the setting as the command line does, such as "target" or "scale", and Err is the cause.
type InputError = input.Error

// Config describes a [Walk]. Only Target and Dim are needed.
type Config struct {
	// Target and Proposal name laws, such as "student-t:df=5". Proposal defaults to "gaussian".
	Target, Proposal string
	// LogDensity gives a spherical target of your own: its log density, up to a constant, at radius r.
	// It must never rise with r, and must be safe for concurrent use. Target is then only a label.
	LogDensity func(r float64) float64
	// PointLogDensity and Draw give any other target of your own: its log density at a point, up to a
	// constant and −Inf outside the support, and a function that sets x to an exact draw. Both must be
	// safe for concurrent use, and must not keep x. Target is then only a label.
	PointLogDensity func(x []float64) float64
	Draw            func(rng *rand.Rand, x []float64)
	// Dim is the dimension. It may be zero where Axes or a matrix gives it.
	Dim int
	// Axes makes the target elliptical, with scale parameters β₁…β_d. AxesFormula gives them
	// instead as a formula in i (from 1) and d, and Cov as a shape matrix, with eigenvalues β².
	Axes        []float64
	AxesFormula string
	Cov         [][]float64
	// ProposalCov preconditions the proposal: the jump is scale × L × a draw, where LLᵀ is this matrix.
	ProposalCov [][]float64
	// State says what each simulated chain keeps. It defaults to [FullState].
	State State
	// Noise makes a pseudo-marginal chain, such as particle MCMC. Each proposal's log density gets a normal
	// error with this standard deviation and a mean of −Noise²/2, which the chain keeps until it moves.
	Noise float64
}

// A Walk is a random walk Metropolis algorithm with all but its scale chosen. It is immutable.
type Walk struct {
	config                     Config
	target                     Law
	general                    *generalTarget // nil for an elliptical target
	proposal                   proposal
	targetShape, proposalShape stretch
	axes                       []float64
	shape, id                  string
}

// A Cell is a walk at one scale. The jump is Scale times a draw from the proposal.
type Cell struct {
	Walk  *Walk
	Scale float64
}

// Validate reports a cell that has no walk, or a scale that is not positive and finite.
func (c Cell) Validate() error {
	switch {
	case c.Walk == nil || c.Walk.Dim() == 0:
		return input.Errorf("target", "the cell has no walk; make one with targets.NewWalk")
	case !(c.Scale > 0) || math.IsInf(c.Scale, 1):
		return input.Errorf("scale", "%v is not a scale; give a positive, finite number", c.Scale)
	}
	return nil
}

// String describes the cell for a message.
func (c Cell) String() string { return fmt.Sprintf("%v, scale %g", c.Walk, c.Scale) }

// NewWalk checks a configuration and builds its walk.
func NewWalk(c Config) (*Walk, error) {
	c.Proposal = cmp.Or(c.Proposal, "gaussian")
	c.Axes = slices.Clone(c.Axes)
	w := &Walk{config: c}
	if err := w.setShape(); err != nil {
		return nil, err
	}
	err := w.setTarget()
	if err != nil {
		return nil, &input.Error{Setting: "target", Err: err}
	}
	w.proposal, err = newProposal(c.Proposal, w.Dim())
	if err != nil {
		return nil, &input.Error{Setting: "proposal", Err: err}
	}
	if err := cmp.Or(w.checkShape(), w.checkState()); err != nil {
		return nil, err
	}
	w.id = fmt.Sprintf("%s|%s|%d|%s", w.Target(), w.Proposal(), w.Dim(), w.shapeID())
	if w.State() != FullState {
		w.id += "|" + string(w.State())
	}
	if c.Cov != nil || c.ProposalCov != nil {
		w.shape = formatList(w.axes)
	}
	return w.WithNoise(c.Noise)
}

func (w *Walk) setTarget() error {
	target, err := w.config.defineTarget()
	if err != nil {
		return err
	}
	w.general = target.general
	if w.general != nil {
		w.target = Law{name: target.name}
		return nil
	}
	w.target, err = newSphericalLaw(target.name, w.Dim(), target.profile)
	return err
}

// defineTarget takes the target from Go functions if there are any, and otherwise from its name.
func (c Config) defineTarget() (target definition, err error) {
	target.name = cmp.Or(c.Target, "custom")
	switch {
	case c.PointLogDensity != nil || c.Draw != nil:
		target.general, err = userTarget(c)
	case c.LogDensity != nil:
		target.profile, err = custom(c.LogDensity, nil, float64(c.Dim))
	default:
		return parseLaw(c.Target, c.Dim, asTarget)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", target.name, err)
	}
	return target, err
}

// checkShape refuses axes, matrices and proposals that do not go with the target.
func (w *Walk) checkShape() error {
	if !w.Elliptical() {
		return w.checkGeneral()
	}
	if w.Proposal().IsCube() && (w.targetShape.lower != nil || w.proposalShape.lower != nil) {
		return input.Errorf("proposal", "the theory covers cube only where it lines up with the target's axes; "+
			"give diagonal matrices or a spherical proposal")
	}
	return nil
}

// setShape settles the dimension and the ellipse.
func (w *Walk) setShape() (err error) {
	c := &w.config
	c.Dim = cmp.Or(c.Dim, len(c.Axes), len(c.Cov), len(c.ProposalCov))
	if c.Dim < 1 || c.Dim > MaxDim {
		return input.Errorf("dim", "%d is not a dimension; give a whole number from 1 to 1,000,000", c.Dim)
	}
	w.targetShape.diagonal, err = listAxes(c)
	if err != nil {
		return err
	}
	switch {
	case c.Axes != nil && len(c.Axes) != c.Dim:
		return input.Errorf("axes", "there are %d axes for dimension %d; give one for each coordinate", len(c.Axes), c.Dim)
	case c.Cov != nil && w.targetShape.diagonal != nil:
		return input.Errorf("cov", "axes give the target's shape already; give the axes or the matrix")
	}
	for _, m := range []struct {
		setting string
		rows    [][]float64
		shape   *stretch
	}{{"cov", c.Cov, &w.targetShape}, {"proposal-cov", c.ProposalCov, &w.proposalShape}} {
		if m.rows == nil {
			continue
		}
		if len(m.rows) != c.Dim {
			return input.Errorf(m.setting, "the matrix has %d rows for dimension %d; make them agree", len(m.rows), c.Dim)
		}
		*m.shape, err = choleskyStretch(m.setting, m.rows)
		if err != nil {
			return err
		}
	}
	w.shape = cmp.Or(c.AxesFormula, formatList(c.Axes))
	w.axes, err = relativeAxes(w.targetShape, w.proposalShape, c.Dim)
	return err
}

// shapeID digests the shape as it was given, since computed axes may round differently elsewhere.
func (w *Walk) shapeID() string {
	if w.axes == nil {
		return ""
	}
	digest := []byte(w.shape)
	for _, matrix := range [][][]float64{w.config.Cov, w.config.ProposalCov} {
		digest = append(digest, '|')
		for _, value := range slices.Concat(matrix...) {
			digest = binary.LittleEndian.AppendUint64(digest, math.Float64bits(value))
		}
	}
	return fmt.Sprintf("%.16x", sha256.Sum256(digest))
}

// Config returns the walk's configuration, with Dim and Proposal filled in. Do not modify its slices.
func (w *Walk) Config() Config { return w.config }

// Dim returns the dimension.
func (w *Walk) Dim() int { return w.config.Dim }

// Target returns the target's law, before it is stretched. Unless the target is elliptical, the law
// has only its name.
func (w *Walk) Target() *Law { return &w.target }

// Elliptical reports whether the target is spherical or elliptical, so that Theorem 1 applies.
func (w *Walk) Elliptical() bool { return w.target.spherical() }

// Marginal returns the law of each coordinate of a product target, or nil for any other target.
func (w *Walk) Marginal() *Marginal {
	if w.general == nil {
		return nil
	}
	return w.general.marginal
}

// Proposal returns the proposal's law, before it is scaled.
func (w *Walk) Proposal() *Law { return &w.proposal.law }

// Axes returns the target's scale parameters β₁…β_d in coordinates where the proposal is not
// stretched, or nil if no shape was given. Do not modify them.
func (w *Walk) Axes() []float64 { return w.axes }

// AxesText returns the formula or the list that gives [Walk.Axes], or "" if no shape was given.
func (w *Walk) AxesText() string { return w.shape }

// ID returns a short text that identifies the walk in every release. Random streams and stored
// results are keyed by it. A target given as a Go function is known only by its label.
func (w *Walk) ID() string { return w.id + w.noiseID() }

// String describes the walk for a message.
func (w *Walk) String() string {
	text := fmt.Sprintf("%s at d = %d", input.Clip(w.target.name), w.Dim())
	if w.shape != "" {
		text += ", axes " + input.Clip(w.shape)
	}
	if !w.Proposal().IsGaussian() {
		text += ", proposal " + w.Proposal().name
	}
	if w.Noise() > 0 {
		text += fmt.Sprintf(", noise %g", w.Noise())
	}
	if w.State() == RadiusState {
		text += ", radius only"
	}
	return text
}
