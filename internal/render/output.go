// Package render writes results as a table, as JSON or as CSV.
package render

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A Format is a way to print results. It is a flag's value.
type Format string

// The formats.
const (
	Table Format = "table"
	JSON  Format = "json"
	CSV   Format = "csv"
	// Package is all three in one JSON object. It is for the Python and R packages, and help does not list it.
	Package Format = "package"
)

// Formats lists their names.
var Formats = []string{string(Table), string(JSON), string(CSV)}

func (f *Format) String() string { return string(*f) }

// Type names the flag's value in help.
func (f *Format) Type() string { return "FORMAT" }

// Set parses a format's name.
func (f *Format) Set(name string) error {
	switch Format(name) {
	case Table, JSON, CSV, Package:
		*f = Format(name)
		return nil
	}
	return input.Unknown("format", name, Formats)
}

// A Printable is a command's result. Its JSON is that of the value itself.
type Printable interface {
	// Table writes for a person. Errors of w are caught when it is flushed.
	Table(w io.Writer)
	// Records returns CSV rows, the header first.
	Records() [][]string
}

// Write prints a result.
func Write(w io.Writer, format Format, result Printable) error {
	buffered := bufio.NewWriter(w)
	switch format {
	case JSON:
		encoder := json.NewEncoder(&indenter{w: buffered})
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return err
		}
	case CSV:
		return csv.NewWriter(w).WriteAll(result.Records())
	case Package:
		return writeAllFormats(w, result)
	default:
		result.Table(buffered)
	}
	return buffered.Flush()
}

func writeAllFormats(w io.Writer, result Printable) error {
	var table, records strings.Builder
	result.Table(&table)
	if err := Write(&records, CSV, result); err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(struct {
		Result Printable `json:"result"`
		Table  string    `json:"table"`
		CSV    string    `json:"csv"`
	}{result, table.String(), records.String()})
}
