package paper

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
)

// A measurement is one number from the evidence: exact, and simulated where chains can show it.
type measurement struct {
	compare.Quantity
	dim      int      // where chains in this dimension stand in for a limit
	commands []string // that repeat it
}

func read(q compare.Quantity, commands ...string) measurement {
	return measurement{Quantity: q, commands: commands}
}

func exactly(exact float64, commands ...string) measurement {
	return read(compare.Quantity{Estimate: experiment.Estimate{Value: math.NaN(), SE: math.NaN()}, Exact: exact}, commands...)
}

// over divides by another measurement, as if they were independent. Two scales of one sweep share their
// draws, so the error of their ratio is overstated.
func (r measurement) over(other measurement) measurement {
	ratio := exactly(r.Exact/other.Exact, slices.Compact(slices.Concat(r.commands, other.commands))...)
	ratio.Value = r.Value / other.Value
	ratio.SE = ratio.Value * math.Hypot(r.SE/r.Value, other.SE/other.Value)
	return ratio
}

func (r measurement) times(factor float64) measurement {
	r.Exact, r.Value, r.SE = r.Exact*factor, r.Value*factor, r.SE*factor
	return r
}

// A point holds the measurements at one scale.
type point struct{ scale, ear, esjd measurement }

// command gives the chains' own settings, so it prints the very numbers of the report.
func (e *evidence) command(verb string, m setup, precision float64, steps int) string {
	command := fmt.Sprintf("simulate %s %s --dim %d --precision %g --steps %d", verb, m.flags(), m.dim, precision, steps)
	if m.dim > maxFullDim {
		command += " --state radius"
	}
	if e.seed != 0 {
		command += fmt.Sprint(" --seed ", e.seed)
	}
	return command
}

// peak reads one of a setup's exact maxima, with the simulated peak that was paired with it.
func (e *evidence) peak(m setup, exact theory.Optimum) point {
	command := e.command("optimum --simulate", m, e.precision, searchSteps)
	for _, p := range e.optima[m].Peaks {
		if p.Scale.Exact == exact.Scale {
			return point{read(p.Scale, command), read(p.EAR, command), read(p.ESJD, command)}
		}
	}
	return point{exactly(exact.Scale, command), exactly(exact.EAR, command), exactly(exact.ESJD, command)}
}

// best reads a setup's optimum. Its simulated values are those of the peak that the chains put highest.
func (e *evidence) best(m setup) point {
	o := e.optima[m]
	p := e.peak(m, o.Exact[slices.IndexFunc(o.Exact, func(x theory.Optimum) bool { return x.Global })])
	if len(o.Peaks) > 0 {
		top := o.Peaks[0]
		p.scale.Estimate, p.ear.Estimate, p.esjd.Estimate = top.Scale.Estimate, top.EAR.Estimate, top.ESJD.Estimate
	}
	return p
}

// peaks counts a setup's maxima. A search reports only the high ones, so no count is simulated.
func (e *evidence) peaks(m setup) measurement {
	return exactly(float64(len(e.optima[m].Exact)), fmt.Sprintf("simulate optimum %s --dim %d", m.flags(), m.dim))
}

// at reads a sweep at one of its scales.
func (e *evidence) at(s sweep, scale float64) point {
	cell := e.cells[s][slices.Index(s.scales(), scale)]
	command := fmt.Sprintf("%s --scale %g", e.command("run", s.setup, e.sweepPrecision, sweepSteps), scale)
	return point{exactly(scale), read(cell.EAR, command), read(cell.ESJD, command)}
}

// top reads the optimum in the highest dimension.
func (e *evidence) top(f family) point { return e.best(e.highest(f)) }

func limitCommand(f family) string { return "simulate limit " + f.flags() }

// inTheLimit sets a measurement in the highest dimension beside its limit.
func (e *evidence) inTheLimit(f family, r measurement, limit float64) measurement {
	r.Exact, r.dim, r.commands = limit, e.highest(f).dim, slices.Concat([]string{limitCommand(f)}, r.commands)
	return r
}

func (e *evidence) limitEAR(f family) measurement {
	return e.inTheLimit(f, e.top(f).ear, e.limits[f].EAR)
}

func (e *evidence) limitMu(f family) measurement {
	l := e.limits[f]
	perScale := l.Mu / l.scales[e.highest(f).dim] // equation (12), from which μ̂ cancels
	mu := e.inTheLimit(f, e.top(f).scale.times(perScale), l.Mu)
	mu.commands[0] += " --format json" // the table does not name μ
	return mu
}

// overCorollary4 divides a setup's optimal scale by the asymptotic one.
func (e *evidence) overCorollary4(m setup) measurement {
	r := e.best(m).scale.times(1 / e.limits[m.family].scales[m.dim])
	r.commands = append(r.commands, fmt.Sprint(limitCommand(m.family), " --dim ", m.dim))
	return r
}
