package datafile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A writer is a program whose files say what their columns are. What it states beats every rule, so its signature must be
// one that no user's own parameters would have.
type writer struct {
	name      string
	signature func(h *head) bool
	states    []statement // the first that holds for a column is taken; the other columns are left to the rules

	warmup      func(h *head) int // if set, how many rows at the top are warm-up
	isUnordered bool              // the order of its rows means nothing
}

// A statement gives a meaning to the columns that it holds for.
type statement struct {
	certainty certainty
	meaning   meaning
	holds     func(h *head, col int) bool
}

// writers are all tried on each table. If two speak of one column, the first is believed. To add one, add an entry here,
// and a file to writers_test.go. A writer whose rows are not draws needs an entry in shapes instead.
var writers = []writer{
	{name: "Stan", signature: has(`(lp|accept_stat|stepsize|energy|chain)__`), warmup: stanWarmup, states: []statement{
		{certain, chainLabel, named(`chain__`)},
		{certain, stepNumber, named(`iter__|draw__`)},
		{certain, logDensity, named(`lp__`)},
		{certain, partOfDensity, named(`lprior|log_lik([.\[].*)?`)}, // as brms and loo name them
		{certain, diagnostic, named(`.*__`)},
	}},
	{name: "ArviZ", signature: has(arvizStatistic), states: []statement{
		{certain, logDensity, named(`\(sample_stats\) lp`)},
		{certain, because(Diagnostic, "is not in the group posterior"), named(arvizStatistic)},
	}},
	{name: "posterior", signature: has(`\.log_weight`), states: []statement{
		{certain, weight, func(h *head, col int) bool { return h.cols[col].name == ".log_weight" && h.flags.AnyDraws }},
		{certain, diagnostic, named(`\.log_weight`)},
	}},
	{name: "Turing", signature: has(`hamiltonian_energy`, `is_accept|numerical_error`), states: []statement{
		{certain, logDensity, named(`lp|logjoint`)},
		{certain, partOfDensity, named(`log_density|logprior|loglikelihood`)},
		{certain, diagnostic, named(turingStatistics, acceptance)},
	}},
	{name: "PyMC or NumPyro", signature: has(`diverging|divergences`), states: []statement{
		{certain, logDensity, named(`lp|model_logp`)},
		{certain, minusLogDensity, named(`potential_energy`)},
		{certain, diagnostic, named(pymcStatistics, turingStatistics, acceptance, `energy`)},
	}},
	{name: "PyMC's Metropolis", signature: has(`accept`, `accepted`, `scaling`), states: []statement{
		{certain, diagnostic, named(`accept|scaling`)},
	}},
	{name: "NIMBLE", signature: func(h *head) bool { return h.hasAny(isNimbleDensity) }, states: []statement{
		{certain, partOfDensity, isNimbleDensity},
	}},
	{name: "BEAST or RevBayes", signature: has(`posterior|joint`, `likelihood`, `prior`), states: []statement{
		{certain, chainLabel, named(`replicate_id`)},
		{certain, logDensity, named(`posterior|joint`)},
		{certain, partOfDensity, named(`likelihood|prior`)},
	}},
	{name: "MrBayes", signature: has(`gen`, `lnl`), states: []statement{
		{certain, partOfDensity, named(`lnl|lnpr`)}, // they depend on the tree too, which has no column
	}},
	{name: "a nested sampler", signature: isNestedSampling, isUnordered: true, states: []statement{
		{certain, weight, couldBeImportance},
		{certain, because(Density, "sorts the rows, as a nested sampler's likelihood does"), isSortedLog},
	}},
	{name: "CosmoSIS", signature: has(`.+--.+`, `post|like`), states: []statement{
		{certain, logDensity, named(`post`)},
		{certain, partOfDensity, named(`like|prior`)},
	}},
	{name: "Cobaya or MontePython", signature: hasWeightThenDensity, states: []statement{
		{certain, weight, nameIs(weightName)},
		{certain, minusLogDensity, nameIs(minusLogDensityName)},
		{certain, partOfDensity, named(`(chi2|minuslogprior)(__.*)?`)},
	}},
	// GetDist's form has no header, so only the values can show it.
	{name: "GetDist", signature: hasCountsThenDensity, states: []statement{
		{certain, weight, atPosition(0)},
		{likely, getDistDensity, atPosition(1)},
	}},
	{name: "GetDist, reweighted", signature: hasFractionsThenDensity, states: []statement{
		{doubtful, because(Weight, "may hold importance weights, as in GetDist's files"), atPosition(0)},
		{likely, getDistDensity, atPosition(1)},
	}},
}

