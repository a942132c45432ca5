package datafile

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestWhatAWriterStatesIsBelieved(t *testing.T) {
	all := independent(3, 1, 300, 4)
	noise := func(header string, more ...any) string { // the last column is free of the others, whatever its name
		return csv("a,b,c,"+header, all, func(d draw) []any { return append([]any{d.x}, more...) })
	}
	checkOddFiles(t, []oddFile{
		{name: "Stan", file: noise("energy__"), want: "a b c | energy__:diagnostic"},
		{name: "ArviZ", file: noise(`"('log_likelihood', 'y')"`), want: "a b c | ('log_likelihood', 'y'):diagnostic"},
		{name: "Turing", file: noise("hamiltonian_energy,is_accept", 1), want: "a b c | hamiltonian_energy:diagnostic is_accept:diagnostic"},
		{name: "NumPyro", file: noise("energy,diverging", "False"), want: "a b c | energy:diagnostic diverging:diagnostic"},
		{name: "NIMBLE", file: noise("logProb_a"), want: "a b c | logProb_a:density"},
		{name: "BEAST", file: noise("posterior,likelihood,prior", 1, 1), want: "a b c | posterior:density likelihood:density prior:density"},
		{name: "MrBayes", want: "a b c | LnL:density Gen:step",
			file: csv("a,b,c,LnL,Gen", all, func(d draw) []any { return []any{d.x, 500 * d.step} })},
		{name: "Cobaya", want: "a b c | weight:weight minuslogpost:density",
			file: csv("a,b,c,weight,minuslogpost", all, func(d draw) []any { return []any{d.x[:3], 1 + d.step%3, d.x[3]} })},
		{name: "a flag beats them", file: noise("energy__"), flags: Options{Columns: "a,energy__"}, want: "a energy__ | b:not-selected c:not-selected"},
	})
}

func TestRevBayesReplicatesAreChains(t *testing.T) {
	separate := metropolis(1, 4, 600, 1)
	want := slices.Concat(inTurn(separate[:2], 2), inTurn(separate[2:], 2))
	file := "Iteration\tReplicate_ID\tPosterior\tLikelihood\tPrior\tu\tv\n"
	for row := range 2 * len(want[0]) {
		x := want[row%2][row/2]
		file += fmt.Sprintf("%d\t%d\t%v\t%v\t0\t%v\t%v\n", row, row%2, standard(x), standard(x), x[0], x[1])
	}
	for _, o := range []Options{asAudit, asTune} {
		d, err := load(strings.NewReader(file), o)
		if err != nil || !reflect.DeepEqual(expand(d), want) || d.Files[0].Chain != "Replicate_ID" {
			t.Errorf("got %v, %v", d, err)
		}
	}
}

func TestStansSavedWarmupIsLeftOut(t *testing.T) {
	all := independent(1, 1, 100, 2)
	rows := csv("lp__,stepsize__,a,b", all, func(d draw) []any { return []any{d.lp(), 0.9, d.x} })
	for _, c := range []struct {
		comments      string
		flag, dropped int
	}{
		{"#     num_warmup = 40 (Default)\n#     save_warmup = true\n#     thin = 1 (Default)\n", 0, 40},
		{"#     num_warmup = 40\n#     save_warmup = 1\n#     thin = 3\n", 0, 14},
		{"# iter=100\n# warmup=40\n# save_warmup=1\n# thin=1\n", 0, 40},
		{"#     num_warmup = 40\n#     save_warmup = false (Default)\n", 0, 0},
		{"#     num_warmup = 40\n#     save_warmup = true\n", 40, 40},
		{"#     num_warmup = 40\n#     save_warmup = true\n", 50, 50},
	} {
		d, err := load(strings.NewReader(c.comments+rows), asTune.with(Options{Warmup: c.flag}))
		if err != nil || !reflect.DeepEqual(expand(d), chains{all[0][c.dropped:]}) || !d.Hamiltonian {
			t.Errorf("%q and --warmup %d: got %v, %v", c.comments, c.flag, d, err)
		}
	}
	if got := outcome("# num_warmup = 100\n# save_warmup = 1\n"+rows, asTune); !strings.Contains(got, "let the run finish") {
		t.Errorf("a run that is still warming up: got %q", got)
	}
}

