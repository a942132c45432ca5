package audit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/targets"
)

// rounding describes how coarsely some steps were saved.
type rounding struct {
	resolution []float64 // the place value of each coordinate's last digit
	coarseness []float64 // that over its typical move, or 0 if that is unknown
	worst      float64   // the greatest coarseness, in these coordinates or in whitened ones
}

// How many moves are looked at for their digits and their sizes, and how few are too few.
const roundingSample, fewestMoves = 128, 8

func findRounding(c steptest.Claim) rounding {
	const mostNumbers, mostMoves = 1 << 20, 4096 // a lattice shows only among many moves
	walk, dim := c.Walk, c.Walk.Dim()
	ends, jumps := lastMoves(c.Sequences, min(max(mostNumbers/dim, roundingSample), mostMoves))
	r := rounding{resolution: make([]float64, dim), coarseness: make([]float64, dim)}
	var ofFile datafile.Precision
	var stuck []int
	largestMove := 0.0
	for i := range dim {
		var values, moves []float64
		for k, jump := range jumps {
			if jump[i] != 0 {
				values, moves = append(values, ends[k][i]), append(moves, jump[i])
			}
		}
		if len(moves) < fewestMoves {
			stuck = append(stuck, i)
			continue
		}
		recent := values[:min(len(values), roundingSample)]
		p, move := datafile.PrecisionOf(recent), slice.TypicalSize(moves[:len(recent)], 50)
		r.resolution[i] = p.UnitAt(slice.TypicalSize(recent, 75))
		if spacing := datafile.LatticeSpacing(values); spacing < move/2 { // a coarser lattice is the sampler's, as with jumps of ±1
			r.resolution[i] = max(r.resolution[i], spacing)
		}
		r.coarseness[i] = r.resolution[i] / move
		ofFile, largestMove = ofFile.Finest(p), max(largestMove, move)
	}
	if len(stuck) == dim {
		return r
	}
	for _, i := range stuck { // a large number, such as a date, can lose all its moves to rounding
		r.coarseness[i] = ofFile.UnitAt(ends[0][i]) / largestMove
	}
	r.worst = slices.Max(r.coarseness)
	for _, shape := range shapesOf(walk, c.JumpShape) {
		r.worst = max(r.worst, whitenedCoarseness(shape, r.resolution, jumps[:min(len(jumps), roundingSample)]))
	}
	return r
}

// shapesOf returns a walk that whitens by each of the walk's matrices.
func shapesOf(walk, jumpShape *targets.Walk) (shapes []*targets.Walk) {
	if walk.Config().Cov != nil {
		shapes = append(shapes, walk)
	}
	if jumpShape != nil && jumpShape != walk {
		shapes = append(shapes, jumpShape)
	}
	return shapes
}

// lastMoves returns up to so many moves, from the ends of the sequences, which are past any far start.
func lastMoves(sequences []steptest.Sequence, count int) (ends, jumps [][]float64) {
	for _, s := range sequences {
		for t := s.Len() - 1; t >= 0 && len(ends) < count; t-- {
			if from, to := s.Step(t); to != nil {
				ends, jumps = append(ends, to), append(jumps, floats.SubTo(make([]float64, len(to)), to, from))
			}
		}
	}
	return ends, jumps
}

// whitenedCoarseness is the greatest in whitened coordinates. Across a thin ridge the moves are far shorter than
// along any axis, and the rounding errors are not.
func whitenedCoarseness(walk *targets.Walk, resolution []float64, jumps [][]float64) (worst float64) {
	rng, dim := random.New(0, "rounding errors", 0), walk.Dim()
	moves, units := make([][]float64, dim), make([][]float64, dim)
	for _, jump := range jumps {
		lastDigits, whiteJump, whiteDigits := make([]float64, dim), make([]float64, dim), make([]float64, dim)
		for i, unit := range resolution {
			lastDigits[i] = math.Copysign(unit, rng.NormFloat64())
		}
		walk.Whiten(whiteJump, jump)
		walk.Whiten(whiteDigits, lastDigits)
		for i := range dim {
			moves[i], units[i] = append(moves[i], whiteJump[i]), append(units[i], whiteDigits[i])
		}
	}
	for i := range dim {
		if move := slice.TypicalSize(moves[i], 75); move > 0 {
			worst = max(worst, slice.TypicalSize(units[i], 75)/move)
		}
	}
	return worst
}

// tooCoarse reports whether a correct sampler might look wrong. Rounding turns short moves into
// rejections, and adds noise to the others.
func (r rounding) tooCoarse(moves int) bool {
	lost := 1.0
	for _, coarseness := range r.coarseness {
		lost *= min(1, coarseness/2)
	}
	// Both are relative biases, and a relative standard error is at least about 1/√moves.
	const mostBias = 0.5 // in standard errors
	return (lost+r.worst*r.worst/4)*math.Sqrt(float64(moves)) > mostBias
}
