package experiment

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Journal keeps work as it finishes, so that it can be resumed, or shared between processes.
// Neither changes a result. Its methods are called concurrently. One that cannot save should cancel
// the run's context.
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

// A Part summarises one block of a cell's chains.
type Part struct {
	Plan          string // a digest of all that fixes the chains; parts of two plans are never mixed
	Final         bool   // the plan is the one that gives the cell's result, not a pilot
	Block, Blocks int    // its index, and how many the plan has
	Data          []byte
}

// Join gives the result of a cell if the parts hold every block of one final plan. It runs no chain.
func Join(cell targets.Cell, parts []Part) (Result, bool) {
	type cut struct {
		plan   string
		blocks int
	}
	found := map[cut]map[int]Part{}
	for _, part := range parts {
		c := cut{part.Plan, part.Blocks}
		if !part.Final || part.Block < 0 || part.Block >= part.Blocks {
			continue
		}
		if found[c] == nil {
			found[c] = map[int]Part{}
		}
		if found[c][part.Block] = part; len(found[c]) == part.Blocks {
			if result, ok := joinPlan(cell, found[c]); ok {
				return result, true
			}
		}
	}
	return Result{}, false
}

// joinPlan takes the strata from the parts, so it depends on no pilot and no size of block.
func joinPlan(cell targets.Cell, parts map[int]Part) (Result, bool) {
	p := plan{cell: cell}
	blocks, tallies := make([]sampler.Block, len(parts)), make([][]tally, len(parts))
	for i := range blocks {
		var ok bool
		if blocks[i], tallies[i], ok = decodeBlock(parts[i].Data); !ok {
			return Result{}, false
		}
		p.steps = blocks[i].Steps
		for _, s := range blocks[i].Strata {
			if last := len(p.strata) - 1; last >= 0 && p.strata[last].High == s.High {
				p.strata[last].Chains += s.Chains
			} else {
				p.strata = append(p.strata, s)
			}
		}
	}
	return p.result(p.join(blocks, tallies)), true
}

// tallyLayout must change with the fields or the units of a tally, so that older parts are not used.
const tallyLayout = 1

// digest names the chains of a plan's blocks.
func digest(blocks []sampler.Block) string {
	hash, cell := sha256.New(), blocks[0].Cell
	fmt.Fprintf(hash, "%d %d %s", tallyLayout, sampler.StreamVersion, streamName(cell, ""))
	var text []byte
	for _, b := range blocks {
		text = fmt.Appendf(text[:0], "\n%d %d %d %s", b.Seed, b.Steps, b.Index, b.Stream)
		for _, s := range b.Strata {
			text = appendFloats(text, s.Low, s.High, float64(s.Chains))
		}
		hash.Write(text)
	}
	return fmt.Sprintf("%.12x", hash.Sum(nil))
}

// A block is encoded as float64s: the layout, the steps, and so many for each stratum.
const headFloats, stratumFloats = 2, 4 + 4*5

func encodeBlock(steps int, strata []sampler.Stratum, tallies []tally) []byte {
	data := appendFloats(make([]byte, 0, 8*(headFloats+stratumFloats*len(strata))), tallyLayout, float64(steps))
	for j, t := range tallies {
		data = appendFloats(data, strata[j].Low, strata[j].High, float64(strata[j].Chains), float64(t.Moved))
		for _, m := range [...]infer.Moments{t.EAR, t.ESJD, t.Drift[0], t.Drift[1]} {
			data = appendFloats(data, m.N, m.Mean, m.M2, m.M3, m.M4)
		}
	}
	return data
}

func decodeBlock(data []byte) (block sampler.Block, tallies []tally, ok bool) {
	x := make([]float64, len(data)/8)
	if _, err := binary.Decode(data, binary.LittleEndian, x); err != nil ||
		len(x) <= headFloats || (len(x)-headFloats)%stratumFloats != 0 || x[0] != tallyLayout {
		return block, nil, false
	}
	block.Steps = int(x[1])
	for s := range slices.Chunk(x[headFloats:], stratumFloats) {
		if !(s[0] < s[1]) {
			return block, nil, false
		}
		moments := func(i int) infer.Moments {
			return infer.Moments{N: s[i], Mean: s[i+1], M2: s[i+2], M3: s[i+3], M4: s[i+4]}
		}
		block.Strata = append(block.Strata, sampler.Stratum{Low: s[0], High: s[1], Chains: int(s[2])})
		tallies = append(tallies, tally{
			Moved: int(s[3]), EAR: moments(4), ESJD: moments(9), Drift: [2]infer.Moments{moments(14), moments(19)},
		})
	}
	return block, tallies, true
}

func appendFloats(data []byte, values ...float64) []byte {
	for _, x := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// forgetful is the journal of a run that keeps nothing.
type forgetful struct{}

func (forgetful) Parts(targets.Cell) []Part       { return nil }
func (forgetful) Assigned(targets.Cell, int) bool { return true }
func (forgetful) Add(targets.Cell, Part)          {}
func (forgetful) Finish(Result)                   {}
