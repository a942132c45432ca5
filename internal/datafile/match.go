package datafile

import (
	"regexp"
	"slices"
	"strings"
)

func areAutomatic(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !automaticName.MatchString(name) })
}

// matchNames returns the position among have of each name in want. It returns the first name that is
// absent instead if only some are there, and neither if the names say nothing of the order.
func matchNames(want, have []string) (positions []int, missing string) {
	for _, spell := range []func(string) string{variable, looseSpelling} {
		index, used := map[string]int{}, map[int]bool{}
		for i, name := range have {
			index[spell(name)] = i
		}
		if len(index) < len(have) {
			break // two have the same name
		}
		positions, missing = nil, ""
		for _, name := range want {
			if i, found := index[spell(name)]; found && !used[i] {
				positions, used[i] = append(positions, i), true
			} else if missing == "" {
				missing = name
			}
		}
		if len(positions) == len(want) {
			break
		}
	}
	switch {
	case len(positions) == len(want) && (len(want) == len(have) || !areAutomatic(have)):
		return positions, ""
	case positions == nil || areAutomatic(want) || areAutomatic(have):
		return nil, ""
	}
	return nil, missing
}

var subscriptMarks = regexp.MustCompile(`[][,. ]+`)

// looseSpelling is the same for X[1, 2], x.1.2 and x.1.2., which programs make of one another.
func looseSpelling(name string) string {
	return strings.Trim(subscriptMarks.ReplaceAllString(strings.ToLower(variable(name)), "."), ".")
}
