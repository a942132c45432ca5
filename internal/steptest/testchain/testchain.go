// Package testchain makes random walk Metropolis chains with chosen faults, for the tests of steptest and audit.
package testchain

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A Setting is a claim about some chains, and how they were really made. The zero value of each
// field after AnySampler is correct.
type Setting struct {
	Name          string
	Config        targets.Config
	Scale         float64 // zero for the optimum
	Chains, Steps int
	HideScale     bool
	AnySampler    bool

	Start     []float64                              // of every chain, instead of an exact draw
	Jump      func(c *Chain, y []float64)            // alters a correct jump
	Target    func(x []float64) float64              // replaces the log density
	Accept    func(c *Chain, logRatio float64) bool  // replaces equation (2)
	SameJumps bool                                   // all chains draw their jumps from one seed
	SameCoins bool                                   // and likewise their acceptances
	Keep      func(step int, moved bool) bool        // chooses the rows to write
	Round     func(x float64) float64                // what is written
	Rearrange func(rows [][][]float64) [][][]float64 // by chain and draw
}

// A Chain is what a fault may look at or change.
type Chain struct {
	Walk         *targets.Walk
	Jumps, Coins *rand.Rand
	Index, Step  int
	X            []float64
	Scale        float64
	Moved        bool
}

// Simulate returns the draws by chain.
func (s Setting) Simulate(cell targets.Cell, seed uint64) (all [][][]float64) {
	for index := range s.Chains {
		c, step := s.NewChain(cell, seed, index)
		var rows [][]float64
		for row := []float64(nil); c.Step < s.Steps; c.Step++ {
			step()
			if c.Moved || row == nil {
				row = s.Rounded(c.X)
			}
			if s.Keep == nil || s.Keep(c.Step, c.Moved) {
				rows = append(rows, row)
			}
		}
		all = append(all, rows)
	}
	if s.Rearrange != nil {
		return s.Rearrange(all)
	}
	return all
}

// Rounded returns a state as it is written.
func (s Setting) Rounded(x []float64) []float64 {
	x = slices.Clone(x)
	for i := 0; i < len(x) && s.Round != nil; i++ {
		x[i] = s.Round(x[i])
	}
	return x
}

// NewChain starts the chain with an index, and returns a function that steps it.
func (s Setting) NewChain(cell targets.Cell, seed uint64, index int) (c *Chain, step func()) {
	stream := func(name string, shared bool) *rand.Rand {
		if shared {
			return random.New(seed, name, 0)
		}
		return random.New(seed, name, index)
	}
	walk := cell.Walk
	c = &Chain{
		Walk: walk, Jumps: stream("jumps", s.SameJumps), Coins: stream("coins", s.SameCoins), Index: index,
		X: make([]float64, walk.Dim()), Scale: cell.Scale,
	}
	walk.Draw(stream("start", false), c.X)
	copy(c.X, s.Start)
	if s.Target == nil {
		s.Target = walk.LogDensity
	}
	if s.Accept == nil {
		s.Accept = MetropolisRule
	}
	y := make([]float64, walk.Dim())
	return c, func() {
		walk.Jump(c.Jumps, y, c.Scale)
		if s.Jump != nil {
			s.Jump(c, y)
		}
		for i := range y {
			y[i] += c.X[i]
		}
		c.Moved = s.Accept(c, s.Target(y)-s.Target(c.X))
		if c.Moved {
			copy(c.X, y)
		}
	}
}

// MetropolisRule accepts by equation (2).
func MetropolisRule(c *Chain, logRatio float64) bool {
	return c.Coins.Float64() < math.Exp(logRatio)
}

// Times multiplies each jump by a factor.
func Times(factor float64) func(*Chain, []float64) {
	return func(_ *Chain, y []float64) {
		for i := range y {
			y[i] *= factor
		}
	}
}

// Every keeps every kth row.
func Every(k int) func(int, bool) bool { return func(step int, _ bool) bool { return step%k == 0 } }

// Stacked joins the chains into one.
func Stacked(chains [][][]float64) [][][]float64 { return [][][]float64{slices.Concat(chains...)} }

// Matrix returns the identity, with some entries changed on both sides of the diagonal.
func Matrix(dim int, entries map[[2]int]float64) [][]float64 {
	m := make([][]float64, dim)
	for i := range m {
		m[i] = make([]float64, dim)
		m[i][i] = 1
	}
	for at, value := range entries {
		m[at[0]][at[1]], m[at[1]][at[0]] = value, value
	}
	return m
}

// Banded returns the correlations of an autoregression.
func Banded(dim int, memory float64) [][]float64 {
	m := make([][]float64, dim)
	for i := range m {
		for j := range dim {
			m[i] = append(m[i], math.Pow(memory, math.Abs(float64(i-j))))
		}
	}
	return m
}

// NormalWithVariances is a standard normal log density but for the variances of two coordinates.
func NormalWithVariances(i int, first float64, j int, second float64) func(x []float64) float64 {
	return func(x []float64) float64 {
		return -(Squares(x) + x[i]*x[i]*(1/first-1) + x[j]*x[j]*(1/second-1)) / 2
	}
}

// NormalWithCorrelation is a standard normal log density but for one correlation.
func NormalWithCorrelation(i, j int, rho float64) func(x []float64) float64 {
	return func(x []float64) float64 {
		rest := x[j] - rho*x[i]
		return -(Squares(x) - x[j]*x[j] + rest*rest/(1-rho*rho)) / 2
	}
}

// NormalWithMean is a standard normal log density but for one mean.
func NormalWithMean(i int, mean float64) func(x []float64) float64 {
	return func(x []float64) float64 { return -Squares(x)/2 + mean*x[i] }
}

// Squares returns the squared length of x.
func Squares(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}
