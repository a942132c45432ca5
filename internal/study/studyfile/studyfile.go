// Package studyfile reads a study from YAML. Values stay as text, for the flags that the keys mirror.
package studyfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

const maxGrids = 1000

// A File is a study file.
type File struct {
	Path string
	// Grids has one or more. Each holds the keys at the top of the file too, unless it has its own.
	Grids []Settings
	// Run holds the keys that are not a grid's.
	Run Settings
}

// Settings maps the names of flags to what a file gives for them.
type Settings map[string]Setting

// A Setting is the value of one key.
type Setting struct {
	Line   int
	Values []string // a path among them is made relative to the file
}

// A Key is what a file may hold for a flag.
type Key struct {
	Flag   string
	Repeat bool // the flag may be repeated, so a list is a value for each time; otherwise commas join it
	Path   bool
}

// gridKeys have plural names where they take lists.
var gridKeys = map[string]Key{
	"targets":      {Flag: "target", Repeat: true},
	"proposals":    {Flag: "proposal", Repeat: true},
	"dims":         {Flag: "dim", Repeat: true},
	"scales":       {Flag: "scale", Repeat: true},
	"axes":         {Flag: "axes"},
	"cov":          {Flag: "cov", Path: true},
	"proposal-cov": {Flag: "proposal-cov", Path: true},
}

// IsGridFlag reports whether a flag describes cells, and so may differ between grids.
func IsGridFlag(flag string) bool { return gridKeys[KeyOf(flag)].Flag == flag }

// KeyOf returns the key that mirrors a flag.
func KeyOf(flag string) string {
	if _, plural := gridKeys[flag+"s"]; plural {
		return flag + "s"
	}
	return flag
}

// Fill returns a grid with the settings in place of its own.
func (s Settings) Fill(g grid.Grid) grid.Grid {
	for flag, list := range map[string]*[]string{"target": &g.Targets, "proposal": &g.Proposals, "dim": &g.Dims, "scale": &g.Scales} {
		if setting, given := s[flag]; given {
			*list = setting.Values
		}
	}
	for flag, text := range map[string]*string{"axes": &g.Axes, "cov": &g.Cov, "proposal-cov": &g.ProposalCov} {
		if setting, given := s[flag]; given {
			*text = setting.Values[0]
		}
	}
	return g
}

// Read reads a file that may hold grids and the given keys, which are named as their flags.
func Read(path string, runKeys []Key) (*File, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	return parse(path, text, runKeys)
}

// Blame places an error that blames a setting at that setting's line. It returns any other unchanged.
func (f *File) Blame(settings Settings, err error) error {
	if bad, ok := errors.AsType[*input.Error](err); ok {
		if s, given := settings[bad.Setting]; given {
			return f.errorAt(s.Line, "%s: %w", KeyOf(bad.Setting), bad.Err)
		}
	}
	return err
}

func (f *File) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %w", f.Path, line, fmt.Errorf(format, args...))
}

// rivals are flags that exclude each other, so that giving one overrides the other.
var rivals = map[string]string{"axes": "cov", "cov": "axes", "precision": "chains", "chains": "precision"}

// under returns the settings, overridden by others.
func (s Settings) under(others Settings) Settings {
	merged := s.Except(slices.Collect(maps.Keys(others)))
	maps.Copy(merged, others)
	return merged
}

// Except returns the settings that some flags do not override.
func (s Settings) Except(flags []string) Settings {
	rest := maps.Clone(s)
	for _, flag := range flags {
		delete(rest, flag)
		delete(rest, rivals[flag])
	}
	return rest
}
