package experiment

import (
	"cmp"
	"math"

	"github.com/rwmsim/rwmsim/experiment/internal/runner"
	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// The effort that is used where [Options] leaves it out.
const (
	DefaultPrecision = 0.002
	DefaultSteps     = 128
	// DefaultESSPrecision takes the place of DefaultPrecision with [Options.ESS].
	DefaultESSPrecision = 0.01
)

const (
	ownSamplerCap = 1 << 28 // in place of cost.Cap, since a user's sampler is far slower
	workLimit     = 1 << 52 // for a fixed effort: some years of one core
	mostTracked   = 1000    // coordinates that each have an ESS of their own
)

// Options sets the effort, the seed and the means. The zero value is ready to use.
type Options struct {
	// Precision is the relative standard error to reach in every estimate. It is given up at a cap
	// of 2³⁴ on chains × steps × (d + 4), or 2²⁸ with NewChain. A radius-only chain counts as d = 4.
	//
	// With neither Precision nor Chains, [Run] aims at DefaultPrecision, but a cell whose EAR is under
	// 0.01 settles for less, since it would take most of the time.
	Precision float64
	// Chains fixes the effort instead. Steps is the length of each chain, in either case.
	Chains, Steps int
	Seed          uint64
	// ESS asks for effective sample sizes too. They are for runs of Steps, or for the long run if Steps is zero,
	// and a pilot then finds how long the chains must be. It does not go with NewChain.
	ESS bool

	// Workers and Kernel are as for [sampler.NewEngine]. They change no result.
	Workers int
	Kernel  string
	// NewChain replaces the built-in sampler with your own, as for [sampler.NewStepEngine].
	NewChain func(start []float64) sampler.Step
	// Progress is told what fraction of the work is done. Calls do not overlap.
	Progress func(fraction float64)
	// Journal, if set, supplies earlier work and is given new work as it finishes.
	Journal Journal
}

// Validate reports the first option that is out of range, or the first cell that [Run] would refuse.
func (o Options) Validate(cells ...targets.Cell) error {
	_, err := o.engine()
	for i := 0; i < len(cells) && err == nil; i++ {
		err = o.admit(cells[i])
	}
	return err
}

func (o Options) runner() (runner.Runner, error) {
	engine, err := o.engine()
	if o.Journal == nil {
		return runner.Runner{Engine: engine}, err
	}
	return runner.Runner{Engine: engine, Journal: runnerJournal{o.Journal}}, err
}

func (o Options) engine() (*sampler.Engine, error) {
	switch {
	case !(0 <= o.Precision && o.Precision < 1):
		return nil, input.Errorf("precision", "%v is not a relative standard error; give a number between 0 and 1, such as 0.01", o.Precision)
	case o.Precision != 0 && o.Chains != 0:
		return nil, input.Errorf("precision", "a count of chains fixes the effort already; give the precision or the chains")
	case o.Chains < 0 || o.Chains == 1:
		return nil, input.Errorf("chains", "%d cannot give a standard error; give 2 or more, and thousands for a sharp verdict", o.Chains)
	case o.Steps < 0:
		return nil, input.Errorf("steps", "%d is not a length of chain; give 1 or more", o.Steps)
	case o.ESS && o.Steps == 1:
		return nil, input.Errorf("steps", "a run of one step is one exact draw, whose ESS is always 1; give more")
	case o.NewChain != nil && o.ESS:
		return nil, input.Errorf("ess", "it is measured for the built-in sampler only; leave it out, or leave out your own sampler")
	case o.NewChain != nil:
		return sampler.NewStepEngine(o.Workers, o.NewChain)
	}
	return sampler.NewEngine(o.Workers, o.Kernel)
}

// admit reports why a cell cannot be simulated.
func (o Options) admit(cell targets.Cell) error {
	if err := cell.Validate(); err != nil {
		return err
	}
	if target := cell.Walk.Target(); target.Survival(1e150) > 1e-12 || target.CDF(1e-150) > 1e-3 {
		return input.Errorf("target", "%v has mass at radii beyond 1e±150, whose squares float64 cannot hold; "+
			"give a lighter tail or a milder pole", cell.Walk)
	}
	// A user's sampler is judged by its states, and far enough out a jump does not change them.
	if jump := math.Sqrt(stratified.Plan{Cell: cell}.TypicalSquaredJump()); o.NewChain != nil && cell.Walk.Target().Survival(1e11*jump) > 1e-5 {
		return input.Errorf("scale", "%v reaches radii at which float64 rounds a jump away; give a larger scale or a lighter tail", cell)
	}
	if walk := cell.Walk; o.ESS && !walk.Elliptical() && walk.Marginal() == nil && walk.Dim() > mostTracked {
		return input.Errorf("dim", "ESS follows each coordinate of %v, and takes up to %d; give a lower dimension", walk, mostTracked)
	}
	if e := o.effort(cell.Walk, o.defaultPrecision()); cost.Chains(cell.Walk, e.Chains, max(e.Steps, 1)) > workLimit {
		return input.Errorf("steps", "chains × steps × (d + 4) is over the limit of 2^52 for %v; give fewer", cell.Walk)
	}
	return nil
}

func (o Options) defaultPrecision() float64 {
	if o.ESS {
		return DefaultESSPrecision
	}
	return DefaultPrecision
}

// effort fills in the defaults, and turns the cap on work into a count of chains.
func (o Options) effort(walk *targets.Walk, defaultPrecision float64) stratified.Effort {
	e := stratified.Effort{Chains: o.Chains, Steps: o.Steps, Seed: o.Seed, ESS: o.ESS}
	if !o.ESS {
		e.Steps = cmp.Or(o.Steps, DefaultSteps)
	}
	if o.Chains != 0 {
		return e
	}
	limit := float64(cost.Cap)
	if o.NewChain != nil {
		limit = ownSamplerCap
	}
	e.MaySettle = o.Precision == 0
	e.Precision, e.Chains = cmp.Or(o.Precision, defaultPrecision), max(int(limit/cost.Chains(walk, 1, max(e.Steps, 1))), stratified.LeastCap)
	return e
}
