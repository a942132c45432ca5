package experiment

import (
	"slices"
	"sync"
	"testing"

	"github.com/rwmsim/rwmsim/targets"
)

// A memoryJournal is a journal in memory, which does every so-manyth block.
type memoryJournal struct {
	sync.Mutex
	turn, of     int
	given, added []Part
}

func (n *memoryJournal) Parts(targets.Cell) []Part               { return n.given }
func (n *memoryJournal) Assigned(_ targets.Cell, block int) bool { return block%n.of == n.turn }
func (n *memoryJournal) Finish(Result)                           {}

func (n *memoryJournal) Add(_ targets.Cell, part Part) {
	n.Lock()
	defer n.Unlock()
	n.added = append(n.added, part)
}

var journalledWalk = sync.OnceValues(func() (*targets.Walk, error) {
	return targets.NewWalk(targets.Config{Target: "mixture:p=1/d", Dim: 5})
})

func journalled(t *testing.T, seed uint64, journal Journal) Result {
	t.Helper()
	walk, err := journalledWalk()
	if err != nil {
		t.Fatal(err)
	}
	results, err := Run(t.Context(), []targets.Cell{{Walk: walk, Scale: 1.5}}, Options{Chains: 20_000, Steps: 64, Seed: seed, Journal: journal})
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

func TestPartsFromSeveralProcessesJoinToThePlainResult(t *testing.T) {
	want := journalled(t, 1, nil)
	var parts []Part
	for turn := range 3 {
		if _, joined := Join(want.Cell, parts); joined {
			t.Fatalf("%d of 3 shares made a result", turn)
		}
		n := &memoryJournal{turn: turn, of: 3}
		if got := journalled(t, 1, n); got != (Result{}) {
			t.Fatalf("a share gave %v", got)
		}
		parts = append(parts, n.added...)
	}
	slices.Reverse(parts)
	if got, _ := Join(want.Cell, parts); got != want {
		t.Errorf("joined\n%v, want\n%v", got, want)
	}
}

func TestAResumedRunDoesOnlyTheBlocksThatItLacks(t *testing.T) {
	want, first := journalled(t, 1, nil), &memoryJournal{of: 2}
	journalled(t, 1, first)
	second := &memoryJournal{of: 1, given: first.added}
	if got := journalled(t, 1, second); got != want {
		t.Errorf("resumed\n%v, want\n%v", got, want)
	}
	for _, part := range second.added {
		if !part.Final || part.Blocks > 1 && part.Block%2 == 0 {
			t.Errorf("block %d of %d (final: %v) was run again", part.Block, part.Blocks, part.Final)
		}
	}
}

func TestPartsOfAnotherPlanAreNotUsed(t *testing.T) {
	odd, even := &memoryJournal{turn: 1, of: 2}, &memoryJournal{of: 2}
	journalled(t, 1, odd)
	journalled(t, 2, even)
	want := journalled(t, 1, nil)
	if _, joined := Join(want.Cell, slices.Concat(odd.added, even.added)); joined {
		t.Error("halves of two plans were joined")
	}
	if got := journalled(t, 1, &memoryJournal{of: 1, given: even.added}); got != want {
		t.Errorf("got\n%v, want\n%v", got, want)
	}
}
