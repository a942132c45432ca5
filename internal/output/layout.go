package output

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rwmsim/rwmsim/internal/formula"
	"github.com/rwmsim/rwmsim/internal/input"
)

// Width is the most columns that a line for a person takes.
const Width = 100

// Columns writes aligned rows. align has an l or an r for each column. Columns stand two spaces
// apart, or one where two would be too wide; a column headed "±" stays close to the one before it.
func Columns(w io.Writer, align string, rows [][]string) {
	widths, total := make([]int, len(align)), 0
	for _, row := range rows {
		for j, text := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(text))
		}
	}
	gaps := make([]string, len(align))
	for j, width := range widths {
		if gaps[j] = "  "; strings.HasPrefix(rows[0][j], "±") {
			gaps[j] = " "
		}
		total += len(gaps[j]) + width
	}
	for j := 0; j < len(gaps) && total > Width; j++ {
		total -= len(gaps[j]) - min(j, 1)
		gaps[j] = gaps[j][:min(j, 1)]
	}
	for _, row := range rows {
		var line strings.Builder
		for j, text := range row {
			width := widths[j]
			if align[j] == 'l' {
				width = -width
			}
			fmt.Fprintf(&line, "%s%*s", gaps[j], width, text)
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

// Wrap writes a paragraph after a prefix, with later lines indented as far.
func Wrap(w io.Writer, prefix, text string) {
	indent := utf8.RuneCountInString(prefix)
	line := prefix
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
		case utf8.RuneCountInString(line)+1+utf8.RuneCountInString(word) > Width:
			fmt.Fprintln(w, line)
			line = strings.Repeat(" ", indent)
		default:
			line += " "
		}
		line += word
	}
	fmt.Fprintln(w, line)
}

// Heading names all of a cell but its dimension and scale.
func (c Cell) Heading() string {
	heading := fmt.Sprintf("target %s, proposal %s", c.Target, c.Proposal)
	if c.Axes == "" {
		return heading
	}
	const shown = 8
	axes := formula.Split(c.Axes)
	for i, axis := range axes[:min(len(axes), shown)] {
		if value, err := strconv.ParseFloat(axis, 64); err == nil {
			axes[i] = Short(value, 4)
		}
	}
	if len(axes) > shown {
		axes = append(axes[:shown], "…")
	}
	return heading + ", axes " + input.Clip(strings.Join(axes, ","))
}

// Sections calls write for each run of cells that share a heading, after writing that heading.
// It passes the run's bounds.
func Sections(w io.Writer, cells []Cell, write func(from, to int)) {
	for from, to := 0, 1; to <= len(cells); to++ {
		first := cells[from]
		if to < len(cells) && cells[to].Target == first.Target && cells[to].Proposal == first.Proposal && cells[to].Axes == first.Axes {
			continue
		}
		if from > 0 {
			fmt.Fprintln(w)
		}
		Wrap(w, "", first.Heading())
		write(from, to)
		from = to
	}
}

// Place names a cell within its section.
func (c Cell) Place() string {
	return fmt.Sprintf("d = %d, scale %s", c.Dim, Short(c.Scale.Float(), 4))
}
