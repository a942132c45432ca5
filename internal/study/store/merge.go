package store

import (
	"context"
	"fmt"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/study"
)

// Merge adds the work of some folders of one study to this folder, which may be among them. It
// changes no other, and none at all if it refuses.
func (f *Folder) Merge(ctx context.Context, dirs []string) error {
	s, err := commonStudy(ctx, dirs)
	if err != nil {
		return err
	}
	if len(f.Study.Cells) > 0 && len(study.Without(f.Study.Cells, s.Cells)) > 0 {
		return fmt.Errorf("%s holds another study, with %s; give another --out", f.dir, s.Difference(f.Study))
	}
	if len(f.Study.Cells) > 0 && f.Study.Criteria != s.Criteria {
		return errCriteria(f.dir, dirs[0])
	}
	if err := f.Adopt(s); err != nil {
		return err
	}
	for _, dir := range dirs {
		if !atomicfile.Same(dir, f.dir) {
			if err := f.read(dir); err != nil {
				return err
			}
		}
	}
	f.join()
	return f.flush()
}

func commonStudy(ctx context.Context, dirs []string) (common study.Study, err error) {
	id := ""
	for _, dir := range dirs {
		m, err := readManifest(dir)
		if err != nil {
			return common, explain(dir, err)
		}
		if m.head.ID == id {
			if m.head.criteria() != common.Criteria {
				return common, errCriteria(dir, dirs[0])
			}
			continue
		}
		s, _, err := m.study(ctx)
		if err != nil {
			return common, err
		}
		if id != "" {
			return common, fmt.Errorf("%s is not of the same study as %s: it has %s; merge only the shards of one command, "+
				"or start each shard in a copy of one folder", dir, dirs[0], common.Difference(s))
		}
		common, id = s, m.head.ID
	}
	return common, nil
}

func errCriteria(dir, other string) error {
	return fmt.Errorf("%s has another alpha, formula or tolerance than %s; run it again with the same, which repeats no work", dir, other)
}
