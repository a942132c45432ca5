// Package calculus integrates, tabulates and solves functions of one variable. Integrands and
// integrals are held as logarithms, so a result of 1e-1000 has the same relative accuracy as a
// result of 1. Work that cannot reach its accuracy gives NaN, which passes through all later work.
package calculus

import "github.com/rwmsim/rwmsim/internal/numeric/chebyshev"

// degree is that of every interpolating polynomial. It is even, so the midpoint is a node.
const degree = 24

// narrowest is the least relative width in which a rule's nodes differ by more than rounding.
const narrowest = 1e-13

// samples holds a function's values at the Chebyshev points of an interval, from left to right.
type samples [degree + 1]float64

// grid has those points, and coarseGrid every second one.
var grid, coarseGrid = chebyshev.NewGrid(degree), chebyshev.NewGrid(degree / 2)
