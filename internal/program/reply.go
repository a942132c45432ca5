package program

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A replyWriter parses a program's output as it comes, and stops at the first bad line.
type replyWriter struct {
	Reply
	points  int
	onError func()

	width   int // the numbers on each line
	values  []float64
	partial []byte // the line so far
	lines   int
	err     error
}

func newReplyWriter(reply Reply, points int, onError func()) *replyWriter {
	return &replyWriter{Reply: reply, points: points, onError: onError, width: reply.Numbers}
}

func (w *replyWriter) answered() int { return len(w.values) / w.width }

// longestLine allows far more bytes than any number needs. It stops a program that prints no newline.
func (w *replyWriter) longestLine() int {
	if w.Path && len(w.values) == 0 {
		return 1<<24 + 1<<10*w.width
	}
	return 1<<16 + 1<<10*w.width
}

func (w *replyWriter) Write(output []byte) (int, error) {
	for piece := range bytes.Lines(output) {
		if w.err != nil {
			break
		}
		w.partial = append(w.partial, piece...)
		if piece[len(piece)-1] == '\n' {
			w.endLine()
		} else if len(w.partial) > w.longestLine() {
			w.err = fmt.Errorf("printed a line %d that is too long: %q; end each point's line with a newline",
				w.lines+1, input.Clip(string(w.partial)))
		}
	}
	if w.err != nil {
		w.onError()
	} else if w.Progress != nil {
		w.Progress(w.answered())
	}
	return len(output), w.err
}

func (w *replyWriter) endLine() {
	w.lines++
	line := strings.TrimSpace(strings.TrimPrefix(string(w.partial), "\ufeff"))
	w.partial = w.partial[:0]
	if line == "" && w.lines <= 2*w.points+1000 { // endless blank lines are an error too
		return
	}
	if err := w.parse(line); err != nil {
		w.err = fmt.Errorf("printed %q on line %d: %w", input.Clip(line), w.lines, err)
	}
}

// rIndex matches the position that R's print puts before a line's numbers.
var rIndex = regexp.MustCompile(`^\[\d+,?\]\s`)

// isSeparator allows the commas and brackets with which Python, NumPy and Julia print a vector.
func isSeparator(r rune) bool { return r == ' ' || r == '\t' || r == ',' || r == '[' || r == ']' }

func (w *replyWriter) parse(line string) error {
	if w.answered() == w.points {
		return fmt.Errorf("it was given only %s; print one line for each, and messages to standard error",
			show.Plural(w.points, "point"))
	}
	if strings.HasPrefix(line, "[") {
		line = rIndex.ReplaceAllString(line, "")
	}
	count := 0
	for field := range strings.FieldsFuncSeq(line, isSeparator) {
		value, err := w.number(field)
		if err != nil {
			return err
		}
		w.values, count = append(w.values, value), count+1
	}
	if isFirst := len(w.values) == count; isFirst {
		width, err := w.widthFor(count, w.points)
		if err != nil {
			return err
		}
		w.width = width
	}
	if count != w.width {
		return fmt.Errorf("that is %s, not %d; print one line for each point, with no row names, as numpy.savetxt does, "+
			"or R's write.table with row.names = FALSE and col.names = FALSE", show.Plural(count, "number"), w.width)
	}
	return nil
}

func (w *replyWriter) number(field string) (float64, error) {
	text := field
	if inner, wrapped := strings.CutPrefix(text, "np.float64("); wrapped { // NumPy 2, in a list
		text = strings.TrimSuffix(inner, ")")
	}
	if w.NonFinite && (text == "NA" || strings.EqualFold(strings.TrimLeft(text, "+-"), "nan")) { // R's, and C's -nan
		return math.NaN(), nil
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(value):
		advice := "print only numbers, with no header, and messages to standard error"
		if w.NonFinite {
			advice += "; outside the support print -inf"
		}
		return 0, fmt.Errorf("%q is not a number; %s", input.Clip(field), advice)
	case math.IsInf(value, 0) && !w.NonFinite:
		return 0, fmt.Errorf("%q is not a finite number", input.Clip(field))
	}
	return value, nil
}

// finish returns the replies of a program that has ended.
func (w *replyWriter) finish() ([]float64, error) {
	if w.err == nil && len(w.partial) > 0 {
		w.endLine()
	}
	switch {
	case w.err != nil:
		return nil, w.err
	case w.answered() < w.points:
		return nil, fmt.Errorf("printed %s for %s, so line %d is missing; read all of standard input, and print one line for each point",
			show.Plural(w.answered(), "line"), show.Plural(w.points, "point"), w.lines+1)
	}
	return w.values, nil
}
