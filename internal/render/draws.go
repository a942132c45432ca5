package render

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// Draws streams chains as CSV, with the columns of a draws_df in R's posterior.
type Draws struct {
	w       *bufio.Writer
	written int64
	last    []float64
	text    []byte // of last, which a rejection repeats
}

// NewDraws returns a writer of draws. The first of them brings the header.
func NewDraws(w io.Writer) *Draws { return &Draws{w: bufio.NewWriterSize(w, 1<<16)} }

func (d *Draws) writeHeader(dim int) {
	fmt.Fprint(d.w, ".chain,.iteration,.draw") // an error stays with the writer
	for i := range dim {
		fmt.Fprintf(d.w, ",x[%d]", i+1)
	}
	fmt.Fprintln(d.w)
}

// Write adds a row with every digit of x. Chains and iterations count from 1.
func (d *Draws) Write(chain, iteration int, x []float64) error {
	if d.written == 0 {
		d.writeHeader(len(x))
	}
	if !slices.Equal(x, d.last) {
		d.last, d.text = append(d.last[:0], x...), d.text[:0]
		for _, coordinate := range x {
			d.text = strconv.AppendFloat(append(d.text, ','), coordinate, 'g', -1, 64)
		}
	}
	d.written++
	row := strconv.AppendInt(d.w.AvailableBuffer(), int64(chain), 10)
	row = strconv.AppendInt(append(row, ','), int64(iteration), 10)
	row = strconv.AppendInt(append(row, ','), d.written, 10)
	_, err := d.w.Write(append(append(row, d.text...), '\n'))
	return err
}

// Flush writes the last rows.
func (d *Draws) Flush() error { return d.w.Flush() }
