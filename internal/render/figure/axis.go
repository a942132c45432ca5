package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// place returns where a value lies along the axis. Logs are taken here, since the library's own log
// axes panic at a value that is not positive.
func (a Axis) place(value float64) float64 {
	if a.Log {
		return math.Log10(value)
	}
	return value
}

// shows leaves out what is so near the ends of a float64 that the axis could not extend beyond it.
func (a Axis) shows(value float64) bool {
	if a.Signed {
		return math.Abs(value) < 1e250
	}
	return a.least <= value && value < 1e250 && (value > 1e-250 || value >= 0 && !a.Log)
}

// extent returns the places of a value and the ends of its bar. A bar that is longer than its value
// may run off the axis, so that one vague point does not flatten the rest.
func (a Axis) extent(value, se float64) []float64 {
	if reach := barLength * se; reach < 0.9*math.Abs(value) {
		return []float64{a.place(value - reach), a.place(value + reach)}
	}
	return []float64{a.place(value)}
}

// span returns a range that holds the places, with room for their markers.
func (a Axis) span(places []float64) (low, high float64) {
	for _, value := range a.Covers {
		places = append(places, a.place(value))
	}
	if len(places) == 0 {
		return 0, 1
	}
	low, high = slices.Min(places), slices.Max(places)
	if !a.Log && a.Covers == nil {
		low = min(low, 0)
	}
	room, size := 0.05*(high-low), max(high, -low)
	switch {
	case a.Log && high-low < 0.01:
		room = 0.5
	case !a.Log && size < 1e-290:
		return 0, 1
	case !a.Log && high-low < 1e-4*size:
		room = 0.1 * size
	}
	if low == 0 && !a.Log {
		return -room / 2, high + room
	}
	return low - room, high + room
}

func (a Axis) apply(axis *plot.Axis, places []float64) {
	axis.Min, axis.Max = a.span(places)
	axis.Tick.Marker = plot.ConstantTicks(a.ticks(axis.Min, axis.Max))
	label, tick := &axis.Label.TextStyle, &axis.Tick.Label
	*label, *tick = textStyle(9.5, label.XAlign, label.YAlign), textStyle(8.5, tick.XAlign, tick.YAlign)
	axis.Label.Text, axis.Label.Padding = a.Label, 3
	axis.Padding, axis.Tick.Length = 0, 4
	axis.Color, axis.Tick.Color = ink, ink
}

func (a Axis) ticks(low, high float64) []plot.Tick {
	if a.Log {
		return logTicks(low, high)
	}
	return linearTicks(low, high)
}

// linearTicks labels three to seven round values.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	digits := 1 + int(math.Floor(math.Log10(max(high, -low)))-math.Floor(math.Log10(step)+1e-9))
	for k := math.Ceil(low / step); k*step <= high; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: show.Short(k*step, digits)})
	}
	return ticks
}

// logTicks labels 1, 2 and 5 in each decade, or fewer where the decades are many.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := high - low
	if decades < 0.9 {
		ticks = linearTicks(math.Pow(10, low), math.Pow(10, high))
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		return ticks
	}
	every := int(math.Ceil(decades / 7))
	for power := int(math.Floor(low)); power <= int(high); power++ {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(power) + math.Log10(digit)}
			if digit == 1 && power%every == 0 || decades < 2.6 && (digit == 2 || digit == 5) {
				tick.Label = show.Short(digit*math.Pow10(power), 1)
			}
			if tick.Label != "" && decades > 5 && (power < -1 || power > 2) { // written out, they would collide
				tick.Label = fmt.Sprint("1e", power)
			}
			if low <= tick.Value && tick.Value <= high && (every == 1 || tick.Label != "") {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
