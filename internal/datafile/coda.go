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
// start again for each variable.
func isCoda(h *head, hasIndex bool) bool {
	cols := h.where(func(col int) bool { return h.cols[col].kind != unused })
	if !slices.Equal(cols, []int{0, 1}) || h.cols[0] != (column{}) || h.cols[1] != (column{}) || h.rows < 3 || !h.isWhole(0) {
		return false
	}
	steps := h.values[0]
	for row := 2; row < h.rows; row++ {
		if steps[row] != steps[0] && steps[row]-steps[row-1] != steps[1]-steps[0] {
			return false
		}
	}
	// The labels of interleaved chains start again too, but then no value repeats the one above it.
	return steps[1] > steps[0] && (hasIndex || h.isCounter(0) || h.hasRepeats([]int{1}))
}

func readCoda(ctx context.Context, from table, index []codaVariable) (table, error) {
	t := &seriesTable{}
	var s *series
	err := eachRow(ctx, from, func() error {
		step, err := from.number(0)
		if err == nil && (s == nil || step <= s.steps.last) {
			s, err = t.series(0, len(t.cols))
			t.cols = append(t.cols, column{name: fmt.Sprint("V", len(t.cols)+1), mayBeChain: index == nil})
		}
		if err == nil {
			s.steps.add(step)
			t.add(s, from, 1)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if index != nil && !slices.EqualFunc(index, t.chains[0], func(v codaVariable, s *series) bool { return v.count == s.values.len }) {
		return nil, fmt.Errorf("it does not hold the %d variables that its CODA index lists, at their lengths; write both again", len(index))
	}
	for i, v := range index {
		t.cols[i].name = v.name
	}
	if len(t.cols) > 1 {
		t.note("This is a CODA file, in which the step number starts again for each variable.")
	} else if index == nil {
		t.cols[0].name = title(from.columns(), 1)
	}
	return t, t.finish("", "iteration")
}
