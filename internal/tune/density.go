package tune

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A Density returns the log density at each of some points, up to a constant and −Inf outside the
// support. The points are dim numbers each, and follow one another in the slice. It may
// report how many it has done so far.
type Density func(ctx context.Context, points []float64, dim int, report func(done int)) ([]float64, error)

// Pointwise makes a density of a function of one point.
func Pointwise(logDensity func(x []float64) float64) Density {
	return func(ctx context.Context, points []float64, dim int, report func(done int)) ([]float64, error) {
		values, x := make([]float64, len(points)/dim), make([]float64, dim)
		for i := range values {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			copy(x, points[i*dim:]) // the function may change it
			values[i] = logDensity(x)
			report(i + 1)
		}
		return values, nil
	}
}

// An evaluator calls a density on a few large groups of points, and counts them.
type evaluator struct {
	Options
	pilot        *pilot
	used         int
	atFirstDraw  float64
	hasFirstDraw bool
}

// groupSize gives about six calls in all. Each may start a program, which takes time. But most programs
// print nothing until they have read every point, so progress shows only between calls.
func (e *evaluator) groupSize() int {
	const mostNumbers = 1 << 24
	return min(max(e.Evaluations/5, 2000), mostNumbers/e.pilot.dim())
}

// affordable returns how many points can still be evaluated.
func (e *evaluator) affordable() int {
	left := e.Evaluations - e.used
	return left - (left+e.groupSize()-1)/e.groupSize()
}

// evaluate returns the log densities of count points. appendPoint is called for each in turn.
func (e *evaluator) evaluate(ctx context.Context, count int, appendPoint func(points []float64, i int) []float64) ([]float64, error) {
	dim := e.pilot.dim()
	var all, points []float64
	for len(all) < count {
		// Every group starts with the first draw, to show that all have the same constant.
		points = append(points[:0], e.pilot.draws.RawRowView(0)...)
		for i := len(all); i < min(len(all)+e.groupSize(), count); i++ {
			points = appendPoint(points, i)
		}
		values, err := e.Density(ctx, points, dim, func(done int) {
			if e.Progress != nil {
				e.Progress(float64(e.used+done) / float64(e.Evaluations))
			}
		})
		if err != nil {
			return nil, err
		}
		for i, value := range values {
			if math.IsNaN(value) {
				return nil, input.Errorf("logpdf", "the log density is NaN at %s; it must be -inf outside the support, "+
					"and must take the columns in this order", e.pilot.describe(points[i*dim:][:dim]))
			}
		}
		if err := e.checkFirstDraw(values[0]); err != nil {
			return nil, err
		}
		all, e.used = append(all, values[1:]...), e.used+len(values)
	}
	return all, nil
}

func (e *evaluator) checkFirstDraw(value float64) error {
	const harmless = 0.01 // it would change a ratio of densities by 1%
	if !e.hasFirstDraw {
		e.atFirstDraw, e.hasFirstDraw = value, true
	}
	if math.Abs(value-e.atFirstDraw) > harmless {
		return input.Errorf("logpdf", "the log density of the first draw was %g, and later %g; it must depend on the point alone, "+
			"not on chance or on the other points", e.atFirstDraw, value)
	}
	return nil
}

// describe shows a point in full, so that it can be pasted into the user's program.
func (p *pilot) describe(point []float64) string {
	parts := make([]string, len(point))
	for j, x := range point {
		parts[j] = fmt.Sprint(p.name(j), " = ", strconv.FormatFloat(x, 'g', -1, 64))
	}
	return strings.Join(parts, ", ")
}
