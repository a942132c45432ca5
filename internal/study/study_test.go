package study

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func newStudy(t *testing.T, dims, scales string, earlier ...Cell) Study {
	t.Helper()
	draft, err := grid.Grid{Targets: []string{"gaussian"}, Dims: []string{dims}, Scales: []string{scales}}.Draft(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(t.Context(), draft, SettingsOf(experiment.Options{}), Criteria{Alpha: 0.001}, earlier)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSharesAreBalancedByCost(t *testing.T) {
	for _, grid := range [][2]string{{"1000", "1"}, {"1,2,3,10000", "1"}, {"1,10,100,1000", "0.1:10:25"}, {"1,50", "0.1:10:700"}} {
		s := newStudy(t, grid[0], grid[1])
		for _, count := range []int{1, 2, 7, 25, 100} {
			costs, splits := make([]float64, count), s.Splits(count)
			for _, c := range s.Cells {
				owners := splits[c.Key].Owners()
				for _, owner := range owners {
					costs[owner-1] += float64(c.Walk.Dim()+4) / float64(len(owners))
				}
				for index := 1; index <= count; index++ {
					if splits[c.Key].Includes(index) != slices.Contains(owners, index) {
						t.Fatalf("the owners of %v disagree on shard %d of %d", c, index, count)
					}
				}
			}
			if ratio := slices.Max(costs) / slices.Min(costs); !(ratio < 1+1.0/62) {
				t.Errorf("%v in %d shards: the largest is %.3f times the smallest", grid, count, ratio)
			}
		}
	}
}

func TestAStoredOptimumIsKeptToTheLastBit(t *testing.T) {
	here := newStudy(t, "3", "optimal")
	stored := here.Cells[0]
	stored.Scale = math.Nextafter(stored.Scale, 9)
	there := newStudy(t, "3", "optimal", stored)
	if there.Cells[0].Scale != stored.Scale || there.ID() == here.ID() {
		t.Errorf("the scale is %v, want %v, in a study of its own", there.Cells[0].Scale, stored.Scale)
	}
	if difference := here.Difference(there); !strings.Contains(difference, "another processor") {
		t.Errorf("the difference is given as %q", difference)
	}
}

func TestARepeatedCellCountsOnce(t *testing.T) {
	if s := newStudy(t, "2,2", "1,0.1:10:3"); len(s.Cells) != 3 {
		t.Errorf("there are %d cells, want 3", len(s.Cells))
	}
}

func TestEverySettingChangesTheKey(t *testing.T) {
	s := newStudy(t, "2", "1")
	for _, change := range []func(*Settings){
		func(s *Settings) { s.Seed++ }, func(s *Settings) { s.Precision += 0.1 }, func(s *Settings) { s.Chains++ },
		func(s *Settings) { s.Steps++ }, func(s *Settings) { s.Stream++ },
	} {
		other := s.Settings
		change(&other)
		if other.Key(s.Cells[0].Cell) == s.Cells[0].Key || s.Settings.Difference(other) == "" {
			t.Errorf("%+v is taken for %+v", other, s.Settings)
		}
	}
}

func TestRangesJoinNeighbours(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 7, 9, 10}); got != "1-3,7,9-10" {
		t.Error(got)
	}
}

func FuzzAShardIsInRangeOrRefused(f *testing.F) {
	for _, text := range []string{"1/1", "0/7", "8/7", "3", "1/2/3", "-1/-1", "1/99999999999"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var s Shard
		if s.Set(text) == nil && (s.Index < 1 || s.Index > s.Count || s.Count > MaxShards) {
			t.Errorf("%q gave %v", text, s)
		}
	})
}
