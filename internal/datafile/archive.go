package datafile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/shell"
)

// This file finds the draws among the arrays of a .npz. There may be one array, one for each chain, or one for each
// variable, beside log densities, weights and settings. Those with the steps and chains of the largest are set side by
// side, and their columns then meet the rules as those of any table do.

var (
	otherArrayName = anyOf(`(\w+_)?(cov|covariance|covmat)|blobs|propos(als?|ed)|burn_?in|warm_?up`)
	positionalName = anyOf(`arr_\d+`) // as numpy.savez names arrays that it is given without names
)

type archive struct {
	arrays     []*npyFile
	candidates []*npyFile // those that may hold coordinates
	areChosen  bool       // by --columns
	hasAxes    bool       // it states that every array is chains × draws × its own axes, as ArviZ does
}

func archiveTables(arrays []*npyFile, unread []Unused, o Options) ([]table, error) {
	a := newArchive(arrays, o.Columns)
	if !a.hasArrayForEachChain() {
		j, err := a.join(unread, o)
		return []table{j}, err
	}
	for _, f := range arrays {
		if !slices.Contains(a.candidates, f) {
			unread = append(unread, Unused{f.name, NotSelected, "is not one of the chains"})
		}
	}
	var tables []table
	for _, f := range a.candidates {
		t, err := arrayOfDraws(f, o)
		if err != nil {
			return nil, err
		}
		t.others = unread
		t.note("Each array is read as if it were a file of its own.")
		tables = append(tables, t)
	}
	return tables, nil
}

func newArchive(arrays []*npyFile, selection string) archive {
	a := archive{arrays: arrays}
	if variables := filter(arrays, func(f *npyFile) bool { return f.rank > 1 }); variables != nil {
		labels := func(name string, axis int) bool {
			return slices.ContainsFunc(arrays, func(f *npyFile) bool {
				return f.name == name && f.rank == 1 && f.count() == variables[0].shape[axis]
			})
		}
		a.hasAxes = labels("chain", 0) && labels("draw", 1)
	}
	items := splitList(selection)
	a.candidates = filter(arrays, func(f *npyFile) bool {
		return slices.ContainsFunc(items, func(item string) bool { return subscript.ReplaceAllString(item, "") == f.name })
	})
	a.areChosen = a.candidates != nil
	if !a.areChosen {
		a.candidates = filter(arrays, func(f *npyFile) bool {
			if a.hasAxes {
				return f.rank > 1
			}
			return !f.column().isReserved() && !f.column().is(otherArrayName)
		})
	}
	if a.candidates == nil {
		a.candidates = arrays
	}
	return a
}

// column lets an array's name be judged as a column's is.
func (f *npyFile) column() column { return column{name: f.name} }

func (a archive) hasArrayForEachChain() bool {
	chains := filter(a.candidates, func(f *npyFile) bool {
		isLikeFirst := f.rank > 1 && f.shape == a.candidates[0].shape
		return f.column().is(numberedChainName) || positionalName.MatchString(f.name) && isLikeFirst
	})
	return !a.areChosen && len(chains) > 1 && len(chains) == len(a.candidates)
}

func (a archive) join(unread []Unused, o Options) (*joined, error) {
	largest := slices.MaxFunc(a.candidates, func(f, g *npyFile) int { return cmp.Or(f.count()-g.count(), f.rank-g.rank) })
	axes, err := a.axesOf(largest, o)
	if err != nil {
		return nil, err
	}
	j := &joined{description: description{others: unread}}
	for _, f := range a.arrays {
		own, fits := f.axesLike(largest, axes)
		isCandidate, isSettled := slices.Contains(a.candidates, f), a.areChosen || a.hasAxes
		switch {
		case isCandidate && !isSettled && f.rivals(largest, own, fits):
			return nil, fmt.Errorf("the archive has the arrays %.40q and %.40q; name the one with the draws, as in --columns %s, "+
				"or list all that hold coordinates", largest.name, f.name, shell.Quote(largest.name))
		case a.hasAxes && f.rank == 1:
			j.skip(f.name, "labels an axis")
		case !fits:
			j.skip(f.name, "does not have the steps and chains of "+largest.name)
		case !isCandidate && !a.isLeftToRules(f, own):
			j.skip(f.name, "is not taken for draws; name it in --columns if it holds coordinates")
		default:
			t, err := newArray(f, own, largest.stride[axes.chain] > largest.stride[axes.step])
			if err != nil {
				return nil, err
			}
			if err := j.add(t, f == largest); err != nil {
				return nil, err
			}
		}
	}
	j.finish()
	return j, nil
}

// isLeftToRules reports whether an array that is no candidate is read all the same, so that its values can be judged.
func (a archive) isLeftToRules(f *npyFile, own axes) bool {
	const mostColumns = 1000 // a longer vector with a density's name is a pointwise likelihood, and would crowd the head
	width := f.shape[own.dim]
	if width == 1 {
		return true
	}
	return !a.areChosen && f.column().hasDensityName() && width <= mostColumns
}

func (a archive) axesOf(largest *npyFile, o Options) (axes, error) {
	if a.hasAxes {
		return axes{chain: 0, step: 1, dim: 2}, nil
	}
	found, err := largest.findAxes(o.Dim)
	if err != nil {
		return found, err
	}
	if !a.isScalarOfChains(largest, found) {
		return found, largest.askIfWide(found, o)
	}
	found, err = largest.findAxes(1)
	found.chain, found.dim = found.dim, found.chain
	return found, err
}

// isScalarOfChains tells an array of chains × steps from one of steps × dim. The first is known by another
// variable or a log density of the same shape, and by columns that do not move together.
func (a archive) isScalarOfChains(f *npyFile, found axes) bool {
	twins := filter(a.arrays, func(other *npyFile) bool {
		return other != f && other.shape == f.shape && !other.column().is(otherArrayName)
	})
	if f.rank != 2 || twins == nil {
		return false
	}
	m := f.motion(found.step, found.dim)
	hasDensity := slices.ContainsFunc(twins, func(twin *npyFile) bool { return twin.column().is(logDensityName) })
	hasFewLongRows := !m.together() && f.shape[0] < f.shape[1]
	return hasDensity || m.apart() || hasFewLongRows
}

// axesLike returns the axes under which an array has the same steps and chains as another, if it has.
func (f *npyFile) axesLike(other *npyFile, theirs axes) (axes, bool) {
	for _, own := range []axes{theirs, {0, 1, 2}, {1, 0, 2}, {0, 2, 1}} {
		if f.shape[own.step] == other.shape[theirs.step] && f.shape[own.chain] == other.shape[theirs.chain] {
			return own, true
		}
	}
	return theirs, false
}

// rivals reports whether an array may be another run or another copy of the draws, as opposed to
// another variable or a setting.
func (f *npyFile) rivals(largest *npyFile, own axes, fits bool) bool {
	const settingShare = 0.05 // of the largest's size, below which an array is no run
	if fits {
		return f != largest && f.shape == largest.shape && f.shape[own.dim] > 1
	}
	isSquare := f.shape[0] == f.shape[1]
	return f.rank > 1 && !isSquare && float64(f.count()) > settingShare*float64(largest.count())
}
