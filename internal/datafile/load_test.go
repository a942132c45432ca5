package datafile

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// Property tests repeat, unless -rapid.seed gives another seed.
func init() { _ = flag.Set("rapid.seed", "1") }

type chains = [][][]float64

func load(r io.Reader, o Options) (*Draws, error) {
	o.Stdin = r
	return Load(context.Background(), []string{"-"}, o)
}

func readAll(r io.Reader, selection string) (chains, Layout, error) {
	cs, err := load(r, Options{Columns: selection})
	if err != nil {
		return nil, Layout{}, err
	}
	return expand(cs), cs.Files[0].Layout, nil
}

// expand writes out every step.
func expand(cs *Draws) chains {
	all := make(chains, len(cs.Chains))
	for i, c := range cs.Chains {
		for run := range c.Starts() {
			for range int(c.Weight(run)) {
				all[i] = append(all[i], c.State(run))
			}
		}
	}
	return all
}

func npy(dtype string, fortran bool, shape string, values ...float64) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n",
		dtype, map[bool]string{true: "True", false: "False"}[fortran], shape)
	out := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))
	out = append(out, header...)
	for _, x := range values {
		if dtype == ">f4" {
			out = binary.BigEndian.AppendUint32(out, math.Float32bits(float32(x)))
		} else {
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(x))
		}
	}
	return string(out)
}

func countUp(n int) []float64 { return floats.Span(make([]float64, n), 0.5, float64(n)-0.5) }

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	w.Close()
	return out.String()
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	wide, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return wide
}

const plain = "a,b\n0.5,-1.25\n0.5,-1.25\n2,0.125\n"

// forms holds one chain as many programs save it.
var forms = map[string]string{
	"plain":                 plain,
	"no header":             plain[4:],
	"write.csv":             "\"\",\"a\",\"b\"\n\"1\",0.5,-1.25\n\"2\",0.5,-1.25\n\"3\",2,0.125\n",
	"write.csv2":            "\"\";\"a\";\"b\"\n\"1\";0,5;-1,25\n\"2\";0,5;-1,25\n\"3\";2;0,125\n",
	"write.table":           "\"a\" \"b\"\n\"1\" 0.5 -1.25\n\"2\" 0.5 -1.25\n\"3\" 2 0.125\n",
	"write.table, bare":     "a b\n1 0.5 -1.25\n2 0.5 -1.25\n3 2 0.125\n",
	"write.table, no names": "\"7\" 0.5 -1.25\n\"9\" 0.5 -1.25\n\"10\" 2 0.125\n",
	"write.table, dec":      "\"a\"\t\"b\"\n\"1\"\t0,5\t-1,25\n\"2\"\t0,5\t-1,25\n\"3\"\t2\t0,125\n",
	"draws_df":              "\"x[1,1]\",\"x[1,2]\",\".chain\",\".iteration\",\".draw\"\n0.5,-1.25,1,1,1\n0.5,-1.25,1,2,2\n2,0.125,1,3,3\n",
	"pandas":                ",0,1\n0,0.5,-1.25\n1,0.5,-1.25\n2,2.0,0.125\n",
	"pandas, no index":      "0,1\n0.5,-1.25\n0.5,-1.25\n2.0,0.125\n",
	"numbered from 1":       "1,2\n0.5,-1.25\n0.5,-1.25\n2.0,0.125\n",
	"log likelihood":        "a,b,logLik,log.posterior\n0.5,-1.25,-1.5,-2.5\n0.5,-1.25,-1.5,-2.5\n2,0.125,-3.5,-4.5\n",
	"savetxt, title":        "# Metropolis chain\n0.5 -1.25\n0.5 -1.25\n2 0.125\n",
	"named like counters":   "iter,draw,step\n1,0.5,-1.25\n2,0.5,-1.25\n3,2,0.125\n",
	"pandas, chain":         "chain,draw,0,1\n0,0,0.5,-1.25\n0,1,0.5,-1.25\n0,2,2.0,0.125\n",
	"pandas, saved twice":   ",Unnamed: 0,a,b\n0,0,0.5,-1.25\n1,1,0.5,-1.25\n2,2,2.0,0.125\n",
	"counter of any name":   "t,a,b\n10,0.5,-1.25\n20,0.5,-1.25\n30,2,0.125\n",
	"savetxt":               "# a b\n5.0e-01 -1.25e+00\n5.0e-01 -1.25e+00\n2.0e+00 1.25e-01\n",
	"savetxt, chain":        "# a b chain\n0.5 -1.25 1.0e+00\n0.5 -1.25 1.0e+00\n2 0.125 1.0e+00\n",
	"Stan":                  "# model = m\nlp__,accept_stat__,a,b\n# Adaptation terminated\n-1,nan,0.5,-1.25\n-1,1,0.5,-1.25\n-2,1,2,0.125\n# \n#  Elapsed\n",
	"Fortran":               "  0.5D+00 -0.125D+01\n  0.5D+00 -0.125D+01\n  0.2D+01  0.125D+00\n",
	"title":                 "Run 3 of the sampler, scale 0.75\n\n" + plain,
	"title, no header":      "My chain\n" + plain[4:],
	"spreadsheet":           "\ufeffMy chain,,\r\n,,\r\na,b,\r\n0.5,-1.25,\r\n,,\r\n0.5,-1.25\r\n2,0.125,,\r\n\x1a",
	"all quoted":            "\"a\",\"b\"\n\"0.5\",\"-1.25\"\n\"0.5\",\"-1.25\"\n\"2\",\"0.125\"\n",
	"padded":                "a , b\n 0.5 , -1.25\n0.5\u00a0,\u22121.25\n+2, .125 \n",
	"text column":           "a,note,b\n0.5,\"x, \"\"y\"\"\",-1.25\n0.5,,-1.25\n2,z,0.125\n",
	"CR":                    strings.ReplaceAll(plain, "\n", "\r"),
	"UTF-16LE":              utf16(plain, unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE, no mark":     utf16(plain, unicode.BigEndian, unicode.IgnoreBOM),
	"gzip":                  gzipped(plain),
	"gzip of UTF-16":        gzipped(utf16(plain, unicode.BigEndian, unicode.UseBOM)),
	"npy":                   npy("<f8", false, "3, 2", 0.5, -1.25, 0.5, -1.25, 2, 0.125),
	"npy, Fortran, single":  npy(">f4", true, "3, 2", 0.5, 0.5, 2, -1.25, -1.25, 0.125),
	"npy, gzip":             gzipped(npy("<f8", false, "3, 1, 2", 0.5, -1.25, 0.5, -1.25, 2, 0.125)),
}

func TestChainIsTheSameInEveryForm(t *testing.T) {
	want := chains{{{0.5, -1.25}, {0.5, -1.25}, {2, 0.125}}}
	for form, text := range forms {
		got, _, err := readAll(iotest.OneByteReader(strings.NewReader(text)), "")
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", form, got, err)
		}
	}
}

