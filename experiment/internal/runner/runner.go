// Package runner runs the chains of plans on an engine. It saves each block in a journal as it ends,
// and runs only the blocks that the journal lacks.
package runner

import (
	"context"
	"sync/atomic"

	"github.com/rwmsim/rwmsim/experiment/internal/progress"
	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/sampler"
)

// A Runner carries out plans. Every chain of an experiment runs through one.
type Runner struct {
	Engine  *sampler.Engine
	Journal Journal         // may be nil
	Meter   *progress.Meter // may be nil
	// Final says that its plans give cells' results, so other processes may run some of their blocks.
	Final bool
}

// Run returns a tally for each stratum of each plan.
func (r Runner) Run(ctx context.Context, plans ...stratified.Plan) ([][]stratified.Tally, error) {
	totals := make([][]stratified.Tally, len(plans))
	return totals, r.RunEach(ctx, plans, func(i int, tallies []stratified.Tally) { totals[i] = tallies })
}

// RunEach passes on each plan's tallies as soon as they are complete, from any goroutine. It leaves
// out a plan that has blocks for another process.
//
// The engine gets all the plans' blocks at once, so that those of one walk can share their draws.
func (r Runner) RunEach(ctx context.Context, plans []stratified.Plan, finish func(i int, tallies []stratified.Tally)) error {
	var (
		blocks []sampler.Block
		due    []dueBlock
	)
	for i, plan := range plans {
		j := &job{Runner: r, plan: plan, finish: func(tallies []stratified.Tally) { finish(i, tallies) }}
		for _, k := range j.start() {
			block := j.blocks[k]
			blocks = append(blocks, block)
			due = append(due, dueBlock{j, k, make([]stratified.Tally, len(block.Strata)), stratified.ChainsIn(block.Strata)})
		}
	}
	return r.Engine.Run(ctx, blocks, func(totals sampler.Totals) { due[totals.Block].record(totals) })
}

// A job is one plan under way.
type job struct {
	Runner
	plan    stratified.Plan
	finish  func([]stratified.Tally)
	digest  string
	blocks  []sampler.Block
	tally   func(sampler.Totals) stratified.Tally
	tallies [][]stratified.Tally // by block, once it has ended
	missing atomic.Int64         // blocks without tallies
}

// start takes what it can from the journal, and returns the indexes of the blocks that are to run.
func (j *job) start() (due []int) {
	// The many trial runs of a millisecond are kept out, as their tallies would fill the disk.
	const worthKeeping = 1 << 21
	if j.Journal == nil || !j.Final && j.plan.Work(j.plan.Chains()) < worthKeeping {
		j.Journal = noJournal{}
	}
	j.blocks = j.plan.Blocks()
	j.digest = digest(j.blocks)
	var total []stratified.Tally
	j.tallies, total = recall(j.Journal.Parts(j.plan.Cell), j.digest, len(j.blocks))
	if total != nil {
		j.Meter.Add(j.plan.Work(j.plan.Chains()))
		j.finish(total)
		return nil
	}
	for k, block := range j.blocks {
		if j.tallies[k] == nil {
			j.missing.Add(1)
		}
		if j.tallies[k] == nil && (!j.Final || j.Journal.Assigned(j.plan.Cell, k)) {
			due = append(due, k)
		} else {
			j.Meter.Add(j.plan.Work(stratified.ChainsIn(block.Strata)))
		}
	}
	j.tally = j.plan.Tallier()
	if j.missing.Load() == 0 {
		j.join()
	}
	return due
}

// join finishes a job that has all its blocks. In the journal, their total replaces them.
func (j *job) join() {
	total := j.plan.Join(j.blocks, j.tallies)
	if len(j.blocks) > 1 {
		j.save(0, 1, j.plan.Strata, total)
	}
	j.finish(total)
}

// save gives the journal one of so many blocks. Encoding is a tenth of the work of a search's small blocks, so it
// is skipped where nothing is kept.
func (j *job) save(block, blocks int, strata []sampler.Stratum, tallies []stratified.Tally) {
	if _, keepsNothing := j.Journal.(noJournal); keepsNothing {
		return
	}
	j.Journal.Add(j.plan.Cell, Part{j.digest, j.Final, block, blocks, encodeBlock(j.plan, strata, tallies)})
}

// A dueBlock collects the chains of one block, which come from one goroutine.
type dueBlock struct {
	job        *job
	index      int
	tallies    []stratified.Tally
	chainsLeft int
}

func (b *dueBlock) record(totals sampler.Totals) {
	j, chains := b.job, len(totals.Accepted)
	b.tallies[totals.Stratum].Add(j.tally(totals))
	j.Meter.Add(j.plan.Work(chains))
	b.chainsLeft -= chains
	if b.chainsLeft > 0 {
		return
	}
	j.tallies[b.index] = b.tallies
	j.save(b.index, len(j.blocks), j.blocks[b.index].Strata, b.tallies)
	if j.missing.Add(-1) == 0 {
		j.join()
	}
}
