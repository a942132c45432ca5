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
	*pilot
	used        int
	noise       Estimate  // zero if the density has none
	atFirstDraw []float64 // the log density that each call gave it
	doubt       string    // a sign, too weak for a refusal, that the density is not that of the draws
}

// mostNumbers bounds the memory that points or jumps take.
const mostNumbers = 1 << 24

// groupSize gives about ten calls in all. Each may start a program, which takes time. But most programs
// print nothing until they have read every point, so progress shows only between calls.
func (e *evaluator) groupSize() int {
	const groups, fewestPoints = 5, 2000
	return min(max(e.Evaluations/groups, fewestPoints), mostNumbers/e.dim())
}

// affordable returns how many points can still be evaluated.
func (e *evaluator) affordable() int {
	left := e.Evaluations - e.used
	return left - (left+e.groupSize()-1)/e.groupSize()
}

// evaluate returns the log densities of count points. appendPoint is called for each in turn.
func (e *evaluator) evaluate(ctx context.Context, count int, appendPoint func(points []float64, i int) []float64) ([]float64, error) {
	dim := e.dim()
	var all, points []float64
	for len(all) < count {
		// Every group starts with the first draw, to show that all have the same constant.
		points = append(points[:0], e.draws.RawRowView(0)...)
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
					"and must take the columns in this order", e.describe(points[i*dim:][:dim]))
			}
		}
		if err := e.checkFirstDraw(values[0]); err != nil {
			return nil, err
		}
		all, e.used = append(all, values[1:]...), e.used+len(values)
	}
	return all, nil
}

// checkFirstDraw refuses a density whose constant changes from call to call by more than its noise can explain.
func (e *evaluator) checkFirstDraw(value float64) error {
	const deviations = 20 // a noisy estimate can have a long lower tail, and is measured roughly at first
	if math.IsInf(value, 0) {
		return nil
	}
	e.atFirstDraw = append(e.atFirstDraw, value)
	if math.Abs(value-e.atFirstDraw[0]) > harmlessError+deviations*e.noise.Value {
		return input.Errorf("logpdf", "the log density of the first draw was %g, and later %g; it must not depend on the other points, "+
			"and any noise must be drawn afresh for each point", e.atFirstDraw[0], value)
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
