// Package studyfile reads a study from YAML. Values stay as text, for the flags that the keys mirror.
package studyfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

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
	Key    string // as the file spells it
	Line   int
	Values []string // a path among them is made relative to the file
}

// A Key is what a file may hold for a flag.
type Key struct {
	Flag   string
	Repeat bool // the flag may be repeated, so a list is a value for each time; otherwise commas join it
	Path   bool
}

// gridKeys are by flag.
var gridKeys = map[string]Key{
	"target":       {Flag: "target", Repeat: true},
	"proposal":     {Flag: "proposal", Repeat: true},
	"noise":        {Flag: "noise", Repeat: true},
	"dim":          {Flag: "dim", Repeat: true},
	"scale":        {Flag: "scale", Repeat: true},
	"axes":         {Flag: "axes"},
	"state":        {Flag: "state"},
	"cov":          {Flag: "cov", Path: true},
	"proposal-cov": {Flag: "proposal-cov", Path: true},
}

// IsGridFlag reports whether a flag describes cells, and so may differ between grids.
func IsGridFlag(flag string) bool {
	_, found := gridKeys[flag]
	return found
}

// KeyOf returns a flag's usual key, which is plural if it takes a list. The flag's own name is a key too.
func KeyOf(flag string) string {
	if gridKeys[flag].Repeat {
		return flag + "s"
	}
	return flag
}

func flagOf(key string) string {
	if singular := strings.TrimSuffix(key, "s"); gridKeys[singular].Repeat {
		return singular
	}
	return key
}

// Fill returns a grid with the settings in place of its own.
func (s Settings) Fill(g grid.Grid) grid.Grid {
	lists := map[string]*[]string{"target": &g.Targets, "proposal": &g.Proposals, "noise": &g.Noises, "dim": &g.Dims, "scale": &g.Scales}
	for flag, list := range lists {
		if setting, given := s[flag]; given {
			*list = setting.Values
		}
	}
	for flag, text := range map[string]*string{"axes": &g.Axes, "state": &g.State, "cov": &g.Cov, "proposal-cov": &g.ProposalCov} {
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

// Blame adds the file and the line to an error about one of the settings. It returns any other unchanged.
func (f *File) Blame(settings Settings, err error) error {
	if bad, ok := errors.AsType[*input.Error](err); ok {
		if s, given := settings[bad.Setting]; given {
			return f.errorAt(s.Line, "%s: %w", s.Key, bad.Err)
		}
	}
	return err
}

func (f *File) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %w", f.Path, line, fmt.Errorf(format, args...))
}

// alternatives are flags that exclude each other, so that giving one overrides the other.
var alternatives = map[string]string{"axes": "cov", "cov": "axes", "precision": "chains", "chains": "precision"}

func (s Settings) overriddenBy(others Settings) Settings {
	merged := s.Except(slices.Collect(maps.Keys(others)))
	maps.Copy(merged, others)
	return merged
}

// Except returns the settings that some flags do not override.
func (s Settings) Except(flags []string) Settings {
	rest := maps.Clone(s)
	for _, flag := range flags {
		delete(rest, flag)
		delete(rest, alternatives[flag])
	}
	return rest
}
