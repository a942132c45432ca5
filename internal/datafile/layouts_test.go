package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

type layoutCase struct {
	name, file string
	want       chains
	options    Options
	// refusal is part of the error that the file gets without the options. If it is "", the options are always given.
	refusal string
}

// layoutCases writes chains of three or more dimensions as many samplers and users do.
func layoutCases(all chains) []layoutCase {
	one, dim, steps := all[:1], len(all[0][0]), len(all[0])
	list := func(format, separator string) string {
		var names []string
		for i := range dim {
			names = append(names, fmt.Sprintf(format, i))
		}
		return strings.Join(names, separator)
	}
	x, scalar := list("x[%d]", ","), coordinates(all, 0, 1)
	lp := mapStates(all, func(x []float64) []float64 { return []float64{standard(x)} })
	beside := func(name string, value func(draw) any) string {
		return csv(x+","+name, one, func(d draw) []any { return []any{d.x, value(d)} })
	}
	sideBySide := func(all chains) string {
		return rowsOf(one, ",", func(d draw) (row []any) {
			for _, states := range all {
				row = append(row, states[d.step])
			}
			return row
		})
	}
	getDist := func(d draw) []any { return []any{d.stay, -d.lp(), d.x} }
	short := slices.CompactFunc(slices.Clone(all[0]), slices.Equal)[:6]
	cases := []layoutCase{
		{name: "Cobaya", want: one, file: "#  weight minuslogpost " + list("p%d", " ") + " minuslogprior minuslogprior__0 chi2 chi2__gauss\n" +
			rowsOf(one, "  ", atMoves(func(d draw) []any { return append(getDist(d), 2.5, 2.5, -2*d.lp(), -2*d.lp()) }))},
		{name: "Cobaya, pasted from a page", want: one, file: "# weight\u00a0minuslogpost " + list("p%d", " ") + " minuslogprior\n" +
			rowsOf(one, " ", atMoves(func(d draw) []any { return append(getDist(d), 2.5) }))},
		{name: "GetDist", want: one, file: rowsOf(one, "\t", atMoves(getDist))},
		{name: "GetDist, with weights of 1", want: one, file: rowsOf(one, " ", func(d draw) []any { return []any{"1.0E+00", -d.lp(), d.x} })},
		{name: "MontePython", want: one, file: rowsOf(one, "\t", atMoves(func(d draw) []any {
			return []any{fmt.Sprintf("%d  %.6g", d.stay, 1234-d.lp()), d.x, ""}
		}))},
		{name: "counts and states alone", want: one, file: rowsOf(one, " ", atMoves(func(d draw) []any { return []any{d.stay, d.x} }))},
		{name: "named counts", want: all, file: csv("chain,"+x+",count", all, atMoves(func(d draw) []any { return []any{d.chain, d.x, d.stay} }))},
		{name: "counts over their sum", want: one, file: csv("weight,"+x, one, atMoves(func(d draw) []any {
			return []any{fmt.Sprintf("%.6g", float64(d.stay)/7919), d.x}
		}))},
		{name: "counts of any name", want: one, options: Options{Weights: "held"}, refusal: "--weights held",
			file: csv(x+",held", one, atMoves(func(d draw) []any { return []any{d.x, d.stay} }))},
		{name: "a row for each move", want: one, options: Options{Weights: "iter"}, refusal: "--weights iter",
			file: csv("iter,"+x, one, func(d draw) []any {
				if !d.moved && d.step < steps-1 {
					return nil
				}
				return []any{d.step, d.x}
			})},
		{name: "a parameter named weight", want: one, file: csv("weight"+x[4:], one, func(d draw) []any { return []any{d.x} })},

		{name: "BEAST", want: one, file: "Sample\tposterior\tlikelihood\tprior\t" + list("p%d", "\t") + "\t\n" +
			rowsOf(one, "\t", func(d draw) []any { return []any{d.step, d.lp(), 0, d.lp(), d.x, ""} })},
		{name: "CosmoSIS", want: one, file: "#" + list("params--p%d", "\t") + "\tprior\tpost\n#sampler=metropolis\n## [runtime]\n" +
			rowsOf(one, "\t", func(d draw) []any { return []any{d.x, -1.5, d.lp()} })},
		{name: "Turing", want: all, file: csv("iteration,chain,"+x+",logprior,loglikelihood,logjoint,is_accept,step_size", all,
			func(d draw) []any { return []any{d.step + 1, d.chain + 1, d.x, d.x[0], d.x[1], d.lp(), d.moved, 0.5} })},
		{name: "PyMC", want: all, file: csv("chain,draw,"+x+",accept,accepted,scaling,tune", all,
			func(d draw) []any { return []any{d.chain, d.step, d.x, 1 / float64(d.step+2), d.moved, 1.5, "False"} })},
		{name: "NIMBLE", want: one, file: beside("logProb_x[1]", func(d draw) any { return d.x[0] * d.x[0] })},
		{name: "ArviZ", want: all, file: csv("chain,draw,"+list(`"('posterior', 'x[%[1]d]', np.int64(%[1]d))"`, ",")+
			`,"('log_likelihood', 'y[0]', 0)","('sample_stats', 'lambda')"`, all,
			func(d draw) []any { return []any{d.chain, d.step, d.x, d.x[0] / 2, 0.25} })},
		{name: "ArviZ, chosen", want: coordinates(one, 0, 2), options: Options{Columns: "x[0],('posterior', 'x[1]', 1)"},
			file: csv(list(`"('posterior', 'x[%[1]d]', %[1]d)"`, ","), one, func(d draw) []any { return []any{d.x} })},
		{name: "density of any name", want: one, file: beside("fit", func(d draw) any { return fmt.Sprintf("%.2f", 3-2*d.lp()) })},
		{name: "density of a short chain", want: chains{short}, file: csv(x+",fit", chains{short}, func(d draw) []any { return []any{d.x, d.lp()} })},
		{name: "density twice, unnamed", want: one, file: rowsOf(one, " ", func(d draw) []any { return []any{d.lp(), d.x, math.Exp(d.lp())} })},
		{name: "a flag of any name", want: one, file: beside("ok", func(d draw) any { return map[bool]int{true: 1}[d.moved] })},
		{name: "a clock", want: one, options: Options{Dim: dim}, refusal: "as a clock does",
			file: beside("secs", func(d draw) any { return 0.01 * float64(d.step) })},
		{name: "a setting", want: one, options: Options{Columns: "x"}, refusal: "hardly changes", file: beside("scale", func(draw) any { return 1.4 })},

		{name: "a temperature", want: one, options: Options{Dim: dim}, refusal: "never changes", file: beside("T", func(draw) any { return 1.5 })},
		{name: "a flat prior", want: one, options: Options{Dim: dim}, refusal: "never changes",
			file: rowsOf(one, " ", func(d draw) []any { return []any{d.x, d.lp(), 0} })},
		{name: "the density before the step", want: one, options: Options{Dim: dim}, refusal: "changes even when",
			file: beside("old", func(d draw) any { return standard(all[0][max(d.step-1, 0)]) })},
		{name: "rows left unfilled", want: one, file: rowsOf(one, " ", func(d draw) []any { return []any{d.x} }) +
			strings.Repeat(strings.Repeat("0 ", dim)+"\n", 40)},
		{name: "an adapting scale", want: one, options: Options{Columns: "x"}, refusal: "hardly changes",
			file: beside("step_sd", func(d draw) any { return 1 + 1/float64(2+d.step/100) })},

		{name: "emcee, flat", want: all, file: strings.ReplaceAll(rowsOf(one, ",", func(d draw) (rows []any) {
			for _, states := range all {
				rows = append(rows, states[d.step], "\n")
			}
			return rows
		}), ",\n,", "\n")},
		{name: "stacked, with step numbers", want: all, file: csv("iter,"+x, all, func(d draw) []any { return []any{d.step, d.x} })},
		{name: "pandas.concat", want: all, file: csv(","+x, all, func(d draw) []any { return []any{d.step, d.x} })},
		{name: "runs", want: all, file: csv("run,t,"+x, all, func(d draw) []any { return []any{d.chain, d.step, d.x} })},
		{name: "chain and step, unnamed", want: all, file: rowsOf(all, " ", func(d draw) []any { return []any{d.chain + 1, d.step, d.x} })},
		{name: "chains as columns", want: scalar, options: Options{Dim: 1}, refusal: "--dim 1", file: sideBySide(scalar)},
		{name: "chains as R's columns", want: scalar[:2], options: Options{Dim: 1}, refusal: "--dim 1", file: "V1,V2\n" + sideBySide(scalar[:2])},
		{name: "runs as columns", want: scalar[:2], options: Options{Dim: 1}, refusal: "--dim 1", file: "run_1,run_2\n" + sideBySide(scalar[:2])},
		{name: "chains as named columns", want: scalar[:2], file: "chain:1,chain:2\n" + sideBySide(scalar[:2])},
		{name: "chains side by side", want: all, options: Options{Dim: dim}, refusal: fmt.Sprint("--dim ", dim), file: sideBySide(all)},
		{name: "R's cbind", want: all, options: Options{Dim: dim}, refusal: fmt.Sprint("--dim ", dim),
			file: strings.Repeat(","+list("p%d", ","), len(all))[1:] + "\n" + sideBySide(all)},
		{name: "transposed", want: one, file: strings.ReplaceAll(byVariable(one, " ", func(d draw, i int) []any {
			return []any{d.x[i], map[bool]string{true: "\r"}[d.step == steps-1]}
		}), "\n", "")},
		{name: "CODA", want: one, file: byVariable(one, "  ", func(d draw, i int) []any { return []any{1001 + d.step, d.x[i]} })},
		{name: "ggmcmc", want: all, file: "Iteration,Chain,Parameter,value\n" +
			byVariable(all, ",", func(d draw, i int) []any { return []any{d.step + 1, d.chain + 1, fmt.Sprint("p", i), d.x[i]} })},
		{name: "tidybayes", want: all, file: "i,.chain,.iteration,.draw,.variable,.value\n" +
			byVariable(all, ",", func(d draw, i int) []any { return []any{i + 1, d.chain, d.step, d.chain*steps + d.step, "x", d.x[i]} })},
		{name: "pandas.melt", want: one, file: ",variable,value\n" +
			byVariable(one, ",", func(d draw, i int) []any { return []any{i*steps + d.step, i, d.x[i]} })},
		{name: "reshape2::melt", want: one, file: "Var1,Var2,value\n" +
			byVariable(one, ",", func(d draw, i int) []any { return []any{d.step + 1, i + 1, d.x[i]} })},
		{name: "long, with any names", want: one, file: "which,y\n" +
			byVariable(one, ",", func(d draw, i int) []any { return []any{fmt.Sprint("p", i), d.x[i]} })},
		{name: "long, with weights", want: one, file: "parameter,value,weight\n" + byVariable(one, ",", func(d draw, i int) []any {
			return atMoves(func(d draw) []any { return []any{fmt.Sprint("p", i), d.x[i], d.stay} })(d)
		})},
		{name: "one coordinate and a remark", want: scalar[:1], options: Options{Columns: "y"}, refusal: "--columns y",
			file: csv("y,phase", scalar[:1], func(d draw) []any { return []any{d.x, map[bool]string{true: "early", false: "late"}[d.step < 9]} })},
		{name: "pandas.stack", want: all, file: "chain,draw,,0\n" +
			byStep(all, func(d draw, i int) string { return fmt.Sprintf("%d,%d,p%d,%v", d.chain, d.step, i, d.x[i]) })},
		{name: "melted chains", want: scalar, options: Options{Dim: 1}, refusal: "--dim 1",
			file: csv("variable,value", scalar, func(d draw) []any { return []any{d.chain, d.x} })},
		{name: "long, step by step", want: all, file: "chain,step,name,value\n" +
			byStep(all, func(d draw, i int) string { return fmt.Sprintf("%d,%d,p%d,%v", d.chain, d.step, i, d.x[i]) })},
		{name: "xarray", want: all, file: "chain,draw,x_dim_0,x,mu\n" + byStep(coordinates(all, 0, dim-1), func(d draw, i int) string {
			return fmt.Sprintf("%d,%d,%d,%v,%v", d.chain, d.step, i, d.x[i], all[d.chain][d.step][dim-1])
		})},
		{name: "xarray, with a named dimension", want: all, file: "chain,draw,school,x,mu\n" + byStep(coordinates(all, 0, dim-1), func(d draw, i int) string {
			return fmt.Sprintf("%d,%d,s%d,%v,%v", d.chain, d.step, i, d.x[i], all[d.chain][d.step][dim-1])
		})},

		{name: "dim × steps", want: one, file: arrayOf(one, "ds", false)},
		{name: "steps × chains", want: scalar, options: Options{Dim: 1}, refusal: "--dim 1", file: arrayOf(scalar, "sc", false)},
		{name: "chains × steps", want: scalar, options: Options{Dim: 1}, refusal: "--dim 1", file: arrayOf(scalar, "cs", false)},
		{name: "copies of one chain", want: chains{all[0], all[0]}, file: arrayOf(chains{all[0], all[0]}, "csd", false)},
		{name: "npz", want: all, file: npz("cov", npy("<f8", false, "1, 1", 2), "chain", arrayOf(all, "scd", false), "log_prob", arrayOf(lp, "sc", false))},
		{name: "npz of variables", want: all, file: npz("mu", arrayOf(scalar, "cs", false), "theta", arrayOf(coordinates(all, 1, dim), "csd", false))},
		{name: "npz of scalars", want: coordinates(all, 0, 2), file: npz("a", arrayOf(scalar, "cs", false), "b", arrayOf(coordinates(all, 1, 2), "cs", false))},
		{name: "npz with a density of any name", want: one, file: npz("xs", arrayOf(one, "sd", false), "fs", arrayOf(lp, "s", false))},
		{name: "npz of chains", want: all[:2], file: npz("arr_0", arrayOf(all, "sd", false), "arr_1", arrayOf(all[1:], "sd", false))},
		{name: "npz of two runs", want: one, options: Options{Columns: "new"}, refusal: "--columns",
			file: npz("old", arrayOf(all[1:], "sd", false), "new", arrayOf(all, "sd", false))},
	}
	for name, derive := range map[string]func(x []float64) float64{
		"exp":        func(x []float64) float64 { return math.Exp(x[dim-1]) },
		"logistic":   func(x []float64) float64 { return 1 / (1 + math.Exp(x[1])) },
		"difference": func(x []float64) float64 { return x[0] - x[1] },
		"ratio":      func(x []float64) float64 { return x[0] / x[2] },
		"shift":      func(x []float64) float64 { return x[0] + 5 },
		"norm":       func(x []float64) float64 { return math.Hypot(x[0], x[1]) },
	} {
		cases = append(cases, layoutCase{name: "a derived " + name, want: one, options: Options{Columns: "x"}, refusal: "is a function of",
			file: beside("y", func(d draw) any { return fmt.Sprintf("%.5g", derive(d.x)) })})
	}
	fromZero := chains{slices.Concat([][]float64{make([]float64, dim)}, all[0])}
	cases = append(cases, layoutCase{name: "a derived product, from zero", want: fromZero, options: Options{Columns: "x"}, refusal: "is a function of",
		file: csv(x+",y", fromZero, func(d draw) []any { return []any{d.x, d.x[0] * d.x[1]} })})
	for _, order := range []string{"scd", "csd", "sdc", "cds", "dsc", "dcs"} {
		cases = append(cases, layoutCase{name: order, want: all, file: arrayOf(all, order, false)},
			layoutCase{name: order + ", in Fortran order", want: all, file: arrayOf(all, order, true)})
	}
	return cases
}

