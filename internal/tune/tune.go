// Package tune finds the best random walk Metropolis proposal for a posterior, from draws of it.
//
// The jump is scale × L × a standard normal draw, where LLᵀ is the draws' covariance. The best scale
// has the highest expected squared jump distance (ESJD), with distances measured in that covariance.
// From draws alone, ESJD and the expected acceptance rate (EAR) come from Theorem 1, as if the
// posterior were an ellipse. With a density they are measured, by proposing jumps from the draws.
package tune

import (
	"context"
	"fmt"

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

// Options are all optional.
type Options struct {
	Density     Density
	Evaluations int // the most points that Density is given; 0 means DefaultEvaluations
	Seed        uint64
	Progress    func(fraction float64) // called as evaluations finish
}

// Check refuses options that are out of range.
func (o Options) Check() error {
	switch {
	case o.Evaluations == 0:
	case o.Density == nil:
		return input.Errorf("evaluations", "there is no density to evaluate; give one, or leave this out")
	case o.Evaluations < MinEvaluations || o.Evaluations > MaxEvaluations:
		return input.Errorf("evaluations", "%s is out of range; give from %s to %s",
			show.Thousands(o.Evaluations), show.Thousands(MinEvaluations), show.Thousands(MaxEvaluations))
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
	moves, whyNot := countMoves(chains, p)
	if whyNot != "" {
		r.note("No acceptance rate is given for the draws. %s", whyNot)
	}
	p.isDrifting = isDrifting(chains.Chains)
	r.Reason = p.shortcoming(moves)
	if r.Reason != "" {
		r.Outcome = PoorDraws
		if o.Density != nil {
			r.note("The density was not used, since measuring needs draws that are good enough for a covariance.")
		}
	} else if err := r.advise(ctx, p, o); err != nil {
		return nil, err
	}
	if moves != nil && r.Outcome != WrongDensity {
		rates, err := r.rates(p)
		if err != nil {
			return nil, err
		}
		r.Rescaling = moves.rescaling(rates)
		if p.isDrifting {
			r.Rescaling.Caveat = "The factor is rough, since a chain that is still climbing accepts about half of any short jumps."
		}
	}
	return r, ctx.Err()
}

// advise finds the best proposal from draws that are good enough to give a covariance.
func (r *Report) advise(ctx context.Context, p *pilot, o Options) (err error) {
	r.EllipseTrace, r.Warnings = p.theorem1.trace(), p.heavyTails()
	if o.Density == nil {
		r.Curve, r.Advice, r.Signs = p.theorem1.points, p.theorem1.advise(p), p.signsOfNoEllipse()
		if len(r.Signs) > 0 {
			r.Warnings = append(r.Warnings, r.Advice.overreach()...)
		}
		return nil
	}
	r.Basis = Measured
	p.measured, err = r.measure(ctx, p, p.theorem1.peak(), o)
	if p.measured == nil {
		return err
	}
	r.Curve, r.Advice, r.MeasuredTrace = p.measured.points, p.measured.advise(p), p.measured.trace()
	r.Warnings = append(r.Warnings, r.Advice.imprecision(r.Evaluations)...)
	return nil
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}
