package theory

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// An acceptance says how often a jump of length e^x·L is accepted, where x is the log of the scale and L
// is a random length. Lengths are in the coordinates where the target is spherical.
//
// Theorem 1 is built up in stages. [fixedLength] gives the acceptance for L = 1. The true L is a product of
// independent factors, such as the proposal's radius, and [acceptance.averagedOver] brings in each in turn.
type acceptance struct {
	logEAR      func(x float64) float64 // log P(accept)
	logUnitESJD func(x float64) float64 // log E[L²·1(accept)], which is ESJD over the squared scale

	centre     float64 // a log scale at which EAR is near neither 0 nor 1
	last       float64 // the log scale that matches the target's outermost peak or kink
	noise      float64 // the rounding error of the target's log density
	accurateTo float64 // a log EAR or log ESJD above this is accurate
}

// A factor is a random length, given in parts whose densities add up to its own.
type factor []calculus.Variable

const (
	// lossPerStage is how far each stage of averaging raises accurateTo. A table rounds values near its
	// floor down to zero, so the next stage can trust only what is well above that.
	lossPerStage = calculus.FloorMargin + 50
	// firstAccurateTo leaves room for four stages.
	firstAccurateTo = logZero - 4*lossPerStage
)

func (a acceptance) logESJD(x float64) float64 { return 2*x + a.logUnitESJD(x) }

// floor is where a log probability stops mattering, even when weighted by the squared jump.
func (a acceptance) floor(x float64) float64 { return a.accurateTo - 2*max(x, 0) }

func (a acceptance) tabulate(f func(x float64) float64, width float64) func(x float64) float64 {
	return (&calculus.Table{F: f, Floor: a.floor, Centre: a.centre, Width: width, Noise: a.noise}).At
}

// fixedLength is the acceptance of a jump of length r = e^x. By equation (5) that is the chance that the
// state lies more than r/2 from the centre, along the jump's axis. By Lemma 1 its distance along the axis
// is the target's radius R times a cosine. So the chance is E[K(r/2R)], where K is the cosine's tail: the
// inner integral of equations (8) and (9).
func fixedLength(radius radialLaw, k cosineLaw) acceptance {
	a := acceptance{
		centre:     radius.Typical + k.logTypical + math.Ln2,
		last:       radius.last + math.Ln2,
		noise:      radius.noise,
		accurateTo: firstAccurateTo,
	}
	a.logEAR = a.tabulate(func(x float64) float64 {
		logHalf := x - math.Ln2
		integrand := calculus.Product{ // over u = log R
			Logs: func(u float64) (float64, float64) { return radius.LogDensity(u), k.logTail(logHalf - u) },
			From: logHalf - k.logLargest, To: radius.To, Knots: radius.Knots,
			Floor: a.floor(x), Noise: a.noise, Cusp: k.cusp,
		}
		return integrand.LogIntegral()
	}, 1)
	a.logUnitESJD = a.logEAR
	return a
}

// onShell is [fixedLength] in the limit where all the target's mass is at R = 1: equation (17).
func onShell(noise float64) acceptance {
	tail := noisyNormalTail(noise)
	logEAR := func(x float64) float64 { return tail(x - math.Ln2) }
	return acceptance{logEAR: logEAR, logUnitESJD: logEAR, centre: math.Ln2, last: math.Ln2, accurateTo: firstAccurateTo}
}

// averagedOver multiplies L by independent factors: the outer integral of equations (8) and (9).
func (a acceptance) averagedOver(factors ...factor) acceptance {
	for _, parts := range factors {
		next := a
		next.centre, next.last = a.centre-parts[0].Typical, a.last-parts[0].Typical
		next.accurateTo += lossPerStage
		next.logEAR = next.tabulate(a.average(a.logEAR, parts, 0, next.floor), 0.5)
		next.logUnitESJD = next.tabulate(a.average(a.logUnitESJD, parts, 2, next.floor), 0.5)
		a = next
	}
	return a
}

// stretched multiplies L by the constant e^w.
func (a acceptance) stretched(w float64) acceptance {
	next := a
	next.centre, next.last = a.centre-w, a.last-w
	next.logEAR = func(x float64) float64 { return a.logEAR(x + w) }
	next.logUnitESJD = func(x float64) float64 { return a.logUnitESJD(x+w) + 2*w }
	return next
}

// withTargetUnit divides the target's radius by e^w. A jump is then accepted as one e^w times as long was.
func (a acceptance) withTargetUnit(w float64) acceptance {
	next := a.stretched(w)
	next.logUnitESJD = func(x float64) float64 { return a.logUnitESJD(x + w) }
	return next
}

// average returns the function of x that is log E[F^power · exp h(x + log F)], for a factor F.
func (a acceptance) average(h func(float64) float64, parts factor, power float64,
	floor func(float64) float64,
) func(x float64) float64 {
	return func(x float64) float64 {
		sum := math.Inf(-1)
		for _, part := range parts {
			integrand := calculus.Product{
				Logs: func(z float64) (float64, float64) {
					logFactor := z
					if part.Log != nil {
						logFactor = part.Log(z)
					}
					return part.LogDensity(z) + power*logFactor, h(x + logFactor)
				},
				From: part.From, To: part.To, Knots: part.Knots, Floor: floor(x), Noise: a.noise,
			}
			if part.Log == nil { // h changes fastest near these places
				integrand.Knots = append([]float64{a.centre - x, a.last - x}, part.Knots...)
			}
			sum = logs.Add(sum, integrand.LogIntegral())
		}
		return sum
	}
}
