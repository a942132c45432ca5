// Package figure draws simulated points over exact curves, in one style, as SVG or PNG.
// The same figure always gives the same bytes.
package figure

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Figure is a grid of panels, filled by rows, above one legend.
type Figure struct {
	Title      string // optional
	Columns    int
	Panels     []Panel
	QuotedName string // what the quoted markers are, where no series' name says so
	LimitName  string // what the dotted lines are, for the legend
	NamesOnly  bool   // the legend has only the series' names, which say what their lines and markers are
	ExactName  string // what the solid lines are, if they are not exact values
}

// A Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// An Axis finds its own range.
type Axis struct {
	Label string
	Log   bool
	// Signed is for a linear axis whose values may be negative, which any other leaves out.
	Signed bool
	// Covers lists values that the range must hold. Without any, a linear axis holds zero.
	Covers []float64
	least  float64 // that it shows
}

// A Series holds all that is drawn in one colour. Points that its axes cannot show are left out.
type Series struct {
	Name         string // for the legend, where colours need explaining
	Style        int    // picks the colour and the marker
	Exact, Limit []Point
	LimitLabel   string // written beside Limit, which must then be level
	Simulated    []Point
	Joined       bool    // a thin dashed line leads the eye through Simulated, for want of an exact curve
	Quoted       []Point // from elsewhere: markers alone
}

// A Point may have standard errors. Its bars are two of them long on each side.
type Point struct {
	X, Y, XSE, YSE float64
	Failed         bool
	RadiusOnly     bool // its marker is filled
}

// A Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	if format := Format(strings.ToLower(filepath.Ext(path))); format == SVG || format == PNG {
		return format, nil
	}
	return "", fmt.Errorf("%q does not name a kind of figure; end it with .svg or .png", path)
}

// Write draws the figure.
func (f Figure) Write(w io.Writer, format Format) error {
	if format == SVG {
		_, err := w.Write(f.SVG())
		return err
	}
	canvas := vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(200))
	f.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// SVG draws the figure. Its text stays text, in whichever of three fonts with the same widths the reader has.
func (f Figure) SVG() []byte {
	canvas := vgsvg.New(f.size())
	f.draw(draw.New(canvas))
	var svg bytes.Buffer
	_, _ = canvas.WriteTo(&svg) // a buffer cannot fail
	return bytes.ReplaceAll(svg.Bytes(), []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif;"))
}

const (
	panelWidth, panelHeight vg.Length = 255, 185
	margin, gap             vg.Length = 8, 14
	titleHeight             vg.Length = 22
)

func (f Figure) rows() int { return (len(f.Panels) + f.Columns - 1) / f.Columns }

func (f Figure) width() vg.Length { return panelWidth * vg.Length(f.Columns) }

func (f Figure) size() (width, height vg.Length) {
	height = panelHeight*vg.Length(f.rows()) + f.legend().height() + 2*margin
	if f.Title != "" {
		height += titleHeight
	}
	return f.width(), height
}

func (f Figure) draw(c draw.Canvas) {
	c.SetColor(paper)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	if f.Title != "" {
		style := textStyle(11, draw.XCenter, draw.YTop)
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, fitText(style, f.Title, c.Size().X))
		c.Max.Y -= titleHeight
	}
	key := f.legend()
	key.draw(c)
	c.Min.Y += key.height()

	plots := make([][]*plot.Plot, f.rows())
	for row := range plots {
		plots[row] = make([]*plot.Plot, f.Columns)
	}
	for i, panel := range f.Panels {
		plots[i/f.Columns][i%f.Columns] = panel.plot()
	}
	tiles := plot.Align(plots, draw.Tiles{Rows: f.rows(), Cols: f.Columns, PadX: gap, PadY: gap}, c)
	for i := range f.Panels {
		plots[i/f.Columns][i%f.Columns].Draw(tiles[i/f.Columns][i%f.Columns])
	}
}
