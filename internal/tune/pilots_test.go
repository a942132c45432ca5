package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// stretched multiplies each coordinate by a unit.
func (p posterior) stretched(units []float64) posterior {
	y := make([]float64, p.dim)
	return posterior{fmt.Sprintf("%s in units of %.1g", p.name, units), p.dim,
		func(rng *rand.Rand) []float64 { return floats.MulTo(make([]float64, p.dim), p.draw(rng), units) },
		func(x []float64) float64 { return p.logDensity(floats.DivTo(y, x, units)) }}
}

func geometric(dim int, from, to float64) []float64 {
	return floats.LogSpan(make([]float64, dim), from, to)
}

// followPilots starts with spherical jumps of size 1, and does as it is told until there is advice. Each pilot goes on
// from the last draw of the one before.
func followPilots(t *testing.T, p posterior, rng *rand.Rand, most int) (advised *Proposal, pilots int) {
	const steps = 20_000
	jumpCov, x := mat.NewSymDense(p.dim, nil), p.draw(rng)
	for j := range p.dim {
		jumpCov.SetSym(j, j, 1)
	}
	for pilots = 1; pilots <= most; pilots++ {
		rows := p.chain(rng, x, withCov(jumpCov), steps)
		r := run(t, chainsOf(rows), Options{})
		switch x = rows[steps-1]; {
		case r.Advice != nil:
			return r.Proposal(), pilots
		case r.Proposal() != nil:
			jumpCov = r.Proposal().JumpCov()
		case r.NextPilot != nil:
			jumpCov.ScaleSym(r.NextPilot.Factor*r.NextPilot.Factor, jumpCov)
		}
	}
	return nil, pilots
}

// shareOfBestESJD is for the direction in which a proposal is slowest, on a Gaussian with the posterior's covariance.
func shareOfBestESJD(p posterior, rng *rand.Rand, proposal *Proposal) float64 {
	const draws = 20_000
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, mat.NewDense(draws, p.dim, slices.Concat(p.draws(rng, draws)...)), nil)
	white := (&ellipse{factor: lowerCholesky(&cov)}).whitenJumps(proposal.JumpFactor().T())
	var jumpCov mat.Dense
	jumpCov.Mul(white.T(), white)
	variances, _ := eigen(&jumpCov)
	ear, squares := gaussianWalk{variances: variances}.accepted()
	return ear * slices.Min(squares) * float64(p.dim) / bestGaussianWalk(p.dim).esjd()
}

// correlated gives every pair of coordinates a correlation.
func correlated(dim int, correlation float64) posterior {
	d := float64(dim)
	return posterior{fmt.Sprintf("gaussian %d correlated at %g", dim, correlation), dim,
		func(rng *rand.Rand) []float64 {
			x := normals(rng, dim)
			floats.Scale(math.Sqrt(1-correlation), x)
			floats.AddConst(math.Sqrt(correlation)*rng.NormFloat64(), x)
			return x
		},
		func(x []float64) float64 {
			sum := floats.Sum(x)
			return -(floats.Dot(x, x) - correlation*sum*sum/(1+(d-1)*correlation)) / (2 * (1 - correlation))
		}}
}

