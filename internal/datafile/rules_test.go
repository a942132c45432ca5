package datafile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// The options of the two commands.
var (
	asAudit = Options{LogDensity: standardTarget}
	asTune  = Options{AnyDraws: true}
)

func (o Options) with(flags Options) Options {
	o.Columns, o.Weights, o.Dim, o.Warmup = flags.Columns, flags.Weights, flags.Dim, flags.Warmup
	return o
}

// independent returns chains of exact draws, in which nothing repeats.
func independent(seed uint64, count, steps, dim int) chains {
	rng := rand.New(rand.NewPCG(seed, 1))
	return mapStates(slices.Repeat(chains{make([][]float64, steps)}, count), func([]float64) (x []float64) {
		for range dim {
			x = append(x, rng.NormFloat64())
		}
		return x
	})
}

// outcome sums up a reading as its coordinates and then each unused column's role, as in "a b | lp:density", or as its error.
func outcome(file string, o Options) string {
	d, err := load(strings.NewReader(file), o)
	if err != nil {
		return "asks: " + err.Error()
	}
	text := strings.Join(d.Names, " ") + " |"
	for _, u := range d.Unused {
		text += fmt.Sprintf(" %s:%s", u.Name, u.Role)
	}
	if d.Question != nil {
		text += " ?"
	}
	return text
}

// An oddFile has an outcome under both commands. One that begins "asks: " is followed by a part of the question.
type oddFile struct {
	name, file string
	flags      Options
	want       string
	inAudit    string // if it differs
}

func checkOddFiles(t *testing.T, files []oddFile) {
	t.Helper()
	for _, f := range files {
		for command, o := range map[string]Options{"audit": asAudit, "tune": asTune} {
			want, got := f.want, outcome(f.file, o.with(f.flags))
			if command == "audit" && f.inAudit != "" {
				want = f.inAudit
			}
			question, asks := strings.CutPrefix(want, "asks: ")
			isAsked := strings.HasPrefix(got, "asks: ") && strings.Contains(got, question)
			if asks && !isAsked || !asks && got != want {
				t.Errorf("%s, in %s: got %q, want %q", f.name, command, got, want)
			}
		}
	}
}

func states(d draw) []any { return []any{d.x} }

