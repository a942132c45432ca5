package calculus

import "math"

// Climb returns the maximum of a costly function of two variables that is uphill from a start, and its height.
// The peak should be about 1 wide. It uses Newton's method, with differences over a step, and stops once it moves
// by less than that. The height is NaN if f is not finite somewhere on the way.
func Climb(f func(x, y float64) float64, start [2]float64, step float64) (peak [2]float64, height float64) {
	// Each move is capped a little lower than the last, so that the climb ends even at a kink.
	const firstCap, shrink = 0.5, 0.85
	x, y := start[0], start[1]
	for longest := firstCap; ; longest *= shrink {
		height = f(x, y)
		left, right, below, above := f(x-step, y), f(x+step, y), f(x, y-step), f(x, y+step)
		fx, fy := (right-left)/2, (above-below)/2 // these are all in units of the step
		fxx, fyy, fxy := right-2*height+left, above-2*height+below, f(x+step, y+step)-right-above+height
		determinant := fxx*fyy - fxy*fxy
		if math.IsNaN(determinant) || math.IsInf(determinant, 0) {
			return start, math.NaN()
		}
		dx, dy := step*(fxy*fy-fyy*fx)/determinant, step*(fxy*fx-fxx*fy)/determinant
		if isConcave := fxx < 0 && determinant > 0; !isConcave {
			dx, dy = fx/math.Hypot(fx, fy), fy/math.Hypot(fx, fy)
		}
		length := math.Hypot(dx, dy)
		x, y = x+dx*min(longest/length, 1), y+dy*min(longest/length, 1)
		if min(length, longest) < step {
			return [2]float64{x, y}, height
		}
	}
}
