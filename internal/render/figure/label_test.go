package figure

import (
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func TestALabelGoesWhereNothingIsDrawn(t *testing.T) {
	var (
		canvas recorder.Canvas
		taken  obstacles
	)
	taken.addPath(vg.Point{Y: 55}, vg.Point{X: 200, Y: 55}) // all along, just over the line
	taken.addPath(vg.Point{Y: 45}, vg.Point{X: 80, Y: 45})  // and at first under it too
	taken.label(draw.NewCanvas(&canvas, 200, 100), vg.Point{Y: 50}, "0.234")
	for _, action := range canvas.Actions {
		if text, ok := action.(*recorder.FillString); ok && text.Point.X > 80 && text.Point.Y < 45 {
			return
		}
	}
	t.Errorf("the label is not under the line and beyond x = 80: %v", canvas.Actions)
}
