// Package datafile reads draws and matrices as people and samplers really save them.
//
// The principle: a flag beats what a file's writer states, which beats what a column's name and values both say. A name
// alone never removes a column that moves as a coordinate does. Where two readings remain, the error names the flag that
// chooses, and every column that is not used is listed with its reason.
//
// Draws pass through these stages, each of which uses only those before it.
//
//	container  open.go        Bytes become a table: delimited text, or NumPy's arrays (axes.go, archive.go).
//	shape      shapes.go      A table is rearranged to have one row for each draw.
//	writers    writers.go     Each known writer is found by its signature, and states what its columns are.
//	profile    profile.go     The facts of each column are recorded once, from the first rows (the head).
//	rules      rules.go       One table proposes a meaning for a column from its facts.
//	resolver   resolve.go     Flags, writers and rules are weighed. The result is a plan, or a question.
//	rows       rows.go        The whole table is streamed into chains, as the plan says.
//	draws      draws.go       What takes all the rows to see is settled (degenerate.go, stacked.go).
//
// To predict how a file is read, go down the tables in shapes.go, writers.go and rules.go. For tune, then see which of
// the remaining columns degenerate.go leaves out.
package datafile

import (
	"context"
	"fmt"
	"io"
	"slices"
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

	// AnySampler is audit's --any-sampler. It allows chains that no random walk Metropolis would write, such as those
	// with gaps in their step numbers or whose coordinates move at different steps.
	AnySampler bool
	// AnyDraws is set by tune. It allows that, and importance weights too.
	AnyDraws bool

	// LogDensity, if set, returns the target's log density on the named coordinates, or nil if
	// there is no such target. It is called several times, to find a column that holds the density.
	LogDensity func(names []string) func(x []float64) float64
	// Check, if set, is called once, when the coordinates are known and most rows are still unread.
	Check func(names []string) error
}

func (o Options) expectsMetropolis() bool { return !o.AnySampler && !o.AnyDraws }

// leaveShapeOpen reports whether no flag says how many coordinates there are.
func (o Options) leaveShapeOpen() bool { return o.Dim == 0 && o.Columns == "" }

// Load reads the chains in some files. The path "-" is standard input.
func Load(ctx context.Context, paths []string, o Options) (*Draws, error) {
	for _, path := range paths { // a mistyped name must not wait for the files before it
		if err := Find(path); err != nil && path != "-" {
			return nil, err
		}
	}
	return unlessCancelled(ctx, func() (*Draws, error) {
		l := &loader{Options: o, listed: map[string]bool{}}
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
	firstPlan  plan
	listed     map[string]bool // the names in draws.Unused
	held       int             // numbers in all the chains
	logWeights bool            // a file gave the logs of its weights, so their scale is arbitrary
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
	d := &l.draws
	if d.Names == nil {
		d.Names = rows.names(rows.cols)
		if l.Check != nil {
			if err := l.Check(d.Names); err != nil {
				return err
			}
		}
	}
	if err := rows.read(ctx); err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	chains, err := rows.finish(file)
	if err != nil {
		return err
	}
	d.Chains, d.Stride, d.Hamiltonian = append(d.Chains, chains...), max(d.Stride, rows.stride()), d.Hamiltonian || rows.isHamiltonian
	if d.Question == nil && rows.question != nil {
		d.Question = fmt.Errorf("%s: %w", file.Name, rows.question)
	}
	for _, unused := range slices.Concat(rows.allUnused(rows.cols), rows.table.skipped()) {
		if !l.listed[unused.Name] {
			d.Unused, l.listed[unused.Name] = append(d.Unused, unused), true
		}
	}
	return nil
}

// prepare works out how to read a table's rows.
func (l *loader) prepare(ctx context.Context, t table, path string) (*rowReader, error) {
	t, h, err := l.oneRowPerDraw(ctx, t, path)
	if err != nil {
		return nil, err
	}
	h, err = h.withFlags()
	if err != nil {
		return nil, err
	}
	h = h.withWriters()
	p, err := l.planFor(h)
	if err != nil {
		return nil, err
	}
	return newRowReader(l, t, h, p), nil
}

// planFor reads the files of one run alike, even if one chain's first rows say little.
func (l *loader) planFor(h *head) (p plan, err error) {
	if l.firstHead == nil {
		l.firstHead = h
		l.firstPlan, err = resolve(h)
		return l.firstPlan, err
	}
	hasOwnUnit := l.firstPlan.countUnit > 0 // each file's counts have their own sum
	if h.resembles(l.firstHead) && !hasOwnUnit {
		return l.firstPlan, nil
	}
	p, err = resolve(h)
	if err != nil {
		return p, err
	}
	err = p.putInOrder(l.draws.Names, h.cols)
	return p, err
}
