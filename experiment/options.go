package experiment

import (
	"cmp"
	"math"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// The effort that is used where [Options] leaves it out.
const (
	DefaultPrecision = 0.002
	DefaultSteps     = 128
)

const (
	// A cell's work is chains × steps × (d + stepOverhead), which is about proportional to its time.
	stepOverhead = 4
	// workCap is the most that a requested precision spends on a cell. A user's sampler is far slower.
	workCap, ownSamplerWorkCap = 1 << 34, 1 << 28
	workLimit                  = 1 << 52 // for a fixed effort: some years of one core
)

// Options sets the effort, the seed and the means. The zero value is ready to use.
type Options struct {
	// Precision is the relative standard error to reach in both EAR and ESJD. It is given up at a cap
	// of 2³⁴ on chains × steps × (d + 4), or 2²⁸ with NewChain.
	Precision float64
	// Chains fixes the effort instead. Steps is the length of each chain, in either case.
	Chains, Steps int
	Seed          uint64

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
	p := plan{cell: cell, steps: cmp.Or(o.Steps, DefaultSteps)}
	// A user's sampler is judged by its states, and far enough out a jump does not change them.
	if o.NewChain != nil && cell.Walk.Target().Survival(1e11*math.Sqrt(p.typicalJump())) > 1e-5 {
		return input.Errorf("scale", "%v reaches radii at which float64 rounds a jump away; give a larger scale or a lighter tail", cell)
	}
	if p.work(o.mostChains(p)) > workLimit {
		return input.Errorf("steps", "chains × steps × (d + 4) is over the limit of 2^52 for %v; give fewer", cell.Walk)
	}
	return nil
}

// mostChains is the fixed effort, or the cap.
func (o Options) mostChains(p plan) int {
	limit := float64(workCap)
	if o.NewChain != nil {
		limit = ownSamplerWorkCap
	}
	return cmp.Or(o.Chains, max(int(limit/p.work(1)), 64))
}
