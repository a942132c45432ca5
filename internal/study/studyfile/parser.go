package studyfile

import (
	"maps"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/shell"
)

// A parser turns YAML's tree into a File.
type parser struct {
	*File
	runKeys map[string]Key
	reused  map[*yaml.Node]bool // the nodes that an alias refers to
	values  int                 // so far, since aliases can multiply them
}

func parse(path, text string, runKeys []Key) (*File, error) {
	p := parser{File: &File{Path: path, Run: Settings{}}, runKeys: map[string]Key{}, reused: map[*yaml.Node]bool{}}
	for _, key := range runKeys {
		p.runKeys[key.Flag] = key
	}
	root, err := p.document(text)
	if err != nil {
		return nil, err
	}
	p.findReused(root)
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
		p.Grids = append(p.Grids, shared.overriddenBy(own))
	}
	return p.File, nil
}

// mapping reads the top of the file or one of its grids, and returns the keys of a grid.
func (p *parser) mapping(node *yaml.Node, top bool) (own Settings, grids *yaml.Node, err error) {
	entries, err := p.entries(node, 0)
	if err != nil {
		return nil, nil, err
	}
	own = Settings{}
	for _, e := range entries {
		key, ofGrid := gridKeys[e.flag]
		runKey, ofRun := p.runKeys[e.flag]
		switch {
		case ofGrid:
			own[e.flag], err = p.setting(e, key)
		case !ofRun && e.name != "grids":
			if !top || !p.reused[e.value] || e.value.Kind != yaml.MappingNode { // a block that is there only to be merged elsewhere may have any name
				err = p.errorAt(e.line, "%w", input.Unknown("key", e.name, p.knownKeys()))
			}
		case !top:
			err = p.errorAt(e.line, "%s holds for the whole study; move it out of the grid, to the top of the file", e.name)
		case ofRun:
			p.Run[e.flag], err = p.setting(e, runKey)
		default:
			grids = e.value
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return own, grids, nil
}

func (p *parser) knownKeys() []string {
	var known []string
	for _, flag := range slices.Sorted(maps.Keys(gridKeys)) {
		known = append(known, KeyOf(flag))
	}
	return slices.Concat(known, []string{"grids"}, slices.Sorted(maps.Keys(p.runKeys)))
}

// An entry is a key with its value.
type entry struct {
	name, flag string // as it is written, and as its flag is
	line       int
	value      *yaml.Node
}

// entries lists a mapping's own keys, and then those that it merges with "<<" and does not override.
func (p *parser) entries(node *yaml.Node, depth int) (entries []entry, err error) {
	const maxDepth = 20
	if node.Kind != yaml.MappingNode {
		return nil, p.errorAt(node.Line, "keys with values are expected here; write a line such as \"dims: [2, 10]\", with a space after the colon")
	}
	p.values += 1 + len(node.Content)
	if depth > maxDepth || p.values > maxValues {
		return nil, p.errorAt(node.Line, "this block is merged into itself, or too many times; write its keys out")
	}
	var merged []*yaml.Node
	lines := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		e := entry{pair[0].Value, flagOf(pair[0].Value), pair[0].Line, resolve(pair[1])}
		switch {
		case e.name == "<<" && e.value.Kind == yaml.SequenceNode:
			merged = append(merged, e.value.Content...)
		case e.name == "<<":
			merged = append(merged, e.value)
		case lines[e.flag] != 0:
			return nil, p.errorAt(e.line, "%s is given on line %d too; give it once, and put several grids under \"grids:\"", e.name, lines[e.flag])
		default:
			entries, lines[e.flag] = append(entries, e), e.line
		}
	}
	for _, block := range merged {
		inherited, err := p.entries(resolve(block), depth+1)
		if err != nil {
			return nil, err
		}
		inherited = slices.DeleteFunc(inherited, func(e entry) bool { return lines[e.flag] != 0 || lines[alternatives[e.flag]] != 0 })
		for _, e := range inherited {
			entries, lines[e.flag] = append(entries, e), e.line
		}
	}
	return entries, nil
}

// resolvePath starts a relative path from the file's folder.
func (p *parser) resolvePath(path string) string {
	path = shell.ExpandHome(path)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(p.Path), path)
}