func TestANameAloneRemovesNoColumnThatMovesWithTheState(t *testing.T) {
	walk, exact := metropolis(1, 1, 1200, 3), independent(1, 1, 400, 3)
	correlated := mapStates(walk, func(x []float64) []float64 { return []float64{x[0], x[1], x[0] + x[1] + x[2]/5 - 40} })
	pointwise := func(d draw) []any {
		return []any{d.x, standard([]float64{d.x[0] - 1}), standard([]float64{d.x[1] + d.x[2]})}
	}
	files := []oddFile{
		{name: "logged parameters", file: csv("log_a,log_k,log_l", walk, states), want: "asks: --columns log_a,log_k to leave it out, or --dim 3"},
		{name: "kept by --dim", file: csv("log_a,log_k,log_l", walk, states), flags: Options{Dim: 3}, want: "log_a log_k log_l |"},
		{name: "left out by --dim", file: csv("a,b,lp", walk, states), flags: Options{Dim: 2}, want: "a b | lp:density"},
		{name: "kept by --columns", file: csv("a,b,lp", walk, states), flags: Options{Columns: "1:3"}, want: "a b lp |"},
		{name: "correlated", file: csv("a,b,log_p", correlated, states), want: `asks: "log_p" has a density's name`},
		{name: "beside the real density", want: `asks: "log_l"`,
			file: csv("a,b,log_l,log_post", walk, func(d draw) []any { return []any{d.x, d.lp()} })},
		{name: "all reserved", file: csv("lp,ll,chi2", walk, states), want: "asks: --columns"},
		{name: "like diagnostics", file: csv("a,energy,scaling", walk, states), want: "a energy scaling |"},
		{name: "like BEAST's", file: csv("a,prior,posterior", walk, states), want: "a prior posterior |"},
		{name: "a short vector", file: csv("lp[1],lp[2],lp[3]", walk, states), want: "lp[1] lp[2] lp[3] |"},
		{name: "a long vector", file: csv("a,log_prob[1],log_prob[2]", walk, states), want: "asks: 2 columns are in doubt"},
		{name: "a log of a weight", file: csv("a,b,log_weight", walk, states), want: "asks: --weights none", inAudit: "a b log_weight |"},
		{name: "an array", want: "asks: --dim 3",
			file: npz("x", arrayOf(coordinates(walk, 0, 2), "sd", false), "log_l", arrayOf(coordinates(walk, 2, 3), "s", false))},

		{name: "a density and its parts", want: "a b c | log_lik:density log_prior:density prior:density",
			file: csv("a,b,c,log_lik,log_prior,prior", exact, func(d draw) []any { return []any{d.x, d.lp() + d.x[0], -d.x[0], 0.5} })},
		{name: "a damaged row is the first thing to mend", want: "asks: line 2",
			file: csv("a,b,c,lp\n-,-,-,-", walk, func(d draw) []any { return []any{d.x, d.lp()} })},
		{name: "a density of Metropolis within Gibbs", want: "a b c g | lp:density", inAudit: `asks: "g" changes even when`,
			file: csv("a,b,c,g,lp", walk, func(d draw) []any {
				g := 3 * math.Sin(float64(d.step*d.step))
				return []any{d.x, g, d.lp() - g*g}
			})},
		{name: "a pointwise likelihood", file: csv("a,b,c,loglik[1],loglik[2]", walk, pointwise), want: "a b c | loglik[1]:density loglik[2]:density"},
		{name: "a chance of acceptance", want: "a b c | accept_prob:diagnostic ?",
			file: csv("a,b,c,accept_prob", exact, func(d draw) []any { return []any{d.x, math.Abs(math.Sin(float64(d.step)))} })},
		{name: "too few rows to tell", file: "a,lp\n0.5,-1.5\n1.5,-2.5\n0.25,-0.5\n", want: "a | lp:density ?"},
	}
	for _, name := range []string{"lp", "deviance", "log_density", "nll", "step_size", "acceptance", "index", "sigma_log__", "logprob_seen"} {
		for kind, all := range map[string]chains{"a walk": walk, "exact draws": exact} {
			files = append(files, oddFile{name: name + " in " + kind, file: csv("a,"+name+",c", all, states), want: "asks: --dim 3"})
		}
	}
	checkOddFiles(t, files)
}

// The log density of each of these is no quadratic, and each has a last parameter that is free of the others.
var curvedPosteriors = map[string]func(z []float64) (x []float64, logDensity float64){
	"banana": func(z []float64) ([]float64, float64) {
		return []float64{z[0], z[0]*z[0] + z[1]/2, z[2]}, standard(z[:3])
	},
	"lognormal": func(z []float64) ([]float64, float64) {
		return []float64{math.Exp(z[0]), math.Exp(z[1]), math.Exp(z[2])}, standard(z[:3]) - z[0] - z[1] - z[2]
	},
	"Cauchy": func(z []float64) ([]float64, float64) {
		x := []float64{z[0] / z[3], z[1] / z[3], z[2] / z[3]}
		return x, -2 * math.Log1p(-2*standard(x))
	},
	"funnel": func(z []float64) ([]float64, float64) {
		return []float64{z[0], z[1] * math.Exp(z[0]/2), z[2] * math.Exp(z[0]/2), z[3]}, standard(z) - z[0]
	},
}

