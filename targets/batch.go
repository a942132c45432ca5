package targets

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/formula"
)

// vectorMath is all that the sampler's kernel can do, and internal/kernel explains each method. [Math] cannot
// gain them, since the release fixed it. Nor may this package import the kernel, since the theory imports it.
type vectorMath interface {
	formula.Math
	Max(dst, x, y []float64)
	AddCoordinates(sums, points []float64, weight float64)
	AddLogs(sums, points []float64, weight, a, b float64)
	AddLogCoshes(sums, points []float64, weight float64)
	AddSquares(sums, points []float64, skip int, weight, centre float64)
	Confine(logDensities, points []float64, low, high float64)
	PickCoordinates(dst, points []float64, dim, first, step int)
	Scratch(n int) []float64
}

// A pointBatch sets sums, which start at zero, to the log densities of many points in the kernel's layout.
// It may own scratch space, so it serves one goroutine.
type pointBatch = func(sums, points []float64)

// LogDensities is plumbing for the sampler. It returns [Walk.LogDensity], up to a constant, as a function of
// many points in the layout of the sampler's kernel. The function serves one goroutine. It is nil unless m is
// that kernel, and the target is named and not elliptical.
func (w *Walk) LogDensities(m Math) func(dst, points []float64) {
	k, isKernel := m.(vectorMath)
	if !isKernel || w.general == nil || w.general.batch == nil {
		return nil
	}
	batch, dim := w.general.batch(k), w.Dim()
	return func(dst, points []float64) {
		clear(dst)
		batch(dst, points[:len(dst)*dim])
	}
}

// scratch is space that a batch keeps from one call to the next.
type scratch []float64

func (s *scratch) take(k vectorMath, n int) []float64 {
	if len(*s) < n {
		*s = k.Scratch(n)
	}
	return (*s)[:n]
}

// sumOfTerms is the batch for a log density of weight·Σ term(x), over the coordinates x.
func sumOfTerms(k vectorMath, weight float64, term func(dst, x []float64)) pointBatch {
	var space scratch
	return func(sums, points []float64) {
		terms := space.take(k, len(points))
		term(terms, points)
		k.AddCoordinates(sums, terms, weight)
	}
}

// eachSquare makes a batch from a function of one squared radius.
func eachSquare(f func(squaredRadius float64) float64) func(vectorMath) func(dst, squaredRadii []float64) {
	return func(vectorMath) func(dst, squaredRadii []float64) {
		return func(dst, squaredRadii []float64) {
			for i, square := range squaredRadii[:len(dst)] {
				dst[i] = f(square)
			}
		}
	}
}

// byRadius makes a batch from a function of one radius.
func byRadius(f func(r float64) float64) func(vectorMath) func(dst, squaredRadii []float64) {
	return eachSquare(func(square float64) float64 { return f(math.Sqrt(square)) })
}
