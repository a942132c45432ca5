package experiment

import (
	"github.com/rwmsim/rwmsim/experiment/internal/runner"
	"github.com/rwmsim/rwmsim/targets"
)

// A Journal keeps work as it finishes, so that it can be resumed, or shared between processes.
// Neither changes a result. Its methods are called concurrently. One that cannot save should cancel
// the run's context.
//
// Journal, [Part] and [Join] are plumbing for the simulate command's --out folder. Users have no need of them.
type Journal interface {
	// Parts returns those that earlier runs added for a cell.
	Parts(cell targets.Cell) []Part
	// Assigned reports whether this process is to run a block of a cell's final chains.
	Assigned(cell targets.Cell, block int) bool
	// Add is given each part. One that has a single block replaces all others of its plan.
	Add(cell targets.Cell, part Part)
	// Finish is given each result of [Run], which replaces all the parts of its cell.
	Finish(result Result)
}

// A Part is plumbing: the summary of one block of a cell's chains.
type Part struct {
	// Plan names all that fixes the chains, and parts of two plans are never mixed. From stream 2 it
	// starts with the stream version and a colon.
	Plan          string
	Final         bool // the plan is the one that gives the cell's result, not a pilot
	Block, Blocks int  // its index, and how many the plan has
	Data          []byte
}

// Join is plumbing. It gives the result of a cell if the parts hold every block of one final plan, and
// runs no chain.
func Join(cell targets.Cell, parts []Part) (Result, bool) {
	if cell.Validate() != nil {
		return Result{}, false
	}
	analysis, ok := runner.Join(cell, runnerParts(parts))
	return newResult(analysis), ok
}

// runnerJournal lets the runner, which cannot import this package, use a Journal.
type runnerJournal struct{ Journal }

func (j runnerJournal) Parts(cell targets.Cell) []runner.Part {
	return runnerParts(j.Journal.Parts(cell))
}

func (j runnerJournal) Add(cell targets.Cell, part runner.Part) { j.Journal.Add(cell, Part(part)) }

func runnerParts(parts []Part) []runner.Part {
	converted := make([]runner.Part, len(parts))
	for i, part := range parts {
		converted[i] = runner.Part(part)
	}
	return converted
}