func TestEveryLayoutGivesBackTheChains(t *testing.T) {
	for seed := range testenv.Effort(1, 2, 30) {
		dim := 3 + (seed*19)%28
		for _, c := range layoutCases(metropolis(uint64(seed), 2+seed%3, 500, dim)) {
			if c.refusal != "" {
				_, err := load(strings.NewReader(c.file), Options{LogDensity: standardTarget})
				if !strings.Contains(fmt.Sprint(err), c.refusal) {
					t.Errorf("%s, seed %d: got error %v, want %q", c.name, seed, err, c.refusal)
				}
			}
			c.options.LogDensity = standardTarget
			if cs, err := load(strings.NewReader(c.file), c.options); err != nil {
				t.Errorf("%s, seed %d: %v", c.name, seed, err)
			} else if !reflect.DeepEqual(expand(cs), c.want) {
				t.Errorf("%s, seed %d: the chains differ; read as %.300v", c.name, seed, fmt.Sprint(cs.Files))
			}
		}
	}
}

// The reader must not repair or excuse what a faulty sampler wrote.
func TestFaultyChainsAreReadAsTheyAre(t *testing.T) {
	for seed := range uint64(testenv.Effort(2, 10, 1000)) {
		dim := 2 + int(seed%9)
		good := metropolis(seed, 1, 600, dim)
		separate := metropolis(seed, dim, 600, 1)
		for fault, want := range map[string]chains{
			"none":                good,
			"frozen":              mapStates(good, func(x []float64) []float64 { return append(slices.Clone(x[1:]), 0) }),
			"equal jumps":         mapStates(good, func(x []float64) []float64 { return slices.Repeat(x[:1], dim) }),
			"jumps in proportion": mapStates(good, func(x []float64) []float64 { return floats.Span(make([]float64, dim), x[0], 3*x[0]) }),
			"dropped repeats":     {slices.CompactFunc(slices.Clone(good[0]), slices.Equal)},
			"heavy tails": mapStates(good, func(x []float64) []float64 {
				return floats.ScaleTo(make([]float64, dim), math.Exp(floats.Dot(x, x)), x)
			}),
			"rounded":       mapStates(good, func(x []float64) []float64 { return roundAll(x, 0.1) }),
			"one at a time": inTurn(separate, 1),
			"each in turn":  inTurn(separate, dim),
		} {
			options := Options{LogDensity: standardTarget}
			if fault == "each in turn" { // it could as well be chains side by side
				options.Dim = dim
			}
			for _, file := range []string{rowsOf(want, ",", func(d draw) []any { return []any{d.x} }), arrayOf(want, "sd", false), arrayOf(want, "scd", false)} {
				if cs, err := load(strings.NewReader(file), options); err != nil {
					t.Errorf("%s, seed %d: %v", fault, seed, err)
				} else if !reflect.DeepEqual(expand(cs), want) {
					t.Errorf("%s, seed %d: the chains differ; read as %v", fault, seed, cs.Files)
				}
			}
		}
	}
}

