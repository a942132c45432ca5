// Package datafile reads files of numbers as people and programs really save them: delimited text
// in any common dialect and encoding, and NumPy's .npy, either of them gzipped. It streams, so a
// file's size does not matter. [ReadMatrix] and [Draws] give the rows their meaning.
package datafile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Input past one of these limits is refused as soon as it is seen.
const (
	MaxLineBytes  = 8 << 20
	MaxColumns    = 100_000
	MaxMatrixRows = 2000
)

// kind is what a column holds, as judged from the top of the file.
type kind int

const (
	numbers kind = iota
	counter      // whole numbers that rise in equal steps: an index, unless the file is a matrix
	labels       // row names or other text
	unused       // no name and no values, as a trailing separator leaves
)

type column struct {
	name       string // "" without a header
	kind       kind
	fractional bool // so it numbers neither chains nor steps, whatever its name
}

// table is a cursor over the rows of a file in any format.
type table interface {
	columns() []column
	// next moves to the next row. It returns io.EOF after the last.
	next() error
	// number returns a finite value of the current row.
	number(col int) (float64, error)
	// text returns a field as it was printed. It is valid until the next call.
	text(col int) []byte
	// where names the current row, as in "line 12".
	where() string
}

// Find checks that a path names a file, without opening it, which a named pipe would notice.
func Find(path string) error {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return fmt.Errorf("%s: this is a folder; name a file in it", path)
	}
	return explain(err)
}

// Open opens a file for reading, with an error fit to show to the user.
func Open(path string) (*os.File, error) {
	if err := Find(path); err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	return f, explain(err)
}

func explain(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w; check the path", pathErr.Path, pathErr.Err)
	}
	return err
}

// newTable finds a file's format from its first bytes, never from its name.
func newTable(r io.Reader) (table, error) {
	in := bufio.NewReaderSize(r, 1<<16)
	if startsWith(in, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, readError(err)
		}
		in = bufio.NewReaderSize(unzipped, 1<<16)
	}
	// Peek hands over a read error only once, so it must not be left to startsWith.
	head, err := in.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, readError(err)
	}
	if bytes.HasPrefix(head, []byte(npyMagic)) {
		return newArray(in)
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, fmt.Errorf("this is %s, which cannot be read; save it as CSV or .npy", f.name)
		}
	}
	if wide := wideEncoding(head); wide != nil {
		return newDelimited(wide.NewDecoder().Reader(in))
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New("this is a binary file of an unknown kind; save it as CSV or .npy")
	}
	return newDelimited(in)
}

var foreignFormats = []struct{ magic, name string }{
	{"PK\x03\x04", "a zip archive (such as .npz or .xlsx)"},
	{"\x89HDF", "an HDF5 or NetCDF file"},
	{"X\n\x00\x00", "an R data file"},
	{"RDX", "an R data file"},
	{"PAR1\x15", "a Parquet file"},
	{"BZh9", "a bzip2 archive"},
	{"\xfd7zXZ", "an xz archive"},
	{"\x28\xb5\x2f\xfd", "a zstd archive"},
	{"\x1f\x8b", "a file gzipped twice"},
}

func startsWith(in *bufio.Reader, magic string) bool {
	head, _ := in.Peek(len(magic))
	return string(head) == magic
}

// wideEncoding recognises UTF-32 by its byte-order mark, and UTF-16 by its mark or its zero bytes.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch first := string(head[:4]); {
	case first == "\xff\xfe\x00\x00", first == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case first[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case first[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the file is cut short; write or copy it again")
	}
	return fmt.Errorf("the file cannot be read: %w", err)
}

// label names a column for a message.
func label(columns []column, col int) string {
	if name := columns[col].name; name != "" {
		return fmt.Sprintf("column %.40q", name)
	}
	return fmt.Sprintf("column %d", col+1)
}
