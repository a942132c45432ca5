package render

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/tune"
)

// writeAdvice says what to do, and then how far to trust it.
func (t Tuning) writeAdvice(p tunePage) {
	switch t.Outcome {
	case tune.WrongDensity:
		p.paragraph("", "No advice: the density does not belong to these draws.")
		p.paragraph("", "%s", t.Reason)
	case tune.PoorDraws:
		t.writeNextPilot(p)
		t.writeNoise(p)
		p.paragraph("No covariance yet: ", "%s", t.Reason)
	case tune.Advised:
		t.writeProposal(p)
		t.writeNoise(p)
		t.writeBasis(p)
	}
	for _, warning := range t.Warnings {
		p.paragraph("Warning: ", "%s", warning)
	}
}

func (t Tuning) writeProposal(p tunePage) {
	a := t.report.Advice
	p.paragraph("", "Use Gaussian jumps with %s times the covariance of the draws. %s", show.Digits(a.Scale*a.Scale, 3), t.whereToFindIt())
	switch {
	case !t.sampler.hasGaussianJumps():
		p.paragraph("", "This sampler's jumps are not quite Gaussian, so no acceptance rate is promised for it.")
	case a.IsCautious:
		p.paragraph("", "Expect an acceptance rate of roughly %s, but do not rescale to reach it.", show.Digits(a.EAR.Value, 2))
	default:
		p.paragraph("", "Expect an acceptance rate of %s. Any from %s to %s keeps 95%% of the best efficiency.",
			show.Digits(a.EAR.Value, 2), show.Digits(a.EARRange[0], 2), show.Digits(a.EARRange[1], 2))
	}
	switch {
	case t.report.Rescaling != nil:
		t.writeFactor(p, "Or, if a random walk made the draws, multiply its")
		t.writeDoubtsOfFactor(p)
	case t.report.HasFactorsByCoordinate():
		p.paragraph("", "Or, to go on moving the coordinates in turn, multiply each one's standard deviation by its factor below.")
	}
}

func (t Tuning) writeBasis(p tunePage) {
	a := t.report.Advice
	switch {
	case t.Basis == tune.Measured:
		p.paragraph("", "This was measured on your density, at %s. The slowest coordinate is %s.",
			show.Plural(t.Evaluations, "point"), shownName(t.Slowest))
	case t.report.Noise != nil: // it was too noisy, as a warning says
	case a.IsCautious:
		p.paragraph("", "This is a safe choice, since the theory for an ellipse may mislead here. To measure the best, give --logpdf.")
	default:
		p.paragraph("", "This assumes that the posterior is an ellipse. To measure on the real one, give --logpdf.")
	}
}

func (t Tuning) writeNoise(p tunePage) {
	n := t.report.Noise
	if n == nil {
		return
	}
	rate := ""
	if !math.IsNaN(n.BestEAR) {
		rate = " The same jumps will then be accepted at about " + show.Digits(n.BestEAR, 2) + "."
	}
	p.paragraph("", "Multiply the number of particles by %s. That takes the noise in the log density from %s to %s, "+
		"which gives the most for the work.%s After a large change, tune again.",
		show.Digits(n.ParticlesFactor(), 2), show.Digits(n.SD.Value, 3), show.Digits(n.BestSD, 3), rate)
}

func (t Tuning) writeNextPilot(p tunePage) {
	next, s := t.report.NextPilot, t.report.Rescaling
	switch {
	case t.report.HasFactorsByCoordinate():
		p.paragraph("", "Multiply the standard deviation (not variance) of each coordinate's jumps by its factor below.")
	case next == nil:
	case next.Cov != nil:
		p.paragraph("", "Run another pilot, with a new covariance for its jumps, and tune again. %s", t.whereToFindIt())
	case next.Factor != s.Factor:
		p.paragraph("", "Multiply your random walk's standard deviations (not variances) by %s.", show.Digits(next.Factor, 2))
		p.paragraph("", "The chain made %s, which shows only that the factor is %s or less. Jumps that are too short will show more.",
			show.Plural(s.Moves, "move"), show.Digits(s.Factor, 2))
	default:
		t.writeFactor(p, "Multiply your random walk's")
		p.paragraph("", "That takes the acceptance rate from %s towards %s.", show.Digits(s.ObservedEAR.Value, 2), show.Digits(s.TargetEAR, 2))
		t.writeDoubtsOfFactor(p)
	}
}

func (t Tuning) whereToFindIt() string {
	if t.sampler != "" {
		return "The setting is below."
	}
	return "--for or --save-cov writes it."
}

func (t Tuning) writeFactor(p tunePage, opening string) {
	s := t.report.Rescaling
	factor := show.Digits(s.Factor, 2)
	switch s.Bound {
	case tune.Upper:
		factor += " or less"
	case tune.Lower:
		factor += " or more"
	}
	p.paragraph("", "%s standard deviations (not variances) by %s.", opening, factor)
}

func (t Tuning) writeDoubtsOfFactor(p tunePage) {
	s := t.report.Rescaling
	switch {
	case s.Bound != "":
		p.paragraph("", "The factor is only a bound, since the chain made %s and an estimate needs %d.", show.Plural(s.Moves, "move"), tune.FewMoves)
	case s.Caveat != "":
		p.paragraph("", "%s", s.Caveat)
	case s.IsRough():
		p.paragraph("", "The chain is short, so the right factor may be anywhere from %s to %s.",
			show.Digits(s.Interval[0], 2), show.Digits(s.Interval[1], 2))
	}
}