func TestValuesTellADensityFromAParameterWithoutATarget(t *testing.T) {
	for seed := range uint64(testenv.Effort(1, 1, 50)) {
		for name, posterior := range curvedPosteriors {
			var width int
			rows := rowsOf(independent(seed, 1, 600, 4), ",", func(d draw) []any {
				x, logDensity := posterior(d.x)
				width = len(x)
				return []any{x, logDensity}
			})
			header := strings.Join(strings.Split("a,b,c", ",")[:width-1], ",")
			if got := outcome(header+",z,lp\n"+rows, asTune); !strings.Contains(got, "z | lp:density") {
				t.Errorf("the density of the %s, seed %d: got %q", name, seed, got)
			}
			if got := outcome(header+",log_l,lp__\n"+rows, asTune); !strings.Contains(got, `"log_l" has a density's name`) {
				t.Errorf("a parameter of the %s, seed %d: got %q", name, seed, got)
			}
		}
	}
}

// The fourth column is either a noisy log density, or a skewed parameter whose short tail has the longer waits.
func TestANoisyDensityIsToldFromASkewedParameterByTheWaits(t *testing.T) {
	for seed := range uint64(testenv.Effort(1, 3, 50)) {
		for _, noise := range []float64{0, 1.5, 2} {
			rng, text := rand.New(rand.NewPCG(seed, 7)), []byte("a,b,c,log_l\n")
			x, current := [4]float64{}, math.Inf(-1)
			for range 20_000 {
				y, proposed := x, noise*rng.NormFloat64()
				for i := range y {
					y[i] += 1.2 * rng.NormFloat64()
				}
				proposed -= (y[0]*y[0] + y[1]*y[1] + y[2]*y[2]) / 2
				if noise == 0 {
					proposed += y[3] - math.Exp(y[3])
				} else {
					y[3] = proposed
				}
				if proposed-current > -rng.ExpFloat64() {
					x, current = y, proposed
				}
				text = fmt.Appendf(text, "%.9g,%.9g,%.9g,%.9g\n", x[0], x[1], x[2], x[3])
			}
			if got := outcome(string(text), asTune); strings.Contains(got, "log_l:density") != (noise > 0) {
				t.Errorf("with a noise of %v, seed %d: got %q", noise, seed, got)
			}
		}
	}
}

func TestColumnsOfOtherNamesAreJudgedByTheirValues(t *testing.T) {
	walk, exact := metropolis(2, 1, 1200, 3), independent(2, 1, 400, 3)
	dwell := csv("dwell,a,b,c", walk, atMoves(func(d draw) []any { return []any{d.stay, d.x} }))
	beside := func(all chains, name string, value func(d draw) any) string {
		return csv("a,b,c,"+name, all, func(d draw) []any { return []any{d.x, value(d)} })
	}
	checkOddFiles(t, []oddFile{
		{name: "counts", file: dwell, want: "asks: --weights dwell"},
		{name: "counts beside --columns", file: dwell, flags: Options{Columns: "a,b,c"}, want: "asks: --weights dwell"},
		{name: "counts beside --dim", file: dwell, flags: Options{Dim: 3}, want: "asks: --weights dwell"},
		{name: "counts that are named", file: dwell, flags: Options{Weights: "dwell"}, want: "a b c | dwell:weight"},
		{name: "counts that are denied", file: dwell, flags: Options{Columns: "a,b,c", Weights: "none"}, want: "a b c | dwell:not-selected"},
		{name: "the step of each move", flags: Options{Columns: "a,b,c"}, want: "a b c | t:step", inAudit: "asks: --weights t",
			file: csv("t,a,b,c", walk, atMoves(func(d draw) []any { return []any{d.step, d.x} }))},
		{name: "both steps and counts", want: "a b c | iter:step count:weight",
			file: csv("iter,count,a,b,c", walk, atMoves(func(d draw) []any { return []any{d.step, d.stay, d.x} }))},
		{name: "a discrete parameter named n", want: "a b c | n:discrete", inAudit: "asks: only whole numbers",
			file: beside(exact, "n", func(d draw) any { return 1 + d.step*d.step%7%5 + int(math.Abs(d.x[0])) })},
		{name: "a derived column", want: "a b c | e:derived", inAudit: "asks: is a function of",
			file: beside(walk, "e", func(d draw) any { return math.Exp(d.x[0]) })},
		{name: "a column of NaN", file: rowsOf(walk, "\t", func(d draw) []any { return []any{d.x, "nan"} }), want: "asks: --columns 1:3"},
		{name: "a column of NA, and --dim", file: beside(walk, "y", func(draw) any { return "NA" }), flags: Options{Dim: 3}, want: "a b c | y:missing"},
		{name: "a clock", file: beside(exact, "elapsed", func(d draw) any { return math.Sqrt(0.5 + float64(d.step)) }), want: "asks: as a clock does"},
		{name: "steps with one odd gap", file: beside(walk, "generation", func(d draw) any { return max(1, 1000*d.step) }), want: "a b c | generation:step"},
		{name: "a discrete parameter named rep", want: "a b c | rep:discrete", inAudit: "asks: only whole numbers",
			file: beside(walk, "rep", func(d draw) any { return int(2 * d.x[0]) })},
		{name: "a remark", file: beside(walk, "remark", func(draw) any { return "fine" }), want: "a b c | remark:text"},
	})
}