func TestAnEmptyColumnIsReportedAsMissing(t *testing.T) {
	file := csv("a,b,c", metropolis(1, 1, 500, 2), func(d draw) []any { return []any{d.x, "NA"} })
	if _, err := load(strings.NewReader(file), Options{}); !strings.Contains(fmt.Sprint(err), "missing value") {
		t.Errorf("got error %v", err)
	}
}

// inTurn joins chains of one dimension into the coordinates of one chain, which updates so many of them for each row.
func inTurn(separate chains, updates int) chains {
	var states [][]float64
	for row := range separate[0] {
		x := make([]float64, len(separate))
		for i := range x {
			x[i] = separate[i][(row*updates+i)/len(x)][0]
		}
		states = append(states, x)
	}
	return chains{states}
}

func roundAll(x []float64, unit float64) (rounded []float64) {
	for _, value := range x {
		rounded = append(rounded, math.Round(value/unit)*unit)
	}
	return rounded
}

// Chains that hardly move differ from each other in the same way at every step, which must not count as evidence.
func TestNoCoordinateOfSlowInterleavedChainsIsTakenForTheDensity(t *testing.T) {
	for seed := range uint64(testenv.Effort(2, 10, 300)) {
		file := arrayOf(metropolis(seed, 2, 200, 30), "scd", false)
		if cs, err := load(strings.NewReader(file), Options{LogDensity: standardTarget}); err != nil || cs.Dim() != 30 {
			t.Errorf("seed %d: got %v, %v", seed, cs, err)
		}
	}
}

