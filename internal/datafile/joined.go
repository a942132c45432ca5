package datafile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// joined is arrays with the same steps and chains, side by side.
type joined struct {
	description
	arrays  []*array
	main    *array
	sources []joinedColumn
}

type joinedColumn struct {
	array *array
	col   int
}

func (j *joined) add(a *array, isMain bool) error {
	if len(j.cols)+a.dim() > MaxColumns {
		return fmt.Errorf("the arrays have more than the limit of %d columns; choose some with --columns", MaxColumns)
	}
	for col := range a.dim() {
		a.cols[col].name = a.name
		if a.dim() > 1 || a.rank == 3 {
			a.cols[col].name = fmt.Sprintf("%s[%s]", a.name, a.subscripts(col))
		}
		j.cols, j.sources = append(j.cols, a.cols[col]), append(j.sources, joinedColumn{a, col})
	}
	j.arrays = append(j.arrays, a)
	if isMain {
		j.main, j.sentences = a, a.sentences
	}
	return nil
}

func (j *joined) finish() {
	if walker := j.main.dim(); j.main.chains() > 1 {
		j.cols, j.sources = append(j.cols, j.main.cols[walker]), append(j.sources, joinedColumn{j.main, walker})
	}
	var names []string
	for _, unused := range j.others {
		names = append(names, unused.Name)
	}
	if names != nil {
		j.note("These arrays are left out: %s.", input.List(names))
	}
}

func (j *joined) number(col int) (float64, error) {
	return j.sources[col].array.number(j.sources[col].col)
}
func (j *joined) text(col int) []byte { return j.sources[col].array.text(j.sources[col].col) }
func (j *joined) where() string       { return j.main.where() }

func (j *joined) canPeek() bool {
	return !slices.ContainsFunc(j.arrays, func(a *array) bool { return !a.canPeek() })
}

func (j *joined) rewind() {
	for _, a := range j.arrays {
		a.rewind()
	}
}

func (j *joined) next() (err error) {
	for _, a := range j.arrays { // they all end at the same row
		err = a.next()
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	return err
}
