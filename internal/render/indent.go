package render

import "bufio"

// An indenter lays out compact JSON as [json.Indent] does, but as it passes. That holds the whole
// text several times over, which for 100,000 cells is hundreds of megabytes.
type indenter struct {
	w                 *bufio.Writer // it keeps the first error for Flush
	depth             int
	opened            bool // the last byte began an object or an array
	inString, escaped bool
}

func (in *indenter) Write(text []byte) (int, error) {
	for _, c := range text {
		if in.inString {
			in.inString, in.escaped = in.escaped || c != '"', !in.escaped && c == '\\'
			_ = in.w.WriteByte(c)
		} else {
			in.punctuate(c)
		}
	}
	return len(text), nil
}

func (in *indenter) punctuate(c byte) {
	closes := c == '}' || c == ']'
	if closes {
		in.depth--
	}
	if in.opened != closes { // an empty pair stays on one line
		in.newLine()
	}
	_ = in.w.WriteByte(c)
	in.opened, in.inString = c == '{' || c == '[', c == '"'
	switch {
	case in.opened:
		in.depth++
	case c == ',':
		in.newLine()
	case c == ':':
		_ = in.w.WriteByte(' ')
	}
}

func (in *indenter) newLine() {
	_ = in.w.WriteByte('\n')
	for range in.depth {
		_, _ = in.w.WriteString("  ")
	}
}
