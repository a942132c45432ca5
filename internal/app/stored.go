package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

// Merge copies the work of some folders of one study into another, and judges the whole.
func Merge(ctx context.Context, dirs []string, out string, r Reporter) (Comparison, error) {
	folder, err := store.Open(ctx, out, r.Note)
	if err != nil {
		return Comparison{}, err
	}
	if err := folder.Merge(ctx, dirs); err != nil {
		return Comparison{}, err
	}
	if shortfall := folder.Shortfall(folder.Study); shortfall != "" {
		return Comparison{}, fmt.Errorf("%s; merge again with what is missing, or finish it with %s", shortfall, resumeCommand(out))
	}
	return r.judgeStudy(ctx, folder, folder.Study, nil)
}

// A Report asks for the verdicts on what a folder holds. It changes nothing there.
type Report struct {
	Dir    string
	Former bool    // include the finished cells that the study no longer has
	Alpha  float64 // or zero for the study's
	Reporter
}

// Do judges the finished cells. The shortfall says what an incomplete study lacks.
func (r Report) Do(ctx context.Context) (c Comparison, shortfall string, err error) {
	folder, err := store.Open(ctx, r.Dir, r.Note)
	if err != nil {
		return c, "", err
	}
	if err := folder.RequireStudy(); err != nil {
		return c, "", err
	}
	s := folder.Study
	s.Alpha, shortfall = cmp.Or(r.Alpha, s.Alpha), folder.Shortfall(s)
	if r.Former {
		s.Cells = slices.Concat(s.Cells, folder.Former)
	}
	c, err = r.judgeStudy(ctx, folder, s, nil)
	if !r.Former && len(folder.Former) > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("--all adds %s that the study no longer has", show.Plural(len(folder.Former), "stored cell")))
	}
	if shortfall != "" {
		c.Notes = append(c.Notes, fmt.Sprintf("%s; finish it with %s", shortfall, resumeCommand(r.Dir)))
	}
	return c, shortfall, err
}

func resumeCommand(dir string) string { return "simulate run --out " + shell.Quote(dir) }
