package studyfile

import (
	"maps"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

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
		p.Grids = append(p.Grids, shared.under(own))
	}
	return p.File, nil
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
