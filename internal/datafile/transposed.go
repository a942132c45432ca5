package datafile

import (
	"context"
	"fmt"
)

// isWide reports whether a table has more columns than rows, and enough of them to be a chain's steps.
func isWide(rows, columns int) bool { return columns > max(rows, enoughMoves) }

// wideError asks about a wide table in which nothing repeats, so that only the dimension can say which way the steps run.
func wideError(rows, columns int) error {
	return fmt.Errorf("it has %d rows of %d numbers, and none repeats; give --dim 1 if each row is a chain, --dim %d if each "+
		"is a coordinate, or --dim %d if each is a draw", rows, columns, rows, columns)
}

// stepColumns returns the columns of numbers if they could be steps, and otherwise nil.
func (s source) stepColumns() []int {
	cols := s.where(func(col int) bool { return s.cols[col].kind == numbers })
	if !isWide(s.rows, len(cols)) || !areAutomatic(variables(s.cols, cols)) || s.motion(cols).stays > 0 {
		return nil
	}
	return cols
}

// isTransposed reports whether each row is a variable or a chain. Then neighbouring columns are equal
// at each rejection, or --dim says so.
func isTransposed(s source) bool {
	cols := s.stepColumns()
	if cols == nil {
		return false
	}
	if s.isAll && (s.flags.Dim == 1 || s.flags.Dim == s.rows) {
		return true
	}
	var alongRows motion
	for row := min(1, s.rows-1); row < s.rows; row++ { // a first state may have all its coordinates equal
		for i := 1; i < len(cols); i++ {
			if x := s.values[cols[i]][row]; isFraction(x) && x == s.values[cols[i-1]][row] {
				alongRows.stays++
			} else if isFraction(x) {
				alongRows.moves++
			}
		}
	}
	return alongRows.moves > 0 && alongRows.stays*movesPerChanceRepeat > alongRows.moves
}

func mayBeTransposed(s source) bool {
	return s.isAll && s.flags.leaveShapeOpen() && s.stepColumns() != nil
}

func askIfTransposed(_ context.Context, s source) (table, error) {
	return nil, wideError(s.rows, len(s.stepColumns()))
}

func readTransposed(ctx context.Context, src source) (table, error) {
	t, from, cols := &seriesTable{}, src.table, src.cols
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
	return t, t.finish("", "", src.flags.Columns)
}
