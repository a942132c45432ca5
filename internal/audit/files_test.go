package audit

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

// gaussianAt returns settings for files, or for standard input if none is given.
func gaussianAt(scale string, paths ...string) Settings {
	s := Settings{Grid: grid.Grid{Targets: []string{"gaussian"}}, Paths: paths, Alpha: compare.DefaultAlpha, Workers: 1}
	if scale != "" {
		s.Grid.Scales = []string{scale}
	}
	if paths == nil {
		s.Paths = []string{"-"}
	}
	return s
}

func auditText(ctx context.Context, s Settings, text string) (*Report, error) {
	s.Stdin = strings.NewReader(text)
	return Run(ctx, s)
}

func correctChains(t *testing.T, dim, chains, steps int) [][][]float64 {
	s := setting{Config: gaussian(dim), Scale: 1.4, Chains: chains, Steps: steps}
	cell, _ := s.cell(t)
	return testchain.Setting(s).Simulate(cell, 1)
}

// table writes a row for each draw, or none where row returns nil.
func table(header, separator string, draws [][]float64, row func(step int, x []float64) []float64) string {
	var text strings.Builder
	if header != "" {
		fmt.Fprintln(&text, header)
	}
	for step, x := range draws {
		if values := row(step, x); values != nil {
			fmt.Fprintln(&text, strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.10g", values), "[]"), " ", separator))
		}
	}
	return text.String()
}

func npy(shape string, values []float64) string {
	header := fmt.Sprintf("%-117s\n", "{'descr': '<f8', 'fortran_order': False, 'shape': ("+shape+"), }")
	data, _ := binary.Append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), binary.LittleEndian, values)
	return string(data)
}

