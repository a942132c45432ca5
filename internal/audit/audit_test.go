package audit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A setting is a claim about some chains, and how they were really made. The zero value of each
// field after steps is correct.
type setting struct {
	name          string
	config        targets.Config
	scale         float64
	chains, steps int

	start     []float64                                   // of every chain, instead of an exact draw
	jump      func(rng *rand.Rand, y []float64)           // alters a correct jump
	target    func(x []float64) float64                   // replaces the log density
	accept    func(rng *rand.Rand, logRatio float64) bool // replaces equation (2)
	sameJumps bool                                        // all chains draw their jumps from one seed
	sameCoins bool                                        // and likewise their acceptances
	keep      func(step int, moved bool) bool             // chooses the rows to write
	decimals  float64                                     // rounds what is written
}

func gaussian(dim int) targets.Config { return targets.Config{Target: "gaussian", Dim: dim} }

// auditor returns a function that makes the setting's chains and audits them.
func (s setting) auditor(t testing.TB) func(seed uint64) *Report {
	walk, err := targets.NewWalk(s.config)
	if err != nil {
		t.Fatal(err)
	}
	curve, err := theory.NewCurve(walk)
	if err != nil {
		t.Fatal(err)
	}
	if s.scale == 0 {
		best, err := curve.Optimum()
		if err != nil {
			t.Fatal(err)
		}
		s.scale = best.Scale
	}
	if s.target == nil {
		s.target = walk.LogDensity
	}
	if s.accept == nil {
		s.accept = func(rng *rand.Rand, logRatio float64) bool { return rng.Float64() < math.Exp(logRatio) }
	}
	return func(seed uint64) *Report {
		var cs Chains
		for index := range s.chains {
			s.simulate(walk, seed, index, func(x []float64) {
				if err := cs.add(index, x); err != nil {
					t.Fatal(err)
				}
			})
		}
		r, err := Run(t.Context(), &cs, targets.Cell{Walk: walk, Scale: s.scale}, curve, Options{compare.DefaultAlpha, seed, 1})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
}

func (s setting) simulate(walk *targets.Walk, seed uint64, index int, write func(x []float64)) {
	stream := func(name string, shared bool) *rand.Rand {
		if shared {
			return random.New(seed, name, 0)
		}
		return random.New(seed, name, index)
	}
	jumps, coins := stream("jumps", s.sameJumps), stream("coins", s.sameCoins)
	x, y := make([]float64, walk.Dim()), make([]float64, walk.Dim())
	walk.Draw(stream("start", false), x)
	copy(x, s.start)
	current := s.target(x)
	for step := range s.steps {
		if walk.Jump(jumps, y, s.scale); s.jump != nil {
			s.jump(jumps, y)
		}
		for i := range y {
			y[i] += x[i]
		}
		proposed := s.target(y)
		moved := s.accept(coins, proposed-current)
		if moved {
			x, y, current = y, x, proposed
		}
		if s.keep != nil && !s.keep(step, moved) {
			continue
		}
		for i, unit := 0, math.Pow(10, s.decimals); i < len(x) && s.decimals > 0; i++ {
			y[i] = math.Round(x[i]*unit) / unit
		}
		if s.decimals == 0 {
			copy(y, x)
		}
		write(y)
	}
}

func times(factor float64) func(*rand.Rand, []float64) {
	return func(_ *rand.Rand, y []float64) {
		for i := range y {
			y[i] *= factor
		}
	}
}

func every(k int) func(int, bool) bool { return func(step int, _ bool) bool { return step%k == 0 } }

var correlated = [][]float64{{4, 1.8, 0}, {1.8, 1, 0.1}, {0, 0.1, 9}}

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

var wellMixed = []setting{
	{name: "gaussian, d = 10", config: gaussian(10), chains: 4, steps: 10000},
	{name: "gaussian, d = 1, one chain", config: gaussian(1), chains: 1, steps: 10000},
	{name: "gaussian, d = 2, 32 chains", config: gaussian(2), chains: 32, steps: 600},
	{name: "exponential proposal", config: targets.Config{Target: "exponential", Proposal: "exponential", Dim: 2}, chains: 2, steps: 10000},
	{name: "student-t proposal", config: targets.Config{Target: "gaussian", Proposal: "student-t:df=1", Dim: 2}, chains: 2, steps: 10000},
	{name: "ball and cube", config: targets.Config{Target: "ball", Proposal: "cube", Dim: 3}, chains: 2, steps: 10000},
	{name: "axes", config: targets.Config{Target: "gaussian", Axes: []float64{1, 1, 3}}, chains: 4, steps: 10000},
	{name: "tiny axes", config: targets.Config{Target: "gaussian", Axes: []float64{1e-20, 2e-20}}, chains: 2, steps: 10000},
	{name: "preconditioned", config: targets.Config{Target: "student-t:df=10", Cov: correlated, ProposalCov: correlated}, chains: 4, steps: 10000},
	{name: "correlated proposal", config: targets.Config{Target: "gaussian", ProposalCov: banded(3, 0.7)}, chains: 4, steps: 10000},
	{name: "custom", config: targets.Config{Target: "custom:logpdf=-r^4", Dim: 3}, chains: 2, steps: 10000},
	{name: "three decimals", config: gaussian(2), chains: 2, steps: 10000, decimals: 3},
}

var unjudgeable = []setting{
	{name: "radial-exponential, d = 30", config: targets.Config{Target: "radial-exponential", Dim: 30}, chains: 4, steps: 10000},
	{name: "mixture, wide peak", config: targets.Config{Target: "mixture:p=1/d^2", Dim: 10}, scale: 7.5, chains: 4, steps: 10000},
	{name: "mixture, narrow peak", config: targets.Config{Target: "mixture:p=1/d^2", Dim: 10}, scale: 0.75, chains: 2, steps: 10000},
	{name: "short", config: gaussian(10), chains: 4, steps: 200},
	{name: "many, very short", config: gaussian(1), chains: 500, steps: 10},
	{name: "one far start for all", config: gaussian(3), scale: 1, chains: 8, steps: 500, start: []float64{100, 100, 100}},
	{name: "one decimal", config: gaussian(1), chains: 2, steps: 10000, decimals: 1},
}

func TestCorrectChainsPass(t *testing.T) {
	for _, s := range wellMixed[:testenv.Effort(3, len(wellMixed), len(wellMixed))] {
		if r := s.auditor(t)(0); r.Verdict != compare.Pass {
			t.Errorf("%s: %v %v %v %+v", s.name, r.Verdict, r.Doubts, r.Cause, r.Tests)
		}
	}
}

func TestCorrectChainsThatCannotBeJudgedAreInconclusive(t *testing.T) {
	for _, s := range unjudgeable {
		if r := s.auditor(t)(0); r.Verdict != compare.Inconclusive || len(r.Doubts) == 0 {
			t.Errorf("%s: %v %v %+v", s.name, r.Verdict, r.Cause, r.Tests)
		}
	}
}

type fault struct {
	setting
	want Fault
}

// faults are 100,000 rows on the Gaussian at d = 10, with a stated scale of 0.75.
func faults() []fault {
	squares := func(x []float64, centre float64) (sum float64) {
		for _, v := range x {
			sum += (v - centre) * (v - centre)
		}
		return sum
	}
	all := []fault{
		{setting{name: "scale 10% high", jump: times(1.1)}, WrongScale},
		{setting{name: "scale 10% low", jump: times(0.9)}, WrongScale},
		{setting{name: "scale taken as a variance", jump: times(1 / math.Sqrt(0.75))}, Variance},
		{setting{name: "variance taken as the scale", jump: times(0.75)}, Variance},
		{setting{name: "thinned by 2", keep: every(2), steps: 50000}, Thinning},
		{setting{name: "thinned by 50", keep: every(50), steps: 50000}, Thinning},
		{setting{name: "rejections dropped", keep: func(_ int, moved bool) bool { return moved }}, DroppedRejections},
		{setting{name: "one coordinate at a time", jump: func(rng *rand.Rand, y []float64) {
			i := rng.IntN(len(y))
			clear(y[:i])
			clear(y[i+1:])
		}}, OneCoordinate},
		{setting{name: "correlations of the wrong sign", config: targets.Config{ProposalCov: banded(10, 0.7)},
			jump: func(_ *rand.Rand, y []float64) {
				for i := 0; i < len(y); i += 2 {
					y[i] = -y[i]
				}
			}}, WrongShape},
		{setting{name: "half the coordinates at a time", jump: func(rng *rand.Rand, y []float64) {
			clear(y[5*rng.IntN(2):][:5])
		}}, OneCoordinate},
		{setting{name: "shared jumps", sameJumps: true}, NotIndependent},
		{setting{name: "shared acceptance draws", sameCoins: true}, NotIndependent},
		{setting{name: "one seed and start", sameJumps: true, sameCoins: true, start: make([]float64, 10)}, NotIndependent},
		{setting{name: "target 10% too wide", target: func(x []float64) float64 { return -squares(x, 0) / 2 / 1.21 }}, WrongTarget},
		{setting{name: "target off centre", target: func(x []float64) float64 { return -squares(x, 0.2) / 2 }}, WrongTarget},
		{setting{name: "Barker's rule", accept: func(rng *rand.Rand, logRatio float64) bool {
			return rng.Float64() < 1/(1+math.Exp(-logRatio))
		}}, Unknown},
	}
	for i := range all {
		s := &all[i].setting
		s.config.Target, s.config.Dim, s.scale, s.chains, s.steps = "gaussian", 10, 0.75, 4, max(s.steps, 25000)
	}
	return all
}

func TestFaultsFailWithTheirCause(t *testing.T) {
	for _, f := range faults() {
		if r := f.auditor(t)(0); r.Verdict != compare.Fail || r.Cause.Fault != f.want {
			t.Errorf("%s: %v %v %+v", f.name, r.Verdict, r.Cause, r.Tests)
		}
		if testing.Short() {
			break
		}
	}
}

func TestImpliedScaleIsTheOneThatWasUsed(t *testing.T) {
	r := setting{config: gaussian(1), scale: 2, chains: 1, steps: 50000, jump: times(1.5)}.auditor(t)(0)
	// At d = 1, EAR is (2/π) atan(2/scale), so the scale's error is EAR's times π(scale² + 4)/4.
	if se := r.EAR.SE * math.Pi * 13 / 4; !(math.Abs(r.ImpliedScale-3) < 4*se) {
		t.Errorf("got %v ± %v, want 3", r.ImpliedScale, se)
	}
}

func TestFaultIsFoundEvenWhereChainsCannotMix(t *testing.T) {
	s := setting{config: gaussian(30), scale: 0.43, chains: 2, steps: 2000, jump: times(0.43)}
	if r := s.auditor(t)(0); r.Verdict != compare.Fail || len(r.Doubts) == 0 {
		t.Errorf("%v %v", r.Verdict, r.Doubts)
	}
}

// gaussians holds a cell and its curve for each dimension, as they take far longer than a tiny audit.
var gaussians = map[int]struct {
	cell  targets.Cell
	curve *theory.Curve
}{}

// read audits files as Gaussian chains at scale 1.
func read(ctx context.Context, cs *Chains, files ...string) (*Report, error) {
	for _, text := range files {
		draws, err := datafile.NewDraws(strings.NewReader(text), "")
		if err != nil {
			return nil, err
		}
		if err := cs.Read(ctx, "file", draws); err != nil {
			return nil, err
		}
	}
	return auditAsGaussian(ctx, cs)
}

func auditAsGaussian(ctx context.Context, cs *Chains) (*Report, error) {
	g, known := gaussians[cs.dim]
	if !known {
		walk, err := targets.NewWalk(gaussian(cs.dim))
		if err != nil {
			return nil, err
		}
		if g.curve, err = theory.NewCurve(walk); err != nil {
			return nil, err
		}
		g.cell = targets.Cell{Walk: walk, Scale: 1}
		gaussians[cs.dim] = g
	}
	return Run(ctx, cs, g.cell, g.curve, Options{Alpha: 0.001, Workers: 1})
}

func TestAveragesAreThoseOfTheRowsAfterWarmup(t *testing.T) {
	r, err := read(t.Context(), &Chains{Warmup: 1},
		"chain,x,y\n1,9.5,9.5\n2,9.5,9.5\n1,0.5,0.5\n2,1.5,0\n1,0.5,0.5\n1,3.5,4.5\n2,1.5,0\n", "7.5 7\n0.5 0\n0.5 1\n")
	if err != nil {
		t.Fatal(err)
	}
	if r.Chains != 3 || r.Steps != 4 || r.EAR.Estimate != 2.0/4 || r.ESJD.Estimate != (25.0+1)/4 || !r.Uneven {
		t.Errorf("got %+v", r)
	}
}

func TestConstantChainIsStuck(t *testing.T) {
	r, err := read(t.Context(), &Chains{}, strings.Repeat("0.5,1.5\n", 1000))
	if err != nil {
		t.Fatal(err)
	}
	if r.Verdict != compare.Inconclusive || !strings.Contains(r.Doubts[0], "stuck") || !math.IsNaN(r.Mixing[0].ESS) {
		t.Errorf("got %+v", r)
	}
}

func TestMislaidFileIsInconclusiveWithItsRemedy(t *testing.T) {
	var labelled strings.Builder
	s := setting{scale: 1, steps: 1000, accept: func(rng *rand.Rand, logRatio float64) bool { return rng.Float64() < math.Exp(logRatio) }}
	walk, err := targets.NewWalk(gaussian(1))
	if err != nil {
		t.Fatal(err)
	}
	s.target = walk.LogDensity
	for index := range 4 {
		s.simulate(walk, 0, index, func(x []float64) { fmt.Fprintln(&labelled, x[0], index) })
	}
	for text, want := range map[string]string{
		labelled.String():                    "Coordinate 2 holds only whole numbers",
		"0.1,0.1,0.5,0.5\n1.2,1.2,0.7,0.7\n": "transpose the file",
	} {
		r, err := read(t.Context(), &Chains{}, text)
		if err != nil || r.Verdict != compare.Inconclusive || !strings.Contains(strings.Join(r.Doubts, " "), want) {
			t.Errorf("got %+v, %v, want %q", r, err, want)
		}
	}
}

func TestFilesThatDoNotFitAreRefused(t *testing.T) {
	for _, c := range []struct {
		chains Chains
		files  []string
		want   string
	}{
		{Chains{}, []string{"0.5,1\n", "0.5\n"}, "it has 1 coordinates, and file has 2"},
		{Chains{}, []string{"a,b\n0.5,1\n", "b,a\n0.5,1\n"}, "in another order"},
		{Chains{Warmup: 2}, []string{"0.5\n1.5\n"}, "leaves nothing of a chain of 2"},
		{Chains{held: maxValues - 1}, []string{"0.5\n0.5\n1.5\n"}, "more than the limit"},
	} {
		if _, err := read(t.Context(), &c.chains, c.files...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got error %v, want %q", c.files, err, c.want)
		}
	}
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, &Chains{}, "0.5\n"); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}