// A deadPoint is a row of a nested sampler on a standard Gaussian in three dimensions.
type deadPoint struct {
	logWeight, logLikelihood, logVolume float64
	x                                   []float64
}

func TestNestedSamplesAreWeightedAndTheirOrderIsNotUsed(t *testing.T) {
	const live, rows = 200, 3000
	write := func(header string, row func(p deadPoint) []any) string {
		return header + rowsOf(independent(1, 1, rows, 3), " ", func(d draw) []any {
			p := deadPoint{logVolume: -float64(d.step) / live}
			stretch := 10 * math.Exp(p.logVolume/3) / math.Sqrt(-2*d.lp())
			p.x = []float64{stretch * d.x[0], stretch * d.x[1], stretch * d.x[2]}
			p.logLikelihood = standard(p.x)
			p.logWeight = p.logVolume + p.logLikelihood
			return row(p)
		})
	}
	multiNest := write("", func(p deadPoint) []any { return []any{math.Exp(p.logWeight), -2 * p.logLikelihood, p.x} })
	for name, c := range map[string]struct{ file, weights string }{
		"MultiNest":                         {multiNest, ""},
		"MultiNest, with its weights named": {multiNest, "1"},
		"UltraNest":                         {write("weight logl a b c\n", func(p deadPoint) []any { return []any{math.Exp(p.logWeight), p.logLikelihood, p.x} }), ""},
		"dynesty":                           {write("a b c logl logvol logwt\n", func(p deadPoint) []any { return []any{p.x, p.logLikelihood, p.logVolume, p.logWeight} }), ""},
		"no likelihood":                     {write("a b c p\n", func(p deadPoint) []any { return []any{p.x, math.Exp(p.logWeight)} }), "p"},
	} {
		d, err := load(strings.NewReader(c.file), asTune.with(Options{Weights: c.weights}))
		if err != nil || d.Dim() != 3 || !d.Importance || d.Chains[0].Len() != rows {
			t.Errorf("%s: got %v, %v", name, d, err)
			continue
		}
		// Each half is then a fair sample, whose squared radius has a mean of 3 and a variance of 6.
		for half := range 2 {
			var sum, weights, squaredWeights float64
			for run := half * rows / 2; run < (half+1)*rows/2; run++ {
				w := d.Chains[0].Weight(run)
				sum, weights, squaredWeights = sum-2*w*standard(d.Chains[0].State(run)), weights+w, squaredWeights+w*w
			}
			if se := math.Sqrt(6*squaredWeights) / weights; math.Abs(sum/weights-3) > 4*se {
				t.Errorf("%s: half %d has a mean squared radius of %v ± %v", name, half, sum/weights, se)
			}
		}
	}
	if got := outcome(multiNest, asAudit); !strings.Contains(got, "importance weights") {
		t.Errorf("in audit: got %q", got)
	}
}

func TestAReweightedChainKeepsItsOrder(t *testing.T) {
	walk := metropolis(1, 1, 2000, 3)
	file := rowsOf(walk, " ", atMoves(func(d draw) []any { return []any{float64(d.stay) * math.Exp(d.x[0]/4), -d.lp(), d.x} }))
	if got := outcome(file, asTune); !strings.Contains(got, "--weights 1") {
		t.Errorf("with no flag: got %q", got)
	}
	d, err := load(strings.NewReader(file), asTune.with(Options{Weights: "1"}))
	if err != nil {
		t.Fatal(err)
	}
	for run, want := range slices.CompactFunc(walk[0], slices.Equal) {
		if !slices.Equal(d.Chains[0].State(run), want) {
			t.Fatalf("state %d is %v, not %v", run, d.Chains[0].State(run), want)
		}
	}
}

func TestAValidCodaIndexIsBelieved(t *testing.T) {
	dir, all := t.TempDir(), independent(1, 1, 100, 2)
	series := func(i, every, first int) string {
		return rowsOf(all, " ", func(d draw) []any {
			if d.step%every != 0 {
				return nil
			}
			return []any{first + d.step, d.x[i]}
		})
	}
	writeFile(t, dir, "CODAindex.txt", "b 1 20\nmu 21 120\n")
	for _, first := range []int{1, 1001} { // mu is thinned less, or begins after b ends
		paths := []string{writeFile(t, dir, "CODAchain1.txt", series(0, 5, 1)+series(1, 1, first))}
		if _, err := Load(t.Context(), paths, asTune); !strings.Contains(fmt.Sprint(err), "not given at the same steps") {
			t.Errorf("got error %v", err)
		}
		d, err := Load(t.Context(), paths, asTune.with(Options{Columns: "mu"}))
		if err != nil || !reflect.DeepEqual(expand(d), coordinates(all, 1, 2)) || !slices.Contains(d.Unused, Unused{"b", NotSelected, "is given at other steps"}) {
			t.Errorf("--columns mu: got %v, %v", d, err)
		}
	}
}

