package runner

import (
	"crypto/sha256"
	"fmt"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Journal is the part of experiment.Journal that keeps blocks, where its methods are described.
type Journal interface {
	Parts(cell targets.Cell) []Part
	Assigned(cell targets.Cell, block int) bool
	Add(cell targets.Cell, part Part)
}

// noJournal keeps nothing.
type noJournal struct{}

func (noJournal) Parts(targets.Cell) []Part       { return nil }
func (noJournal) Assigned(targets.Cell, int) bool { return true }
func (noJournal) Add(targets.Cell, Part)          {}

// A Part summarises one block of a cell's chains.
type Part struct {
	Plan          string // a digest of all that fixes the chains; parts of two plans are never mixed
	Final         bool   // the plan is the one that gives the cell's result, not a pilot
	Block, Blocks int    // its index, and how many the plan has
	Data          []byte
}

// digest names the chains of a plan's blocks.
func digest(blocks []sampler.Block) string {
	hash, cell := sha256.New(), blocks[0].Cell
	fmt.Fprintf(hash, "%d %s %x", tallyLayout, cell.Walk.ID(), cell.Scale)
	var text []byte
	for _, b := range blocks {
		text = fmt.Appendf(text[:0], "\n%d %d %d %s", b.Seed, b.Steps, b.Index, b.Stream)
		for _, s := range b.Strata {
			text = appendRecord(text, []float64{s.Low, s.High, float64(s.Chains)})
		}
		hash.Write(text)
	}
	if segments := blocks[0].Segments; segments > 0 {
		fmt.Fprintf(hash, "\n%d", segments)
	}
	return fmt.Sprintf("%d:%.12x", sampler.StreamVersion, hash.Sum(nil))
}

// recall returns a plan's tallies by block, or else their total if that was kept.
func recall(kept []Part, plan string, blocks int) (byBlock [][]stratified.Tally, total []stratified.Tally) {
	byBlock = make([][]stratified.Tally, blocks)
	for _, part := range kept {
		if part.Plan != plan {
			continue
		}
		switch _, tallies, ok := decodeBlock(part.Data); {
		case ok && part.Blocks == 1:
			return nil, tallies
		case ok && 0 <= part.Block && part.Block < blocks:
			byBlock[part.Block] = tallies
		}
	}
	return byBlock, nil
}

// Join analyses a cell if the parts hold every block of one final plan. It runs no chain.
func Join(cell targets.Cell, parts []Part) (stratified.Analysis, bool) {
	type division struct {
		plan   string
		blocks int
	}
	found := map[division]map[int]Part{}
	for _, part := range parts {
		c := division{part.Plan, part.Blocks}
		if !part.Final || part.Block < 0 || part.Block >= part.Blocks {
			continue
		}
		if found[c] == nil {
			found[c] = map[int]Part{}
		}
		found[c][part.Block] = part
		if len(found[c]) == part.Blocks {
			if result, ok := joinPlan(cell, found[c]); ok {
				return result, true
			}
		}
	}
	return stratified.Analysis{}, false
}

// joinPlan takes the strata from the parts, so it depends on no pilot and no size of block.
func joinPlan(cell targets.Cell, parts map[int]Part) (stratified.Analysis, bool) {
	p := stratified.Plan{Cell: cell}
	blocks, tallies := make([]sampler.Block, len(parts)), make([][]stratified.Tally, len(parts))
	for i := range blocks {
		var ok bool
		blocks[i], tallies[i], ok = decodeBlock(parts[i].Data)
		if !ok {
			return stratified.Analysis{}, false
		}
		p.Steps, p.Segments = blocks[i].Steps, blocks[i].Segments
		for _, s := range blocks[i].Strata {
			if last := len(p.Strata) - 1; last >= 0 && p.Strata[last].High == s.High {
				p.Strata[last].Chains += s.Chains
			} else {
				p.Strata = append(p.Strata, s)
			}
		}
	}
	return p.Analyse(p.Join(blocks, tallies)), true
}