func TestManyUnusedColumnsAreSummedUp(t *testing.T) {
	var columns []Unused
	for i := range 40 {
		columns = append(columns, Unused{fmt.Sprint("z", i), Discrete, wholeReason})
	}
	got := Describe(append(columns, Unused{"k", Constant, constantReason}))
	if len(got) != 2 || !strings.HasPrefix(got[0], "40 columns") || !strings.Contains(got[1], "k is constant") {
		t.Errorf("got %q", got)
	}
}

func TestEveryColumnIsACoordinateOrIsListedWithAReason(t *testing.T) {
	walk := metropolis(1, 1, 300, 6)
	names := strings.Fields("a b V1 V2 lp lp__ log_l prior weight n iter chain accepted accept_prob logwt minuslogpost diverging z[1]")
	kinds := []func(d draw, i int) any{
		func(d draw, i int) any { return d.x[i] },
		func(d draw, i int) any { return math.Exp(200 * d.x[i]) },
		func(d draw, _ int) any { return d.lp() },
		func(d draw, _ int) any { return d.step },
		func(d draw, _ int) any { return d.stay },
		func(d draw, _ int) any { return -1 / float64(d.step+1) },
		func(draw, int) any { return 1 },
		func(draw, int) any { return "NaN" },
	}
	rapid.Check(t, func(t *rapid.T) {
		header := rapid.SliceOfNDistinct(rapid.SampledFrom(names), 3, 6, rapid.ID).Draw(t, "header")
		chosen := rapid.SliceOfN(rapid.IntRange(0, len(kinds)-1), len(header), len(header)).Draw(t, "kinds")
		row := func(d draw) (fields []any) {
			for i, kind := range chosen {
				fields = append(fields, kinds[kind](d, i))
			}
			return fields
		}
		if rapid.Bool().Draw(t, "a row for each move") {
			row = atMoves(row)
		}
		o := rapid.SampledFrom([]Options{asAudit, asTune}).Draw(t, "command")
		o.Dim = rapid.IntRange(0, 1).Draw(t, "has --dim") * (len(header) - 1)
		d, err := load(strings.NewReader(csv(strings.Join(header, ","), walk, row)), o)
		if err != nil {
			return
		}
		seen := slices.Clone(d.Names)
		for _, u := range d.Unused {
			if u.Reason != "" {
				seen = append(seen, u.Name)
			}
		}
		if !slices.Equal(slices.Sorted(slices.Values(seen)), slices.Sorted(slices.Values(header))) {
			t.Fatalf("the coordinates are %q, and the others %v", d.Names, d.Unused)
		}
	})
}
