// Package audit tests whether chains written by any program are a random walk Metropolis on a given
// target at a given scale.
//
// It asks two questions. Is each step what a correct sampler would have made from that state? That
// has an honest answer however badly the chains mix, and only a no to it is a failure. And do the
// chains as a whole match Theorem 1 and the target? A pass needs a yes to that too.
package audit

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// Options are an audit's settings.
type Options struct {
	Alpha   float64 // the chance of failing a correct sampler
	Seed    uint64  // for the twin steps
	Workers int     // zero for all allowed cores
}

// A Report is the outcome of an audit. A figure that does not exist is NaN.
type Report struct {
	Cell    targets.Cell
	Sources []Source
	Chains  int
	// Steps counts the transitions in all the chains, and Moves those that were not rejections.
	Steps, Moves int
	Uneven       bool // the chains differ in length, so Mixing saw only as much of each as of the shortest

	EAR, ESJD  Average
	Mixing     []diagnose.Mixing // by coordinate
	RadiusESS  float64
	RadialLawP float64 // the p-value of that group of tests
	Tests      []Test

	Verdict compare.Verdict
	// Doubts say why the chains cannot be judged. A failure may have some too.
	Doubts []string
	// On a failure, ImpliedScale is the scale whose exact EAR is the chains'.
	ImpliedScale float64
	Cause        Cause
}

// An Average is a mean along the chains, beside its value at stationarity.
type Average struct{ Estimate, SE, Exact float64 }

// Z returns the error in standard errors.
func (a Average) Z() float64 {
	if math.IsInf(a.SE, 1) {
		return math.NaN()
	}
	return (a.Estimate - a.Exact) / a.SE
}

// P returns the two-sided p-value.
func (a Average) P() float64 { return pValue(a.Z()) }

func average(m *diagnose.Mean, exact float64) Average {
	estimate, se := m.Estimate()
	return Average{estimate, se, exact}
}

// Run audits chains that have the cell's dimension. curve is that of the cell's walk.
func Run(ctx context.Context, cs *Chains, cell targets.Cell, curve *theory.Curve, o Options) (*Report, error) {
	exact, err := curve.At(cell.Scale)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Cell: cell, Sources: cs.sources, Chains: len(cs.all),
		Mixing: make([]diagnose.Mixing, cs.dim), ImpliedScale: math.NaN(),
	}
	for _, c := range cs.all {
		r.Steps, r.Moves, r.Uneven = r.Steps+c.len-1, r.Moves+c.moves(), r.Uneven || c.len != cs.all[0].len
	}
	steps := newReplay(cs, cell, random.New(o.Seed, "audit "+cell.Walk.ID(), 0))
	// The replay is the longest job, so it starts first.
	err = parallel.For(ctx, min(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), maxWorkers), 1+cs.dim, func(ctx context.Context, job int) error {
		if job == 0 {
			return steps.run(ctx, cs)
		}
		r.Mixing[job-1] = diagnose.Mix(cs.traces(job - 1))
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.EAR, r.ESJD = average(steps.ear, exact.EAR), average(steps.esjd, exact.ESJD)
	if infer.VarianceIsInfinite(cell.Walk) {
		r.ESJD.SE = math.Inf(1)
	}
	r.runTests(steps, o.Alpha)
	r.judge(cs, steps, curve)
	r.doubtLayout()
	return r, nil
}

// maxWorkers bounds memory, as each worker sorts a coordinate of its own.
const maxWorkers = 4

// Worst returns the coordinates with the highest R-hat and the lowest ESS. One that lacks the
// figure is worst of all.
func (r *Report) Worst() (rHat, ess int) {
	for i, m := range r.Mixing {
		if worst := r.Mixing[rHat].RHat; !math.IsNaN(worst) && !(m.RHat <= worst) {
			rHat = i
		}
		if worst := r.Mixing[ess].ESS; !math.IsNaN(worst) && !(m.ESS >= worst) {
			ess = i
		}
	}
	return rHat, ess
}
