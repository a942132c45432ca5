package datafile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/shell"
)

const (
	zipMagic  = "PK\x03\x04"
	maxArrays = 1000
)

// openNpz opens the arrays of numbers in a zip archive. buffered reads the same bytes as file.
func openNpz(file, buffered io.Reader) ([]*npyFile, error) {
	archive, err := openZip(file, buffered)
	if err != nil {
		return nil, err
	}
	var arrays []*npyFile
	for _, member := range archive.File {
		memberName, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		if len(arrays) == maxArrays {
			return nil, fmt.Errorf("the archive has more than the limit of %d arrays; stack them into one", maxArrays)
		}
		in, err := member.Open()
		if err != nil {
			return nil, readError(err)
		}
		switch f, err := openNpy(bufio.NewReader(in)); {
		case errors.Is(err, errNotPlain), errors.Is(err, errNoAxes): // names or settings
		case err != nil:
			return nil, fmt.Errorf("array %.40q: %w", memberName, err)
		default:
			f.name, arrays = name([]byte(memberName)), append(arrays, f)
		}
	}
	if arrays == nil {
		return nil, errors.New("this is a zip archive (such as .xlsx) with no NumPy array of plain numbers; save the table as CSV or .npy")
	}
	return arrays, nil
}

// openZip holds the archive in memory unless it is a file on disk, since its index is at its end.
func openZip(file, buffered io.Reader) (*zip.Reader, error) {
	var whole io.ReaderAt
	var size int64
	if f, ok := file.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			whole, size = f, info.Size()
		}
	}
	if whole == nil {
		data, err := io.ReadAll(io.LimitReader(buffered, maxHeldBytes+1))
		if err != nil {
			return nil, readError(err)
		} else if len(data) > maxHeldBytes {
			return nil, errors.New("a zip archive that is piped or gzipped is limited to 1 GiB; name the .npz file itself")
		}
		whole, size = bytes.NewReader(data), int64(len(data))
	}
	archive, err := zip.NewReader(whole, size)
	if err != nil {
		return nil, errors.New("this is a zip archive that is damaged or cut short; write or copy it again")
	}
	return archive, nil
}

// archiveTables finds the draws among the arrays of a .npz. There may be one array, one for each
// chain, or one for each variable, beside log densities, weights and settings.
func archiveTables(all []*npyFile, o Options) ([]table, error) {
	arrays, chosen := candidateArrays(all, o.Columns)
	if !chosen && len(arrays) > 1 && !slices.ContainsFunc(arrays, func(f *npyFile) bool { return !f.isNamedAsChain(arrays[0]) }) {
		var tables []table
		for _, f := range arrays {
			t, err := arrayOfDraws(f, o.Dim)
			if err != nil {
				return nil, err
			}
			t.note("Each array is read as if it were a file of its own.")
			tables = append(tables, t)
		}
		return tables, nil
	}
	largest := slices.MaxFunc(arrays, func(a, b *npyFile) int { return cmp.Or(a.count()-b.count(), a.rank-b.rank) })
	axes, err := largest.findAxes(o.Dim)
	if err != nil {
		return nil, err
	}
	if largest.isScalarOfChains(axes, all) {
		axes, err = largest.findAxes(1)
		if err != nil {
			return nil, err
		}
		axes.chain, axes.dim = axes.dim, axes.chain
	}
	j := &joined{}
	for _, f := range all {
		own, fits := f.axesLike(largest, axes)
		isCandidate := slices.Contains(arrays, f)
		if isCandidate && !chosen && f != largest && f.rivals(largest, own, fits) {
			return nil, fmt.Errorf("the archive has the arrays %.40q and %.40q; name the one with the draws, as in --columns %s, "+
				"or list all that hold coordinates", largest.name, f.name, shell.Quote(largest.name))
		}
		if !fits || !isCandidate && f.shape[own.dim] > 1 {
			j.skipped = append(j.skipped, f.name)
			continue
		}
		a, err := newArray(f, own, largest.stride[axes.chain] > largest.stride[axes.step])
		if err == nil {
			err = j.add(a, f == largest)
		}
		if err != nil {
			return nil, err
		}
	}
	j.finish()
	return []table{j}, nil
}

// isScalarOfChains tells an array of chains × steps from one of steps × dim. The first is known by another
// variable or a log density of the same shape, and by columns that do not move together.
func (f *npyFile) isScalarOfChains(a axes, all []*npyFile) bool {
	return f.rank == 2 && slices.ContainsFunc(all, func(other *npyFile) bool {
		c := column{name: other.name}
		if other == f || other.shape != f.shape || c.is(otherArrayName) {
			return false
		}
		m := f.motion(a.step, a.dim)
		return c.is(logDensityName) || m.apart() || !m.together() && f.shape[0] < f.shape[1]
	})
}

// candidateArrays returns those that --columns names, or else those whose names do not rule them out.
func candidateArrays(all []*npyFile, selection string) (arrays []*npyFile, chosen bool) {
	items := splitList(selection)
	arrays = slices.DeleteFunc(slices.Clone(all), func(f *npyFile) bool {
		return !slices.ContainsFunc(items, func(item string) bool { return subscript.ReplaceAllString(item, "") == f.name })
	})
	if len(arrays) > 0 {
		return arrays, true
	}
	arrays = slices.DeleteFunc(slices.Clone(all), func(f *npyFile) bool {
		c := column{name: f.name}
		return c.isDiagnostic() || c.is(otherArrayName)
	})
	if len(arrays) == 0 {
		return all, false
	}
	return arrays, false
}

var (
	otherArrayName = anyOf(`(\w+_)?(cov|covariance|covmat)|blobs|propos(als?|ed)|burn_?in|warm_?up`)
	positionalName = anyOf(`arr_\d+`) // as numpy.savez names arrays that it is given without names
)

func (f *npyFile) isNamedAsChain(first *npyFile) bool {
	return column{name: f.name}.is(numberedChainName) || positionalName.MatchString(f.name) && f.rank > 1 && f.shape == first.shape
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
	if fits {
		return f.shape == largest.shape && f.shape[own.dim] > 1
	}
	return f.rank > 1 && f.shape[0] != f.shape[1] && 20*f.count() > largest.count()
}
