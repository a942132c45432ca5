package datafile

import "context"

// A source is a table as its container gave it.
type source struct {
	*head
	table     table
	path      string
	codaIndex []codaVariable // nil if there is none
}

// A shape is a way of saving draws other than as a row for each, under their names.
type shape struct {
	onlyText bool
	fits     func(s source) bool
	// rearrange returns a table with a row for each draw, a column for each variable, and one for the chain if there are several.
	rearrange func(ctx context.Context, s source) (table, error)
}

// shapes are tried in order, and the first that fits is taken. The axes of arrays are settled earlier, in axes.go and archive.go.
var shapes = []shape{
	{onlyText: true, fits: hasParamnames, rearrange: nameFromParamnames}, // companions.go
	{onlyText: true, fits: isCoda, rearrange: readCoda},                  // coda.go
	{onlyText: true, fits: isTransposed, rearrange: readTransposed},      // transposed.go
	{onlyText: true, fits: mayBeTransposed, rearrange: askIfTransposed},
	{onlyText: true, fits: isLong, rearrange: readLong}, // long.go
	{fits: isInterleaved, rearrange: readInterleaved},   // interleaved.go
}

// oneRowPerDraw returns a table with a row for each draw, and its head. Most tables are like that already.
func (l *loader) oneRowPerDraw(ctx context.Context, t table, path string) (table, *head, error) {
	h, err := readHead(t, l.Options)
	if err != nil {
		return nil, nil, err
	}
	s := source{head: h.withWriters(), table: t, path: path, codaIndex: findCodaIndex(l.codaIndex, path)}
	_, isText := t.(*delimited)
	for _, shape := range shapes {
		if shape.onlyText && !isText || !shape.fits(s) {
			continue
		}
		t, err = shape.rearrange(ctx, s)
		if err != nil {
			return nil, nil, err
		}
		h, err = readHead(t, l.Options)
		break
	}
	return t, h, err
}