func npz(t *testing.T, array string) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	member, err := w.Create("chains.npy")
	if err == nil {
		_, err = member.Write([]byte(array))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

// Each of these once failed, or was refused.
func TestCorrectChainsPassHoweverTheyAreSaved(t *testing.T) {
	const steps = 8000
	chains, scalars := correctChains(t, 3, 4, steps), correctChains(t, 1, 4, steps)
	x, lp := chains[0], func(x []float64) float64 { return -testchain.Squares(x) / 2 }
	with := func(before []float64, x []float64, after ...float64) []float64 {
		return slices.Concat(before, x, after)
	}
	weighted := func(row func(weight float64, x []float64) []float64) func(int, []float64) []float64 {
		return func(step int, state []float64) []float64 {
			if step > 0 && slices.Equal(state, x[step-1]) {
				return nil
			}
			weight := 1
			for step+weight < steps && slices.Equal(state, x[step+weight]) {
				weight++
			}
			return row(float64(weight), state)
		}
	}
	var coda, long string
	var stepsFirst []float64
	for i, name := range []string{"a", "b", "c"} {
		column := func(step int, x []float64) []float64 { return []float64{float64(step + 1), x[i]} }
		coda, long = coda+table("", "  ", x, column), long+table("", ",1,"+name+",", x, column)
	}
	for step := range steps {
		for _, c := range chains {
			stepsFirst = append(stepsFirst, c[step]...)
		}
	}
	tuples := `"('posterior', 'x[0]', 0)","('posterior', 'x[1]', 1)","('posterior', 'x[2]', 2)"`
	files := map[string]string{
		"CODAchain1.txt": coda,
		"cobaya.1.txt": table("# weight minuslogpost a b c minuslogprior chi2", "  ", x,
			weighted(func(w float64, x []float64) []float64 { return with([]float64{w, -lp(x)}, x, 0, -2*lp(x)) })),
		"getdist_1.txt": table("", "\t", x, weighted(func(w float64, x []float64) []float64 { return with([]float64{w, -lp(x)}, x) })),
		"beast.log": table("Sample\tposterior\tlikelihood\tprior\ta\tb\tc", "\t", x,
			func(step int, x []float64) []float64 { return with([]float64{float64(step + 1), lp(x), 0, lp(x)}, x) }),
		"deviance.csv":   table("a,b,c,deviance", ",", x, func(_ int, x []float64) []float64 { return with(nil, x, -2*lp(x)) }),
		"Lposterior.csv": table("a,b,c,Lposterior", ",", x, func(_ int, x []float64) []float64 { return with(nil, x, lp(x)-3) }),
		"arviz.csv": table("chain,draw,"+tuples+`,"('sample_stats', 'lp')"`, ",", x,
			func(step int, x []float64) []float64 { return with([]float64{0, float64(step + 1)}, x, lp(x)) }),
		"long.csv":           "Iteration,Chain,Parameter,value\n" + long,
		"chain-draw-dim.npy": npy("4, 8000, 3", slices.Concat(slices.Concat(chains...)...)),
		"chains.npz":         npz(t, npy("8000, 4, 3", stepsFirst)),
		"columns.csv": table("", ",", x, func(step int, _ []float64) []float64 {
			return slices.Concat(scalars[0][step], scalars[1][step], scalars[2][step], scalars[3][step])
		}),
		"shifted.csv":       table("a,b,c,q", ",", x, func(_ int, x []float64) []float64 { return []float64{x[0] + 5, x[1] - 2, x[2] + 1, 3*lp(x) + 1} }),
		"reordered.csv":     table("b,c,a", ",", x, func(_ int, x []float64) []float64 { return []float64{10 * x[0], 2 * x[1], x[2]} }),
		"unknown-scale.npy": npy("8000, 4, 3", stepsFirst),
	}
	t.Chdir(t.TempDir())
	write := func(name, text string) {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("CODAindex.txt", "a 1 8000\nb 8001 16000\nc 16001 24000\n")
	write("named.covmat", "# a b c\n1 0 0\n0 100 0\n0 0 4\n")
	for name, text := range files {
		s := gaussianAt("1.4", name)
		write(name, text)
		switch name {
		case "columns.csv":
			s.Grid.Dims = []string{"1"}
		case "shifted.csv":
			s.Mean = "5,-2,1"
		case "reordered.csv":
			s.Grid.Cov, s.Grid.ProposalCov = "named.covmat", "named.covmat"
		case "unknown-scale.npy":
			s.Grid.Scales = nil
		}
		if r, err := Run(t.Context(), s); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if r.Verdict != compare.Pass || math.Abs(r.Cell.Scale-1.4) > 4*r.ScaleSE {
			t.Errorf("%s: %v at scale %v: %v %v", name, r.Verdict, r.Cell.Scale, r.Cause, r.Doubts)
		}
	}
}

func TestStepNumbersSayHowMuchAChainWasThinned(t *testing.T) {
	text := table("iteration,a,b", ",", correctChains(t, 2, 1, 20_000)[0], func(step int, x []float64) []float64 {
		if step%10 != 0 {
			return nil
		}
		return []float64{float64(step), x[0], x[1]}
	})
	for _, scale := range []string{"1.4", ""} {
		r, err := auditText(t.Context(), gaussianAt(scale), text)
		if err != nil || r.Cause.Fault != steptest.Thinning || !strings.Contains(r.Cause.Text, "by 10,") {
			t.Errorf("scale %q: got %v, %v", scale, r.Cause, err)
		}
	}
}

func TestAveragesAreThoseOfTheRowsAfterWarmup(t *testing.T) {
	s := gaussianAt("1")
	s.Warmup = 1
	r, err := auditText(t.Context(), s, "chain,x,y\n1,9.5,9.5\n2,9.5,9.5\n1,0.5,0.5\n2,1.5,0\n1,0.5,0.5\n1,3.5,4.5\n2,1.5,0\n3,7.5,7\n3,0.5,0\n3,1.1,0.8\n")
	if err != nil {
		t.Fatal(err)
	}
	if r.Chains != 3 || r.Steps != 4 || r.EAR.Value != 2.0/4 || math.Abs(r.ESJD.Value-(25.0+1)/4) > 1e-12 || !r.Uneven {
		t.Errorf("got %+v", r)
	}
}

func TestConstantChainIsStuck(t *testing.T) {
	r, err := auditText(t.Context(), gaussianAt("1"), strings.Repeat("0.5,1.5\n", 1000))
	if err != nil {
		t.Fatal(err)
	}
	if r.Verdict != compare.Inconclusive || !strings.Contains(r.Doubts[0], "stuck") || !math.IsNaN(r.Mixing[0].ESS) {
		t.Errorf("got %+v", r)
	}
}

func TestLabelChosenAsACoordinateIsInconclusive(t *testing.T) {
	s, text := gaussianAt("1.4"), ""
	for label, c := range correctChains(t, 1, 4, 1000) {
		text += table("", " ", c, func(_ int, x []float64) []float64 { return []float64{x[0], float64(label)} })
	}
	s.Columns = "1,2"
	r, err := auditText(t.Context(), s, text)
	if err != nil || r.Verdict != compare.Inconclusive || !strings.Contains(r.Doubts[0], "Coordinate 2 holds only whole numbers") {
		t.Errorf("got %+v, %v", r, err)
	}
}

// Few texts get past the reader, so this makes the chains directly: each byte adds a draw. Fuzz with
// -fuzzminimizetime 20x, or the workers spend most of their time shrinking new inputs.
func FuzzOddChainsNeverPass(f *testing.F) {
	values := []float64{0, 0.5, -0.5, 1.0 / 3, 2, -math.Pi, 1e-320, 1e-170, 1e170, math.MaxFloat64, -math.MaxFloat64}
	f.Add(uint8(0), []byte("a chain that has to be long enough to have R-hat and ESS"))
	f.Add(uint8(17), []byte("\x01\x41\x81\x09\x4a\x8a\x0a\x49\x86\x07\x47\x87\x03\x43\x83\x15\x55\x95\x21\x61\xa1"))
	f.Fuzz(func(t *testing.T, size uint8, draws []byte) {
		if len(draws) == 0 || len(draws) > 200 {
			t.Skip()
		}
		var chains []*datafile.Chain
		state, most := make([]float64, 1+size%3), 1+int(size/3%4)
		for _, b := range draws {
			for i := range state {
				state[i] = values[int(b&63)/(1+2*i)%len(values)] / (1 + float64(b>>5&1)/7)
			}
			index := min(int(b>>6)%most, len(chains))
			if index == len(chains) {
				chains = append(chains, datafile.NewChain(len(state)))
			}
			chains[index].Add(state, 1)
		}
		s := setting{Config: gaussian(len(state)), Scale: 1, HideScale: size/12%3 == 1, AnySampler: size/12%3 == 2}
		cell, _ := s.cell(t)
		a := s.newTestAuditor(t, cell, nil, 0)
		a.Names, a.Settings.Evidence = []string{"a", "b", "c"}[:len(state)], size >= 250
		if err := a.judgeDraws(t.Context(), datafile.FromChains(a.Names, chains, datafile.Options{})); err != nil || a.Verdict == compare.Pass || len(a.Doubts) == 0 {
			t.Errorf("got %+v, %v", a.Report, err)
		}
	})
}

func FuzzMeanIsFiniteOrRefused(f *testing.F) {
	f.Add("5, -2,1e3")
	f.Add("1,,inf")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := parseCentre(text)
		if err == nil && text != "" && (len(c) != 1+strings.Count(text, ",") || !(slices.Max(c) < math.Inf(1) && slices.Min(c) > math.Inf(-1))) {
			t.Errorf("got %v", c)
		}
	})
}

func TestRowsOfZerosAtTheEndNeitherFailNorHideAStuckChain(t *testing.T) {
	text := table("a,b", ",", correctChains(t, 2, 1, 10_000)[0], func(_ int, x []float64) []float64 { return x })
	for rows, want := range map[int]compare.Verdict{1: compare.Pass, 500: compare.Inconclusive} {
		r, err := auditText(t.Context(), gaussianAt("1.4", "-"), text+strings.Repeat("0,0\n", rows))
		if err != nil || r.Verdict != want {
			t.Errorf("%d rows: got %v, %v", rows, r, err)
		}
	}
}
