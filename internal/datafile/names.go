package datafile

import (
	"regexp"
	"strings"
)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + strings.Join(patterns, "|") + `)$`)
}

const (
	logPrefix     = `(log|ln)[_. -]?`
	wholeDensity  = `(p|pi|pdf|prob(ability)?|dens(ity)?|post(erior)?|target|joint)`
	factor        = `(l|lkl|pr|priors?|lik(e|elihood)?s?)`
	negatedPrefix = `(minus|neg(ative)?|-)[_. ]?`

	acceptance       = `(is_?|n_?|mean_)?accept(ed|s|ance)?([_.]?(rate|ratio|prob|probability|fraction|stat))?|rejected`
	turingStatistics = `n_steps|is_adapt|(max_)?hamiltonian_energy(_error)?|tree_depth|numerical_error|(nom_)?step_size(_bar)?`
	pymcStatistics   = `tune|diverging|divergences|num_steps|(max_)?energy_error|(perf_counter|process_time)_(diff|start)|` +
		`(largest|smallest)_eigval|index_in_trajectory|reached_max_treedepth`
)

// The names, in lower case, that samplers and data frames give to columns that are not coordinates. A parameter may have
// any of them, so the rules look at the values too.
var (
	chainName     = anyOf(`\.?(chain|walker)s?([_. ]?(id|idx|index|no|nr|num|number))?`)
	runName       = anyOf(`(run|rep|replica|replicate)([_. ]?id)?`, `seed`)
	stepName      = anyOf(`\.?(iteration|iter|draw|step)(__)?`, `iterations`)
	weightName    = anyOf(`\.?weights?`, `mult`, `multiplicit(y|ies)`)
	countName     = anyOf(`w|wt|n|counts?|freq|frequency|repeats?|n_?(rep|repeats)`)
	logWeightName = anyOf(`\.?log_?(weights?|wt)`)

	logDensityName      = anyOf(logPrefix+wholeDensity, `lp|lpost(erior)?|model_logp|logpo2`)
	minusLogDensityName = anyOf(negatedPrefix+logPrefix+wholeDensity, `-loglkl|nlp|potential_energy`)
	partOfDensityName   = anyOf(`(`+negatedPrefix+`)?`+logPrefix+factor, `ll|nll|lpr|lprior|llik(elihood)?|deviance|chi_?(2|sq|squared?)`,
		`(chi2|minuslogprior)__.*|logprob_.*`)
	// These are more likely parameters: plain words, and vectors such as lp[1] or log_p[1].
	shortVectorName = anyOf(`[a-z_]{1,5}(\[.*\]|(\.\d+)+\.?)`)
	densityWord     = anyOf(`posterior|post|joint|likelihood|like|prior`)

	acceptanceName = anyOf(acceptance)
	diagnosticName = anyOf(acceptance, turingStatistics, pymcStatistics, `unnamed: \d+|index|.*__`)
	// A Hamiltonian sampler's repeats are not a random walk's rejections.
	hamiltonianName = anyOf(`(\(sample_stats\) )?(stepsize__|treedepth__|step_size|tree_depth|diverging)`)

	// A word such as "scale", but not the x, x1 or theta[1] of a series of coordinates.
	wordName = anyOf(`\pL[\pL_. ]+\pL`)
	// These stand for a position, and say nothing of what the column holds.
	automaticName = anyOf(``, `(V|X|x|var|Column|column |\.\.\.)?\d+`, `\[,\d+\]|\[\d+,\]`)
)

// subscript matches the end of posterior's x[1,2], Stan's x.1.2 and the x.1.2. that R makes of the first.
var subscript = regexp.MustCompile(`(\[[\d, ]+\]|(\.\d+)+\.?)$`)

// variable returns the name of a column's variable, with its subscripts. It differs from the column's
// name only for a tuple of ArviZ's: ('posterior', 'x[0]', 0) is x[0], and ('sample_stats', 'lp') is
// "(sample_stats) lp".
func variable(name string) string {
	if !strings.HasPrefix(name, "('") || !strings.HasSuffix(name, ")") {
		return name
	}
	parts, group := splitList(name[1:len(name)-1]), ""
	if len(parts) > 1 && strings.HasPrefix(parts[1], "'") && arvizGroup.MatchString(parts[0]) {
		group, parts = bare([]byte(parts[0])), parts[1:]
	}
	for i, part := range parts {
		parts[i] = bare([]byte(numpyScalar.ReplaceAllString(part, "$1")))
	}
	name = parts[0]
	if len(parts) > 1 && !strings.HasSuffix(name, "]") {
		name += "[" + strings.Join(parts[1:], ",") + "]"
	}
	if group != "" && group != "posterior" {
		return "(" + group + ") " + name
	}
	return name
}

var (
	arvizGroup  = anyOf(`'(\w*(posterior|prior|sample_stats|log_likelihood|predictions)\w*)'`)
	numpyScalar = regexp.MustCompile(`^np\.\w+\((.*)\)$`) // as NumPy 2 prints one
)

// splitList cuts a list at the commas that are outside brackets, and drops empty items.
func splitList(list string) (items []string) {
	depth, start := 0, 0
	for i, c := range list + "," {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth = max(0, depth-1)
		case c == ',' && depth == 0 || i == len(list):
			if item := strings.TrimSpace(list[start:i]); item != "" {
				items = append(items, item)
			}
			start = i + 1
		}
	}
	return items
}

// is reports whether a column has one of some names, in any case.
func (c column) is(names *regexp.Regexp) bool {
	return names.MatchString(strings.ToLower(variable(c.name)))
}

// vectorName returns a column's name in lower case, without its subscripts.
func (c column) vectorName() string {
	return subscript.ReplaceAllString(strings.ToLower(variable(c.name)), "")
}

// isElement reports whether a column is part of a vector.
func (c column) isElement() bool { return subscript.MatchString(variable(c.name)) }

// hasDensityName is true of the elements of a vector too, such as a pointwise log likelihood.
func (c column) hasDensityName() bool {
	return isDensityName(c.vectorName()) && !c.is(shortVectorName)
}

// mayBeDensity is true of those, and of names that leave a column a coordinate unless its values show otherwise.
func (c column) mayBeDensity() bool { return c.is(densityWord) || isDensityName(c.vectorName()) }

func isDensityName(name string) bool {
	return logDensityName.MatchString(name) || minusLogDensityName.MatchString(name) || partOfDensityName.MatchString(name)
}

// isReserved reports whether a writer, or a name that parameters seldom have, sets a column apart from the state.
func (c column) isReserved() bool {
	if c.stated.role != "" {
		return c.stated.role != Coordinate
	}
	return c.hasDensityName() || c.is(diagnosticName)
}
