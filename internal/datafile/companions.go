package datafile

import (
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

// nameFromParamnames names the columns of root_1.txt from root.paramnames, if that has a line for each
// column after the weight and the density. GetDist marks a derived parameter with a star.
func nameFromParamnames(t *delimited, path string) bool {
	cols := slices.DeleteFunc(slices.Clone(t.cols), func(c column) bool { return c.kind == unused })
	if !getDistChain.MatchString(path) || slices.ContainsFunc(cols, func(c column) bool { return c.name != "" }) {
		return false
	}
	companion := getDistChain.ReplaceAllString(path, ".paramnames")
	lines := companionLines(companion)
	if lines == nil || len(lines)+2 != len(cols) {
		return false
	}
	t.cols[0].name, t.cols[1].name = "weight", "minuslogpost"
	for i, fields := range lines {
		parameter, isDerived := strings.CutSuffix(fields[0], "*")
		t.cols[i+2].name, t.cols[i+2].isDerived = name([]byte(parameter)), isDerived
	}
	t.note("The names are from %s.", filepath.Base(companion))
	return true
}
