package diagnose

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// Property tests repeat, unless -rapid.seed gives another seed.
func init() { _ = flag.Set("rapid.seed", "1") }

// process is a set of autoregressive chains that sometimes stay put.
type process struct {
	name          string
	chains, draws int
	memory        float64 // the correlation from one move to the next
	stay          float64 // the chance of repeating a draw
	shift, widen  float64 // how each chain differs from the one before
	grid          float64 // draws are rounded to this, which makes ties
}

var processes = []process{
	{name: "independent", chains: 4, draws: 1000},
	{name: "one chain, odd", chains: 1, draws: 1001, memory: 0.7},
	{name: "sticky", chains: 4, draws: 2501, memory: 0.8, stay: 0.75},
	{name: "slow", chains: 2, draws: 30000, memory: 0.998},
	{name: "antithetic", chains: 3, draws: 500, memory: -0.9},
	{name: "tied", chains: 3, draws: 777, memory: 0.5, grid: 1},
	{name: "apart", chains: 4, draws: 1200, memory: 0.5, shift: 1},
	{name: "wider", chains: 4, draws: 999, stay: 0.5, widen: 1},
	{name: "many", chains: 64, draws: 33, memory: 0.5, stay: 0.5},
	{name: "short", chains: 2, draws: 13, memory: 0.5},
	{name: "shortest", chains: 2, draws: MinDraws},
}

func (p process) simulate(seed uint64) [][]float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	all := make([][]float64, p.chains)
	for c := range all {
		x := rng.NormFloat64()
		for range p.draws {
			if rng.Float64() >= p.stay {
				x = p.memory*x + math.Sqrt(1-p.memory*p.memory)*rng.NormFloat64()
			}
			// Even untied draws are rounded, so that they are the same on every processor.
			grid := cmp.Or(p.grid, 1e-7)
			all[c] = append(all[c], grid*math.Round((x*(1+p.widen*float64(c))+p.shift*float64(c))/grid))
		}
	}
	return all
}

func tracesOf(chains [][]float64, factor float64) []Trace {
	var traces []Trace
	for _, draws := range chains {
		var starts []int32
		for i := range draws {
			if i == 0 || draws[i] != draws[i-1] {
				starts = append(starts, int32(i))
			}
		}
		traces = append(traces, Trace{len(draws), starts, func(run int) float64 { return factor * draws[starts[run]] }})
	}
	return traces
}

func gap(a, b Mixing) float64 { return max(math.Abs(a.RHat/b.RHat-1), math.Abs(a.ESS/b.ESS-1)) }

// checkAgainst compares with a line of R-hat and ESS for each process at each seed.
func checkAgainst(t *testing.T, figures string, seeds uint64) {
	in, worst := strings.NewReader(figures), 0.0
	for seed := range seeds {
		for _, p := range processes {
			var want Mixing
			if _, err := fmt.Fscan(in, &want.RHat, &want.ESS); err != nil {
				t.Fatal(err)
			}
			got := Mix(tracesOf(p.simulate(seed), 1))
			worst = max(worst, gap(got, want))
			if !(gap(got, want) < 1e-9) {
				t.Errorf("%s, seed %d: got %+v, want %+v", p.name, seed, got, want)
			}
		}
	}
	t.Logf("largest relative difference %.1e", worst)
}

const posteriorFigures = "testdata/posterior.txt"

func TestMixingMatchesPosteriorsStoredFigures(t *testing.T) {
	figures, err := os.ReadFile(posteriorFigures)
	if err != nil {
		t.Fatal(err)
	}
	checkAgainst(t, string(figures), 1)
}

// The first lines that R prints here are the stored figures.
func TestMixingMatchesPosterior(t *testing.T) {
	const seeds = 3
	if testing.Short() {
		t.Skip("starts R")
	}
	rscript := testenv.NeedR(t, "posterior")
	var in strings.Builder
	for seed := range uint64(seeds) {
		for _, p := range processes {
			fmt.Fprint(&in, p.chains)
			for _, x := range slices.Concat(p.simulate(seed)...) {
				fmt.Fprintf(&in, " %x", x)
			}
			in.WriteByte('\n')
		}
	}
	r := exec.Command(rscript, "testdata/posterior.R")
	r.Stdin = strings.NewReader(in.String())
	figures, err := r.Output()
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%s:\n%s", posteriorFigures, strings.Join(strings.Split(string(figures), "\n")[:len(processes)], "\n"))
	checkAgainst(t, string(figures), seeds)
}

func TestMixingDoesNotDependOnUnits(t *testing.T) {
	for _, p := range processes {
		chains := p.simulate(0)
		want := Mix(tracesOf(chains, 1))
		sorted := slices.Sorted(slices.Values(slices.Concat(chains...)))
		for _, factor := range []float64{1e-20, 1e200, 0x1p-70} {
			got := Mix(tracesOf(chains, factor))
			if sorted[(len(sorted)-1)/2] != sorted[len(sorted)/2] && factor != 0x1p-70 {
				// Two draws are equally far from a median between them. Here as in posterior, the
				// rounding of their products decides whether they tie, and so moves two ranks.
				if math.Abs(got.RHat-want.RHat) < 0.5/float64(len(sorted)) {
					got.RHat = want.RHat
				}
			}
			if !(gap(got, want) < 1e-12) {
				t.Errorf("%s times %g: got %+v, want %+v", p.name, factor, got, want)
			}
		}
	}
}

