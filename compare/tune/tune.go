// Package tune finds the best Gaussian random walk proposal for a posterior, from draws of it. It is
// the command "simulate tune" as a function.
package tune

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/datafile"
	method "github.com/rwmsim/rwmsim/internal/tune"
)

// The reasons for which [Proposal] gives no covariance. The errors that wrap them say what to do next.
var (
	ErrPoorDraws    = errors.New("the draws are too poor to give a covariance")
	ErrWrongDensity = errors.New("the density does not belong to the draws")
)

// Options are all optional.
type Options struct {
	// LogDensity is the posterior's log density, up to a constant and −Inf outside the support. With it,
	// the advice is measured. Without it, the posterior is assumed to be an ellipse. It is not called concurrently.
	// It may be the log of an unbiased estimate, as from a particle filter, whose error is fresh at each call.
	LogDensity func(x []float64) float64
	// Evaluations is the most calls to LogDensity: from 1,000 to 10 million, and 200,000 by default.
	Evaluations int
	Seed        uint64
	// By is what the scale maximises. ByESS needs a density and 10,000 evaluations, and is then the default.
	By Criterion
}

// A Criterion is a measure of efficiency.
type Criterion string

// The criteria.
const (
	ByESS  Criterion = "ess"  // the effective sample size of the slowest coordinate
	ByESJD Criterion = "esjd" // the expected squared jump distance
)

// An Estimate has a standard error, which allows for the draws' autocorrelation.
type Estimate struct{ Value, SE float64 }

// Advice is the most efficient proposal, among those whose covariance is a multiple of the draws'.
type Advice struct {
	// JumpCov is the covariance of the jump: Scale² times that of the draws.
	JumpCov [][]float64
	Scale   float64
	// Columns lists the coordinates that JumpCov covers, from 0. Any that is constant, discrete, or a
	// function of earlier ones, is left out.
	Columns []int

	// By is the measure of efficiency.
	By Criterion
	// IsCautious says that Scale is a safe choice and not the best, since there is no density to measure on and the
	// theory for an ellipse may mislead. The figures below are then rough.
	IsCautious bool
	// ESS is the effective sample size a step of the coordinate Slowest, in a run of 10,000 steps, or 500 for each
	// coordinate if that is more. It errs high. Unless it was measured on a density, it is NaN and Slowest is −1.
	ESS     Estimate
	Slowest int

	// EAR is the acceptance rate to expect. Any rate in EARRange keeps 95% of the best efficiency.
	EAR, ESJD Estimate
	EARRange  [2]float64
	// KeptAt238 and KeptAt234 are the fractions of the best efficiency that the rules of thumb keep: a scale
	// of 2.38/√d, and a rate of 0.234.
	KeptAt238, KeptAt234 Estimate

	// Rescaling is nil unless the draws are every step of a Metropolis chain.
	Rescaling *Rescaling
	// Updates is nil unless the sampler moves its coordinates in turn. It then has an entry for each of Columns.
	Updates []Update
	// NextPilot is nil unless the draws are a Metropolis chain that is too poor to give a covariance.
	NextPilot *NextPilot
	// Noise is nil unless the density is noisy.
	Noise *Noise

	Warnings []string // reasons to doubt the advice
	Notes    []string // what was left out of the draws
}

// A Rescaling says how to change the proposal that made a chain, keeping its shape.
type Rescaling struct {
	ObservedEAR float64
	// Factor multiplies the proposal's standard deviations. The right one lies in Interval about 95% of
	// the time. If the chain made under 200 moves, Factor is only a bound: one end of a wider interval.
	Factor   float64
	Interval [2]float64
	IsBound  bool
}

// An Update says how to change the random walk of one coordinate.
type Update struct {
	ObservedEAR float64
	// Factor multiplies its standard deviation. It is NaN where the rate says nothing of that, as for a Gibbs step.
	Factor float64
}

// A NextPilot is the proposal to run next, on the way to draws that give a covariance. One of its fields is set.
type NextPilot struct {
	Factor  float64     // for the standard deviations of the last proposal
	JumpCov [][]float64 // where that had the wrong shape
}

// Noise is advice on a density that is only estimated.
type Noise struct {
	SD Estimate // of the error in the log density
	// ParticlesFactor multiplies the number of particles, to give the most ESS for the work. EAR is roughly the
	// acceptance rate to expect after that, or NaN if there is no JumpCov.
	ParticlesFactor, EAR float64
}

