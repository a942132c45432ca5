package theory

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// A acceptance says what becomes of a jump e^x·L, where L is some random length. Theorem 1 is built
// from the acceptance to L = 1, by averaging over each independent factor of |Y| in turn.
type acceptance struct {
	// logEAR is log P(accept) and logUnitESJD is log E[L²; accept]. Both fall as x rises.
	logEAR, logUnitESJD func(x float64) float64

	centre float64 // a log scale at which a fair share of jumps is accepted
	last   float64 // the log scale of the target's outermost peak or kink
	noise  float64 // the rounding error of the target's log density
	depth  float64 // a log EAR or log ESJD above this is accurate
}

// A factor is a random length, given in parts whose densities add up to its own.
type factor []calculus.Variable

// firstDepth leaves room for each average to lose a margin and still be accurate down to the
// smallest float64, which is e^-745.
const firstDepth = -800 - 4*(calculus.FloorMargin+50)

func (r acceptance) logESJD(x float64) float64 { return 2*x + r.logUnitESJD(x) }

// floor is where a log probability stops mattering, even when weighted by the squared jump.
func (r acceptance) floor(x float64) float64 { return r.depth - 2*max(x, 0) }

func (r acceptance) tabulate(f func(x float64) float64, width float64) func(x float64) float64 {
	return (&calculus.Table{F: f, Floor: r.floor, Centre: r.centre, Width: width, Noise: r.noise}).At
}

// fixedLength is the acceptance to a jump of length r = e^x. By equation (5) and Lemma 1 it is accepted
// with probability 2F(−r/2) = E[K(r/2R)], the inner integral of equations (8) and (9).
func fixedLength(radius radialLaw, k coordinate) acceptance {
	r := acceptance{
		centre: radius.Typical + k.typical + math.Ln2,
		last:   radius.last + math.Ln2,
		noise:  radius.noise,
		depth:  firstDepth,
	}
	r.logEAR = r.tabulate(func(x float64) float64 {
		half := x - math.Ln2
		integrand := calculus.Product{
			Logs: func(u float64) (float64, float64) { return radius.LogDensity(u), k.logTail(half - u) },
			From: half - k.top, To: radius.To, Knots: radius.Knots,
			Floor: r.floor(x), Noise: r.noise, Cusp: k.cusp,
		}
		return integrand.LogIntegral()
	}, 1)
	r.logUnitESJD = r.logEAR
	return r
}

// onShell is the acceptance to a jump of fixed length where R = 1 in the limit: equation (17).
func onShell() acceptance {
	accept := func(x float64) float64 { return logNormalTail(x - math.Ln2) }
	return acceptance{logEAR: accept, logUnitESJD: accept, centre: math.Ln2, last: math.Ln2, depth: firstDepth}
}

// over multiplies the jump by independent factors: the outer integral of equations (8) and (9).
func (r acceptance) averagedOver(factors ...factor) acceptance {
	for _, parts := range factors {
		next := r
		next.centre, next.last = r.centre-parts[0].Typical, r.last-parts[0].Typical
		next.depth += calculus.FloorMargin + 50
		next.logEAR = next.tabulate(r.average(r.logEAR, parts, 0, next.floor), 0.5)
		next.logUnitESJD = next.tabulate(r.average(r.logUnitESJD, parts, 2, next.floor), 0.5)
		r = next
	}
	return r
}

// times multiplies the jump by the constant e^w.
func (r acceptance) stretched(w float64) acceptance {
	next := r
	next.centre, next.last = r.centre-w, r.last-w
	next.logEAR = func(x float64) float64 { return r.logEAR(x + w) }
	next.logUnitESJD = func(x float64) float64 { return r.logUnitESJD(x+w) + 2*w }
	return next
}

// withTargetUnit divides the target's radius by e^w.
func (r acceptance) withTargetUnit(w float64) acceptance {
	next := r.stretched(w)
	next.logUnitESJD = func(x float64) float64 { return r.logUnitESJD(x + w) }
	return next
}

// average returns x ↦ log E[L^power · exp h(x + log L)].
func (r acceptance) average(h func(float64) float64, length factor, power float64,
	floor func(float64) float64,
) func(x float64) float64 {
	return func(x float64) float64 {
		sum := math.Inf(-1)
		for _, part := range length {
			integrand := calculus.Product{
				Logs: func(z float64) (float64, float64) {
					w := z
					if part.Log != nil {
						w = part.Log(z)
					}
					return part.LogDensity(z) + power*w, h(x + w)
				},
				From: part.From, To: part.To, Knots: part.Knots, Floor: floor(x), Noise: r.noise,
			}
			if part.Log == nil {
				integrand.Knots = append([]float64{r.centre - x, r.last - x}, part.Knots...)
			}
			sum = logs.Add(sum, integrand.LogIntegral())
		}
		return sum
	}
}
