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
	LogDensity func(x []float64) float64
	// Evaluations is the most calls to LogDensity: from 1,000 to 10 million, and 200,000 by default.
	Evaluations int
	Seed        uint64
}

// An Estimate has a standard error, which allows for the draws' autocorrelation.
type Estimate struct{ Value, SE float64 }

// Advice is the proposal with the highest expected squared jump distance (ESJD), among those whose
// covariance is a multiple of the draws'.
type Advice struct {
	// JumpCov is the covariance of the jump: Scale² times that of the draws.
	JumpCov [][]float64
	Scale   float64
	// Columns lists the coordinates that JumpCov covers, from 0. Any that is constant, discrete, or a
	// function of earlier ones, is left out.
	Columns []int

	// EAR is the acceptance rate to expect. Any rate in EARRange keeps 95% of the best ESJD.
	EAR, ESJD Estimate
	EARRange  [2]float64
	// KeptAt238 and KeptAt234 are the fractions of the best ESJD that the rules of thumb keep: a scale
	// of 2.38/√d, and a rate of 0.234.
	KeptAt238, KeptAt234 Estimate

	// Rescaling is nil unless the draws are every step of a Metropolis chain.
	Rescaling *Rescaling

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

// Proposal gives advice from draws, which are indexed by chain, step and coordinate. They may come from
// any sampler. With an error that wraps [ErrPoorDraws], the advice still has its Rescaling.
func Proposal(ctx context.Context, draws [][][]float64, options Options) (Advice, error) {
	chains, err := chainsOf(draws)
	if err != nil {
		return Advice{}, err
	}
	settings := method.Options{Evaluations: options.Evaluations, Seed: options.Seed}
	if options.LogDensity != nil {
		settings.Density = method.Pointwise(options.LogDensity)
	}
	report, err := method.Run(ctx, chains, settings)
	if err != nil {
		return Advice{}, err
	}

	advice := Advice{Warnings: slices.Concat(report.Signs, report.Warnings), Notes: report.Notes}
	for _, coordinate := range report.Coordinates {
		advice.Columns = append(advice.Columns, coordinate.Column)
	}
	if r := report.Rescaling; r != nil {
		advice.Rescaling = &Rescaling{r.ObservedEAR.Value, r.Factor, r.Interval, r.Bound != ""}
	}
	switch report.Outcome {
	case method.PoorDraws:
		return advice, fmt.Errorf("%w. %s", ErrPoorDraws, report.Reason)
	case method.WrongDensity:
		return Advice{}, fmt.Errorf("%w. %s", ErrWrongDensity, report.Reason)
	}
	best := report.Advice
	advice.Scale, advice.EAR, advice.ESJD, advice.EARRange = best.Scale, Estimate(best.EAR), Estimate(best.ESJD), best.EARRange
	advice.KeptAt238, advice.KeptAt234 = Estimate(best.UsualScale.Kept), Estimate(best.UsualRate.Kept)
	cov := best.JumpCov()
	for i := range advice.Columns {
		advice.JumpCov = append(advice.JumpCov, mat.Row(nil, i, cov))
	}
	return advice, nil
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