func TestArraysOfAnArchiveAreReadOrListed(t *testing.T) {
	all := independent(1, 4, 100, 7)
	reshaped := func(all chains, shape string) string {
		return npy("<f8", false, shape, slices.Concat(slices.Concat(all...)...)...)
	}
	mu, b := reshaped(coordinates(all, 0, 1), "4, 100"), reshaped(coordinates(all, 1, 7), "4, 100, 3, 2")
	labels := func(n int) string { return npy("<f8", false, fmt.Sprint(n, ","), countUp(n)...) }
	vector := func(i int) string { return arrayOf(coordinates(all, i, i+1), "s", false) }
	checkOddFiles(t, []oddFile{
		{name: "a matrix", file: npz("mu", mu, "b", b), want: "mu b[0,0] b[0,1] b[1,0] b[1,1] b[2,0] b[2,1] |"},
		{name: "one scalar", file: npz("mu", mu), want: "asks: --dim 1 if each row is a chain"},
		{name: "one scalar, and --dim", file: npz("mu", mu), flags: Options{Dim: 1}, want: "mu[0] |"},
		{name: "one scalar as text", want: "asks: --dim 1 if each row is a chain",
			file: rowsOf(independent(1, 1, 4, 100), " ", states)},
		{name: "ArviZ's axes", file: npz("chain", labels(4), "draw", labels(100), "mu", mu), want: "mu | chain:not-selected draw:not-selected"},
		{name: "long doubles", file: npz("a", vector(0), "b", npy("<f16", false, "100,")), want: `asks: array "b": the array holds complex numbers or long doubles`},
		{name: "others", want: "a c | names:not-selected seed:constant thinned:not-selected",
			file: npz("a", vector(0), "names", npy("<U1", false, "2,"), "seed", npy("<f8", false, "", 1), "thinned", labels(7), "c", vector(1))},
	})
	many := independent(1, 30, 10, 2)
	for name, c := range map[string]struct {
		file string
		want chains
	}{
		"a matrix":               {npz("mu", mu, "b", b), all},
		"more chains than draws": {npz("chain", labels(30), "draw", labels(10), "x", reshaped(many, "30, 10, 2")), many},
	} {
		if d, err := load(strings.NewReader(c.file), asTune); err != nil || !reflect.DeepEqual(expand(d), c.want) {
			t.Errorf("%s: got %v, %v", name, d, err)
		}
	}
}

func TestHalfPrecisionIsRead(t *testing.T) {
	array := []byte(npy("<f2", false, "5,"))
	for _, bits := range []uint16{0x3555, 0xc000, 0x7bff, 0x0001, 0x3c01} {
		array = binary.LittleEndian.AppendUint16(array, bits)
	}
	want := chains{{{0.333251953125}, {-2}, {65504}, {0x1p-24}, {1 + 0x1p-10}}}
	if got, _, err := readAll(strings.NewReader(npz("b", string(array))), ""); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if !math.IsInf(halfPrecision(0xfc00), -1) || !math.IsNaN(halfPrecision(0x7e00)) {
		t.Error("an infinity or a NaN is read as a number")
	}
}

func TestATargetTellsGetDistFromCountsAloneInAShortChain(t *testing.T) {
	for _, seed := range []uint64{10, 16, 22, 25} {
		want := metropolis(seed, 1, 500, 3+int(seed*19)%28)
		for form, row := range map[string]func(d draw) []any{
			"GetDist":      func(d draw) []any { return []any{d.stay, -d.lp(), d.x} },
			"counts alone": func(d draw) []any { return []any{d.stay, d.x} },
		} {
			if d, err := load(strings.NewReader(rowsOf(want, " ", atMoves(row))), asAudit); err != nil || !reflect.DeepEqual(expand(d), want) {
				t.Errorf("%s, seed %d: the chains differ, or %v", form, seed, err)
			}
		}
	}
}
