package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/record"
)

// Saves come ever less often, so that a short run loses little and a long one writes little.
const (
	firstPause, longestPause = 20 * time.Millisecond, 10 * time.Second
	longSilence              = time.Minute
)

func (l *workLog) own(subfolder string) string { return filepath.Join(l.dir, subfolder, l.name) }

// begin creates this process's log, and so finds out before any work whether it can be saved.
func (l *workLog) begin(settings study.Settings) error {
	if l.dir == "" || l.name != "" {
		return nil
	}
	l.name = fmt.Sprintf("%s-%.8s-%s%s", time.Now().UTC().Format("20060102T150405"), rand.Text(), settings.ID(), extension)
	return l.append(resultsDir, nil)
}

func (l *workLog) append(subfolder string, entries []entry) error {
	err := os.MkdirAll(filepath.Join(l.dir, subfolder), 0o777)
	if err == nil {
		err = record.Append(l.own(subfolder), slices.Values(entries))
	}
	return l.cannotSave(err)
}

func (l *workLog) cannotSave(err error) error {
	remedy := "free some space, or repair the disk,"
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		remedy = "make the folder writable, or copy it to where it is,"
	case errors.Is(err, syscall.ENOTDIR):
		remedy = "give the path of a folder"
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot save in %s: %w; all that was saved is kept, so %s and run the command again", l.dir, err, remedy)
}

// save writes what is queued, and reports whether there was any. It must not follow one that failed,
// which may have left half a line.
func (l *workLog) save() (saved bool, err error) {
	l.mutex.Lock()
	entries, unsavedParts := l.unsaved, l.unsavedParts
	l.unsaved, l.unsavedParts = nil, map[string][]experiment.Part{}
	l.mutex.Unlock()
	if l.dir == "" {
		return true, nil
	}
	var parts []entry
	for key, own := range unsavedParts {
		for _, part := range own {
			parts = append(parts, entry{Part: newPartEntry(key, part)})
		}
	}
	if len(entries) > 0 {
		err = l.append(resultsDir, entries)
	}
	if len(parts) > 0 && err == nil {
		err = l.append(partsDir, parts)
	}
	return len(entries)+len(parts) > 0, err
}

// saving does some work, and saves as it goes and however it ends. It stops the work if it cannot save.
func (l *workLog) saving(ctx context.Context, work func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- work(ctx) }()
	lastSaved, warned := time.Now(), false
	for pause := firstPause; ; pause = min(pause+pause/2, longestPause) {
		select {
		case workErr := <-ended:
			if _, err := l.save(); err != nil {
				return err
			}
			return workErr
		case <-time.After(pause):
		}
		switch saved, err := l.save(); {
		case err != nil:
			stop()
			return cmp.Or(err, <-ended) // the work only says that it was stopped
		case saved:
			lastSaved = time.Now()
		case time.Since(lastSaved) > longSilence && !warned:
			warned = true
			l.note("no block of chains has ended in the last minute, so a crash now would cost more than that")
		}
	}
}

// tidy removes each log of parts whose cells all have their results saved.
func (l *workLog) tidy() {
	paths, _ := logs(l.dir, partsDir) // what cannot be removed does no harm
	for _, path := range paths {
		needed := false
		_, err := record.ReadFile(path, func(e entry) { needed = needed || e.Part != nil && l.results[e.Part.Cell] == nil })
		if err == nil && !needed {
			_ = os.Remove(path)
		}
	}
	_ = os.Remove(filepath.Join(l.dir, partsDir)) // only if it is empty
}
