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

func isLong(s source) bool {
	l := findLongLayout(s.head)
	chosen, _ := selectColumns(s.cols, "", s.flags.Columns)
	isOverruled := l.isGuess && chosen != nil // --columns names the table's own columns
	return len(l.keys) > 0 && len(l.values) > 0 && !isOverruled
}

func findLongLayout(h *head) (l longLayout) {
	chain, err := findChainColumn(h)
	if err != nil {
		return l // the resolver reports it
	}
	h = h.along(chain)
	l.chain, l.step = chain, h.findLongStep()
	rest := without(h.spareColumns(), l.chain, l.step)

	// If a column is named as the values, other fractions are left out.
	isWeight := func(col int) bool { return h.cols[col].is(weightName) }
	isValue := func(col int) bool { return h.cols[col].is(valueName) }
	numeric := filter(rest, func(col int) bool { return h.cols[col].kind == numbers })
	measured := filter(numeric, func(col int) bool { return h.isFractional(col) || isValue(col) || isWeight(col) })
	hasValue := slices.ContainsFunc(measured, isValue)
	l.values = filter(measured, func(col int) bool { return !hasValue || isValue(col) || isWeight(col) })

	// The keys are among the columns of words and whole numbers.
	rest = without(rest, measured...)
	named := filter(rest, func(col int) bool { return h.cols[col].is(variableKeyName) })
	possible := filter(without(rest, named...), func(col int) bool { return !h.isBookkeeping(col) })
	subscripts := filter(possible, func(col int) bool { return h.cols[col].is(subscriptKeyName) && l.step != absent })
	l.isGuess = named == nil
	switch {
	case !l.isGuess:
		l.keys = slices.Concat(named, subscripts)
	case l.rowsShareAStep(h): // something must part them, as xarray's named dimensions do
		l.keys = slices.Concat(without(possible, subscripts...), subscripts)
	case subscripts != nil || len(measured) != 1:
		l.keys = subscripts
	case hasValue:
		l.keys = possible
	default: // beside a column that is not named "value", whole numbers may be anything
		l.keys = filter(possible, func(col int) bool { return h.cols[col].kind == labels })
	}
	return l
}

// findLongStep returns the column that numbers the steps, by its name or else its values.
func (h *head) findLongStep() int {
	cols := h.where(func(col int) bool { return col != h.chain && h.cols[col].kind == numbers })
	if found := slices.Concat(filter(cols, h.isNamedStep), filter(cols, h.isCounter)); len(found) > 0 {
		return found[0]
	}
	return absent
}

func (l longLayout) rowsShareAStep(h *head) bool {
	return l.chain != absent && l.step != absent && h.motion([]int{l.step}).stays > 0
}

// isBookkeeping reports whether a column of words or whole numbers cannot be a key.
func (h *head) isBookkeeping(col int) bool {
	c := h.cols[col]
	if c.name == "" && (c.kind == numbers || col == 0) {
		return true
	}
	return c.isReserved() || h.isNamedStep(col) || h.isCounter(col) || !h.isSteadyKey(col)
}

func readLong(ctx context.Context, src source) (table, error) {
	t, from, cols, l := &seriesTable{}, src.table, src.cols, findLongLayout(src.head)
	for _, col := range without(src.spareColumns(), slices.Concat(l.keys, l.values, []int{l.chain, l.step})...) {
		t.skip(title(cols, col), "is neither a key nor a value of the long table")
	}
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
	err = t.finish(title(cols, l.chain), title(cols, l.step), src.flags.Columns)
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
