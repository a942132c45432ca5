package datafile

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// longLayout is the columns of a long table, which has a row for each variable at each step. ggmcmc,
// tidybayes, xarray and the melt of pandas and of reshape2 write them.
type longLayout struct {
	chain, step int
	keys        []int // together they say which variable a row is of
	values      []int
	isGuess     bool // no key is named as one, so the keys might tell chains apart, or mean something else
}

var (
	variableKeyName = anyOf(`\.?(variable|parameter|param|par)s?([_. ]?name)?`, `.*_dim_\d+`)
	// These are keys only in a table that numbers its steps in another column.
	subscriptKeyName = anyOf(`i|j|k|dim|dimension|coord|coordinate|component|name|key|term`)
	valueName        = anyOf(`\.?(value|val)s?`, `freq`)
)

func findLongLayout(h *head, selection string) (l longLayout, isLong bool) {
	all := h.where(func(col int) bool { return h.cols[col].kind != unused })
	var err error
	l.chain, err = findChainColumn(h, all)
	if err != nil {
		return l, false // assignRoles reports it
	}
	l.step, _ = findStepColumn(h, h.where(func(col int) bool { return col != l.chain && h.cols[col].kind == numbers }))
	var subscripts, unknown []int
	for _, col := range without(all, l.chain, l.step) {
		switch c := h.cols[col]; {
		case c.kind == numbers && (h.isFractional(col) || c.is(valueName) || c.is(weightName)):
			l.values = append(l.values, col)
		case c.is(variableKeyName):
			l.keys = append(l.keys, col)
		case c.name == "" && !h.isText(col) || c.isDiagnostic() || h.isNamedStep(col) || h.isCounter(col) || !h.isSteadyKey(col):
		case c.is(subscriptKeyName) && l.step != absent:
			subscripts = append(subscripts, col)
		default:
			unknown = append(unknown, col)
		}
	}
	isValue := func(col int) bool { return h.cols[col].is(valueName) }
	hasValue := slices.ContainsFunc(l.values, isValue)
	l.isGuess = l.keys == nil
	if l.isGuess && l.chain != absent && l.step != absent && h.motion([]int{l.step}).stays > 0 {
		l.keys = unknown // something must part the rows of one chain and step, as xarray's named dimensions do
	} else if l.isGuess && subscripts == nil && len(l.values) == 1 {
		// Beside a column that is not named "value", whole numbers may be anything.
		l.keys = slices.DeleteFunc(unknown, func(col int) bool { return !hasValue && h.cols[col].kind != labels })
	}
	l.keys = slices.Concat(l.keys, subscripts)
	if hasValue {
		l.values = slices.DeleteFunc(l.values, func(col int) bool { return !isValue(col) && !h.cols[col].is(weightName) })
	}
	if chosen, _ := selectColumns(h.cols, "", selection); chosen != nil && l.isGuess {
		return l, false
	}
	return l, len(l.keys) > 0 && len(l.values) > 0
}

// isSteadyKey reports whether a column's values come in turn or in long blocks, as those of a key do
// and those of a count or a flag do not.
func (h *head) isSteadyKey(col int) bool {
	values := h.values[col]
	blocks := slices.Compact(slices.Clone(values))
	return h.cycles(col) || len(blocks) == len(slices.Compact(slices.Sorted(slices.Values(values)))) ||
		h.rows > enoughMoves*len(blocks)
}

func (l longLayout) read(ctx context.Context, from table) (table, error) {
	t, cols := &seriesTable{}, from.columns()
	var chains chainLabels
	var keys [][]string
	indices := map[string]int{} // of keys
	var id []byte
	err := eachRow(ctx, from, func() (err error) {
		chain := 0
		if l.chain != absent {
			chain, err = chains.index(from, l.chain)
			if err != nil {
				return err
			}
		}
		id = id[:0]
		for _, col := range l.keys {
			id = append(append(id, bareBytes(from.text(col))...), 0)
		}
		key, known := indices[string(id)]
		if !known {
			key, indices[string(id)] = len(keys), len(keys)
			keys = append(keys, strings.Split(string(id[:len(id)-1]), "\x00"))
		}
		for i, col := range l.values {
			s, err := t.series(chain, key*len(l.values)+i)
			if err == nil && l.step != absent {
				err = s.addStep(from, l.step)
			}
			if err != nil {
				return err
			}
			t.add(s, from, col)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		for _, col := range l.values {
			name := l.variableName(cols, col, key, len(keys) == 1)
			t.cols = append(t.cols, column{name: name, mayBeChain: l.isGuess || automaticName.MatchString(name)})
		}
	}
	l.dropCopies(t, cols)
	if len(keys) > 1 {
		t.note("This is a long table, whose variables are told apart by %s.", label(cols, l.keys[0]))
	}
	err = t.finish(title(cols, l.chain), title(cols, l.step))
	if err != nil && l.isGuess {
		err = fmt.Errorf("%w, or give --columns %s if %s does not name variables", err, selectionOf(cols, l.values...), label(cols, l.keys[0]))
	}
	return t, err
}

func (s *series) addStep(from table, col int) error {
	step, err := from.number(col)
	if err != nil {
		return err
	}
	if s.steps.count > 0 && step <= s.steps.last {
		return disorderError(from, col, s.steps.last, step)
	}
	s.steps.add(step)
	return nil
}

// variableName joins a row's keys into a name such as x[1]. A column named "value" takes the name from a key.
func (l longLayout) variableName(cols []column, value int, key []string, isOnlyKey bool) string {
	base, named := cols[value].name, absent
	if isOnlyKey && l.isGuess {
		return base
	}
	if cols[value].is(valueName) || len(l.values) == 1 && cols[l.keys[0]].kind == labels {
		named = slices.IndexFunc(l.keys, func(col int) bool { return cols[col].kind == labels })
		if len(key) == 1 {
			named = 0
		}
	}
	var subscripts []string
	for i, part := range key {
		if i == named {
			base = part
		} else if !isOnlyKey && !slices.Contains(missingWords, strings.ToLower(part)) {
			subscripts = append(subscripts, part)
		}
	}
	if subscripts != nil {
		base += "[" + strings.Join(subscripts, ",") + "]"
	}
	return name([]byte(base))
}

// dropCopies undoes the repeating of a scalar beside each element of a vector, as in xarray's
// chain, draw, x_dim_0, x, mu. A vector is likewise repeated beside another.
func (l longLayout) dropCopies(t *seriesTable, cols []column) {
	stride := len(l.values)
	if stride == 1 {
		return
	}
	var kept []int
	for first, col := range l.values {
		var distinct []int
		for v := first; v < len(t.cols); v += stride {
			if !slices.ContainsFunc(distinct, func(other int) bool { return t.equal(v, other) }) {
				distinct = append(distinct, v)
			}
		}
		kept = append(kept, distinct...)
		if len(distinct) == 1 {
			t.cols[first].name = cols[col].name
		}
	}
	if slices.ContainsFunc(t.chains, func(all []*series) bool { return len(all) < len(t.cols) }) {
		return // finish reports it
	}
	for chain, all := range t.chains {
		t.chains[chain] = pick(all, kept)
	}
	t.cols = pick(t.cols, kept)
}