// Proposal gives advice from draws, which are indexed by chain, step and coordinate. They may come from
// any sampler. With an error that wraps [ErrPoorDraws], the advice still has its Rescaling, Updates,
// NextPilot and Noise.
func Proposal(ctx context.Context, draws [][][]float64, options Options) (Advice, error) {
	chains, err := chainsOf(draws)
	if err != nil {
		return Advice{}, err
	}
	settings := method.Options{Evaluations: options.Evaluations, Seed: options.Seed, By: method.Criterion(options.By)}
	if options.LogDensity != nil {
		settings.Density = method.Pointwise(options.LogDensity)
	}
	report, err := method.Run(ctx, chains, settings)
	if err != nil {
		return Advice{}, err
	}

	switch report.Outcome {
	case method.PoorDraws:
		return adviceOn(report), fmt.Errorf("%w. %s", ErrPoorDraws, report.Reason)
	case method.WrongDensity:
		return Advice{}, fmt.Errorf("%w. %s", ErrWrongDensity, report.Reason)
	}
	return adviceOn(report), nil
}

func adviceOn(report *method.Report) Advice {
	advice := Advice{
		ESS: Estimate{math.NaN(), math.NaN()}, Slowest: -1,
		Warnings: slices.Concat(report.Signs, report.Warnings), Notes: report.Notes,
	}
	for _, coordinate := range report.Coordinates {
		advice.Columns = append(advice.Columns, coordinate.Column)
		if u := coordinate.Update; u != nil {
			advice.Updates = append(advice.Updates, Update{u.ObservedEAR, u.Factor})
		}
	}
	if r := report.Rescaling; r != nil {
		advice.Rescaling = &Rescaling{r.ObservedEAR.Value, r.Factor, r.Interval, r.Bound != ""}
	}
	if n := report.Noise; n != nil {
		advice.Noise = &Noise{Estimate(n.SD), n.ParticlesFactor(), n.BestEAR}
	}
	if next := report.NextPilot; next != nil {
		advice.NextPilot = &NextPilot{next.Factor, jumpCov(report.Proposal())}
	}
	best := report.Advice
	if best == nil {
		return advice
	}
	advice.JumpCov, advice.Scale = jumpCov(report.Proposal()), best.Scale
	advice.By, advice.IsCautious = Criterion(best.By), best.IsCautious
	advice.EAR, advice.ESJD, advice.EARRange = Estimate(best.EAR), Estimate(best.ESJD), best.EARRange
	advice.KeptAt238, advice.KeptAt234 = Estimate(best.UsualScale.Kept), Estimate(best.UsualRate.Kept)
	if report.Basis == method.Measured {
		advice.ESS, advice.Slowest = Estimate(best.ESS), advice.Columns[best.Slowest]
	}
	return advice
}

// jumpCov is nil for no proposal.
func jumpCov(p *method.Proposal) (rows [][]float64) {
	if p == nil {
		return nil
	}
	cov := p.JumpCov()
	for i := range cov.SymmetricDim() {
		rows = append(rows, mat.Row(nil, i, cov))
	}
	return rows
}

func chainsOf(draws [][][]float64) (*datafile.Draws, error) {
	if len(draws) == 0 || len(draws[0]) == 0 || len(draws[0][0]) == 0 {
		return nil, errors.New("there are no draws")
	}
	dim := len(draws[0][0])
	if err := method.CheckDim(dim); err != nil {
		return nil, err
	}
	var names []string
	var chains []*datafile.Chain
	for j := range dim {
		names = append(names, fmt.Sprintf("x[%d]", j))
	}
	for i, steps := range draws {
		if len(steps) == 0 {
			return nil, fmt.Errorf("draws[%d] is empty", i)
		}
		chain := datafile.NewChain(dim)
		for step, x := range steps {
			if len(x) != dim {
				return nil, fmt.Errorf("draws[%d][%d] has %d coordinates, and the first draw has %d", i, step, len(x), dim)
			} else if slices.ContainsFunc(x, func(value float64) bool { return math.IsNaN(value) || math.IsInf(value, 0) }) {
				return nil, fmt.Errorf("draws[%d][%d] is not finite", i, step)
			}
			chain.Add(x, 1)
		}
		chains = append(chains, chain)
	}
	return datafile.FromChains(names, chains, datafile.Options{AnyDraws: true}), nil
}
