package datafile

import (
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
)

// head is the first rows of a table and the flags, from which its layout is judged. It does not change once it is read.
type head struct {
	cols []column // with what the writers state of them
	// values is by column and then row. A word in a column of text has a negative code of its own,
	// and any other field that is not a number is NaN.
	values   [][]float64
	missing  []int // by column, how many fields are empty, NaN or infinite
	rows     int
	isAll    bool     // the table has no more rows
	comments []string // above the header
	writers  []writer // those whose signatures it has

	flags          Options
	chosen         []int // the columns that --columns names, or nil
	flaggedWeights int   // the column that --weights names, or absent

	chain    int   // the column that labels chains, or absent
	chains   int   // how many labels it has
	previous []int // for each row, the one before it in its chain, or absent
}

// How much is read before the layout is judged. Reading stops early once there are minHeadRows,
// with enough steps that moved and that stayed.
const (
	minHeadRows, maxHeadRows = 200, 8192
	maxHeadValues            = 1 << 19
	enoughMoves, enoughStays = 64, 20
	// To find a column that is computed from the others takes this many moves, and more for many columns.
	headMoves, headMovesPerColumn = 256, 32
)

// readHead leaves the table at its start.
func readHead(t table, flags Options) (*head, error) {
	defer t.rewind()
	width := len(t.columns())
	h := &head{cols: t.columns(), values: make([][]float64, width), missing: make([]int, width)}
	h.flags, h.flaggedWeights, h.chain = flags, absent, absent
	if text, isText := t.(*delimited); isText {
		h.comments = text.lines.preamble
	}
	var seen motion
	hasRoom := func() bool { return h.rows < maxHeadRows && h.rows*width < maxHeadValues && t.canPeek() }
	isEnough := func() bool {
		return h.rows >= minHeadRows && seen.moves >= max(headMoves, headMovesPerColumn*width) && seen.stays >= enoughStays
	}
	codes := map[string]float64{}
	for hasRoom() && !isEnough() {
		err := t.next()
		if errors.Is(err, io.EOF) {
			h.isAll = true
			break
		}
		if err != nil {
			return nil, err
		}
		moved, stayed := h.addRow(t, codes)
		seen.moves, seen.stays = seen.moves+moved, seen.stays+stayed
	}
	return h, nil
}

// addRow returns 1 for each of these: some fraction differs from the one above it, and some fraction repeats it.
func (h *head) addRow(t table, codes map[string]float64) (moved, stayed int) {
	for col, above := range h.values {
		x := h.valueOrCode(t, col, codes)
		switch {
		case h.rows == 0 || !isFraction(x):
		case x == above[0]: // a setting, or a start that chains share
		case x == above[h.rows-1]:
			stayed = 1
		default:
			moved = 1
		}
		h.values[col] = append(above, x)
	}
	h.previous = append(h.previous, h.rows-1)
	h.rows++
	return moved, stayed
}

func (h *head) valueOrCode(t table, col int, codes map[string]float64) float64 {
	x, err := t.number(col)
	if err == nil {
		return x
	}
	if h.cols[col].kind != labels {
		if !errors.Is(err, errNotNumber) {
			h.missing[col]++
		}
		return math.NaN()
	}
	word := bare(t.text(col))
	if codes[word] == 0 {
		codes[word] = -float64(len(codes) + 1)
	}
	return codes[word]
}

// withFlags returns a head that knows the columns which the flags name.
func (h head) withFlags() (_ *head, err error) {
	h.chosen, err = selectColumns(h.cols, "--columns", h.flags.Columns)
	if err != nil {
		return nil, err
	}
	h.flaggedWeights, err = selectWeights(h.cols, h.flags.Weights, h.chosen)
	return &h, err
}

// withWriters returns a head that knows its writers, and what they state.
func (h head) withWriters() *head {
	h.writers = filter(writers, func(w writer) bool { return w.signature(&h) })
	cols := slices.Clone(h.cols)
	for _, w := range h.writers {
		for _, s := range w.states {
			for _, col := range h.where(func(col int) bool { return cols[col].stated.role == "" && s.holds(&h, col) }) {
				cols[col].stated = proposal{s.meaning, s.certainty, rankOfWriter}
			}
		}
	}
	h.cols = cols
	return &h
}

// along returns a head whose steps join the rows that have the same label in a column, which may be absent.
func (h head) along(chain int) *head {
	if chain == absent {
		return &h
	}
	latest := map[float64]int{}
	h.previous = slices.Repeat([]int{absent}, h.rows)
	for row, label := range h.values[chain] {
		if above, found := latest[label]; found {
			h.previous[row] = above
		}
		latest[label] = row
	}
	h.chain, h.chains = chain, len(latest)
	return &h
}

// setting returns the value in a comment such as "# thin = 2 (Default)", or "". The key is a regular expression.
func (h *head) setting(key string) string {
	assignment := regexp.MustCompile(`^\s*` + key + `\s*=\s*(\w+)`)
	for _, comment := range h.comments {
		if match := assignment.FindStringSubmatch(comment); match != nil {
			return match[1]
		}
	}
	return ""
}

// where returns the columns for which a condition holds.
func (h *head) where(holds func(col int) bool) []int { return filter(upTo(len(h.cols)), holds) }

func (h *head) hasAny(holds func(h *head, col int) bool) bool {
	return h.where(func(col int) bool { return holds(h, col) }) != nil
}

// find returns the first column with one of some names, or absent.
func (h *head) find(names *regexp.Regexp) int {
	return slices.IndexFunc(h.cols, func(c column) bool { return c.is(names) })
}

// spareColumns returns those that --columns does not name, but for blank ones.
func (h *head) spareColumns() []int {
	return without(h.where(func(col int) bool { return h.cols[col].kind != blank }), h.chosen...)
}

// plainColumns returns the columns of numbers that are not plainly something else than coordinates.
func (h *head) plainColumns() []int {
	numeric := h.where(func(col int) bool {
		return h.cols[col].kind == numbers && !h.cols[col].isReserved() && !h.isNamedStep(col) && !h.isCounter(col)
	})
	return without(numeric, h.chain, h.flaggedWeights)
}

// firstData returns the first column that is not row names.
func (h *head) firstData() int {
	if h.cols[0].kind == labels {
		return 1
	}
	return 0
}

// isHeadless reports whether the table begins with two columns of numbers that have no real names.
func (h *head) isHeadless() bool {
	first := h.firstData()
	isUnnamed := func(c column) bool { return c.kind == numbers && automaticName.MatchString(c.name) }
	return first+1 < len(h.cols) && isUnnamed(h.cols[first]) && isUnnamed(h.cols[first+1])
}

// resembles reports whether two tables have the same columns, holding the same kinds of number.
func (h *head) resembles(other *head) bool {
	isAlike := func(a, b column) bool { return a.name == b.name && a.kind == b.kind }
	if !slices.EqualFunc(h.cols, other.cols, isAlike) {
		return false
	}
	return h.where(func(col int) bool { return !h.isConstant(col) && h.isFractional(col) != other.isFractional(col) }) == nil
}
