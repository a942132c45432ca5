// Package record reads and writes files of JSON lines that each carry a checksum.
//
// A line is {"crc":"89abcdef",…}, where the digits are the CRC-32 of all that follows the comma, up to
// the newline. So damage costs only the lines that it touches.
package record

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"os"
)

const prefixLength = len(`{"crc":"89abcdef",`)

func prefix(body []byte) []byte { return fmt.Appendf(nil, `{"crc":"%08x",`, crc32.ChecksumIEEE(body)) }

// Write writes a line for each record, which must be a JSON object with a field or more.
func Write[T any](w io.Writer, records iter.Seq[T]) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	for r := range records {
		object, err := json.Marshal(r)
		if err != nil {
			return err
		}
		// The buffer keeps the first error for Flush.
		_, _ = buffered.Write(prefix(object[1:]))
		_, _ = buffered.Write(object[1:])
		_ = buffered.WriteByte('\n')
	}
	return buffered.Flush()
}

// Damage describes a line that cannot be trusted.
type Damage struct {
	Line     int  // from 1
	CutShort bool // the file ends within it
}

func (d Damage) String() string {
	if d.CutShort {
		return fmt.Sprintf("line %d is cut short", d.Line)
	}
	return fmt.Sprintf("line %d is corrupted", d.Line)
}

// Read passes on each sound record, and returns the lines that are not sound.
func Read[T any](r io.Reader, use func(T)) (damage []Damage, err error) {
	buffered := bufio.NewReaderSize(r, 1<<16)
	for number := 1; ; number++ {
		line, err := buffered.ReadBytes('\n')
		atEnd := errors.Is(err, io.EOF)
		if err != nil && !atEnd {
			return damage, err
		}
		var r T
		line = bytes.TrimRight(line, "\r\n") // a copy may have gained Windows's line endings
		if sound(line) && json.Unmarshal(line, &r) == nil {
			use(r)
		} else if len(line) > 0 {
			damage = append(damage, Damage{Line: number, CutShort: atEnd})
		}
		if atEnd {
			return damage, nil
		}
	}
}

func sound(line []byte) bool {
	return len(line) > prefixLength && bytes.HasPrefix(line, prefix(line[prefixLength:]))
}

// ReadFile is [Read] for a path.
func ReadFile[T any](path string, use func(T)) ([]Damage, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(file, use)
}
