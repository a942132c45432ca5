package datafile

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// codaVariable is a line of a CODA index.
type codaVariable struct {
	name  string
	count int // of its lines in each chain's file
}

// readCodaIndex returns nil unless each line is a name, a first line and a last line, with no gaps.
func readCodaIndex(path string) (index []codaVariable) {
	end := 0
	for _, fields := range companionLines(path) {
		n := len(fields) - 2
		if n < 1 {
			return nil
		}
		first, _ := strconv.Atoi(fields[n])
		last, _ := strconv.Atoi(fields[n+1])
		if first != end+1 || last < first {
			return nil
		}
		index, end = append(index, codaVariable{name([]byte(strings.Join(fields[:n], " "))), last - end}), last
	}
	return index
}

var (
	codaIndexName = regexp.MustCompile(`(?i)index[^/\\]*$|\.ind$`)
	codaChainName = regexp.MustCompile(`(chain)?\d+\.txt(\.gz)?$|\.out$`)
)

// separateCodaIndex takes the index out of paths such as those of CODA*.txt.
func separateCodaIndex(paths []string) (chains []string, index string) {
	for _, path := range paths {
		if len(paths) > 1 && codaIndexName.MatchString(path) && readCodaIndex(path) != nil {
			index = path
		} else {
			chains = append(chains, path)
		}
	}
	if chains == nil {
		return paths, ""
	}
	return chains, index
}

// findCodaIndex looks beside a chain's file, where JAGS and BUGS write it, and then at the given path.
func findCodaIndex(given, path string) []codaVariable {
	for _, ending := range []string{"index.txt", "Index.txt", ".ind"} {
		if beside := codaChainName.ReplaceAllString(path, ending); beside != path {
			if index := readCodaIndex(beside); index != nil {
				return index
			}
		}
	}
	return readCodaIndex(given)
}

// isCoda reports whether a file has only step numbers and values, with no header. In CODA the steps
// start again for each variable. An index is believed, however they are numbered.
func isCoda(s source) bool {
	isBare := func(c column) bool { return c.name == "" && c.kind == numbers }
	if !slices.Equal(s.spareColumns(), []int{0, 1}) || !isBare(s.cols[0]) || !isBare(s.cols[1]) || !s.isWhole(0) {
		return false
	}
	if s.codaIndex != nil {
		return true
	}
	// The labels of interleaved chains start again too, but then no value repeats the one above it.
	return s.risesEvenlyBetweenRestarts(0) && (s.isCounter(0) || s.hasRepeats([]int{1}))
}

func (h *head) risesEvenlyBetweenRestarts(col int) bool {
	steps := h.values[col]
	for row := 2; row < h.rows; row++ {
		if steps[row] != steps[0] && steps[row]-steps[row-1] != steps[1]-steps[0] {
			return false
		}
	}
	return h.rows > 2 && steps[1] > steps[0]
}

func readCoda(ctx context.Context, src source) (table, error) {
	t, from, index := &seriesTable{}, src.table, src.codaIndex
	var s *series
	isFull := func() bool { return len(t.cols) <= len(index) && s.values.len == index[len(t.cols)-1].count }
	err := eachRow(ctx, from, func() error {
		step, err := from.number(0)
		if err != nil {
			return err
		}
		if s == nil || step <= s.steps.last || isFull() {
			s, err = t.series(0, len(t.cols))
			if err != nil {
				return err
			}
			t.cols = append(t.cols, column{name: fmt.Sprint("V", len(t.cols)+1), mayBeChain: index == nil})
		}
		s.steps.add(step)
		t.add(s, from, 1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if index != nil && !slices.EqualFunc(index, t.chains[0], func(v codaVariable, s *series) bool { return v.count == s.values.len }) {
		return nil, fmt.Errorf("it does not hold the %d variables that its CODA index lists, at their lengths; write both again", len(index))
	}
	for i, v := range index {
		t.cols[i].name = v.name
		if v.name == "deviance" { // JAGS and BUGS keep the name for themselves
			t.cols[i].stated = proposal{partOfDensity, certain, rankOfWriter}
		}
	}
	if len(t.cols) > 1 {
		t.note("This is a CODA file, in which the step number starts again for each variable.")
	} else if index == nil {
		t.cols[0].name = title(from.columns(), 1)
	}
	return t, t.finish("", "iteration", src.flags.Columns)
}
