package studyfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

const maxBytes, maxValues = 1 << 20, 1_000_000

// readText gives UTF-8, however the file was saved. A byte of a legacy code page becomes U+FFFD,
// which does no harm in a comment and is refused in a value.
func readText(path string) (string, error) {
	file, err := datafile.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err == nil && len(data) <= maxBytes {
		data, _, err = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	}
	switch {
	case err != nil:
		return "", fmt.Errorf("%s cannot be read: %w", path, err)
	case len(data) > maxBytes:
		return "", fmt.Errorf("%s is over the limit of 1 MiB for a study file; write ranges and formulas, or give a matrix by its path", path)
	case bytes.IndexByte(data, 0) >= 0:
		return "", fmt.Errorf("%s is not text in UTF-8 or marked UTF-16; give a YAML study file, saved as UTF-8", path)
	}
	return plainText.Replace(string(data)), nil
}

// plainText undoes what editors and web pages add invisibly.
var plainText = strings.NewReplacer("\ufeff", "", "\u00a0", " ", "\x1a", "", "\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// The library refuses to see any version but 1.1. Values are read as text, where 1.2 is no different.
var version12 = regexp.MustCompile(`(?m)^(%YAML[ \t]+)1\.2\b`)

// document returns the one document of the file that is not empty.
func (p *parser) document(text string) (root *yaml.Node, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(version12.ReplaceAllString(text, "${1}1.1")))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root != nil:
			return root, nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("%s is empty; give at least targets and dims, as in \"targets: [gaussian]\"", p.Path)
		case err != nil && strings.Contains(text, "```"):
			return nil, fmt.Errorf("%s holds a Markdown fence; remove the lines that start with ```", p.Path)
		case err != nil:
			return nil, fmt.Errorf("%s: %s; indent with spaces, close each bracket, and put a formula or a Windows path in single quotes",
				p.Path, strings.TrimPrefix(err.Error(), "yaml: "))
		case document.Content[0].Tag == "!!null":
		case root != nil:
			return nil, p.errorAt(document.Line, "a second YAML document starts here; put several grids under \"grids:\"")
		default:
			root = document.Content[0]
		}
	}
}

func (p *parser) findReused(node *yaml.Node) {
	if node.Kind == yaml.AliasNode {
		p.reused[node.Alias] = true
	}
	for _, child := range node.Content {
		p.findReused(child)
	}
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

var (
	lawParameter = regexp.MustCompile(`^\w+ *=`)
	lineBreak    = regexp.MustCompile(`\s*\n\s*`)
)

// isCutValue reports whether an item of a list in brackets is what YAML leaves when it cuts a value
// at a comma: the c=2 of [power:a=0,c=2], or the min(1 of [min(1,d)].
func isCutValue(key Key, index int, text string) bool {
	isLaw := key.Flag == "target" || key.Flag == "proposal"
	return isLaw && index > 0 && lawParameter.MatchString(text) || key.Repeat && strings.Count(text, "(") > strings.Count(text, ")")
}

// setting takes a value or a list of values as they are written, so that YAML's own idea of a number,
// a time or a truth plays no part.
func (p *parser) setting(e entry, key Key) (Setting, error) {
	name, line, node := e.name, e.line, e.value
	s, items := Setting{Key: name, Line: line}, []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode && len(node.Content) > 0 {
		items = node.Content
	}
	p.values += len(items)
	if p.values > maxValues || len(items) > 1 && key.Path {
		return s, p.errorAt(line, "%s has too many values; give fewer", name)
	}
	for i, item := range items {
		item = resolve(item)
		switch text := strings.TrimSpace(item.Value); {
		case item.Kind != yaml.ScalarNode && len(item.Content) > 0:
			return s, p.errorAt(item.Line, "%s takes a value or a plain list; put quotes round a value that holds \": \" or brackets", name)
		case text == "" || item.Tag == "!!null":
			return s, p.errorAt(line, "%s has no value; give one, or remove the key", name)
		case strings.ContainsRune(text, utf8.RuneError):
			return s, p.errorAt(item.Line, "%s holds a character in an unknown encoding; save the file as UTF-8", name)
		case len(items) > 1 && node.Style == yaml.FlowStyle && item.Style == 0 && isCutValue(key, i, text):
			return s, p.errorAt(item.Line, "%s: a comma has cut a value in two; put quotes round it, as in \"power:a=0,c=1.5\"", name)
		case key.Path:
			s.Values = append(s.Values, p.resolvePath(text))
		default:
			s.Values = append(s.Values, lineBreak.ReplaceAllString(text, " "))
		}
	}
	if !key.Repeat {
		s.Values = []string{strings.Join(s.Values, ",")}
	}
	return s, nil
}
