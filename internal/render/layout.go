package render

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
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
		gaps[j] = "  "
		if strings.HasPrefix(rows[0][j], "±") {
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
