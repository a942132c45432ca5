package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// obstacles are points, close together, along all that a panel has drawn.
type obstacles []vg.Point

func (o *obstacles) addPath(path ...vg.Point) {
	const spacing = 2
	for i := 1; i < len(path); i++ {
		step := path[i].Sub(path[i-1])
		count := math.Ceil(math.Hypot(float64(step.X), float64(step.Y))/spacing) + 1
		for k := 0.0; k <= count; k++ {
			*o = append(*o, path[i-1].Add(step.Scale(vg.Length(k/count))))
		}
	}
}

func (o obstacles) countIn(box vg.Rectangle) (count int) {
	for _, p := range o {
		if box.Min.X <= p.X && p.X <= box.Max.X && box.Min.Y <= p.Y && p.Y <= box.Max.Y {
			count++
		}
	}
	return count
}

// label writes just over or under the level line from start, at the first place that hides the least.
func (o *obstacles) label(c draw.Canvas, start vg.Point, text string) {
	const height, clearance = 7, 2
	style := textStyle(8, draw.XLeft, draw.YCenter)
	width := style.Width(text)
	best, fewest := start, math.MaxInt
	for x := start.X; x+width <= c.Max.X; x += 2 {
		for _, bottom := range []vg.Length{start.Y + clearance, start.Y - clearance - height} {
			box := vg.Rectangle{Min: vg.Point{X: x - 3, Y: bottom}, Max: vg.Point{X: x + width + 3, Y: bottom + height}}
			if bottom > start.Y { // it must be nearer to its own line than to another
				box.Max.Y += 2 * clearance
			} else {
				box.Min.Y -= 2 * clearance
			}
			if count := o.countIn(box); count < fewest && bottom > c.Min.Y {
				best, fewest = vg.Point{X: x, Y: bottom + height/2}, count
			}
		}
	}
	c.FillText(style, best.Add(vg.Point{Y: 1}), text)
	o.addPath(best, best.Add(vg.Point{X: width}))
}