const arvizStatistic = `\(\w+\) .*` // as [variable] names a column of any group but posterior

var getDistDensity = meaning{role: Density, reason: "is taken to be minus the log density, as in GetDist's files", densitySign: -1}

// named holds for a column whose whole name, in lower case, matches one of some regular expressions.
func named(patterns ...string) func(*head, int) bool { return nameIs(anyOf(patterns...)) }

func nameIs(names *regexp.Regexp) func(*head, int) bool {
	return func(h *head, col int) bool { return h.cols[col].is(names) }
}

// has is the signature of a column for each of some patterns, which are as for [named].
func has(patterns ...string) func(*head) bool {
	var wanted []*regexp.Regexp
	for _, pattern := range patterns {
		wanted = append(wanted, anyOf(pattern))
	}
	return func(h *head) bool {
		return !slices.ContainsFunc(wanted, func(names *regexp.Regexp) bool { return h.find(names) == absent })
	}
}

// atPosition holds for one column of a table without a header. It counts from 0, and passes over row names.
func atPosition(position int) func(*head, int) bool {
	return func(h *head, col int) bool { return h.isHeadless() && col == h.firstData()+position }
}

func isNimbleDensity(h *head, col int) bool { return strings.HasPrefix(h.cols[col].name, "logProb_") }

// stanWarmup reads the comments of CmdStan and RStan.
func stanWarmup(h *head) int {
	if saved := h.setting("save_warmup"); saved != "1" && saved != "true" {
		return 0
	}
	steps, _ := strconv.Atoi(h.setting("(?:num_)?warmup"))
	thin, _ := strconv.Atoi(h.setting("thin"))
	if steps <= 0 {
		return 0
	}
	return 1 + (steps-1)/max(thin, 1)
}

// isNestedSampling looks for importance weights beside a likelihood that sorts the rows.
func isNestedSampling(h *head) bool {
	return h.hasAny(isSortedLog) && h.hasAny(couldBeImportance)
}

var logName = anyOf(logPrefix + `.*`)

// isSortedLog holds for a nested sampler's likelihood, and for its volume and evidence.
func isSortedLog(h *head, col int) bool {
	c := h.cols[col]
	mayBeLog := c.mayBeDensity() || c.is(logName) || atPosition(1)(h, col)
	return mayBeLog && !c.is(logWeightName) && h.isSorted(col)
}

func couldBeImportance(h *head, col int) bool {
	c := h.cols[col]
	if col == h.flaggedWeights || c.is(logWeightName) {
		return h.isFractional(col)
	}
	hasNameOrPlace := c.is(weightName) || atPosition(0)(h, col)
	return hasNameOrPlace && h.isFractional(col) && !h.hasNegative(col)
}

func hasWeightThenDensity(h *head) bool {
	col := h.find(weightName)
	return col != absent && col+1 == h.find(minusLogDensityName) && !h.hasNegative(col)
}

func hasCountsThenDensity(h *head) bool {
	first := h.firstData()
	if !h.isHeadless() {
		return false
	}
	state := without(h.plainColumns(), first, first+1)
	if first == h.flaggedWeights || h.couldBeStays(first, state) {
		evidence := h.densityEvidence(state)(first + 1)
		// A target can refute a density on far fewer rows than a fit needs.
		isRefuted := evidence == tooFewRows && h.rows >= enoughMoves && h.logDensityOfRows(append(state, first+1)) != nil
		return len(state) > 0 && evidence != noEvidence && !isRefuted
	}
	// Weights of 1 say little, so the density must be plain.
	return h.all(first, func(x float64) bool { return x == 1 }) && h.isFractional(first+1) && h.isEvidentDensity(first+1, state)
}

func hasFractionsThenDensity(h *head) bool {
	first := h.firstData()
	if !h.isHeadless() || !couldBeImportance(h, first) {
		return false
	}
	state := without(h.plainColumns(), first, first+1)
	return !h.hasRepeats(state) && h.isEvidentDensity(first+1, state)
}