func TestConstantChainsAreStuckAndHaveNoFigures(t *testing.T) {
	ones, twos := slices.Repeat([]float64{1}, 100), slices.Repeat([]float64{2}, 100)
	for _, chains := range [][][]float64{{ones}, {ones, ones}, {ones, twos}} {
		if m := Mix(tracesOf(chains, 1)); !m.Stuck || !math.IsNaN(m.ESS) || !math.IsNaN(m.RHat) {
			t.Errorf("%d chains: got %+v", len(chains), m)
		}
	}
}

func TestLongerChainsAreCutToTheShortest(t *testing.T) {
	chains := process{chains: 2, draws: 300, stay: 0.5}.simulate(0)
	got := Mix(tracesOf([][]float64{chains[0], chains[1][:201]}, 1))
	if want := Mix(tracesOf([][]float64{chains[0][:201], chains[1][:201]}, 1)); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestRadixSortAgreesWithTheStandardSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64(), 1, 300).Draw(t, "values")
		runs := make([]run, rapid.IntRange(0, 3000).Draw(t, "count"))
		var want, got []float64
		for i := range runs {
			runs[i].value = values[i*i%len(values)]
			want = append(want, runs[i].value)
		}
		slices.Sort(want)
		sortRuns(runs)
		for _, r := range runs {
			got = append(got, r.value)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v", got)
		}
	})
}

func TestUnsortingUndoesSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 63, 64, 65, 5000} {
		runs := make([]run, n)
		for i := range runs {
			runs[i] = run{rng.NormFloat64(), 1, int32(i)}
		}
		want := slices.Clone(runs)
		sortRuns(runs)
		unsortRuns(runs)
		if !slices.Equal(runs, want) {
			t.Errorf("%d runs are out of place", n)
		}
	}
}

func TestScoresAreNormalQuantilesAtAnyLength(t *testing.T) {
	for _, draws := range []int{10, 5000, 1e6, math.MaxInt32} {
		for _, share := range []float64{0, 1e-6, 0.01, 0.3, 0.499, 0.9} {
			scores := scorer{draws: draws}
			for i, below := 0, int(share*float64(draws)); i < 1000 && below < draws/100*99+9; i, below = i+1, below+1+i {
				want := distuv.UnitNormal.Quantile((float64(below) + 0.625) / (float64(draws) + 0.25))
				if got := scores.score(below, 1); !(math.Abs(got-want) < 1e-12) {
					t.Fatalf("%d of %d: got %v, want %v", below, draws, got, want)
				}
			}
		}
	}
}

func meanOf(chains [][]float64) (mean, se float64) {
	var lengths []int
	for _, draws := range chains {
		lengths = append(lengths, len(draws))
	}
	m := NewMean(lengths)
	for chain, draws := range chains {
		for i, x := range draws {
			m.Set(chain, i, x)
		}
	}
	return m.Estimate()
}

func TestIntervalsOfCorrelatedMeansCoverTheTruth(t *testing.T) {
	seeds := testenv.Effort(30, 200, 1000)
	for _, p := range []process{
		{name: "one chain", chains: 1, draws: 4000, memory: 0.9},
		{name: "many short chains", chains: 100, draws: 10, memory: 0.95},
		{name: "batched", chains: 3, draws: 13001, memory: 0.9, stay: 0.75},
	} {
		covered := 0.0
		for seed := range uint64(seeds) {
			chains := p.simulate(seed)
			chains[0] = chains[0][:p.draws*2/3]
			if mean, se := meanOf(chains); math.Abs(mean) < 1.96*se {
				covered++
			}
		}
		if share := covered / float64(seeds); math.Abs(share-0.95) > 3.5*math.Sqrt(0.95*0.05/float64(seeds)) {
			t.Errorf("%s: the 95%% interval covered the truth %.1f%% of the time", p.name, 100*share)
		}
	}
}

func TestConstantDrawsHaveNoStandardError(t *testing.T) {
	if mean, se := meanOf([][]float64{slices.Repeat([]float64{0.1}, 99), {0.1}}); math.Abs(mean-0.1) > 1e-15 || !math.IsNaN(se) {
		t.Errorf("got %v ± %v", mean, se)
	}
}

func BenchmarkMix(b *testing.B) {
	p := process{chains: 4, draws: 1 << 20, memory: 0.8, stay: 0.75}
	traces := tracesOf(p.simulate(0), 1)
	for b.Loop() {
		Mix(traces)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*p.chains*p.draws), "ns/draw")
}