func TestChainGivesBackItsStatesAcrossBlocks(t *testing.T) {
	for _, dim := range []int{1, 3, 1 << blockBits} {
		var cs Chains
		states := 3<<blockBits/dim + 1
		for run := range 2 * states {
			if err := cs.add(0, slices.Repeat([]float64{float64(run / 2)}, dim)); err != nil {
				t.Fatal(err)
			}
		}
		for run := range states {
			if c := cs.all[0]; c.state(run)[dim-1] != float64(run) || int(c.starts[run]) != 2*run || cs.held != states*dim {
				t.Fatalf("d = %d: state %d is wrong", dim, run)
			}
		}
	}
}

// Fuzz with -fuzzminimizetime 20x, or the workers spend most of their time shrinking new inputs.
func FuzzTinyFileNeverPasses(f *testing.F) {
	f.Add("chain,x\n1,0.5\n2,1e308\n2,-1e308\n1,0\n")
	f.Add("0.1 0.2\n0.1 0.2\n0.3 0.1\n0 0\n1e-320 0\n5 5\n5 5\n1.5 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 200 {
			t.Skip()
		}
		r, err := read(t.Context(), &Chains{}, text)
		if err == nil && (r.Verdict == compare.Pass || len(r.Doubts) == 0) {
			t.Errorf("got %+v", r)
		}
	})
}

