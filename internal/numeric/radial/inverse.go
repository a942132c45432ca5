package radial

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
)

const (
	octaves     = 16 // tail probabilities from 1/2 down to 2^-17 have pieces
	pieceDegree = 7
	pieceBits   = 3 // an octave has 2^pieceBits pieces
	// pieceTolerance bounds a piece's error in probability, relative to the tail probability.
	pieceTolerance = 1e-10
)

var pieceGrid = chebyshev.NewGrid(pieceDegree)

// An Inverse is [Table.Above] made quick enough to call at every step. The bits of the tail
// probability pick a polynomial, with no search. Where a polynomial would not be accurate, as across
// the gap between a mixture's components, the table answers.
type Inverse struct {
	table  *Table
	pieces [octaves << pieceBits][2]piece // for the upper tail, and for the lower
}

type piece struct {
	powers   [pieceDegree + 1]float64 // coefficients in t ∈ [-1, 1]
	accurate bool
}

// Inverse fits the polynomials.
func (t *Table) Inverse() *Inverse {
	inverse := &Inverse{table: t}
	for i := range inverse.pieces {
		from, to := pieceEdge(i+1), pieceEdge(i)
		inverse.pieces[i][0] = fit(from, to, t.Above, func(r float64) float64 { _, q := t.Tails(r); return q })
		inverse.pieces[i][1] = fit(from, to, t.Quantile, func(r float64) float64 { p, _ := t.Tails(r); return p })
	}
	return inverse
}

const (
	halfBits     = 0x3fe << 52
	twoBits      = 0x400 << 52
	fractionBits = 52 - pieceBits
)

func pieceEdge(i int) float64 { return math.Float64frombits(halfBits - uint64(i)<<fractionBits) }

// Above returns the radius with probability q above it.
func (v *Inverse) Above(q float64) float64 {
	one := [1]float64{q}
	v.AboveEach(one[:])
	return one[0]
}

// AboveEach replaces each probability by the radius with that much above it.
func (v *Inverse) AboveEach(probabilities []float64) {
	for k, q := range probabilities {
		// The smaller tail is found by arithmetic, since a branch would be mispredicted half the time.
		side, bits := math.Float64bits(0.5-q)>>63, math.Float64bits(0.5-math.Abs(0.5-q))
		i := (halfBits - 1 - bits) >> fractionBits
		if i >= octaves<<pieceBits || !v.pieces[i][side].accurate {
			probabilities[k] = v.table.Above(q)
			continue
		}
		t := math.Float64frombits(bits<<(12+pieceBits)>>12|twoBits) - 3 // the rest of the mantissa, from −1 to 1
		probabilities[k] = v.pieces[i][side].at(t)
	}
}

// at uses Estrin's scheme, whose products can overlap.
func (p *piece) at(t float64) float64 {
	c, t2 := &p.powers, t*t
	return (c[0] + c[1]*t) + t2*(c[2]+c[3]*t) + t2*t2*((c[4]+c[5]*t)+t2*(c[6]+c[7]*t))
}

// fit interpolates radius on a range of tail probabilities, and checks it between all the nodes.
func fit(from, to float64, radius, probability func(float64) float64) piece {
	tail := func(t float64) float64 { return (from + to + t*(to-from)) / 2 }
	values := make([]float64, pieceDegree+1)
	for k, fraction := range pieceGrid.Fractions {
		values[k] = radius(chebyshev.Between(from, to, fraction))
	}
	p := piece{accurate: true}
	// T(j+1) = 2t·T(j) − T(j−1) turns the series into powers; T(−1) is T(1).
	previous, current := [pieceDegree + 2]float64{1: 1}, [pieceDegree + 2]float64{0: 1}
	for _, coefficient := range pieceGrid.Interpolate(values) {
		next := [pieceDegree + 2]float64{0: -previous[0]}
		for k := range p.powers {
			p.powers[k] += coefficient * current[k]
			next[k+1] = 2*current[k] - previous[k+1]
		}
		previous, current = current, next
	}
	for k := range pieceDegree {
		t := math.Cos(math.Pi * (float64(k) + 0.5) / pieceDegree)
		p.accurate = p.accurate && math.Abs(probability(p.at(t))-tail(t)) <= pieceTolerance*from
	}
	return p
}
