package tune

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// newEllipseCurve applies Theorem 1 to the ellipse whose radial law is that of the draws. Equations
// (8) and (9) are expectations over the radius, so each draw gives one term.
func newEllipseCurve(p *pilot, squaredRadii []float64) *curve {
	grid, table := scaleGrid{p.dim()}, newShellTable(p.dim())
	logRadii := make([]float64, p.len())
	for i, r2 := range squaredRadii {
		logRadii[i] = math.Log(r2) / 2
	}
	ear, esjd := make([]float64, p.len()), make([]float64, p.len())
	termsAt := func(position float64) terms {
		scale := grid.scale(position)
		logScale := math.Log(scale)
		for i, logRadius := range logRadii {
			at := table.at(logScale - logRadius)
			ear[i], esjd[i] = at.ear, scale*scale*at.squaredJump
		}
		return terms{ear: ear, esjd: esjd}
	}
	meanEAR := func(position int) float64 { return mean(termsAt(float64(position)).ear) }
	const farthest = 60                       // a factor of 10⁹
	const highestRate, lowestRate = 0.8, 0.02 // no scale outside these is worth showing
	first, last := -2, 2
	for first > -farthest && meanEAR(first) < highestRate {
		first--
	}
	for last < farthest && meanEAR(last) > lowestRate {
		last++
	}
	return newCurve(p, first, last, termsAt)
}

// A shell holds what draws at one radius R contribute at a scale λ, which depends only on λ/R.
// With Z the standard normal jump and K the tail of one coordinate of a random direction (Lemma 1):
//
//	ear = E[K(λ|Z|/2R)]    squaredJump = E[|Z|² K(λ|Z|/2R)]
type shell struct{ ear, squaredJump float64 }

// A shellTable holds shells at even steps of log(λ/R).
type shellTable struct {
	from   float64
	shells []shell
}

const shellSpacing = 0.02

func newShellTable(dim int) shellTable {
	const nodes, below, above = 32, 8, 10
	d := float64(dim)
	length := distuv.Chi{K: d}
	t := shellTable{math.Log(2/d) - below, make([]shell, (below+above)/shellSpacing)} // EAR is about ⅓ at λ/R = 2/d
	lengths, weights := make([]float64, nodes), make([]float64, nodes)
	for i := range t.shells {
		longest := 2 / math.Exp(t.from+float64(i)*shellSpacing) // a longer jump cannot end within the shell
		from, to := max(math.Sqrt(d)-5, 0), min(math.Sqrt(d)+5, longest)
		if from >= to {
			break
		}
		quad.Legendre{}.FixedLocations(lengths, weights, from, to)
		for k, z := range lengths {
			mass := weights[k] * length.Prob(z)
			if dim > 1 {
				mass *= mathext.RegIncBeta((d-1)/2, 0.5, 1-z*z/(longest*longest))
			}
			t.shells[i].ear += mass
			t.shells[i].squaredJump += z * z * mass
		}
	}
	return t
}

func (t shellTable) at(logScaleOverRadius float64) shell {
	place := max((logScaleOverRadius-t.from)/shellSpacing, 0)
	if place >= float64(len(t.shells)-1) {
		return shell{}
	}
	i := int(place)
	a, b, fraction := t.shells[i], t.shells[i+1], place-float64(i)
	return shell{a.ear + fraction*(b.ear-a.ear), a.squaredJump + fraction*(b.squaredJump-a.squaredJump)}
}
