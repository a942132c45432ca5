package figure

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend is centred rows of entries. It stands below the panels, where it can hide nothing.
type legend [][]entry

// An entry is a name beside a sample of how it is drawn.
type entry struct {
	name   string
	sample func(c draw.Canvas, centre vg.Point)
}

const (
	sampleWidth, entryGap, rowHeight vg.Length = 24, 14, 14
	mostNames                                  = 28 // after which the styles repeat
)

var legendText = textStyle(9, draw.XLeft, draw.YCenter)

func (f Figure) legend() legend {
	var all []Series
	for _, panel := range f.Panels {
		all = append(all, panel.Series...)
	}
	width := f.width() - 2*margin
	if f.NamesOnly {
		return wrap(names(all), width)
	}
	return append(wrap(names(all), width), wrap(f.kinds(all), width)...)
}

// names explains the colours.
func names(all []Series) (entries []entry) {
	seen := map[int]bool{}
	for _, s := range all {
		if s.Name == "" || seen[s.Style] {
			continue
		}
		seen[s.Style] = true
		if len(entries) < mostNames {
			pen := penFor(s.Style)
			entries = append(entries, entry{s.Name, func(c draw.Canvas, centre vg.Point) {
				if len(s.Exact) > 0 {
					lineSample(pen.solid())(c, centre)
				}
				if len(s.Simulated)+len(s.Quoted) > 0 {
					pen.mark(c, centre)
				}
			}})
		}
	}
	if len(seen) > mostNames {
		entries = append(entries, entry{fmt.Sprintf("and %d more", len(seen)-mostNames), func(draw.Canvas, vg.Point) {}})
	}
	return entries
}

// kinds explains the lines and the markers.
func (f Figure) kinds(all []Series) (entries []entry) {
	pen := penFor(0)
	if slices.ContainsFunc(all, func(s Series) bool { return s.Style != 0 && len(s.Exact)+len(s.Simulated) > 0 }) {
		pen.colour = ink
	}
	add := func(name string, sample func(draw.Canvas, vg.Point), has func(Series) bool) {
		if slices.ContainsFunc(all, has) {
			entries = append(entries, entry{name, sample})
		}
	}
	addMarker := func(name string, radiusOnly bool) {
		add(name, func(c draw.Canvas, centre vg.Point) {
			pen.bar(c, centre.Sub(vg.Point{Y: 5}), centre.Add(vg.Point{Y: 5}))
			pen.filled(radiusOnly).mark(c, centre)
		}, func(s Series) bool {
			return slices.ContainsFunc(s.Simulated, func(p Point) bool { return p.RadiusOnly == radiusOnly })
		})
	}
	addMarker("simulated ± 2 standard errors", false)
	addMarker("radius-only chains ± 2 standard errors", true)
	add(cmp.Or(f.ExactName, "exact"), lineSample(pen.solid()), func(s Series) bool { return len(s.Exact) > 0 })
	add(f.QuotedName, pen.mark, func(s Series) bool { return f.QuotedName != "" && len(s.Quoted) > 0 })
	add(f.LimitName, lineSample(pen.dotted()), func(s Series) bool { return len(s.Limit) > 0 })
	add("failed", markFailure, func(s Series) bool {
		return slices.ContainsFunc(s.Simulated, func(p Point) bool { return p.Failed })
	})
	return entries
}

func lineSample(style draw.LineStyle) func(draw.Canvas, vg.Point) {
	return func(c draw.Canvas, centre vg.Point) {
		c.StrokeLine2(style, centre.X-9, centre.Y, centre.X+9, centre.Y)
	}
}

func wrap(entries []entry, width vg.Length) (rows legend) {
	for _, e := range entries {
		e.name = fitText(legendText, e.name, width-sampleWidth)
		if last := len(rows) - 1; last >= 0 && rowWidth(rows[last])+entryGap+e.width() <= width {
			rows[last] = append(rows[last], e)
		} else {
			rows = append(rows, []entry{e})
		}
	}
	return rows
}

func (e entry) width() vg.Length { return sampleWidth + legendText.Width(e.name) }

func rowWidth(row []entry) vg.Length {
	width := -entryGap
	for _, e := range row {
		width += entryGap + e.width()
	}
	return width
}

func (l legend) height() vg.Length { return rowHeight*vg.Length(len(l)) + margin }

// draw fills the foot of a canvas.
func (l legend) draw(c draw.Canvas) {
	for i, row := range l {
		at := vg.Point{X: c.Center().X - rowWidth(row)/2, Y: c.Min.Y + rowHeight*(vg.Length(len(l)-i)-0.5)}
		for _, e := range row {
			e.sample(c, at.Add(vg.Point{X: sampleWidth/2 - 2}))
			c.FillText(legendText, at.Add(vg.Point{X: sampleWidth, Y: 1}), e.name)
			at.X += e.width() + entryGap
		}
	}
}
