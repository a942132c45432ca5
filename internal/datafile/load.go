// Package datafile reads draws and matrices as people and samplers really save them.
//
// It works in three layers. A table hides a file's format: delimited text in any common dialect and
// encoding, or NumPy's .npy and .npz. Tables that do not have one row for each draw are then
// rearranged so that they do. Last, each column is given a role, from its name and from the first
// rows, and the rest of the file is streamed into chains. Where the first rows allow two readings,
// the error names the flag that chooses between them.
package datafile

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// The help of the flags that fill [Options].
const (
	ColumnsHelp = "the coordinates, as a `LIST` of names, positions from 1 and ranges such as 2:11 " +
		"(default: all but step numbers, log densities and the like)"
	WeightsHelp = "the `COLUMN`, by name or position, that says how many steps each row stands for, or none " +
		"(default: found from the file)"
)

// Options say how to read files of draws. The zero value expects every step of a Metropolis chain.
type Options struct {
	Columns string // the coordinates, as --columns takes them
	Weights string // the column of weights, or "none"
	Warmup  int    // steps to drop from the start of each chain, once counts are expanded
	Dim     int    // the dimension, or 0 if it is unknown
	Stdin   io.Reader
	// MatrixDim is the size of a matrix that goes with the draws, or 0. The draws may have fewer coordinates, but
	// that many are not doubted, however closely they follow each other.
	MatrixDim int

	// AnySampler allows chains that no random walk Metropolis would write, such as those with gaps
	// in their step numbers or whose coordinates move at different steps.
	AnySampler bool
	// AnyDraws allows that, and importance weights too.
	AnyDraws bool

	// LogDensity, if set, returns the target's log density on the named coordinates, or nil if
	// there is no such target. It is called several times, to find a column that holds the density.
	LogDensity func(names []string) func(x []float64) float64
	// Check, if set, is called once, when the coordinates are known and most rows are still unread.
	Check func(names []string) error
}

func (o Options) expectsMetropolis() bool { return !o.AnySampler && !o.AnyDraws }

// Load reads the chains in some files. The path "-" is standard input.
func Load(ctx context.Context, paths []string, o Options) (*Draws, error) {
	for _, path := range paths { // a mistyped name must not wait for the files before it
		if err := Find(path); err != nil && path != "-" {
			return nil, err
		}
	}
	return unlessCancelled(ctx, func() (*Draws, error) {
		l := &loader{Options: o}
		if err := l.readFiles(ctx, paths); err != nil {
			return nil, err
		}
		return &l.draws, nil
	})
}

// loader is the state that passes from one file to the next.
type loader struct {
	Options
	draws      Draws
	codaIndex  string // the index of CODA files, if one was among the paths
	firstHead  *head
	firstRoles roles
	held       int  // numbers in all the chains
	logWeights bool // a file gave the logs of its weights, so their scale is arbitrary
}

func (l *loader) readFiles(ctx context.Context, paths []string) error {
	paths, l.codaIndex = separateCodaIndex(paths)
	for _, path := range paths {
		if err := l.readFile(ctx, path); err != nil {
			return err
		}
	}
	l.finishImportance()
	l.draws.finish(l.Options)
	return nil
}

func (l *loader) readFile(ctx context.Context, path string) error {
	in, done, err := openInput(path, l.Stdin)
	if err != nil {
		return err
	}
	defer done()
	file := File{Name: inputName(path)}
	tables, err := openTables(in, path, l.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	for _, t := range tables {
		if err := l.readTable(ctx, t, path, &file); err != nil {
			return err
		}
	}
	l.draws.Files = append(l.draws.Files, file)
	return nil
}

func (l *loader) readTable(ctx context.Context, t table, path string, file *File) error {
	rows, err := l.prepare(ctx, t, path)
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	if l.draws.Names == nil {
		l.draws.Names = rows.names(rows.cols)
		if l.Check != nil {
			if err := l.Check(l.draws.Names); err != nil {
				return err
			}
		}
	}
	if err := rows.read(ctx); err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	for _, c := range rows.growing {
		file.Unfilled = max(file.Unfilled, c.dropUnfilledRows())
		if c.len == 0 && c.dropped == 0 {
			return fmt.Errorf("%s: every weight of a chain is 0; check the column, or give --weights none", file.Name)
		} else if c.len == 0 {
			return input.Errorf("warmup", "dropping %d draws leaves nothing of a chain of %d in %s; give fewer",
				l.Warmup, c.dropped, file.Name)
		}
		l.draws.Chains = append(l.draws.Chains, c.Chain)
	}
	file.Layout, l.draws.Stride = rows.layout(), max(l.draws.Stride, rows.stride())
	for _, name := range file.Ignored {
		if unused := (Unused{name, Diagnostic, "is not a coordinate"}); !slices.Contains(l.draws.Unused, unused) {
			l.draws.Unused = append(l.draws.Unused, unused)
		}
		if slices.Contains([]string{"stepsize__", "treedepth__", "step_size", "tree_depth", "diverging"}, name) {
			l.draws.Hamiltonian = true
		}
	}
	if file.Unfilled > 0 {
		file.Notes = append(file.Notes, fmt.Sprintf("A chain ends in %s of zeros, left out as unfilled.", show.Plural(file.Unfilled, "row")))
	}
	file.Chains, file.Rows = file.Chains+len(rows.growing), file.Rows+rows.count
	return nil
}

// prepare works out how to read a table's rows.
func (l *loader) prepare(ctx context.Context, t table, path string) (*rowReader, error) {
	t, h, err := l.oneRowPerDraw(ctx, t, path)
	if err != nil {
		return nil, err
	}
	r := l.firstRoles // files of one run are read alike, even if one chain's first rows say little
	if l.firstHead == nil || !h.resembles(l.firstHead) || r.countUnit > 0 {
		r, err = assignRoles(h, l.Options)
		if err != nil {
			return nil, err
		}
	}
	if l.firstHead == nil {
		l.firstHead, l.firstRoles = h, r
		return newRowReader(l, t, r), nil
	}
	r, err = r.inOrderOf(l.draws.Names, h.cols)
	if err != nil {
		return nil, err
	}
	return newRowReader(l, t, r), nil
}
