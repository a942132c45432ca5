// Package measure lists what is measured of a cell, so that tallies, verdicts and tables can treat all alike.
package measure

import (
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// Of returns the measures of a cell, in the order in which they are shown.
func Of(withESS bool) []targets.Measure {
	if withESS {
		return append(OfSteps(), OfRuns()...)
	}
	return OfSteps()
}

// OfSteps returns the measures that are means over single steps. Every cell has them.
func OfSteps() []targets.Measure { return []targets.Measure{targets.EAR, targets.ESJD} }

// OfRuns returns the effective sample sizes, which take whole runs to see.
func OfRuns() []targets.Measure { return []targets.Measure{targets.ESS, targets.DensityESS} }

var names = map[targets.Measure]string{
	targets.EAR:        "EAR",
	targets.ESJD:       "ESJD",
	targets.ESS:        "a coordinate's ESS",
	targets.DensityESS: "the log density's ESS",
}

// Name is what a sentence calls a measure.
func Name(m targets.Measure) string { return names[m] }

// Run says which runs an ESS is for, where zero steps is the long run.
func Run(steps int) string {
	if steps == 0 {
		return "in the long run"
	}
	return "in runs of " + show.Plural(steps, "step")
}

// Select returns the one of four values that belongs to a measure, or the zero value for no measure. The
// released types have a named field for each, and reach them through this.
func Select[T any](m targets.Measure, ear, esjd, ess, densityESS T) (value T) {
	switch m {
	case targets.EAR:
		return ear
	case targets.ESJD:
		return esjd
	case targets.ESS:
		return ess
	case targets.DensityESS:
		return densityESS
	}
	return value
}
