package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// roles holds the positions of the columns that make up a chain.
type roles struct {
	coordinates []int
	chain, step int
}

const absent = -1

// The names, in lower case, that samplers and data frames give to columns that are not coordinates.
var (
	chainName = regexp.MustCompile(`^\.?(chain|walker)(_?id|__)?$`)
	stepName  = regexp.MustCompile(`^\.?(iteration|iter|draw|step)(__)?$`)
	otherName = regexp.MustCompile(`__$|^unnamed: \d+$|^(index|lp|accept(ed)?|\.log_weight)$|` +
		`^(log|ln)[_.]?(p|l|pdf|prob(ability)?|dens(ity)?|post(erior)?|prior|target|lik(e|elihood)?)$`)
)

func assignRoles(columns []column, selection string) (roles, error) {
	r := roles{chain: absent, step: absent}
	chosen, err := selectColumns(columns, selection)
	if err != nil {
		return r, err
	}
	sorted := slices.Sorted(slices.Values(chosen))
	for col, c := range columns {
		_, isChosen := slices.BinarySearch(sorted, col)
		switch name := strings.ToLower(c.name); {
		case isChosen:
		case chainName.MatchString(name) && !c.fractional:
			if r.chain != absent {
				return r, fmt.Errorf("both %s and %s could tell the chains apart; keep one of them",
					label(columns, r.chain), label(columns, col))
			}
			r.chain = col
		case stepName.MatchString(name) && !c.fractional:
			if r.step == absent && c.kind != labels {
				r.step = col
			}
		case c.kind == numbers && !otherName.MatchString(name):
			r.coordinates = append(r.coordinates, col)
		}
	}
	if chosen != nil {
		r.coordinates = chosen
	}
	if len(r.coordinates) == 0 {
		return r, errors.New("no column looks like a coordinate; name the coordinates with --columns")
	}
	return r, nil
}

// selectColumns returns nil for an empty selection.
func selectColumns(columns []column, selection string) ([]int, error) {
	var chosen []int
	taken := make([]bool, len(columns))
	items := selectionItem.FindAllString(selection, -1)
	// pandas names its columns 0, 1, 2… One list must not take some numbers as names and some as positions.
	byPosition := slices.ContainsFunc(items, func(item string) bool {
		item = strings.TrimSpace(item)
		return positions.MatchString(item) && namedColumns(columns, item) == nil
	})
	for _, item := range items {
		item = strings.TrimSpace(item)
		cols := namedColumns(columns, item)
		if m := positions.FindStringSubmatch(item); m != nil && byPosition {
			cols = placedColumns(len(columns), m[1], cmp.Or(m[2], m[1]))
		}
		if len(cols) == 0 {
			return nil, fmt.Errorf("--columns: there is no column %.40q; give positions from 1 to %d%s",
				item, len(columns), someNames(columns))
		}
		for _, col := range cols {
			if taken[col] {
				return nil, fmt.Errorf("--columns: %s is chosen twice; give each once", label(columns, col))
			}
			chosen, taken[col] = append(chosen, col), true
		}
	}
	if chosen == nil && selection != "" {
		return nil, fmt.Errorf("--columns: %.40q names no column; give names or positions", selection)
	}
	return chosen, nil
}

var (
	selectionItem = regexp.MustCompile(`(\[[^\]]*\]|[^,])+`) // the comma in x[1,2] does not split it
	positions     = regexp.MustCompile(`^(\d+)(?:[-:](\d+))?$`)
	subscript     = regexp.MustCompile(`(\[[\d, ]+\]|(\.\d+)+)$`) // posterior's x[1] and Stan's x.1
)

// namedColumns resolves the name of a column, or else of a vector.
func namedColumns(columns []column, item string) (cols []int) {
	for col, c := range columns {
		if item != "" && c.name == item {
			return []int{col}
		}
		if item != "" && strings.HasPrefix(c.name, item) && subscript.ReplaceAllString(c.name, "") == item {
			cols = append(cols, col)
		}
	}
	return cols
}

// placedColumns resolves a range of positions among so many columns.
func placedColumns(width int, from, to string) (cols []int) {
	first, _ := strconv.Atoi(from)
	last, _ := strconv.Atoi(to)
	if first < 1 || last > width {
		return nil
	}
	for col := first - 1; col < last; col++ {
		cols = append(cols, col)
	}
	return cols
}

func someNames(columns []column) string {
	var names []string
	for _, c := range columns {
		if c.name != "" && len(names) < 5 {
			names = append(names, fmt.Sprintf("%.20q", c.name))
		}
	}
	if names == nil {
		return ""
	}
	return ", or names such as " + strings.Join(names, ", ")
}
