package datafile

import (
	"regexp"
	"slices"
	"strings"
)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + strings.Join(patterns, "|") + `)$`)
}

const (
	logPrefix     = `(log|ln)[_. -]?`
	densityWord   = `(p|pi|pdf|prob(ability)?|dens(ity)?|post(erior)?|target|joint)`
	factorWord    = `(l|lkl|pr|priors?|lik(e|elihood)?s?)`
	negatedPrefix = `(minus|neg(ative)?|-)[_. ]?`
)

// The names, in lower case, that samplers and data frames give to columns that are not coordinates.
var (
	chainName = anyOf(`\.?(chain|walker)s?([_. ]?(id|idx|index|no|nr|num|number)|__)?`)
	// These label chains only in a file that has no chainName.
	runName    = anyOf(`(run|rep|replica|replicate)([_. ]?id)?`, `seed`)
	stepName   = anyOf(`\.?(iteration|iter|draw|step)(__)?`, `iterations`)
	weightName = anyOf(`\.?weights?`, `mult`, `multiplicit(y|ies)`)
	// These name weights only if they hold counts, since a parameter may have such a name too.
	countName     = anyOf(`w|wt|n|counts?|freq|frequency|repeats?|n_?(rep|repeats)`)
	logWeightName = anyOf(`\.?log_?weights?`)

	logDensityName = anyOf(logPrefix+densityWord, `lp|lp__|lpost(erior)?|model_logp|logpo2`)
	// Cobaya's minuslogpost, MontePython's -LogLkl, NumPyro's potential_energy.
	minusLogDensityName = anyOf(negatedPrefix+logPrefix+densityWord, `-loglkl|nlp|potential_energy`)

	diagnosticName = anyOf(
		`.*__`, // Stan
		`unnamed: \d+|index|\.log_weight`,
		`(`+negatedPrefix+`)?`+logPrefix+factorWord,
		`ll|nll|lpr|lprior|llik(elihood)?|deviance|chi_?(2|sq|squared?)`,
		`(chi2|minuslogprior)__.*`, // Cobaya
		`logprob_.*`,               // NIMBLE
		`(is_?|n_?|mean_)?accept(ed|s|ance)?([_.]?(rate|ratio|prob|probability|fraction|stat))?|rejected`,
		// Turing
		`n_steps|is_adapt|(max_)?hamiltonian_energy(_error)?|tree_depth|numerical_error|(nom_)?step_size(_bar)?`,
		// PyMC and NumPyro
		`tune|diverging|divergences|num_steps|(max_)?energy_error|(perf_counter|process_time)_(diff|start)`,
		`(largest|smallest)_eigval|index_in_trajectory|reached_max_treedepth`,
		`\((sample_stats|log_likelihood|log_prior|.*predictive|predictions|prior|warmup_|unconstrained_).*\) .*`, // ArviZ
	)
	// BEAST, RevBayes, CosmoSIS and PyMC use these, but so might a parameter or a title.
	plainDiagnosticName = anyOf(`posterior|post|joint|likelihood|like|prior|energy|scaling`)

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
	return names.MatchString(strings.ToLower(strings.TrimPrefix(variable(c.name), "(sample_stats) ")))
}

// isDiagnostic reports whether a column's name, or that of the vector that it is part of, says that
// it describes the sampler or the density and is no coordinate.
func (c column) isDiagnostic() bool {
	name := strings.ToLower(variable(c.name))
	// The pointwise log likelihood is a vector, but lp[1] or ll[1] is more likely a parameter.
	if vector := subscript.ReplaceAllString(name, ""); len(vector) > len("log_p") {
		name = vector
	}
	return diagnosticName.MatchString(name) || logDensityName.MatchString(name) || minusLogDensityName.MatchString(name)
}

// diagnostics returns the columns that their names show to be no coordinates.
func diagnostics(h *head) []int {
	sure := h.where(func(col int) bool { return h.cols[col].isDiagnostic() })
	plain := h.where(func(col int) bool { return h.cols[col].is(plainDiagnosticName) })
	if len(plain) > 1 || len(plain) == 1 && len(sure) > 1 { // such names come in company
		return slices.Concat(sure, plain)
	}
	return sure
}