// Few texts get past the reader, so this one makes the chains directly: each byte adds a draw.
func FuzzOddChainsNeverPass(f *testing.F) {
	values := []float64{0, 0.5, -0.5, 1.0 / 3, 2, -math.Pi, 1e-320, 1e-170, 1e170, math.MaxFloat64, -math.MaxFloat64}
	f.Add(uint8(0), []byte("a chain that has to be long enough to have R-hat and ESS"))
	f.Add(uint8(5), []byte("\x01\x41\x81\x09\x4a\x8a\x0a\x49\x86\x07\x47\x87\x03\x43\x83\x15\x55\x95\x21\x61\xa1"))
	f.Fuzz(func(t *testing.T, size uint8, draws []byte) {
		if len(draws) == 0 || len(draws) > 200 {
			t.Skip()
		}
		var cs Chains
		state, chains := make([]float64, 1+size%3), 1+int(size/3%4)
		for _, b := range draws {
			for i := range state {
				state[i] = values[int(b&63)/(1+2*i)%len(values)] / (1 + float64(b>>5&1)/7)
			}
			if err := cs.add(min(int(b>>6)%chains, len(cs.all)), state); err != nil {
				t.Fatal(err)
			}
		}
		r, err := auditAsGaussian(t.Context(), &cs)
		if err != nil || r.Verdict == compare.Pass || len(r.Doubts) == 0 || r.Verdict == compare.Fail && r.Cause.Text == "" {
			t.Errorf("got %+v, %v", r, err)
		}
	})
}