func TestArraysLargerThanTheirHeadAreReadWhole(t *testing.T) {
	want := metropolis(1, 5, maxHeadValues/12, 3)
	for _, order := range []string{"scd", "sdc"} {
		if got, _, err := readAll(strings.NewReader(arrayOf(want, order, false)), ""); err != nil || !slices.EqualFunc(got, want,
			func(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }) {
			t.Errorf("%s: the chains differ, or %v", order, err)
		}
	}
}

func TestCompanionFilesNameTheVariables(t *testing.T) {
	all, dir := metropolis(1, 2, 50, 3), t.TempDir()
	coda := func(name string, one chains) string {
		withDeviance := mapStates(one, func(x []float64) []float64 { return append(slices.Clone(x), -2*standard(x)) })
		return writeFile(t, dir, name, byVariable(withDeviance, "  ", func(d draw, i int) []any { return []any{10 * d.step, d.x[i]} }))
	}
	index := writeFile(t, dir, "CODAindex.txt", "a 1 50\nb[1,2] 51 100\nc 101 150\ndeviance 151 200\n")
	writeFile(t, dir, "run_.paramnames", "a \t \\alpha\nb[1,2]\nc c_0\nsum* a+c\n")
	getDist := func(name string, one chains) string {
		return writeFile(t, dir, name, rowsOf(one, " ", atMoves(func(d draw) []any { return []any{d.stay, -d.lp(), d.x, d.x[0] + d.x[2]} })))
	}
	for _, c := range []struct {
		paths  []string
		stride int
	}{
		{[]string{coda("CODAchain1.txt", all[:1]), coda("CODAchain2.txt", all[1:])}, 10},
		{[]string{coda("first", all[:1]), coda("second", all[1:]), index}, 10},
		{[]string{getDist("run__1.txt", all[:1]), getDist("run__2.txt", all[1:])}, 0},
	} {
		cs, err := Load(t.Context(), c.paths, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(expand(cs), all) || !slices.Equal(cs.Names, []string{"a", "b[1,2]", "c"}) || cs.Stride != c.stride {
			t.Errorf("%s: the chains differ, or were read as %v", c.paths[0], cs.Files)
		}
	}
	short := writeFile(t, dir, "CODAchain3.txt", "1 0.5\n2 0.5\n3 1.5\n")
	if _, err := Load(t.Context(), []string{short}, Options{}); !strings.Contains(fmt.Sprint(err), "CODA index") {
		t.Errorf("a file that is shorter than its index says: got error %v", err)
	}
}

func TestLaterFilesAreMatchedByName(t *testing.T) {
	dir := t.TempDir()
	first := writeFile(t, dir, "1", "a,b\n0.5,1.5\n")
	cs, err := Load(t.Context(), []string{first, writeFile(t, dir, "2", "b,lp,a\n3.5,-1,2.5\n")}, Options{})
	if err != nil || !reflect.DeepEqual(expand(cs), chains{{{0.5, 1.5}}, {{2.5, 3.5}}}) {
		t.Errorf("got %v, %v", cs, err)
	}
	for text, want := range map[string]string{"b,z\n0.5,1.5\n": `lacks the first file's coordinate "a"`, "0.5\n": "it has 1 coordinates"} {
		if _, err := Load(t.Context(), []string{first, writeFile(t, dir, "2", text)}, Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got error %v", text, err)
		}
	}
}

func TestVectorSortedAsTextIsPutInOrder(t *testing.T) {
	for _, header := range []string{"x[1],x[10],x[2],y", "x[10],x[1],x[2],y"} {
		cs, err := load(strings.NewReader(header+"\n0.5,1.5,2.5,3.5\n"), Options{})
		if err != nil || !slices.Equal(cs.Names, []string{"x[1]", "x[2]", "x[10]", "y"}) {
			t.Errorf("%s: got %v, %v", header, cs, err)
		}
	}
}

func TestWarmupCountsStepsAndNotRows(t *testing.T) {
	cs, err := load(strings.NewReader("weight,minuslogpost,a\n2,1.5,0.5\n4,2.5,1.5\n1,3.5,2.5\n"), Options{Warmup: 4})
	if err != nil || !reflect.DeepEqual(expand(cs), chains{{{1.5}, {1.5}, {2.5}}}) || cs.Chains[0].LogDensity(0) != -2.5 || cs.Files[0].Rows != 3 {
		t.Errorf("got %v, %v", cs, err)
	}
}

func TestImportanceWeightsAreTakenOnlyWhereAnyDrawsAre(t *testing.T) {
	for _, c := range []struct{ text, weights, refusal string }{
		{"weight,minuslogpost,a\n0.25,1,0.5\n0.25,1,0.5\n0,1,9.5\n1,1,1.5\n", "", "importance weights, not counts"},
		{"a,u\n0.5,0.5\n1.5,1\n", "u", "importance weights, not counts"},
		{"a,.log_weight\n0.5,-1000.6931471805599\n9.5,-Inf\n1.5,-1000\n", "2", "importance weights, not counts"},
		{"a,weight\n0.5,0.5\n1.5,1\n", "weight", "importance weights, not counts"},
	} {
		if _, err := load(strings.NewReader(c.text), Options{Weights: c.weights}); !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%q: got error %v", c.text, err)
		}
		cs, err := load(strings.NewReader(c.text), Options{Weights: c.weights, AnyDraws: true})
		if err != nil || !cs.Importance || cs.Chains[0].Moves() != 1 || math.Abs(cs.Chains[0].Weight(0)-0.5) > 1e-12 || cs.Chains[0].Weight(1) != 1 {
			t.Errorf("%q: got %v, %v", c.text, cs, err)
		}
	}
	const doubtful = "a,weight\n0.5,70.5\n1.5,71.5\n"
	if _, err := load(strings.NewReader(doubtful), Options{AnyDraws: true}); !strings.Contains(fmt.Sprint(err), "--weights none") {
		t.Errorf("a positive column named weight: got error %v", err)
	}
	if cs, err := load(strings.NewReader(doubtful), Options{Weights: "none"}); err != nil || cs.Dim() != 2 {
		t.Errorf("--weights none: got %v, %v", cs, err)
	}
}

