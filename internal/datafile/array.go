package datafile

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// array is a .npy file as a table, with a row for each step of each chain. If it has an axis of
// chains, it gains a last column named "walker".
type array struct {
	description
	*npyFile
	axes        axes
	chainsFirst bool   // all the rows of one chain come before the next chain's
	row         int    // counts from 1
	start       int    // the index of the current row's first value
	streamed    []byte // the current row, once the rows that are held have run out
}

// arrayOfDraws finds out which axis is which.
func arrayOfDraws(f *npyFile, o Options) (*array, error) {
	if f.folded != nil {
		return nil, fmt.Errorf("the array has %d axes; save steps × dim or steps × chains × dim", f.rank-1+len(f.folded))
	}
	axes, err := f.findAxes(o.Dim)
	if err != nil {
		return nil, err
	}
	a, err := newArray(f, axes, f.stride[axes.chain] > f.stride[axes.step])
	if err != nil {
		return nil, err
	}
	return a, f.askIfWide(axes, o)
}

func newArray(f *npyFile, axes axes, chainsFirst bool) (*array, error) {
	a := &array{npyFile: f, axes: axes, chainsFirst: chainsFirst}
	if a.dim() > MaxColumns {
		return nil, fmt.Errorf("the array has %d columns, and the limit is %d; put the steps on its first axis", a.dim(), MaxColumns)
	}
	a.cols = make([]column, a.dim())
	for col := range a.cols {
		a.cols[col].mayBeChain = f.rank == 2 && axes.dim == 0
	}
	if axes.chain < f.rank {
		a.cols = append(a.cols, addedChainColumn)
	}
	if axes.step != 0 || f.rank == 3 && axes.dim != 2 {
		var names [3]string
		names[axes.step], names[axes.chain], names[axes.dim] = "steps", "chains", "dim"
		a.note("The array's axes are taken to be %s.", strings.Join(names[:f.rank], " × "))
	}
	// The rows can be streamed if they are stored one after another.
	rowsAreWhole := a.dim() == 1 || f.stride[axes.dim] == 1
	rowsAreInOrder := a.chains() == 1 || a.steps() == 1 || chainsFirst == (f.stride[axes.chain] > f.stride[axes.step])
	if rowsAreWhole && rowsAreInOrder {
		return a, f.hold((max(f.held(), maxHeadValues)/a.dim() + 1) * a.dim())
	}
	if f.count()*f.size > maxHeldBytes {
		return nil, errors.New("an array whose rows are scattered in the file is limited to 1 GiB; save " +
			"numpy.ascontiguousarray of it, with the coordinates on its last axis")
	}
	return a, f.hold(f.count())
}

func (a *array) steps() int  { return a.shape[a.axes.step] }
func (a *array) chains() int { return a.shape[a.axes.chain] }
func (a *array) dim() int    { return a.shape[a.axes.dim] }

func (a *array) rewind()       { a.row = 0 }
func (a *array) canPeek() bool { return a.holdsAll() || (a.row+1)*a.dim() <= a.held() }

// position returns the current row's step and chain.
func (a *array) position() (step, chain int) {
	if a.chainsFirst {
		return (a.row - 1) % a.steps(), (a.row - 1) / a.steps()
	}
	return (a.row - 1) / a.chains(), (a.row - 1) % a.chains()
}

func (a *array) where() string {
	var index [3]string
	step, chain := a.position()
	index[a.axes.step], index[a.axes.chain], index[a.axes.dim] = strconv.Itoa(step), strconv.Itoa(chain), ":"
	return "index [" + strings.TrimSuffix(strings.Join(index[:a.rank], ", "), ", :") + "]"
}

func (a *array) next() error {
	if a.row == a.steps()*a.chains() {
		return a.end()
	}
	isHeld := a.canPeek()
	a.row++
	if isHeld {
		step, chain := a.position()
		a.start = step*a.stride[a.axes.step] + chain*a.stride[a.axes.chain]
		return nil
	}
	if a.streamed == nil {
		a.streamed = make([]byte, a.dim()*a.size)
	}
	if _, err := io.ReadFull(a.rest, a.streamed); err != nil {
		return readError(err)
	}
	return nil
}

func (a *array) value(col int) float64 {
	switch {
	case col == a.dim():
		_, chain := a.position()
		return float64(chain)
	case a.streamed != nil:
		return a.decode(a.streamed[col*a.size:])
	}
	return a.at(a.start + col*a.stride[a.axes.dim])
}

func (a *array) number(col int) (float64, error) {
	x := a.value(col)
	if x-x != 0 {
		return 0, fmt.Errorf("%s, %s: %v is %w; correct or remove the row", a.where(), label(a.cols, col), x, errNotFinite)
	}
	return x, nil
}

func (a *array) text(col int) []byte {
	switch {
	case col == a.dim() || a.class != 'f':
		return strconv.AppendInt(nil, int64(a.value(col)), 10)
	case a.size == 2:
		return strconv.AppendFloat(nil, a.value(col), 'e', 2, 32)
	case a.size == 4: // seven digits are all that single precision is sure of
		return strconv.AppendFloat(nil, a.value(col), 'e', 6, 32)
	}
	return strconv.AppendFloat(nil, a.value(col), 'e', 16, 64)
}
