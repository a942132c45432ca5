package tune

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
)

// A moveRecord describes draws that repeat, as those of a Metropolis chain do.
type moveRecord struct {
	chains       []*datafile.Chain
	firstRun     []int
	steps, moves int
	rate         Estimate
}

// each calls visit for every move after the warm-up, with the chain and the run that the move began.
func (m *moveRecord) each(visit func(chain, run int)) {
	for i, c := range m.chains {
		for run := m.firstRun[i] + 1; run <= c.Moves(); run++ {
			visit(i, run)
		}
	}
}

// countMoves returns nil if the file shows that the draws are not every step of a random walk
// Metropolis chain. It says why if they repeat, since a user may then expect a rate.
func countMoves(chains *datafile.Chains, p *pilot) (m *moveRecord, whyNot string) {
	m = &moveRecord{chains: chains.All, firstRun: p.firstRun}
	firstStep := func(chain int) int { return int(m.chains[chain].Starts()[m.firstRun[chain]]) + 1 }
	lengths := make([]int, len(m.chains))
	for i, c := range m.chains {
		lengths[i] = c.Len() - firstStep(i)
		m.steps, m.moves = m.steps+lengths[i], m.moves+c.Moves()-m.firstRun[i]
	}
	if chains.Importance || m.moves == m.steps || slices.ContainsFunc(chains.Files, isHamiltonian) {
		return nil, ""
	}
	for _, file := range chains.Files {
		if file.Stride > 1 {
			return nil, fmt.Sprintf("The step numbers show that they are thinned by %d, which hides rejections. Save every step to get one.",
				file.Stride)
		}
	}

	moved, unchanged := diagnose.NewMean(lengths), make([]int, p.dim())
	m.each(func(chain, run int) {
		c := m.chains[chain]
		moved.Set(chain, int(c.Starts()[run])-firstStep(chain), 1)
		from, to := c.State(run-1), c.State(run)
		for j, coordinate := range p.coordinates {
			if from[coordinate.Column] == to[coordinate.Column] {
				unchanged[j]++
			}
		}
	})
	if most := slices.Max(unchanged); most > max(m.moves/3, 10) {
		return nil, fmt.Sprintf("In %.0f%% of their moves %s stays where it is, so the sampler does not move all coordinates at once.",
			100*float64(most)/float64(m.moves), input.Clip(p.coordinates[slices.Index(unchanged, most)].Name))
	}
	m.rate.Value, m.rate.SE = moved.Estimate()
	return m, ""
}

// isHamiltonian recognises the diagnostics that Stan, Turing, PyMC and NumPyro write.
func isHamiltonian(file datafile.File) bool {
	return slices.ContainsFunc(file.Ignored, func(name string) bool {
		return slices.Contains([]string{"stepsize__", "treedepth__", "step_size", "tree_depth", "diverging"}, name)
	})
}

// signOfThinning looks for moves that are too big for so few rejections. Thinning makes them, as do
// samplers that are no random walk. It returns "" if it finds none.
func (m *moveRecord) signOfThinning(p *pilot) string {
	if !m.hasTooFewRejections() && !m.jumpsTooFar(p) {
		return ""
	}
	return fmt.Sprintf("They change in %s%% of their rows, but by more than a random walk Metropolis chain would at that rate. "+
		"They seem to be thinned, or to come from another kind of sampler.", show.Short(100*m.rate.Value, 3))
}

// hasTooFewRejections uses the file's log density, and needs no mixing. A proposal that lowers it by
// t is accepted with probability e^−t. So each such move stands for e^t − 1 rejections, on average.
// Capping that number tames its variance, and makes the sum a lower bound.
func (m *moveRecord) hasTooFewRejections() bool {
	const most, deviations = 10, 4
	implied, variance := 0.0, 0.0
	m.each(func(chain, run int) {
		if fall := m.chains[chain].LogDensity(run-1) - m.chains[chain].LogDensity(run); fall > 0 {
			rejections := min(math.Expm1(fall), most)
			implied, variance = implied+rejections, variance+rejections*(rejections+1)
		}
	})
	// The margin allows for a column that is rounded, or that lacks the prior or a Jacobian.
	return implied > 1.25*float64(m.steps-m.moves)+deviations*math.Sqrt(variance)
}

// jumpsTooFar compares the chain's ESJD with the most that Theorem 1 allows at its rate.
func (m *moveRecord) jumpsTooFar(p *pilot) bool {
	const leastESS = 20
	ess := p.slowest().ESS
	if p.ellipse == nil || !(ess > leastESS) {
		return false
	}
	// Evenly spaced moves are enough.
	stride, seen := (m.moves+maxDraws-1)/maxDraws, 0
	var jumps []float64
	m.each(func(chain, run int) {
		if seen++; seen%stride == 0 {
			from, to := m.chains[chain].State(run-1), m.chains[chain].State(run)
			for _, coordinate := range p.coordinates {
				jumps = append(jumps, to[coordinate.Column]-from[coordinate.Column])
			}
		}
	})
	// A covariance from few effective draws is too narrow in some directions, where jumps then seem long.
	margin := 1.15 + float64(p.dim()+10)/ess
	lowRate := m.rate.Value - 3*m.rate.SE // near 1, ESJD is very sensitive to the rate
	most := max(mostESJD(p.theorem1, m.rate.Value), mostESJD(p.theorem1, lowRate))
	return m.rate.Value*p.ellipse.meanSquaredLength(jumps) > margin*most
}

// mostESJD is about the highest ESJD that Gaussian jumps of any shape can have on the ellipse, at a rate.
// Jumps of its own shape do best at low rates. At high rates, jumps along a single line do up to π/2
// times as well, because their lengths vary more.
func mostESJD(c *curve, rate float64) float64 {
	alongOneLine := 1 + (math.Pi/2-1)*rate*(1-1/float64(c.dim))
	switch position, smallest := c.positionFor(rate), c.points[0]; {
	case rate > smallest.EAR.Value: // short jumps are rejected in proportion to their length
		scale := smallest.Scale * (1 - rate) / (1 - smallest.EAR.Value)
		return alongOneLine * scale * scale * float64(c.dim)
	case math.IsNaN(position): // a rate so low is worth acting on, thinned or not
		return math.Inf(1)
	default:
		return alongOneLine * c.esjd(position)
	}
}
