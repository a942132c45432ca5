// Package studyfile reads a study from YAML. Values stay as text, for the flags that the keys mirror.
package studyfile

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/rwmsim/rwmsim/internal/grid"
	"github.com/rwmsim/rwmsim/internal/input"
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

// A parser turns YAML's tree into a File.
type parser struct {
	*File
	runKeys map[string]Key
	values  int // so far, since aliases can multiply them
}

func parse(path, text string, runKeys []Key) (*File, error) {
	p := parser{File: &File{Path: path, Run: Settings{}}, runKeys: map[string]Key{}}
	for _, key := range runKeys {
		p.runKeys[key.Flag] = key
	}
	root, err := p.document(text)
	if err != nil {
		return nil, err
	}
	shared, grids, err := p.mapping(root, true)
	switch {
	case err != nil:
		return nil, err
	case grids == nil:
		p.Grids = []Settings{shared}
		return p.File, nil
	case grids.Kind != yaml.SequenceNode || len(grids.Content) == 0 || len(grids.Content) > maxGrids:
		return nil, p.errorAt(grids.Line, "grids takes a list of 1 to %d grids; start each with a dash, as in \"- dims: [2, 10]\"", maxGrids)
	}
	for _, node := range grids.Content {
		own, _, err := p.mapping(resolve(node), false)
		if err != nil {
			return nil, err
		}
		p.Grids = append(p.Grids, shared.Under(own))
	}
	return p.File, nil
}

// rivals are flags that exclude each other, so that giving one overrides the other.
var rivals = map[string]string{"axes": "cov", "cov": "axes", "precision": "chains", "chains": "precision"}

// Under returns the settings, overridden by others.
func (s Settings) Under(others Settings) Settings {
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

// mapping reads the top of the file or one of its grids, and returns the keys of a grid.
func (p *parser) mapping(node *yaml.Node, top bool) (own Settings, grids *yaml.Node, err error) {
	if node.Kind != yaml.MappingNode {
		return nil, nil, p.errorAt(node.Line, "keys with values are expected here; write a line such as \"dims: [2, 10]\", with a space after the colon")
	}
	own, lines := Settings{}, map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		name, line, value := pair[0].Value, pair[0].Line, resolve(pair[1])
		key, ofGrid := gridKeys[name]
		runKey, ofRun := p.runKeys[name]
		switch {
		case lines[name] != 0:
			err = p.errorAt(line, "%s is given on line %d too; give it once, and put several grids under \"grids:\"", name, lines[name])
		case ofGrid:
			own[key.Flag], err = p.setting(name, key, line, value)
		case !ofRun && name != "grids":
			known := slices.Concat(slices.Sorted(maps.Keys(gridKeys)), []string{"grids"}, slices.Sorted(maps.Keys(p.runKeys)))
			err = p.errorAt(line, "%w", input.Unknown("key", name, known))
		case !top:
			err = p.errorAt(line, "%s holds for the whole study; move it out of the grid, to the top of the file", name)
		case ofRun:
			p.Run[name], err = p.setting(name, runKey, line, value)
		default:
			grids = value
		}
		if lines[name] = line; err != nil {
			return nil, nil, err
		}
	}
	return own, grids, nil
}

func (p *parser) beside(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(p.Path), path)
}
