package datafile

import (
	"context"
)

// oneRowPerDraw returns a table with a row for each draw, a column for each variable and one for the
// chain if there are several, and its head. Most tables are like that already.
func (l *loader) oneRowPerDraw(ctx context.Context, t table, path string) (table, *head, error) {
	h, err := readHead(t)
	if err != nil {
		return nil, nil, err
	}
	rearranged, err := l.rearrange(ctx, t, h, path)
	if err == nil && rearranged != t {
		h, err = readHead(rearranged)
	}
	return rearranged, h, err
}

func (l *loader) rearrange(ctx context.Context, t table, h *head, path string) (table, error) {
	if text, isText := t.(*delimited); isText {
		if nameFromParamnames(text, path) {
			return t, nil
		}
		if index := findCodaIndex(l.codaIndex, path); isCoda(h, index != nil) {
			return readCoda(ctx, t, index)
		}
		if isTransposed(h) {
			return readTransposed(ctx, t)
		}
		if long, isLong := findLongLayout(h, l.Columns); isLong {
			return long.read(ctx, t)
		}
	}
	if chains := h.interleavedChains(); chains > 1 {
		return newInterleaved(t, chains), nil
	}
	return t, nil
}

// isTransposed reports whether each row is a variable or a chain. Then neighbouring columns are equal
// at each rejection.
func isTransposed(h *head) bool {
	cols := h.where(func(col int) bool { return h.cols[col].kind == numbers })
	if len(cols) <= max(h.rows, enoughMoves) {
		return false
	}
	var alongRows motion
	for row := min(1, h.rows-1); row < h.rows; row++ { // a first state may have all its coordinates equal
		for i := 1; i < len(cols); i++ {
			if x := h.values[cols[i]][row]; isFraction(x) && x == h.values[cols[i-1]][row] {
				alongRows.stays++
			} else if isFraction(x) {
				alongRows.moves++
			}
		}
	}
	return h.motion(cols).stays == 0 && areAutomatic(variables(h.cols, cols)) &&
		alongRows.stays > alongRows.moves/20 && alongRows.moves > 0
}

func readTransposed(ctx context.Context, from table) (table, error) {
	t, cols := &seriesTable{}, from.columns()
	t.note("Each row is read as a variable or a chain, and each column as a step.")
	err := eachRow(ctx, from, func() error {
		s, err := t.series(0, len(t.cols))
		if err != nil {
			return err
		}
		c := column{mayBeChain: true}
		if cols[0].kind == labels {
			c.name = name(from.text(0))
		}
		t.cols = append(t.cols, c)
		for col := range cols {
			if cols[col].kind == numbers {
				t.add(s, from, col)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return t, t.finish("", "")
}
