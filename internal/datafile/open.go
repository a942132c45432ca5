package datafile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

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

// openInput opens a file, or standard input for the path "-".
func openInput(path string, stdin io.Reader) (in io.Reader, done func(), err error) {
	if path == "-" {
		return stdin, func() {}, nil
	}
	f, err := Open(path)
	return f, func() { f.Close() }, err
}

func inputName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// unlessCancelled does not wait for a read, since one from a pipe can block for ever.
func unlessCancelled[T any](ctx context.Context, read func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return result, err
	}
}

func explain(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w; check the path", pathErr.Path, pathErr.Err)
	}
	return err
}

// contents is a file whose format has been found. Exactly one of the first three fields is set.
type contents struct {
	text    io.Reader // in UTF-8
	array   *npyFile
	archive []*npyFile

	unread []Unused // the members of an archive that are not arrays of numbers
}

// signatureBytes holds any format's signature, and the type in a .npy header.
const signatureBytes = 512

// openContents finds a file's format from its first bytes. The path serves only for advice.
func openContents(r io.Reader, path string) (c contents, err error) {
	in := bufio.NewReaderSize(r, 1<<16)
	// Peek hands over a read error only once, so each must be looked at.
	start, err := in.Peek(2)
	if string(start) == "\x1f\x8b" {
		r, err = gzip.NewReader(in)
		if err != nil {
			return c, readError(err)
		}
		in = bufio.NewReaderSize(r, 1<<16)
	}
	if err == nil {
		start, err = in.Peek(signatureBytes)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return c, readError(err)
	}
	if err := refuseForeignFormat(start, path); err != nil {
		return c, err
	}
	switch wide := wideEncoding(start); {
	case bytes.HasPrefix(start, []byte(npyMagic)):
		c.array, err = openNpy(in)
	case bytes.HasPrefix(start, []byte(zipMagic)):
		c.archive, c.unread, err = openNpz(r, in)
	case wide != nil:
		c.text, err = wide.NewDecoder().Reader(in), nil
	case bytes.IndexByte(start, 0) >= 0:
		err = errors.New("this is a binary file of an unknown kind; save it as CSV or .npy")
	default:
		c.text, err = in, nil
	}
	return c, err
}

// openTables returns the tables of draws in a file. Only a .npz can have several.
func openTables(r io.Reader, path string, o Options) ([]table, error) {
	c, err := openContents(r, path)
	var t table
	switch {
	case err != nil:
	case c.archive != nil:
		return archiveTables(c.archive, c.unread, o)
	case c.array != nil:
		t, err = arrayOfDraws(c.array, o)
	default:
		t, err = newDelimited(c.text)
	}
	return []table{t}, err
}

// wideEncoding recognises UTF-32 by its byte-order mark, and UTF-16 by its mark or its zero bytes.
func wideEncoding(start []byte) encoding.Encoding {
	if len(start) < 4 {
		return nil
	}
	zeroAt := func(i int) bool { return start[i] == 0 && start[i+2] == 0 }
	filledAt := func(i int) bool { return start[i] != 0 && start[i+2] != 0 }
	switch first := string(start[:4]); {
	case first == "\xff\xfe\x00\x00", first == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case first[:2] == "\xff\xfe", filledAt(0) && zeroAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case first[:2] == "\xfe\xff", zeroAt(0) && filledAt(1):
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
