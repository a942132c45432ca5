// Package app holds what each command does, one use a file, from typed settings to a typed result.
// It prints nothing: cmd/simulate reads the flags, and internal/render shows the results.
package app

import (
	"context"
	"errors"
	"fmt"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/sampler"
)

// A Reporter tells the user what is happening, beside the results.
type Reporter struct {
	Note func(text string)
	// Progress shows that a task is under way until stop is called. The task may report the fraction done.
	Progress func(task string) (report func(fraction float64), stop func())
}

func (r Reporter) notef(format string, args ...any) { r.Note(fmt.Sprintf(format, args...)) }

// NoteInterruption says whether interrupted work was saved, which a bare "interrupted" would hide.
func (r Reporter) NoteInterruption(ctx context.Context, err error) {
	switch {
	case errors.Is(err, context.Canceled):
		r.Note("the work so far is saved, and the same command resumes it")
	case ctx.Err() != nil:
		r.Note(err.Error())
	}
}

// A Judgement is the verdict on a whole command, with the settings that repeat it.
type Judgement struct {
	Verdict compare.Verdict
	Alpha   float64
	Seed    uint64
	Stream  int
}

// NewJudgement starts as a pass, on this release's chains.
func NewJudgement(alpha float64, seed uint64) Judgement {
	return Judgement{compare.Pass, alpha, seed, sampler.StreamVersion}
}

// Add takes in the verdict on one part.
func (j *Judgement) Add(verdict compare.Verdict) { j.Verdict = j.Verdict.Worse(verdict) }

// AddFault fails an outcome, and keeps any reason for which it had failed already.
func AddFault(o *compare.Outcome, reason string) {
	if o.Verdict == compare.Fail {
		reason = o.Reason + "; " + reason
	}
	o.Verdict, o.Reason = compare.Fail, reason
}
