package figure

import (
	"image/color"
	"math"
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
// Each is the corners of a polygon round the origin, or none for a ring.
var markers = [][]vg.Point{
	nil,
	{{X: -2, Y: -2}, {X: 2, Y: -2}, {X: 2, Y: 2}, {X: -2, Y: 2}},
	{{X: -2.5, Y: -1.5}, {X: 2.5, Y: -1.5}, {Y: 2.9}},
	{{X: -2.7}, {Y: -2.7}, {X: 2.7}, {Y: 2.7}},
}

// A pen draws one series.
type pen struct {
	colour color.Color
	marker []vg.Point
	fill   bool
}

func penFor(style int) pen {
	return pen{colour: palette[style%len(palette)], marker: markers[style%len(markers)]}
}

func (p pen) filled(fill bool) pen { return pen{p.colour, p.marker, fill} }

func (p pen) solid() draw.LineStyle { return draw.LineStyle{Color: p.colour, Width: 1} }

func (p pen) dotted() draw.LineStyle {
	return draw.LineStyle{Color: p.colour, Width: 1, Dashes: []vg.Length{1, 2.5}}
}

func (p pen) dashed() draw.LineStyle {
	return draw.LineStyle{Color: p.colour, Width: 0.5, Dashes: []vg.Length{4, 2}}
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
	c.StrokeLines(draw.LineStyle{Color: p.colour, Width: 0.75},
		[]vg.Point{from, to}, []vg.Point{from.Sub(half), from.Add(half)}, []vg.Point{to.Sub(half), to.Add(half)})
}

// mark draws a marker. The library's own are too faint on a screen.
func (p pen) mark(c draw.Canvas, at vg.Point) {
	const radius = 2.3
	var path vg.Path
	if p.marker == nil {
		path.Move(at.Add(vg.Point{X: radius}))
		path.Arc(at, radius, 0, 2*math.Pi)
	} else {
		path.Move(at.Add(p.marker[0]))
		for _, corner := range p.marker[1:] {
			path.Line(at.Add(corner))
		}
	}
	path.Close()
	c.SetLineStyle(draw.LineStyle{Color: p.colour, Width: 0.85})
	c.Stroke(path)
	if p.fill {
		c.SetColor(p.colour)
		c.Fill(path)
	}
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
