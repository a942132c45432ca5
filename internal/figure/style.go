package figure

import (
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	paper = color.White
	ink   = color.Gray{Y: 0x22}
	faint = color.Gray{Y: 0xe8}
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart, without its pale yellow.
var palette = []color.Color{
	color.RGBA{0x00, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0x00, 0xff}, color.RGBA{0x00, 0x9e, 0x73, 0xff},
	color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff}, color.RGBA{0x56, 0xb4, 0xe9, 0xff}, color.Black,
}

// markers vary with the colours, for print in grey. Their count is coprime to the palette's.
var markers = []draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}}

// A pen draws one series.
type pen struct {
	colour color.Color
	marker draw.GlyphDrawer
}

func penFor(style int) pen { return pen{palette[style%len(palette)], markers[style%len(markers)]} }

func (p pen) solid() draw.LineStyle { return draw.LineStyle{Color: p.colour, Width: 1} }

func (p pen) dotted() draw.LineStyle {
	return draw.LineStyle{Color: p.colour, Width: 1, Dashes: []vg.Length{1, 2.5}}
}

// bar draws an error bar with caps. It must be level or upright.
func (p pen) bar(c draw.Canvas, from, to vg.Point) {
	if max(to.X-from.X, to.Y-from.Y) < 2 { // its caps would only blot the marker
		return
	}
	half := vg.Point{X: 1.6}
	if from.Y == to.Y {
		half = vg.Point{Y: 1.6}
	}
	c.StrokeLines(draw.LineStyle{Color: p.colour, Width: 0.6},
		[]vg.Point{from, to}, []vg.Point{from.Sub(half), from.Add(half)}, []vg.Point{to.Sub(half), to.Add(half)})
}

func (p pen) mark(c draw.Canvas, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: p.colour, Radius: 2.3, Shape: p.marker}, at)
}

func markFailure(c draw.Canvas, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: 5.5, Shape: draw.RingGlyph{}}, at)
}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler,
	}
}

// fitText makes a user's text one line that XML can hold, and shortens it to a width.
func fitText(style text.Style, s string, width vg.Length) string {
	const longest = 300
	runes := []rune(strings.Join(strings.FieldsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) }), " "))
	s = string(runes)
	for n := min(len(runes), longest); n > 0 && style.Width(s) > width; n-- {
		s = string(runes[:n-1]) + "…"
	}
	return s
}
