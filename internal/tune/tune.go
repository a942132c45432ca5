// Package tune finds the best random walk Metropolis proposal for a posterior, from draws of it.
//
// The jump is scale × L × a standard normal draw, where LLᵀ is the draws' covariance. With a density, the best scale gives
// the slowest coordinate the highest effective sample size (ESS), which is measured by proposing jumps from the draws.
// From draws alone it has the highest expected squared jump distance (ESJD) by Theorem 1, as if the posterior were an
// ellipse, or is a safer one where it is not. EAR is the expected acceptance rate.
package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// The limits on the size of a problem.
const (
	MaxDim             = 500
	MinEvaluations     = 1000
	DefaultEvaluations = 200_000
	MaxEvaluations     = 10_000_000
)

// evaluationsForESS is the fewest that give a useful ESS. With half as many, the advice for a Gaussian at d = 10 loses a seventh.
const evaluationsForESS = 10_000

// A Criterion is what the best scale maximises.
type Criterion string

// The criteria.
const (
	ByESS  Criterion = "ess" // of the slowest coordinate
	ByESJD Criterion = "esjd"
)

// Criteria lists their names.
var Criteria = []string{string(ByESS), string(ByESJD)}

// Name is the criterion as it stands in a sentence.
func (by Criterion) Name() string { return strings.ToUpper(string(by)) }

// Of returns the criterion's value at a point.
func (by Criterion) Of(p Point) Estimate {
	if by == ByESS {
		return p.ESS
	}
	return p.ESJD
}

// Options are all optional.
type Options struct {
	Density     Density
	Evaluations int       // the most points that Density is given; 0 means DefaultEvaluations
	By          Criterion // empty means ByESS, given a density and enough evaluations
	Seed        uint64
	Progress    func(fraction float64) // called as evaluations finish
}

// Check refuses options that are out of range.
func (o Options) Check() error {
	switch {
	case o.By != "" && !slices.Contains(Criteria, string(o.By)):
		return &input.Error{Setting: "by", Err: input.Unknown("criterion", string(o.By), Criteria)}
	case o.By == ByESS && o.Density == nil:
		return input.Errorf("by", "ESS is measured on a density; give one, or leave this out")
	case o.Evaluations == 0:
	case o.Density == nil:
		return input.Errorf("evaluations", "there is no density to evaluate; give one, or leave this out")
	case o.Evaluations < MinEvaluations || o.Evaluations > MaxEvaluations:
		return input.Errorf("evaluations", "%s is out of range; give from %s to %s",
			show.Thousands(o.Evaluations), show.Thousands(MinEvaluations), show.Thousands(MaxEvaluations))
	case o.By == ByESS && o.Evaluations < evaluationsForESS:
		return input.Errorf("evaluations", "%s are too few to measure ESS; give at least %s",
			show.Thousands(o.Evaluations), show.Thousands(evaluationsForESS))
	}
	return nil
}

// CheckDim refuses draws with too many coordinates.
func CheckDim(dim int) error {
	if dim > MaxDim {
		return input.Errorf("columns", "the draws have %s, and the limit is %d; choose those that the sampler moves",
			show.Plural(dim, "coordinate"), MaxDim)
	}
	return nil
}

// Run gives advice on the proposal. Draws that are too poor for it, and a density that does not belong
// to them, are outcomes of the report and not errors.
func Run(ctx context.Context, chains *datafile.Draws, o Options) (*Report, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if err := CheckDim(chains.Dim()); err != nil {
		return nil, err
	}
	r := &Report{Outcome: Advised, Basis: Ellipse}
	p, err := r.prepare(ctx, chains, o.Density != nil)
	if err != nil {
		return nil, err
	}
	moves := r.readMoves(chains, p)
	problem, remedy := p.shortcoming()

	var measured *curve
	if o.Density != nil {
		measured, err = r.useDensity(ctx, p, o, problem == "")
	}
	var mismatch wrongDensity
	switch {
	case errors.As(err, &mismatch):
		r.Outcome, r.Basis, r.Reason, r.Noise = WrongDensity, Measured, string(mismatch), nil
		return r, nil
	case err != nil:
		return nil, err
	case problem != "":
		if moves != nil {
			r.rescalePoorChain(moves)
			r.NextPilot = moves.nextPilot(r.Rescaling)
		}
		r.Outcome, r.Reason = PoorDraws, r.whatNext(p, problem, remedy)
		return r, ctx.Err()
	case measured != nil:
		r.adviseMeasured(p, measured, moves)
	default:
		r.adviseFromDraws(p, moves, o.By)
	}
	if r.Noise != nil {
		r.Noise.BestEAR = r.Noise.rateAtBest(p.dim(), r.Advice.EAR.Value)
	}
	r.Warnings = append(r.Warnings, p.heavyTails()...)
	return r, ctx.Err()
}

// useDensity measures the density's noise, and then the curve. That is nil if the draws or the noise do not allow one.
func (r *Report) useDensity(ctx context.Context, p *pilot, o Options, hasCovariance bool) (*curve, error) {
	o.Evaluations = cmp.Or(o.Evaluations, DefaultEvaluations)
	if o.By == "" && o.Evaluations < evaluationsForESS {
		o.By = ByESJD
		r.warn("Measuring ESS takes %s evaluations, so ESJD stands in for it. That can mislead with several modes or a funnel.",
			show.Thousands(evaluationsForESS))
	}
	o.By = cmp.Or(o.By, ByESS)
	e := &evaluator{Options: o, pilot: p}
	defer func() { r.Evaluations = e.used }()
	err := e.measureNoise(ctx)
	if err == nil && e.isNoisy() {
		r.Noise = &Noise{SD: e.noise, BestSD: bestNoise(p.dim()), BestEAR: math.NaN()}
	}
	switch {
	case err != nil:
		return nil, err
	case !hasCovariance:
		r.note("No scale was measured on the density, since that needs draws that are good enough for a covariance.")
		return nil, nil
	case e.noise.Value > mostNoise:
		r.warn("The density is too noisy to measure a scale on, or to test against the draws. Add particles, and tune again.")
		return nil, nil
	}
	c, err := e.measure(ctx)
	if e.doubt != "" {
		r.warn("%s", e.doubt)
	}
	return c, err
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
