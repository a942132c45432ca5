package datafile

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// series is the values of one variable in one chain.
type series struct {
	values *Chain
	steps  stepNumbers
	err    error // why the first value that is NaN could not be read; it matters only for a coordinate
	run    int   // the one that holds the current row
}

// seriesTable has a column for each variable of a file that stores one variable after another, and so
// must be read whole. After the variables come the chain's number and the step's, where there are any.
type seriesTable struct {
	description
	chains    [][]*series // by chain and then variable
	variables int
	chainCol  int
	held      int // numbers in all the series

	chain, row int // the row counts from 1 in each chain
}

// series returns one, which is new if the chain or the variable has not been seen. Chains come in order.
func (t *seriesTable) series(chain, variable int) (*series, error) {
	const overhead = 32 // the memory of an empty series, in numbers
	if variable >= MaxColumns {
		return nil, fmt.Errorf("there are more than the limit of %d variables; write one row for each draw", MaxColumns)
	}
	if chain == len(t.chains) {
		t.chains = append(t.chains, nil)
	}
	for len(t.chains[chain]) <= variable {
		t.chains[chain], t.held = append(t.chains[chain], &series{values: NewChain(1)}), t.held+overhead
	}
	if t.held > maxValues || t.chains[chain][variable].values.len == maxSteps {
		return nil, errTooManyValues
	}
	return t.chains[chain][variable], nil
}

// add appends a field of the current row of a file to a series.
func (t *seriesTable) add(s *series, from table, col int) {
	x, err := from.number(col)
	if err != nil {
		x = math.NaN()
		if s.err == nil {
			s.err = err
		}
	}
	if s.values.Add([]float64{x}, 1) {
		t.held++
	}
}

// finish checks that the variables of each chain have the same steps, and names the last columns. A variable with other
// steps is left out if the selection, which is --columns, does not name it.
func (t *seriesTable) finish(chainName, stepName, selection string) error {
	t.variables, t.chainCol = len(t.cols), absent
	chosen, _ := selectColumns(t.cols, "", selection) // the resolver reports a wrong one
	model := 0
	if chosen != nil {
		model = chosen[0]
	}
	hasEvenSteps := true
	for chain := range t.chains {
		if _, err := t.series(chain, t.variables-1); err != nil {
			return err
		}
		first := t.chains[chain][model]
		for v, s := range t.chains[chain] {
			if s.values.len == first.values.len && s.steps == first.steps {
				continue
			}
			if chosen == nil || slices.Contains(chosen, v) {
				return fmt.Errorf("the variables %.40q and %.40q are not given at the same steps (they have %d and %d values); "+
					"thin all variables alike, or choose some that agree with --columns",
					title(t.cols, model), title(t.cols, v), first.values.len, s.values.len)
			}
			t.chains[chain][v], t.cols[v].kind = first, blank // so that the other columns keep their positions
			t.skip(title(t.cols, v), "is given at other steps")
		}
		hasEvenSteps = hasEvenSteps && first.steps.stride > 0
	}
	if chainName != "" {
		t.chainCol, t.cols = len(t.cols), append(t.cols, column{name: chainName})
	}
	if stepName != "" && hasEvenSteps {
		t.cols = append(t.cols, column{name: stepName})
	}
	return nil
}

// equal reports whether two variables have the same values in every chain.
func (t *seriesTable) equal(a, b int) bool {
	return !slices.ContainsFunc(t.chains, func(all []*series) bool {
		return max(a, b) >= len(all) || !slices.Equal(all[a].values.starts, all[b].values.starts) ||
			!slices.EqualFunc(all[a].values.blocks, all[b].values.blocks, slices.Equal)
	})
}

func (t *seriesTable) canPeek() bool { return true }
func (t *seriesTable) rewind()       { t.chain, t.row = 0, 0 }
func (t *seriesTable) where() string { return fmt.Sprintf("draw %d of chain %d", t.row, t.chain+1) }

func (t *seriesTable) next() error {
	if t.row == t.chains[t.chain][0].values.len {
		if t.chain+1 == len(t.chains) {
			return io.EOF
		}
		t.chain, t.row = t.chain+1, 0
	}
	for _, s := range t.chains[t.chain] {
		if t.row == 0 {
			s.run = 0
		} else if s.run < s.values.Moves() && int(s.values.starts[s.run+1]) == t.row {
			s.run++
		}
	}
	t.row++
	return nil
}

func (t *seriesTable) number(col int) (float64, error) {
	if col == t.chainCol {
		return float64(t.chain + 1), nil
	}
	if col >= t.variables {
		steps := t.chains[t.chain][0].steps
		return steps.first + float64(t.row-1)*steps.stride, nil
	}
	s := t.chains[t.chain][col]
	if x := s.values.State(s.run)[0]; !math.IsNaN(x) {
		return x, nil
	}
	return 0, s.err
}

func (t *seriesTable) text(col int) []byte {
	x, _ := t.number(col)
	return strconv.AppendFloat(nil, x, 'g', -1, 64)
}