func TestStrideIsTheRiseOfTheStepNumbers(t *testing.T) {
	for text, want := range map[string]int{
		"x\n0.5\n1.5\n2.5\n":                                    0,
		"iter,x\n10,0.5\n20,1.5\n30,2.5\n":                      10,
		"state,x\n0,0.5\n5,1.5\n10,2.5\n":                       5,
		"iter,x\n1,0.5\n2,1.5\n4,2.5\n":                         0,
		"step,walker,x\n1,1,0.5\n2,2,1.5\n3,1,2.5\n4,2,3.5\n":   1,
		"step,walker,x\n5,1,0.5\n5,2,1.5\n10,1,2.5\n10,2,3.5\n": 5,
	} {
		if cs, err := load(strings.NewReader(text), Options{}); err != nil || cs.Stride != want {
			t.Errorf("%q: got %v, %v", text, cs, err)
		}
	}
}

func TestCheckAndInterruptDoNotWaitForTheEndOfAPipe(t *testing.T) {
	start := rowsOf(metropolis(1, 1, 1000, 3), ",", func(d draw) []any { return []any{d.x} })
	silent, writer := io.Pipe()
	defer writer.Close()
	refusal := errors.New("a bad flag")
	if _, err := load(io.MultiReader(strings.NewReader(start), silent), Options{Check: func([]string) error { return refusal }}); !errors.Is(err, refusal) {
		t.Errorf("got error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Load(ctx, []string{"-"}, Options{Stdin: silent}); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
