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

// A Part is plumbing: the summary of one block of a cell's chains. Its fields are
//
//	Plan          string // names all that fixes the chains; parts of two plans are never mixed
//	Final         bool   // the plan is the one that gives the cell's result, not a pilot
//	Block, Blocks int    // its index, and how many the plan has
//	Data          []byte
type Part = runner.Part

// Join is plumbing. It gives the result of a cell if the parts hold every block of one final plan, and
// runs no chain.
func Join(cell targets.Cell, parts []Part) (Result, bool) {
	if cell.Validate() != nil {
		return Result{}, false
	}
	analysis, ok := runner.Join(cell, parts)
	return newResult(analysis), ok
}