func TestOneCoordinateIsReadInEveryForm(t *testing.T) {
	want := chains{{{1.5}, {-0.25}, {3.5}}}
	for _, text := range []string{
		"1.5\n-0.25\n3.5", "x\n1.5\n-0.25\n3.5", "0\n1.5\n-0.25\n3.5", ",0\n0,1.5\n1,-0.25\n2,3.5",
		"\"x\"\n1,5\n-0,25\n3,5", "1,5\n-0,25\n3,5", "\"x\"\n\"1\" 1.5\n\"2\" -0.25\n\"3\" 3.5",
		"x\n1,1.5\n2,-0.25\n3,3.5", npy("<f8", false, "3,", 1.5, -0.25, 3.5),
	} {
		if got, _, err := readAll(strings.NewReader(text), ""); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestChainsAreToldApartInAnyOrder(t *testing.T) {
	want := chains{{{1.5}, {2.5}}, {{3.5}, {4.5}}}
	for _, text := range []string{
		".chain,.iteration,x\n1,1,1.5\n1,2,2.5\n2,1,3.5\n2,2,4.5\n",
		"draw,Chain,x\n0,left,1.5\n0,right,3.5\n1,left,2.5\n1,right,4.5\n",
		npy("<f8", false, "2, 2, 1", 1.5, 3.5, 2.5, 4.5),
		npy("<f8", true, "2, 2, 1", 1.5, 2.5, 3.5, 4.5),
	} {
		if got, _, err := readAll(strings.NewReader(text), ""); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestLayoutAccountsForEveryColumn(t *testing.T) {
	const text = ",lp__,\"x[1,1]\",\"x[1,2]\",y.1,y.2,chain\n0,-1,0.1,0.2,0.3,0.4,1\n"
	for selection, want := range map[string][3][]string{ // coordinates, chain, ignored
		"":            {{"x[1,1]", "x[1,2]", "y.1", "y.2"}, {"chain"}, {"column 1", "lp__"}},
		"x":           {{"x[1,1]", "x[1,2]"}, {"chain"}, {"column 1", "lp__", "y.1", "y.2"}},
		"y, x[1,2]":   {{"y.1", "y.2", "x[1,2]"}, {"chain"}, {"column 1", "lp__", "x[1,1]"}},
		"2:4,6,chain": {{"lp__", "x[1,1]", "x[1,2]", "y.2", "chain"}, {""}, {"column 1", "y.1"}},
	} {
		_, l, err := readAll(strings.NewReader(text), selection)
		if got := [3][]string{l.Coordinates, {l.Chain}, l.Ignored}; err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %q, %v", selection, got, err)
		}
	}
	for selection, want := range map[string]string{
		"z": `no column "z"`, "0": "from 1 to 7", "3:9": "from 1 to 7", "5:3": "no column", "x,3": "chosen twice", ",": "no column",
	} {
		if _, _, err := readAll(strings.NewReader(text), selection); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", selection, err, want)
		}
	}
}

func TestNumbersInASelectionAreAllNamesOrAllPositions(t *testing.T) {
	for selection, want := range map[string]chains{"1,2": {{{1.5, 2.5}}}, "2,4": {{{0.5, 2.5}}}, "2,3:4": {{{0.5, 1.5, 2.5}}}} {
		if got, _, err := readAll(strings.NewReader(",0,1,2\n7,0.5,1.5,2.5\n"), selection); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", selection, got, err)
		}
	}
}

func TestBadFileIsRefusedWithItsLine(t *testing.T) {
	long := "a,b\n" + strings.Repeat("0.5,1.5\n", 1000)
	for _, c := range [][2]string{
		{"", "no rows of numbers"},
		{"a,b\n", "no rows of numbers"},
		{"a,b\n\n# note\n0.5,1\n0.5\n", "line 5 has 1 fields"},
		{"a,b,c\n0.5,1\n0.5,1\n", "line 2 has 2 fields"},
		{"a,b\n0.5,1,2\n0.5,1\n0.5,1\n", "line 2 has 3 fields"},
		{long + "0.5,1,2\n", "line 1002 has 3 fields"},
		{long + "0.5,\n", `line 1002, column "b": "" is a missing value`},
		{long + "#N/A,1\n", "line 1002, column \"a\": \"#N/A\" is a missing value"},
		{long + long, "the header is repeated"},
		{"a,b\nNA,NA\n0.5,1\n", "line 2, column \"a\": \"NA\" is a missing"},
		{"a,b\n0.5,NA\n0.5,NA\n", "column \"b\" holds only missing values"},
		{"a,b\n0.5,\n0.5,\n", "--columns a"},
		{"0.5,oops\n0.5,1\n", "line 1, column 2: \"oops\" is not a number"},
		{"a\tb\n0.5\t\n0.5\t1\n", "line 2, column \"b\""},
		{"a,b\n0.5,-Inf\n0.5,1\n", "not a finite number"},
		{"a,b\n0.5,1e999\n0.5,1\n", "not a finite number"},
		{"a,b\n0.5,\"1,234.5\"\n", "no thousands separator"},
		{"a;b\n0,5;1,25\n0,5;1.5\n", "line 3, column \"b\""},
		{"[0.5, 1.5, 2.5]\n[0.5, 1.5, 2.5]\n", "no brackets"},
		{"array([0.5, 1.5, 2.5, 1e-3, 3.5])\narray([0.5, 1.5, 2.5, 1e-3, 3.5])\n", "line 1, column 1"},
		{"[-0.5 1.5 2.5 3.5 4.5]\n[-0.5 1.5 2.5 3.5 4.5]\n", "line 1"},
		{"chain,x\n1,0.5\nNA,0.5\n", "line 3, column \"chain\""},
		{"draw,x\n1,0.5\n3,0.5\n2,0.5\n", "line 4: column \"draw\" goes from 3 to 2"},
		{"chain,walker,x\n1,1,0.5\n", "keep one of them"},
		{"chain,draw\n1,1\n", "--columns"},
		{strings.Repeat("1", MaxLineBytes+1), "line 1 is longer than the limit of 8 MiB"},
		{strings.Repeat("1,", MaxColumns+1), "limit of 100000 columns"},
		{gzipped(long)[:60], "cut short"},
		{"PK\x03\x04", "zip archive"},
		{"\x00\x00\x00\x07", "binary file"},
		{npy("<f8", false, "3, 2", 1, 2, 3), "cut short"},
		{npy("<f8", true, "3, 2", 1, 2, 3), "cut short"},
		{npy("<f8", false, "1,", 1, 2), "more data follows"},
		{npy("<f8", true, "20000000, 9", make([]float64, 8*maxHeadValues)...), "limited to 1 GiB"},
		{npy("<f8", false, "1, 100001", countUp(MaxColumns+1)...), "limit is 100000"},
		{npy("<f8", false, "1, 1, 1, 1", 1), "4 axes"},
		{npy("|O", false, "1,"), "astype(float)"},
		{npy("<f8", false, "2, 1", 1, math.NaN()), "index [1], column 1: NaN"},
		{npy("<f8", false, "2, 100001, 1", slices.Repeat(countUp(MaxChains+1), 2)...), "limit of 100000"},
	} {
		if _, _, err := readAll(strings.NewReader(c[0]), ""); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q: got error %v, want %q", c[0], err, c[1])
		}
	}
}

func TestPrintedNumbersAreReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		separator := rapid.SampledFrom([]string{",", ", ", ";", "\t", " ", "|"}).Draw(t, "separator")
		comma := separator[0] != ',' && rapid.Bool().Draw(t, "decimal comma")
		dim := rapid.IntRange(2, 5).Draw(t, "dim")
		want := make([][]float64, rapid.IntRange(1, 2*topLines).Draw(t, "rows"))
		var text strings.Builder
		for i := range want {
			fields := make([]string, dim)
			for j := range fields {
				want[i] = append(want[i], rng.NormFloat64()*math.Pow10(rng.IntN(12)-8))
				fields[j] = strconv.FormatFloat(want[i][j], 'g', -1, 64)
				if comma {
					fields[j] = strings.Replace(fields[j], ".", ",", 1)
				}
			}
			text.WriteString(strings.Join(fields, separator) + "\n")
		}
		if got, _, err := readAll(strings.NewReader(text.String()), ""); err != nil || !reflect.DeepEqual(got, chains{want}) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func FuzzDrawsAreFiniteOrRefused(f *testing.F) {
	for _, text := range forms {
		f.Add(text, "", "", uint8(0))
	}
	f.Add(forms["draws_df"], "x[1,2],1:1", "", uint8(1))
	for _, c := range layoutCases(metropolis(1, 2, 40, 3)) {
		f.Add(c.file, c.options.Columns, c.options.Weights, uint8(c.options.Dim))
	}
	f.Fuzz(func(t *testing.T, text, columns, weights string, flags uint8) {
		cs, err := load(strings.NewReader(text), Options{
			Columns: columns, Weights: weights, Dim: int(flags & 3), Warmup: int(flags >> 2 & 3), AnyDraws: flags&16 > 0,
			LogDensity: standardTarget,
		})
		if err != nil {
			return
		}
		if len(cs.Chains) == 0 || cs.Dim() == 0 {
			t.Fatal("neither draws nor an error")
		}
		for _, c := range cs.Chains {
			for run := range c.Moves() + 1 {
				state := append([]float64{c.Weight(run)}, c.State(run)...)
				if len(state) != 1+cs.Dim() || state[0] < 0 || slices.ContainsFunc(state, func(x float64) bool { return x-x != 0 }) {
					t.Fatalf("got weight and state %v for %q", state, cs.Names)
				}
			}
		}
	})
}

func BenchmarkReadCSV(b *testing.B) {
	for _, moves := range []float64{0.25, 1} {
		rng := rand.New(rand.NewPCG(1, 2))
		var text, row []byte
		for len(text) < 1<<24 {
			if row == nil || rng.Float64() < moves {
				row = row[:0]
				for range 10 {
					row = append(strconv.AppendFloat(row, rng.NormFloat64(), 'g', 15, 64), ',')
				}
				row[len(row)-1] = '\n'
			}
			text = append(text, row...)
		}
		b.Run(fmt.Sprint("ear=", moves), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := load(bytes.NewReader(text), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
