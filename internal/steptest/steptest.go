// Package steptest tests the steps of a sampler. Audits of files, audits of programs and
// compare.Sampler all use it.
//
// Beside each recorded step it takes a twin: one correct step from the same state. If the sampler is
// correct, the two are exchangeable, wherever the chain is and whatever it did before. So any score
// of the recorded step less the same score of its twin is as likely to be positive as negative, and
// a sum of such differences is a test that does not assume that the chain has mixed.
//
// The scores come from the alternatives. If the sampler's target is the stated one times exp(θg(x)),
// or its proposal is the stated one times exp(θg(jump)), then for short jumps g itself is the most
// powerful score. So g runs over each coordinate, square, product and tail, of states and of jumps.
// Further scores cover the acceptance rule, and dependence on the past and between chains.
package steptest

import (
	"context"
	"math"

	"github.com/rwmsim/rwmsim/targets"
)

// A Sequence is the steps of one chain, or of one run of a program, in the order they were made.
type Sequence interface {
	Len() int
	// Step returns the states before and after step t, where to is nil for a rejection. It is quickest
	// when t rises, and need not be safe for concurrent use.
	Step(t int) (from, to []float64)
}

// A Claim is some steps, and what they should be.
type Claim struct {
	Sequences []Sequence
	Walk      *targets.Walk
	Scale     float64 // zero to estimate it
	Alpha     float64 // the chance of rejecting a correct sampler
	Seed      uint64

	// These are optional.
	Names      []string      // of the coordinates, for messages
	Resolution []float64     // the place value of each coordinate's last digit, if the states are rounded
	JumpShape  *targets.Walk // as [JumpShape] returns, to save factoring the matrix again
	Stride     int           // how much a file's step number rises with each row
	// ExactEAR may be given only with a scale, and if every step starts from an exact draw of its own. The count of
	// moves is then binomial, which is a sharper test than twins give.
	ExactEAR float64
}

// A Result is what the steps showed.
type Result struct {
	Steps, Moves int
	TwinMoves    int
	Scales       []float64 // stated or estimated: one for all the sequences, or one for each
	ScaleSE      float64   // relative, and NaN if the scale was stated
	Tests        Tests
	Cause        Cause // if a test is rejected
	// Suspect names a test that fell just short of rejection, and that more twins showed to be off.
	Suspect    string
	Detectable Detectable
	// Picture draws the test that is most strongly rejected, which takes another pass over the steps. It is nil if none is.
	Picture func(context.Context) Picture
}

// Metropolis tests whether the steps are those of the claim's random walk Metropolis.
func Metropolis(ctx context.Context, c Claim) (Result, error) {
	in := newInquiry(ctx, c)
	var r *replay
	scaleSE := math.NaN()
	if c.Scale > 0 {
		r = in.replay(in.correct(c.Scale), 0)
	} else {
		r, scaleSE = in.replayAtBestScale()
	}
	in.ExactEAR, r.ExactEAR = 0, 0 // the models that are tried below have other rates
	result := Result{
		Steps: in.steps(), Moves: r.moves, TwinMoves: r.twinMoves, Scales: r.model.scales, ScaleSE: scaleSE, Tests: r.tests,
	}
	if !r.tests.Rejected() {
		result.Suspect, result.Detectable = in.suspect(r), in.detectable(r)
	} else {
		result.Cause, result.Picture = likelyCause(r), r.picture
	}
	return result, ctx.Err()
}

// An inquiry is a claim being tested. Once its context ends, its methods return early with
// meaningless values, so the exported functions check the context last.
type inquiry struct {
	Claim
	ctx    context.Context
	target *target
	watch  func(recorded, twin *step) // if set, it is shown each step that a replay compares
}

func newInquiry(ctx context.Context, c Claim) inquiry {
	t := newTarget(c.Walk, c.Resolution, c.Seed)
	t.jumpShape = c.JumpShape
	if t.jumpShape == nil {
		t.jumpShape = JumpShape(c.Walk)
	}
	t.turnToProposal(c.Seed)
	return inquiry{Claim: c, ctx: ctx, target: t}
}

func (c Claim) steps() (total int) {
	for _, s := range c.Sequences {
		total += s.Len()
	}
	return total
}

// part returns the inquiry into the steps between two fractions of each sequence.
func (in inquiry) part(from, to float64) inquiry {
	whole := in.Sequences
	in.Sequences = make([]Sequence, len(whole))
	for i, s := range whole {
		first, end := int(from*float64(s.Len())), int(math.Ceil(min(to, 1)*float64(s.Len())))
		in.Sequences[i] = subsequence{s, first, end - first}
	}
	return in
}

type subsequence struct {
	whole      Sequence
	first, len int
}

func (s subsequence) Len() int                        { return s.len }
func (s subsequence) Step(t int) (from, to []float64) { return s.whole.Step(s.first + t) }
