package audit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A setting is a claim about some chains, and how they were really made. The zero value of each
// field after anySampler is correct.
type setting struct {
	name          string
	config        targets.Config
	scale         float64 // zero for the optimum
	chains, steps int
	hideScale     bool
	anySampler    bool

	start     []float64                                 // of every chain, instead of an exact draw
	jump      func(c *testChain, y []float64)           // alters a correct jump
	target    func(x []float64) float64                 // replaces the log density
	accept    func(c *testChain, logRatio float64) bool // replaces equation (2)
	sameJumps bool                                      // all chains draw their jumps from one seed
	sameCoins bool                                      // and likewise their acceptances
	keep      func(step int, moved bool) bool           // chooses the rows to write
	round     func(x float64) float64                   // what is written
	rearrange func(rows [][][]float64) [][][]float64    // by chain and draw
}

// A testChain is what a fault may look at or change.
type testChain struct {
	walk         *targets.Walk
	jumps, coins *rand.Rand
	index, step  int
	x            []float64
	scale        float64
	moved        bool
}

func gaussian(dim int) targets.Config { return targets.Config{Target: "gaussian", Dim: dim} }

func decimals(n int) func(float64) float64 {
	return func(x float64) float64 { return math.Round(x*math.Pow10(n)) / math.Pow10(n) }
}

func (s setting) cell(t testing.TB) (targets.Cell, *theory.Curve) {
	walk, err := targets.NewWalk(s.config)
	if err != nil {
		t.Fatal(err)
	}
	var curve *theory.Curve
	if walk.Elliptical() {
		curve, err = theory.NewCurve(walk)
		if err != nil {
			t.Fatal(err)
		}
	}
	if s.scale == 0 {
		best, err := curve.Optimum()
		if err != nil {
			t.Fatal(err)
		}
		s.scale = best.Scale
	}
	return targets.Cell{Walk: walk, Scale: s.scale}, curve
}

// newTestAuditor returns an auditor that has found its cell.
func (s setting) newTestAuditor(t testing.TB, cell targets.Cell, curve *theory.Curve, seed uint64) *auditor {
	a, err := newAuditor(Settings{Alpha: compare.DefaultAlpha, Seed: seed, Workers: 1, AnySampler: s.anySampler})
	if err != nil {
		t.Fatal(err)
	}
	a.Cell, a.curve, a.claim.Walk, a.claim.Scale = cell, curve, cell.Walk, cell.Scale
	if s.hideScale || s.anySampler {
		a.Cell.Scale, a.claim.Scale = math.NaN(), 0
	}
	return a
}

// auditor returns a function that makes the setting's chains and audits them.
func (s setting) auditor(t testing.TB) func(seed uint64) *Report {
	cell, curve := s.cell(t)
	return func(seed uint64) *Report {
		a := s.newTestAuditor(t, cell, curve, seed)
		for i := range cell.Walk.Dim() {
			a.Names = append(a.Names, fmt.Sprint("x", i+1))
		}
		var chains []*datafile.Chain
		for _, rows := range s.simulate(cell, seed) {
			c := datafile.NewChain(cell.Walk.Dim())
			for _, row := range rows {
				c.Add(row, 1)
			}
			chains = append(chains, c)
		}
		if err := a.judgeDraws(t.Context(), datafile.FromChains(a.Names, chains, datafile.Options{})); err != nil {
			t.Fatal(err)
		}
		return a.Report
	}
}

// simulate returns the draws by chain.
func (s setting) simulate(cell targets.Cell, seed uint64) (all [][][]float64) {
	for index := range s.chains {
		c, step := s.newChain(cell, seed, index)
		var rows [][]float64
		for row := []float64(nil); c.step < s.steps; c.step++ {
			step()
			if c.moved || row == nil {
				row = s.rounded(c.x)
			}
			if s.keep == nil || s.keep(c.step, c.moved) {
				rows = append(rows, row)
			}
		}
		all = append(all, rows)
	}
	if s.rearrange != nil {
		return s.rearrange(all)
	}
	return all
}

func (s setting) rounded(x []float64) []float64 {
	x = slices.Clone(x)
	for i := 0; i < len(x) && s.round != nil; i++ {
		x[i] = s.round(x[i])
	}
	return x
}

func (s setting) newChain(cell targets.Cell, seed uint64, index int) (c *testChain, step func()) {
	stream := func(name string, shared bool) *rand.Rand {
		if shared {
			return random.New(seed, name, 0)
		}
		return random.New(seed, name, index)
	}
	walk := cell.Walk
	c = &testChain{
		walk: walk, jumps: stream("jumps", s.sameJumps), coins: stream("coins", s.sameCoins), index: index,
		x: make([]float64, walk.Dim()), scale: cell.Scale,
	}
	walk.Draw(stream("start", false), c.x)
	copy(c.x, s.start)
	if s.target == nil {
		s.target = walk.LogDensity
	}
	if s.accept == nil {
		s.accept = metropolisRule
	}
	y := make([]float64, walk.Dim())
	return c, func() {
		walk.Jump(c.jumps, y, c.scale)
		if s.jump != nil {
			s.jump(c, y)
		}
		for i := range y {
			y[i] += c.x[i]
		}
		c.moved = s.accept(c, s.target(y)-s.target(c.x))
		if c.moved {
			copy(c.x, y)
		}
	}
}

func metropolisRule(c *testChain, logRatio float64) bool {
	return c.coins.Float64() < math.Exp(logRatio)
}

func times(factor float64) func(*testChain, []float64) {
	return func(_ *testChain, y []float64) {
		for i := range y {
			y[i] *= factor
		}
	}
}

func every(k int) func(int, bool) bool { return func(step int, _ bool) bool { return step%k == 0 } }

func stacked(chains [][][]float64) [][][]float64 { return [][][]float64{slices.Concat(chains...)} }

// matrix returns the identity, with some entries changed on both sides of the diagonal.
func matrix(dim int, entries map[[2]int]float64) [][]float64 {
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

// banded returns the correlations of an autoregression.
func banded(dim int, memory float64) [][]float64 {
	m := make([][]float64, dim)
	for i := range m {
		for j := range dim {
			m[i] = append(m[i], math.Pow(memory, math.Abs(float64(i-j))))
		}
	}
	return m
}

func squares(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}