func TestFivePilotsFindDeviationsThatDifferByAMillion(t *testing.T) {
	spread := func(p posterior, narrowest float64) posterior {
		return p.stretched(geometric(p.dim, narrowest, 1e6*narrowest))
	}
	cases := []struct {
		posterior
		most int // a first pilot that is further from moving takes one more
	}{
		{spread(gaussian(5), 1e-3), 5}, {spread(gaussian(2), 1e-3), 5}, {spread(gaussian(10), 1e-3), 5},
		{spread(gaussian(4), 1), 5}, {spread(gaussian(4), 1e-4), 5}, {spread(gaussian(4), 1e-6), 6},
		{spread(logGammas(5, 3), 1e-3), 5}, {spread(student(5, 8), 1e-3), 5},
		{spread(correlated(5, 0.6), 1e-3), 5}, {spread(correlated(4, 0.99), 1e-3), 6},
		{spread(gaussian(4), 1e-3).rotated(), 6},
		{gaussian(6).stretched([]float64{1e-3, 1e-3, 1e-3, 1e3, 1e3, 1e3}), 6},
	}
	for _, c := range cases[:testenv.Effort(1, 1, len(cases))] {
		var inTime tally
		var counts []int
		worst := math.Inf(1)
		for seed := range testenv.Effort(1, 1, 8) {
			rng := newRand(seed)
			advised, pilots := followPilots(t, c.posterior, rng, c.most+2)
			if advised == nil {
				t.Fatalf("%s: no advice", c.name)
			}
			inTime.add(pilots <= c.most)
			counts, worst = append(counts, pilots), min(worst, shareOfBestESJD(c.posterior, rng, advised))
		}
		t.Logf("%s: pilots %v; the slowest direction keeps at least %.2f", c.name, counts, worst)
		inTime.atLeast(t, 0.95, c.name+" was in time")
		// From the 100 effective draws that advice needs, the narrowest variance at d = 10 can be half of the truth.
		if worst < 0.5 {
			t.Errorf("%s: the advice keeps %g", c.name, worst)
		}
	}
}

// sweeps moves each coordinate in turn, and saves a row after each sweep. A deviation of zero is a Gibbs step on a standard normal.
func (p posterior) sweeps(rng *rand.Rand, sds []float64, count int) (rows [][]float64) {
	x := p.draw(rng)
	for range count {
		for j, sd := range sds {
			y := slices.Clone(x)
			y[j] += sd * rng.NormFloat64()
			if sd == 0 {
				x[j] = rng.NormFloat64()
			} else if -rng.ExpFloat64() < p.logDensity(y)-p.logDensity(x) {
				x = y
			}
		}
		rows = append(rows, slices.Clone(x))
	}
	return rows
}

func TestEachCoordinateThatMovesAloneGetsItsOwnFactor(t *testing.T) {
	best := bestGaussianScale(t, 1)
	for _, c := range []struct {
		posterior
		sds         []float64
		conditional float64 // the deviation of a coordinate, given the others
	}{
		{gaussian(4), []float64{0.3, 2.4, 20, 0}, 1},
		{gaussian(3), []float64{0.05, 0.05, 50}, 1},
		{gaussian(2), []float64{40, 60}, 1},
		{correlated(2, 0.9), []float64{0.2, 5}, math.Sqrt(1 - 0.9*0.9)},
	} {
		const sweeps = 20_000
		r := run(t, chainsOf(c.sweeps(newRand(1), c.sds, sweeps)), Options{})
		if r.Rescaling != nil || !r.HasFactorsByCoordinate() {
			t.Fatalf("%v: %+v, %q", c.sds, r.Rescaling, r.Notes)
		}
		for j, sd := range c.sds {
			update := r.Coordinates[j].Update
			// The factor is about as uncertain as the count of moves or of rejections, whichever is less.
			tolerance := 5 / math.Sqrt(sweeps*update.ObservedEAR*(1-update.ObservedEAR))
			if (sd == 0) != math.IsNaN(update.Factor) || math.Abs(sd*update.Factor/(best*c.conditional)-1) > tolerance {
				t.Errorf("%v: coordinate %d gets %+v", c.sds, j, update)
			}
		}
	}
}

func TestACoordinateWhoseOwnJumpsAreNeverAcceptedIsNamed(t *testing.T) {
	for _, sds := range [][]float64{{1e9, 2.4}, {1e9, 2.4, 1}} {
		r := run(t, chainsOf(gaussian(len(sds)).sweeps(newRand(1), sds, 5000)), Options{})
		mustContain(t, fmt.Sprint(r.Warnings), "x1 never move")
	}
}
