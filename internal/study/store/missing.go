package store

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/sampler"
)

// Shortfall says what the folder lacks of a study, or returns "".
func (f *Folder) Shortfall(s study.Study) string {
	pending := f.Pending(s.Cells)
	if len(pending) == 0 {
		return ""
	}
	text := fmt.Sprintf("the study is incomplete, with %s of %s unfinished", show.Thousands(len(pending)), show.Plural(len(s.Cells), "cell"))
	id := s.ID()
	for _, mark := range slices.Backward(f.shards) {
		if mark.Study == id && 0 < mark.Count && mark.Count <= study.MaxShards {
			text += fmt.Sprintf("; missing shards: %s of %d", study.Ranges(f.MissingShards(s, mark.Count)), mark.Count)
			break
		}
	}
	if slices.ContainsFunc(pending, f.wasOnlyBegunEarlier) {
		text += "; an earlier release began some of those cells with other random draws, so this one must start them again, " +
			"unless that release finishes them"
	}
	for _, c := range pending {
		if len(finalPlans(f.parts[c.Key])) > 1 {
			return fmt.Sprintf("%s; %v was planned in different ways, as by different processors or releases, and since plans "+
				"are never mixed, one kind of machine must finish it", text, c.Cell)
		}
	}
	return text
}

// wasOnlyBegunEarlier reports whether all that is saved of a cell comes from an earlier stream.
func (f *Folder) wasOnlyBegunEarlier(c study.Cell) bool {
	return len(f.parts[c.Key]) > 0 && len(ofStream(f.parts[c.Key], sampler.StreamVersion)) == 0
}

// MissingShards returns those of so many shards of a study that have work left to do.
func (f *Folder) MissingShards(s study.Study, count int) []int {
	id, finished := s.ID(), map[int]bool{}
	for _, mark := range f.shards {
		if mark.Finished && mark.Stream == sampler.StreamVersion && mark.Study == id && mark.Count == count {
			finished[mark.Index] = true
		}
	}
	missing, splits := map[int]bool{}, s.Splits(count)
	for _, c := range f.Pending(s.Cells) {
		for _, index := range shardsOwing(splits[c.Key], f.parts[c.Key], finished) {
			missing[index] = true
		}
	}
	return slices.Sorted(maps.Keys(missing))
}

// shardsOwing returns the shards that owe blocks of an unfinished cell.
func shardsOwing(split study.Split, parts []experiment.Part, finished map[int]bool) (indexes []int) {
	plans, blocks, saved := finalPlans(parts), 0, map[int]bool{}
	for _, p := range parts {
		if len(plans) > 0 && p.Plan == plans[0] {
			blocks, saved[p.Block] = p.Blocks, true
		}
	}
	for block := range blocks {
		if !saved[block] {
			indexes = append(indexes, split.Owner(block))
		}
	}
	if len(indexes) > 0 {
		return indexes
	}
	// The count of blocks is unknown, but there is a first one, and an unfinished shard may have more.
	return append(slices.DeleteFunc(split.Owners(), func(index int) bool { return finished[index] }), split.Owner(0))
}

// finalPlans lists the plans that a cell's final blocks follow. More than one cannot be joined.
// Those of an earlier stream are left out, since this release cannot finish them.
func finalPlans(parts []experiment.Part) (plans []string) {
	for _, p := range ofStream(parts, sampler.StreamVersion) {
		if p.Final && !slices.Contains(plans, p.Plan) {
			plans = append(plans, p.Plan)
		}
	}
	return plans
}
