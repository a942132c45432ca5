package datafile

// A meaning is what a column is taken for.
type meaning struct {
	role   Role
	reason string // the rest of a sentence that begins with the column's name
	// densitySign is 1 for the whole log density, −1 for minus it, and 0 for any other column.
	densitySign float64
	mustRise    bool // step numbers that are out of order are an error
}

var (
	coordinate      = meaning{role: Coordinate}
	chainLabel      = meaning{role: ChainLabel, reason: "tells the chains apart"}
	stepNumber      = meaning{role: StepNumber, reason: "numbers the steps", mustRise: true}
	rowCounter      = meaning{role: StepNumber, reason: "counts the rows"}
	weight          = meaning{role: Weight, reason: "holds weights"}
	logDensity      = meaning{role: Density, reason: "is the log density", densitySign: 1}
	minusLogDensity = meaning{role: Density, reason: "is minus the log density", densitySign: -1}
	partOfDensity   = meaning{role: Density, reason: "is a part or a function of the density"}
	diagnostic      = meaning{role: Diagnostic, reason: "describes the sampler, and not the state"}
)

func because(role Role, reason string) meaning { return meaning{role: role, reason: reason} }

// certainty says what the resolver may do on a rule's word.
type certainty int

const (
	// certain: the file states it, or the name and the values agree. It is acted on.
	certain certainty = iota
	// likely: it is acted on with a note. If the column could be a coordinate too, no sampler is failed on this reading.
	likely
	// doubtful: the user is asked, unless a flag has the answer.
	doubtful
)

// A rule proposes a meaning for each column whose facts it holds for.
type rule struct {
	certainty certainty
	meaning   meaning
	holds     func(c *facts) bool
}

// rules are tried in order on each column that no flag and no writer speaks for, and the first that holds is taken.
// A column that none holds for is a coordinate. The facts are in profile.go, and the names in names.go.
var rules = []rule{
	// Weights of any name. These come first since a step number can be one.
	{doubtful, because(Weight, "skips steps and no row repeats"), func(c *facts) bool {
		return c.expectsMetropolis && c.skipsSteps && c.rowsNeverRepeat
	}},

	// Steps. If several columns qualify, the one with the earliest rule is used.
	{certain, stepNumber, func(c *facts) bool { return c.kind == numbers && c.is(stepName) && !c.isFractional }},
	{certain, rowCounter, func(c *facts) bool { return c.kind == numbers && c.countsRows }},
	{certain, rowCounter, func(c *facts) bool { return c.kind == labels && c.countsRows }}, // row names
	{certain, rowCounter, func(c *facts) bool { return c.kind == numbers && c.alwaysRises && !c.isFractional }},

	// Diagnostics, and text.
	{certain, diagnostic, func(c *facts) bool { return c.is(diagnosticName) && !c.movesWithState() }},
	{certain, because(Text, "holds text"), func(c *facts) bool { return c.kind == labels }},
	{likely, diagnostic, func(c *facts) bool { return c.is(acceptanceName) && c.isProbability && !c.rowsRepeat }},
	{doubtful, because(Diagnostic, "has a diagnostic's name but moves as the coordinates do"), func(c *facts) bool {
		return c.is(diagnosticName)
	}},

	// Weights.
	{certain, weight, func(c *facts) bool { return c.is(weightName) && (c.couldBeCounts || c.countUnit > 0) }},
	{certain, weight, func(c *facts) bool { return c.is(countName) && c.isSpreadLikeStays }},
	{certain, weight, func(c *facts) bool { return c.standsFirst && c.couldBeStays }},
	{doubtful, because(Weight, "may hold importance weights or be a parameter"), func(c *facts) bool {
		return c.is(weightName) && c.isFractional && !c.hasNegative
	}},
	{doubtful, because(Weight, "may hold the logs of importance weights or be a parameter"), func(c *facts) bool {
		return c.is(logWeightName) && c.isFractional && c.takesImportance
	}},
	{doubtful, because(Weight, "looks like counts of steps, and no row repeats"), func(c *facts) bool {
		return c.isSpreadLikeStays && c.rowsNeverRepeat && !c.isElement()
	}},

	// Densities.
	{certain, logDensity, func(c *facts) bool { return c.is(logDensityName) && c.asDensity == shown }},
	{certain, minusLogDensity, func(c *facts) bool { return c.is(minusLogDensityName) && c.asDensity == shown }},
	{certain, partOfDensity, func(c *facts) bool { return c.mayBeDensity() && c.asDensity == shown }},
	{likely, logDensity, func(c *facts) bool { return c.is(logDensityName) && c.asDensity != noEvidence }},
	{likely, minusLogDensity, func(c *facts) bool { return c.is(minusLogDensityName) && c.asDensity != noEvidence }},
	{likely, partOfDensity, func(c *facts) bool { return c.hasDensityName() && c.asDensity != noEvidence }},
	{likely, partOfDensity, func(c *facts) bool { return c.mayBeDensity() && c.asDensity == suggested }},
	{doubtful, because(Density, "has a density's name but varies freely of the other columns"), (*facts).hasDensityName},
	{likely, because(Density, "follows the target's density"), func(c *facts) bool { return c.asDensity == shown }},

	// What no sampler writes as a coordinate.
	{doubtful, because(Missing, "holds only missing values or infinities"), func(c *facts) bool { return c.isMissing }},
	{doubtful, because(Diagnostic, "rises in every row, as a clock does"), func(c *facts) bool { return c.alwaysRises }},

	// The rest are for audit alone: what no random walk Metropolis writes as a coordinate. A faulty one might, and to drop
	// the column would hide the fault, so the user is asked. In tune these columns are read, and then degenerate.go leaves
	// out those that are constant, discrete or derived in all the rows.
	{likely, because(Diagnostic, "marks the steps that moved"), func(c *facts) bool { return c.expectsMetropolis && c.marksMoves }},
	{doubtful, because(Discrete, wholeReason), func(c *facts) bool {
		return c.expectsMetropolis && c.variety == whole && c.pace != unknownPace
	}},
	{doubtful, because(Constant, "hardly changes when the others move"), func(c *facts) bool {
		// A stuck coordinate is a common fault, so it is read as one unless it looks like a setting.
		return c.expectsMetropolis && c.pace == seldom && (c.is(wordName) || !c.rowsRepeat)
	}},
	{doubtful, because(Constant, "never changes"), func(c *facts) bool { return c.expectsMetropolis && c.isSetting }},
	{doubtful, because(Diagnostic, "changes even when the others repeat"), func(c *facts) bool {
		return c.expectsMetropolis && (c.pace == restless || c.pace == lagging)
	}},
	{doubtful, because(Derived, "is a function of the columns before it"), func(c *facts) bool {
		return c.expectsMetropolis && c.isDerived
	}},
}

// chainRules find the column that tells chains apart. They come before all others, since the facts are measured along the
// chains. The first that holds for any column is taken.
var chainRules = []func(h *head, col int) bool{
	func(h *head, col int) bool { return h.cols[col].stated.role == ChainLabel },
	func(h *head, col int) bool { return h.cols[col].is(chainName) && !h.isFractional(col) },
	// Without a header, the chain's number is known by standing before the step's.
	func(h *head, col int) bool {
		return col == 0 && len(h.cols) > 2 && h.cols[0].name == "" && h.labelsCounter(0, 1)
	},
	// A parameter may have one of these names, so its values must come in blocks or in turn.
	func(h *head, col int) bool {
		return h.cols[col].is(runName) && !h.isFractional(col) && !h.isCounter(col) && h.isSteadyKey(col)
	},
}
