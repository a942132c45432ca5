package datafile

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Two formats keep their variables' names in a second file: JAGS's CODA and GetDist's.

// companionLines returns the fields of each line of such a file, or nil if it cannot be read.
func companionLines(path string) (fields [][]string) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > MaxLineBytes {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	c, err := openContents(f, path)
	if err != nil || c.text == nil {
		return nil
	}
	for lines := newLines(c.text); len(fields) <= MaxColumns; {
		l, err := lines.next()
		if err != nil {
			break
		}
		if words := strings.Fields(string(l.text)); len(words) > 0 {
			fields = append(fields, words)
		}
	}
	return fields
}

var getDistChain = regexp.MustCompile(`([_.]\d+)?\.txt(\.gz)?$`)

func (s source) paramnamesPath() string { return getDistChain.ReplaceAllString(s.path, ".paramnames") }

// hasParamnames reports whether root_1.txt has no header, and root.paramnames has a line for each of its
// columns after the weight and the density.
func hasParamnames(s source) bool {
	if !getDistChain.MatchString(s.path) || slices.ContainsFunc(s.cols, func(c column) bool { return c.name != "" }) {
		return false
	}
	lines := companionLines(s.paramnamesPath())
	return lines != nil && len(lines)+2 == len(s.spareColumns())
}

// nameFromParamnames gives the table the header that Cobaya would have written. GetDist marks a derived parameter with a star.
func nameFromParamnames(_ context.Context, s source) (table, error) {
	t := s.table.(*delimited)
	t.cols[0].name, t.cols[1].name = "weight", "minuslogpost"
	for i, fields := range companionLines(s.paramnamesPath()) {
		parameter, isDerived := strings.CutSuffix(fields[0], "*")
		t.cols[i+2].name = name([]byte(parameter))
		if isDerived {
			t.cols[i+2].stated = proposal{because(Derived, "is marked as derived"), certain, rankOfWriter}
		}
	}
	t.note("The names are from %s.", filepath.Base(s.paramnamesPath()))
	return t, nil
}
