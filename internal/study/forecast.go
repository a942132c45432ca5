package study

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/rwmsim/rwmsim/experiment"
)

// Forecast estimates the seconds that one core would spend on the cells, from a sample of them.
func Forecast(ctx context.Context, cells []Cell, options experiment.Options) (float64, error) {
	// A pilot can take a second, so past a few cells the sample ends after some seconds.
	const fewest, most, timeLimit = 8, 64, 3 * time.Second
	start := time.Now()
	var seconds, sampleCost, totalCost float64
	// Keys are digests, so their order is a shuffle.
	for i, c := range slices.SortedFunc(slices.Values(cells), func(a, b Cell) int { return cmp.Compare(a.Key, b.Key) }) {
		totalCost += float64(c.cost())
		if i >= most || i >= fewest && time.Since(start) > timeLimit {
			continue
		}
		own, err := experiment.Forecast(ctx, c.Cell, options)
		if err != nil {
			return 0, err
		}
		seconds, sampleCost = seconds+own, totalCost
	}
	return seconds * totalCost / max(sampleCost, 1), nil
}

// LongBlocks counts the cells whose smallest block, which is 8 chains, takes about a minute or more
// on a fast core. No less than a block can be saved.
func (s Settings) LongBlocks(cells []Cell) (count int) {
	const leastChains, minuteOfWork = 8, 1 << 35
	for _, c := range cells {
		if leastChains*float64(s.Steps)*float64(c.cost()) > minuteOfWork {
			count++
		}
	}
	return count
}
