package study

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/cost"
)

// MaxShards is the most shards into which a study is cut.
const MaxShards = 100_000

// A Shard is part Index, from 1, of the Count parts of a study. It is a flag's value.
type Shard struct{ Index, Count int }

// Whole is the shard that does everything.
var Whole = Shard{1, 1}

func (s *Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type names the flag's value in help.
func (s *Shard) Type() string { return "I/N" }

// Set parses I/N.
func (s *Shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > MaxShards {
		return fmt.Errorf("%q is not a shard; write I/N, as in 1/8, with I from 1 to N and N at most 100,000", input.Clip(text))
	}
	*s = Shard{index, count}
	return nil
}

// A Split assigns one cell's blocks in turn to some consecutive shards.
type Split struct {
	first, width, turn, count int
}

// Owner returns the index of the shard that runs a block.
func (s Split) Owner(block int) int { return (s.first+(block+s.turn)%s.width)%s.count + 1 }

// Owners returns the indexes of the shards that run the cell's blocks, should there be enough of them.
func (s Split) Owners() []int {
	owners := make([]int, s.width)
	for block := range owners {
		owners[block] = s.Owner(block)
	}
	return owners
}

// Includes reports whether a shard is among the owners.
func (s Split) Includes(index int) bool { return (index-1-s.first+s.count)%s.count < s.width }

// cost is about proportional to a cell's time, where cells have the same chains and steps.
func (c Cell) cost() int64 { return int64(cost.Step(c.Walk)) }

// Splits divides the cells between shards, and returns the split of each by its key.
//
// It uses whole numbers and no pilot, so every machine agrees. A cell is cut into pieces of at most
// 1/64 of a shard's work, or else into a piece for every shard, and the pieces are dealt in turn from the
// largest. Under a precision, cells of one dimension differ in cost; their keys shuffle them, and the
// many pieces even that out.
func (s Study) Splits(count int) map[string]Split {
	const piecesInShard = 64
	var total int64
	for _, c := range s.Cells {
		total += c.cost()
	}
	width := func(c Cell) int64 { return min((c.cost()*piecesInShard*int64(count)+total-1)/total, int64(count)) }
	cells := slices.SortedFunc(slices.Values(s.Cells), func(a, b Cell) int {
		return cmp.Or(cmp.Compare(b.cost()*width(a), a.cost()*width(b)), cmp.Compare(a.Key, b.Key))
	})
	splits, next := make(map[string]Split, len(cells)), 0
	for turn, c := range cells {
		splits[c.Key] = Split{first: next, width: int(width(c)), turn: turn, count: count}
		next = (next + int(width(c))) % count
	}
	return splits
}

// Ranges writes rising numbers as in 1-3,7, which is also how Slurm takes them.
func Ranges(numbers []int) string {
	var ranges []string
	for from, to := 0, 1; to <= len(numbers); to++ {
		if to < len(numbers) && numbers[to] == numbers[to-1]+1 {
			continue
		}
		text := strconv.Itoa(numbers[from])
		if to-from > 1 {
			text += "-" + strconv.Itoa(numbers[to-1])
		}
		ranges, from = append(ranges, text), to
	}
	return strings.Join(ranges, ",")
}
