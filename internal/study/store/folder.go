// Package store keeps a study and its results in a folder, in the format of docs/formats.md.
//
// It needs no lock. Each process appends to files of its own, each record names the settings and the
// cell that it belongs to, and the one shared file is replaced by a rename.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/sampler"
)

// A Folder holds a study and the work done on it.
type Folder struct {
	Study  study.Study  // it has no cells in a new folder
	Former []study.Cell // finished cells that the study once had

	*workLog
	broken error // why the study cannot be read
}

// Open reads a folder, which need not exist, and writes nothing. With no name it is held in memory.
// What a user should know, such as damage, is passed to note.
func Open(ctx context.Context, dir string, note func(string)) (*Folder, error) {
	f := &Folder{workLog: newWorkLog(dir, note)}
	if dir == "" {
		return f, nil
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; name a folder", dir)
	}
	m, err := readManifest(dir)
	switch {
	case err == nil:
		f.Study, f.Former, err = m.study(ctx)
	case errors.Is(err, errDamaged):
		f.broken, err = err, nil
	case errors.Is(err, fs.ErrNotExist):
		err = nil
	}
	if err == nil {
		err = f.read(dir)
	}
	f.join()
	return f, err
}

// RequireStudy says why the folder has no study, or returns nil.
func (f *Folder) RequireStudy() error {
	if len(f.Study.Cells) > 0 {
		return nil
	}
	return explain(f.dir, cmp.Or(f.broken, fs.ErrNotExist))
}

// explain says how to fix an error of readManifest.
func explain(dir string, err error) error {
	switch {
	case errors.Is(err, errDamaged):
		return fmt.Errorf("%w; run the study's command again, which restores this file and keeps the results", err)
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return fmt.Errorf("there is no %s; name a folder that was given to run as --out", filepath.Join(dir, studyFile))
	}
	return err
}

// Resolve returns the settings under which a command goes on in the folder. They are the folder's own
// where an earlier release began the same study, so that its finished cells are kept. Any other
// settings than those of the work in the folder are refused.
func (f *Folder) Resolve(asked study.Settings) (study.Settings, error) {
	for _, settings := range asked.Equivalents() {
		if f.accepts(settings) == nil {
			return settings, nil
		}
	}
	if stream := f.Study.Settings.Stream; 0 < stream && stream < asked.Stream { // that is not the difference to name
		asked.Stream = stream
	}
	return asked, f.accepts(asked)
}

func (f *Folder) accepts(settings study.Settings) error {
	if len(f.Study.Cells) == 0 {
		return f.refuseOthers(settings)
	}
	difference := settings.Difference(f.Study.Settings)
	switch {
	case difference == "":
		return nil
	case settings.Stream != f.Study.Settings.Stream:
		return fmt.Errorf("%s holds a study with %s; report still reads it, but to simulate give another --out", f.dir, difference)
	}
	return fmt.Errorf("%s holds a study with %s; give the same again, or another --out", f.dir, difference)
}

// refuseOthers reads the settings from the names of the files, for want of a study.
func (f *Folder) refuseOthers(settings study.Settings) error {
	if f.dir == "" {
		return nil
	}
	paths, err := logs(f.dir, resultsDir)
	for _, path := range paths {
		if !strings.HasSuffix(path, settings.ID()+extension) {
			return fmt.Errorf("%s holds work with another seed, effort or stream version; give the same again, or another --out", f.dir)
		}
	}
	return err
}

// Adopt makes a study the folder's. Finished cells that it lacks are kept as former ones.
func (f *Folder) Adopt(s study.Study) error {
	if err := f.accepts(s.Settings); err != nil {
		return err
	}
	former := study.Without(slices.Concat(f.Study.Cells, f.Former), s.Cells)
	former = study.Without(former, f.Pending(former))
	if f.dir != "" && (s.ID() != f.Study.ID() || s.Criteria != f.Study.Criteria) {
		if err := f.claim(s.Settings); err != nil {
			return err
		}
		if err := writeManifest(f.dir, s, former); err != nil {
			return err
		}
	}
	f.noteDropped("EAR", f.Study.EAR, s.EAR)
	f.noteDropped("ESJD", f.Study.ESJD, s.ESJD)
	f.Study, f.Former, f.broken = s, former, nil
	f.join()
	return nil
}

func (f *Folder) noteDropped(quantity, formula, replacement string) {
	if formula != "" && formula != replacement {
		f.note(fmt.Sprintf("%s no longer tests its %s formula, %s", f.dir, quantity, formula))
	}
}

// claim settles a race for a new folder. Each process shows its settings in the name of a file before
// it looks at the others, so of two that differ, at least one withdraws.
func (f *Folder) claim(settings study.Settings) error {
	if len(f.Study.Cells) > 0 {
		return nil
	}
	if err := f.begin(settings); err != nil {
		return err
	}
	if err := f.refuseOthers(settings); err != nil {
		_ = os.Remove(f.own(resultsDir))
		return err
	}
	if f.broken != nil {
		path := filepath.Join(f.dir, studyFile)
		_ = os.Rename(path, path+".damaged") // another process may have been first
		f.note(fmt.Sprintf("%v; it is written again, and the old one is kept as %s.damaged", f.broken, studyFile))
	}
	return nil
}

// join finishes the cells whose blocks were run by several processes.
func (f *Folder) join() {
	for _, c := range f.Pending(f.Study.Cells) {
		for stream := 1; stream <= sampler.StreamVersion; stream++ {
			if result, ok := experiment.Join(c.Cell, ofStream(f.parts[c.Key], stream)); ok {
				f.finish(newResultEntry(c.Key, result, stream))
			}
		}
	}
}

// ofStream returns the parts whose chains were drawn under a stream version.
func ofStream(parts []experiment.Part, stream int) []experiment.Part {
	return slices.DeleteFunc(slices.Clone(parts), func(p experiment.Part) bool {
		version, _, marked := strings.Cut(p.Plan, ":")
		return marked && version != strconv.Itoa(stream) || !marked && stream != 1
	})
}

// Stream returns the stream version under which a finished cell was simulated.
func (f *Folder) Stream(cell study.Cell) int { return cmp.Or(f.results[cell.Key].Stream, 1) }

// Pending returns those of the cells that have no result.
func (f *Folder) Pending(cells []study.Cell) (pending []study.Cell) {
	for _, c := range cells {
		if f.results[c.Key] == nil {
			pending = append(pending, c)
		}
	}
	return pending
}

// Results returns the results of those of the cells that have one.
func (f *Folder) Results(cells []study.Cell) []experiment.Result {
	results := make([]experiment.Result, 0, len(cells))
	for _, c := range cells {
		if r := f.results[c.Key]; r != nil {
			results = append(results, r.result(c.Cell))
		}
	}
	return results
}
