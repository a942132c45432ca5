package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study/record"
)

// A workLog is the work that a folder holds, by the keys of its cells, and the work still to be saved.
type workLog struct {
	dir  string
	name string // of this process's files, once it has begun to write
	note func(string)

	mutex   sync.Mutex
	results map[string]*resultEntry
	parts   map[string][]experiment.Part // as read, of cells with no result
	shards  []shardEntry
	damage  []mendedEntry // which is mended once the study is complete

	unsaved      []entry
	unsavedParts map[string][]experiment.Part
}

func newWorkLog(dir string, note func(string)) *workLog {
	return &workLog{
		dir: dir, note: note, results: map[string]*resultEntry{},
		parts: map[string][]experiment.Part{}, unsavedParts: map[string][]experiment.Part{},
	}
}

// A log is named by a time, a random word and its settings. Any other file is left alone.
var logName = regexp.MustCompile(`^\d{8}T\d{6}-\w{8}-[0-9a-f]{12}\.jsonl$`)

// logs lists a subfolder's logs, the oldest first.
func logs(dir, subfolder string) (paths []string, err error) {
	files, err := os.ReadDir(filepath.Join(dir, subfolder))
	for _, file := range files {
		if logName.MatchString(file.Name()) {
			paths = append(paths, filepath.Join(dir, subfolder, file.Name()))
		}
	}
	return paths, ignoreAbsence(err)
}

// ignoreAbsence allows for a folder that is new, and for a file that another process has tidied away.
func ignoreAbsence(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// read takes in the work of a folder. That of another folder is queued to be saved in this one.
func (l *workLog) read(dir string) error {
	r := reading{workLog: l, copying: dir != l.dir, mended: map[mendedEntry]bool{}}
	for _, subfolder := range []string{resultsDir, partsDir} { // results first, as they make parts needless
		paths, err := logs(dir, subfolder)
		for i := 0; i < len(paths) && err == nil; i++ {
			err = r.readLog(subfolder, paths[i])
		}
		if err != nil {
			return fmt.Errorf("%w; check that the folder can be read", err)
		}
	}
	r.noteFaults(dir)
	return nil
}

// A reading is one pass over a folder's logs.
type reading struct {
	*workLog
	copying   bool
	faults    []fault
	mended    map[mendedEntry]bool
	conflicts int
}

type fault struct {
	place mendedEntry
	record.Damage
}

func (r *reading) readLog(subfolder, path string) error {
	damage, err := record.ReadFile(path, r.take)
	for _, d := range damage {
		r.faults = append(r.faults, fault{mendedEntry{subfolder + "/" + filepath.Base(path), d.Line}, d})
	}
	return ignoreAbsence(err)
}

func (r *reading) take(e entry) {
	switch {
	case e.Result != nil && r.results[e.Result.Cell] != nil:
		if fmt.Sprint(*e.Result) != fmt.Sprint(*r.results[e.Result.Cell]) { // as text, NaN equals NaN
			r.conflicts++
		}
	case e.Result != nil && r.copying:
		r.finish(e.Result)
	case e.Result != nil:
		r.results[e.Result.Cell] = e.Result
	case e.Part != nil && r.results[e.Part.Cell] == nil:
		r.takePart(e.Part.Cell, e.Part.part())
	case e.Shard != nil:
		r.shards = append(r.shards, *e.Shard)
		if r.copying {
			r.unsaved = append(r.unsaved, e)
		}
	case e.Mended != nil:
		r.mended[*e.Mended] = true
	}
}

func (r *reading) takePart(key string, part experiment.Part) {
	r.parts[key] = withPart(r.parts[key], part)
	if r.copying {
		r.unsavedParts[key] = withPart(r.unsavedParts[key], part)
	}
}

// withPart adds a part. A plan's total takes the place of its blocks.
func withPart(parts []experiment.Part, part experiment.Part) []experiment.Part {
	if part.Blocks == 1 {
		parts = slices.DeleteFunc(parts, func(p experiment.Part) bool { return p.Plan == part.Plan })
	}
	return append(parts, part)
}

func (r *reading) noteFaults(dir string) {
	faults := slices.DeleteFunc(r.faults, func(f fault) bool { return r.mended[f.place] })
	if len(faults) > 0 {
		r.note(fmt.Sprintf("%s: %v (%s in all); a damaged record is never used, and run computes its work again",
			filepath.Join(dir, faults[0].place.File), faults[0].Damage, show.Plural(len(faults), "damaged record")))
	}
	for _, f := range faults {
		if !r.copying {
			r.damage = append(r.damage, f.place)
		}
	}
	if r.conflicts > 0 {
		r.note(fmt.Sprintf("%s repeats %s with other digits, as another processor or release may give; the first of each is used",
			dir, show.Plural(r.conflicts, "result")))
	}
}

// add queues a part to be saved.
func (l *workLog) add(key string, part experiment.Part) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.unsavedParts[key] = withPart(l.unsavedParts[key], part)
}

// finish queues a result to be saved, in place of its cell's parts.
func (l *workLog) finish(r *resultEntry) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.results[r.Cell], l.unsaved = r, append(l.unsaved, entry{Result: r})
	delete(l.parts, r.Cell)
	delete(l.unsavedParts, r.Cell)
}

func (l *workLog) recall(key string) []experiment.Part {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.parts[key]
}
