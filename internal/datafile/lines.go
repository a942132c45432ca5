package datafile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// line is a line of text that is neither blank nor a comment.
type line struct {
	number int // from 1, as an editor counts
	text   []byte
}

// lines reads past blank lines and comments, whatever the line ending.
type lines struct {
	scanner *bufio.Scanner
	source  *failable
	count   int
	ending  byte // '\n', or '\r' in a file that has no other; 0 until known
	// The last and the first comment above the first line. numpy.savetxt's header is the last, and
	// CosmoSIS's is the first.
	comments [][]byte
	preamble []string // all the comments above the first line, within a limit
	started  bool
}

// failable remembers a read error, so that the half line before it is not taken for a row.
type failable struct {
	io.Reader
	err error
}

func (f *failable) Read(p []byte) (int, error) {
	n, err := f.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = err
	}
	return n, err
}

func newLines(r io.Reader) *lines {
	l := &lines{source: &failable{Reader: r}}
	l.scanner = bufio.NewScanner(l.source)
	l.scanner.Buffer(make([]byte, 1<<16), MaxLineBytes)
	l.scanner.Split(l.split)
	return l
}

func (l *lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if l.ending == 0 {
		l.ending = lineEnding(data)
	}
	if i := bytes.IndexByte(data, l.ending); i >= 0 && l.ending != 0 {
		return i + 1, data[:i], nil
	}
	if atEOF && len(data) > 0 && l.source.err == nil {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// lineEnding returns the byte that ends the first line, or 0 if it is too early to tell.
func lineEnding(data []byte) byte {
	i := bytes.IndexAny(data, "\r\n")
	if i < 0 {
		return 0
	}
	switch rest := bytes.TrimLeft(data[i:], "\r"); {
	case len(rest) == 0:
		return 0
	case rest[0] == '\n':
		return '\n'
	}
	return '\r'
}

// next returns a line that is valid until the next call, or io.EOF.
func (l *lines) next() (line, error) {
	for l.scanner.Scan() {
		l.count++
		text := l.scanner.Bytes()
		for len(text) > 0 && (text[len(text)-1] == '\r' || text[len(text)-1] == ctrlZ) {
			text = text[:len(text)-1]
		}
		if len(text) == 0 || text[0] < '-' || text[0] > '9' { // else surely a row
			text = bytes.TrimPrefix(text, []byte("\ufeff"))
			if l.skips(text) {
				continue
			}
		}
		l.started = true
		return line{l.count, text}, nil
	}
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, fmt.Errorf("line %d is longer than the limit of %d MiB; write one row a line",
			l.count+1, MaxLineBytes>>20)
	case err != nil:
		return line{}, readError(err)
	}
	return line{}, io.EOF
}

// Room for the settings that a sampler lists.
const maxPreambleLines, maxPreambleWidth = 1000, 200

// ctrlZ ends a file that was joined by DOS's copy.
const ctrlZ = 0x1a

// skips reports whether a line is a comment, or blank as an editor or a spreadsheet leaves it.
func (l *lines) skips(text []byte) bool {
	text = bytes.TrimLeft(text, " \t,;")
	if len(text) == 0 {
		return true
	}
	// A spreadsheet's "#N/A" or "#DIV/0!" is a missing value, not a comment.
	if text[0] != '#' || spreadsheetError.Match(text) {
		return false
	}
	if !l.started {
		comment := bytes.TrimRight(bytes.ReplaceAll(text[1:], []byte("\u00a0"), []byte(" ")), " \t,;")
		if l.comments == nil {
			l.comments = [][]byte{comment, comment}
		}
		l.comments[0] = comment
		if len(l.preamble) < maxPreambleLines {
			l.preamble = append(l.preamble, string(comment[:min(len(comment), maxPreambleWidth)]))
		}
	}
	return true
}
