package datafile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/shell"
)

var positionRange = regexp.MustCompile(`^(\d+)(?:[-:](\d+))?$`)

// selectColumns resolves a flag's list of names, positions from 1 and ranges. It returns nil for "".
func selectColumns(columns []column, flag, selection string) ([]int, error) {
	var chosen []int
	taken := make([]bool, len(columns))
	items := splitList(selection)
	// pandas names its columns 0, 1, 2… Numbers are taken as names only if all of them are names.
	byPosition := slices.ContainsFunc(items, func(item string) bool {
		return positionRange.MatchString(item) && namedColumns(columns, item) == nil
	})
	for _, item := range items {
		cols := namedColumns(columns, item)
		if m := positionRange.FindStringSubmatch(item); m != nil && byPosition {
			cols = placedColumns(len(columns), m[1], cmp.Or(m[2], m[1]))
		}
		if len(cols) == 0 {
			return nil, fmt.Errorf("%s: there is no column %.40q; give positions from 1 to %d%s",
				flag, item, len(columns), someNames(columns))
		}
		for _, col := range cols {
			if taken[col] {
				return nil, fmt.Errorf("%s: %s is chosen twice; give each once", flag, label(columns, col))
			}
			chosen, taken[col] = append(chosen, col), true
		}
	}
	if chosen == nil && selection != "" {
		return nil, fmt.Errorf("%s: %.40q names no column; give names or positions", flag, selection)
	}
	return chosen, nil
}

// namedColumns resolves the name of a column, or else of a vector.
func namedColumns(columns []column, item string) (cols []int) {
	item = variable(strings.Trim(item, `"`))
	for col, c := range columns {
		switch name := variable(c.name); {
		case item == "":
		case name == item:
			return []int{col}
		case strings.HasPrefix(name, item) && subscript.ReplaceAllString(name, "") == item:
			cols = append(cols, col)
		}
	}
	return inSubscriptOrder(columns, cols)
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

var vectorElement = regexp.MustCompile(`^(.*)\[(\d+)\]$`)

// inSubscriptOrder restores the order of a vector whose elements were sorted as text, as ArviZ sorts
// them: x[0], x[10], x[11], x[1]…
func inSubscriptOrder(columns []column, cols []int) []int {
	name := func(col int) string { return variable(columns[col].name) }
	vector := func(col int) string { return vectorElement.ReplaceAllString(name(col), "$1[]") }
	cols = slices.Clone(cols)
	for _, elements := range splitWhere(cols, func(a, b int) bool { return vector(a) != vector(b) }) {
		for _, ignored := range []string{"", "]"} { // some locales ignore the brackets when they sort
			if slices.IsSortedFunc(elements, func(a, b int) int {
				return strings.Compare(strings.TrimSuffix(name(a), ignored), strings.TrimSuffix(name(b), ignored))
			}) {
				slices.SortStableFunc(elements, func(a, b int) int { return len(name(a)) - len(name(b)) })
			}
		}
	}
	return cols
}

func someNames(columns []column) string {
	const most = 5
	var names []string
	for _, c := range columns {
		if c.name != "" && len(names) < most {
			names = append(names, fmt.Sprintf("%.20q", variable(c.name)))
		}
	}
	if names == nil {
		return ""
	}
	return ", or names such as " + strings.Join(names, ", ")
}

// selectionOf returns what to type after a flag to select some columns.
func selectionOf(columns []column, cols ...int) string {
	const mostNames = 6
	if len(cols) <= mostNames {
		list := strings.Join(variables(columns, cols), ",")
		if chosen, _ := selectColumns(columns, "", list); slices.Equal(chosen, cols) {
			return shell.Quote(list)
		}
	}
	var ranges []string
	for _, adjacent := range splitWhere(cols, func(a, b int) bool { return b != a+1 }) {
		item := strconv.Itoa(adjacent[0] + 1)
		if len(adjacent) > 1 || namedColumns(columns, item) != nil { // a range is never taken for a name
			item += ":" + strconv.Itoa(adjacent[0]+len(adjacent))
		}
		ranges = append(ranges, item)
	}
	return strings.Join(ranges, ",")
}
