package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const barLength = 2 // standard errors on each side

var titleText = textStyle(10, draw.XCenter, draw.YBottom)

func (p Panel) plot() *plot.Plot {
	var xs, ys []float64
	for _, s := range p.Series {
		for _, point := range p.visible(slices.Concat(s.Exact, s.Limit, s.Simulated, s.Quoted)) {
			xs, ys = append(xs, p.X.extent(point.X, point.XSE)...), append(ys, p.Y.extent(point.Y, point.YSE)...)
		}
	}
	result := plot.New()
	if p.Title != "" { // this only makes room, since the library would not centre it over the axes
		result.Title.Text, result.Title.TextStyle, result.Title.Padding = " ", titleText, 5
	}
	p.X.apply(&result.X, xs)
	p.Y.apply(&result.Y, ys)
	result.Add(contents{p})
	return result
}

func (p Panel) visible(points []Point) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(q Point) bool { return !p.X.shows(q.X) || !p.Y.shows(q.Y) })
}

// contents draws what is inside a panel's axes.
type contents struct{ Panel }

// Plot implements [plot.Plotter].
func (p contents) Plot(c draw.Canvas, axes *plot.Plot) {
	drawGrid(c, axes)
	c.FillText(titleText, vg.Point{X: c.Center().X, Y: c.Max.Y + 5}, fitText(titleText, p.Title, c.Size().X))
	toX, toY := axes.Transforms(&c)
	at := func(x, y float64) vg.Point {
		return vg.Point{X: toX(clamp(p.X.place(x), axes.X)), Y: toY(clamp(p.Y.place(y), axes.Y))}
	}
	var taken obstacles
	line := func(style draw.LineStyle, points []Point) {
		var path []vg.Point
		for _, q := range p.visible(points) {
			path = append(path, at(q.X, q.Y))
		}
		if len(path) == 1 { // a dash
			path = []vg.Point{path[0].Sub(vg.Point{X: 6}), path[0].Add(vg.Point{X: 6})}
		}
		c.StrokeLines(style, path)
		taken.addPath(path...)
	}
	for _, s := range p.Series {
		pen := penFor(s.Style)
		line(pen.dotted(), s.Limit)
		line(pen.solid(), s.Exact)
		if s.Joined && len(s.Simulated) > 1 {
			line(pen.dashed(), s.Simulated)
		}
		for _, q := range p.visible(slices.Concat(s.Simulated, s.Quoted)) {
			centre := at(q.X, q.Y)
			if q.XSE > 0 {
				pen.bar(c, at(q.X-barLength*q.XSE, q.Y), at(q.X+barLength*q.XSE, q.Y))
			}
			if q.YSE > 0 {
				low, high := at(q.X, q.Y-barLength*q.YSE), at(q.X, q.Y+barLength*q.YSE)
				pen.bar(c, low, high)
				taken.addPath(low, high)
			}
			pen.filled(q.RadiusOnly).mark(c, centre)
			if q.Failed {
				markFailure(c, centre)
			}
			taken.addPath(centre.Sub(vg.Point{Y: 3}), centre.Add(vg.Point{Y: 3}))
		}
	}
	for _, s := range p.Series {
		if s.LimitLabel != "" {
			taken.label(c, at(s.Limit[0].X, s.Limit[0].Y), s.LimitLabel)
		}
	}
}

// clamp stops a bar at the frame, such as one that reaches below zero on a log axis.
func clamp(place float64, axis plot.Axis) float64 {
	if math.IsNaN(place) {
		return axis.Min
	}
	return min(max(place, axis.Min), axis.Max)
}

func drawGrid(c draw.Canvas, axes *plot.Plot) {
	toX, toY := axes.Transforms(&c)
	style := draw.LineStyle{Color: faint, Width: 0.5}
	for _, tick := range axes.X.Tick.Marker.Ticks(axes.X.Min, axes.X.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(style, toX(tick.Value), c.Min.Y, toX(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range axes.Y.Tick.Marker.Ticks(axes.Y.Min, axes.Y.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(style, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
		}
	}
}
