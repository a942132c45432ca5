package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// testData hands out slices at odd alignments, with guard values round them. Two with the same seed hold
// the same values, so after two kernels have run on them any difference, or stray write, shows.
type testData struct {
	rng     *rand.Rand
	doubles [][]float64
	singles [][]float32
}

const guard = 16

var awkward = []float64{
	0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), 5e-324, 0x1p-1022, math.MaxFloat64, -708, -708.1, 709.77, 709.78, 1e-200, 1e200,
	30, 1e-300, 1e300,
}

func (a *testData) floats(n int) []float64 {
	skip := guard + a.rng.IntN(8)
	all := make([]float64, skip+n+guard)
	for i := range all {
		all[i] = a.rng.NormFloat64() * math.Exp(2*a.rng.NormFloat64())
		if a.rng.IntN(50) == 0 {
			all[i] = awkward[a.rng.IntN(len(awkward))]
		}
	}
	a.doubles = append(a.doubles, all)
	return all[skip : skip+n]
}

func (a *testData) words(n int) []float32 {
	skip := guard + a.rng.IntN(16)
	all := make([]float32, skip+n+guard)
	for i := range all {
		word := a.rng.Uint32() >> a.rng.IntN(32) // reaches both ends of the range
		all[i] = math.Float32frombits(word ^ []uint32{0, 0x7fffffff, 1 << 31, math.MaxUint32}[a.rng.IntN(4)])
	}
	a.singles = append(a.singles, all)
	return all[skip : skip+n]
}

func (a *testData) normals(n int) []float32 {
	values := a.words(n)
	for i := range values {
		values[i] = float32(a.rng.NormFloat64())
	}
	return values
}

func (a *testData) equal(b *testData) bool {
	return slices.EqualFunc(slices.Concat(a.doubles...), slices.Concat(b.doubles...), func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	}) && slices.EqualFunc(slices.Concat(a.singles...), slices.Concat(b.singles...), func(x, y float32) bool {
		return math.Float32bits(x) == math.Float32bits(y)
	})
}

var routines = map[string]func(k *Kernel, a *testData, n, dim int){
	"randomWords": func(k *Kernel, a *testData, n, _ int) {
		var s Stream
		s.Reset(k, Normal, a.rng)
		k.randomWords(&s.state, a.words(2*n))
		k.randomWords(&s.state, a.words(2*n))
	},
	"openUniforms": func(k *Kernel, a *testData, n, _ int) {
		var s Stream
		s.Reset(k, Uniform, a.rng)
		s.FillOpen(a.floats(n))
		s.FillOpen(a.floats(n))
	},
	"normals": func(k *Kernel, a *testData, n, _ int) {
		var s Stream
		s.Reset(k, Normal, a.rng)
		for lane := range 8 { // makes the first words those that reach both ends of the range
			words := a.words(2)
			first := uint64(math.Float32bits(words[0]))<<32 | uint64(math.Float32bits(words[1]))
			s.state[0][lane] = first - s.state[1][lane] - s.state[3][lane]
		}
		ratios, exponentTerms := a.words(2*n), a.words(2*n)
		k.normals(&s.state, a.words(2*n), a.words(2*n), ratios, exponentTerms)
		k.randomWords(&s.state, ratios) // shows the state, in place of scratch values
	},
	"thresholds": func(k *Kernel, a *testData, n, _ int) { k.thresholds(a.words(16*n), a.words(16*n)) },
	"uniforms":   func(k *Kernel, a *testData, n, _ int) { k.uniforms(a.words(16 * n)) },
	"sumSquares": func(k *Kernel, a *testData, n, dim int) { k.sumSquares(a.floats(n), a.normals(n*dim), dim) },
	"proposeSphere": func(k *Kernel, a *testData, n, dim int) {
		k.proposeSphere(a.floats(n*dim), a.normals(n*dim), a.normals(n*dim), dim, nil, a.floats(n), a.floats(n), a.floats(n), a.floats(n))
	},
	"proposeEllipse": func(k *Kernel, a *testData, n, dim int) {
		k.proposeEllipse(a.floats(n*dim), a.normals(n*dim), a.normals(n*dim), dim, a.floats(dim), a.floats(n), a.floats(n), a.floats(n), a.floats(n))
	},
	"proposePoints": func(k *Kernel, a *testData, n, dim int) {
		k.proposePoints(a.floats(n*dim), a.normals(n*dim), a.normals(n*dim), dim, a.floats(n), a.floats(n), a.floats(n*dim), a.floats(n))
	},
	"addCoordinates": func(k *Kernel, a *testData, n, dim int) { k.AddCoordinates(a.floats(n), a.floats(n*dim), 0.3) },
	"addLogs":        func(k *Kernel, a *testData, n, dim int) { k.AddLogs(a.floats(n), a.floats(n*dim), 0.3, -7, 2) },
	"addLogCoshes":   func(k *Kernel, a *testData, n, dim int) { k.AddLogCoshes(a.floats(n), a.floats(n*dim), 0.3) },
	"addSquares":     func(k *Kernel, a *testData, n, dim int) { k.AddSquares(a.floats(n), a.floats(n*dim), dim/3, 0.3, -7) },
	"confine":        func(k *Kernel, a *testData, n, dim int) { k.Confine(a.floats(n), a.floats(n*dim), -1, 30) },
	"proposeRadii": func(k *Kernel, a *testData, n, _ int) {
		k.proposeRadii(a.floats(n), a.normals(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n))
	},
	"cubedPolynomial": func(k *Kernel, a *testData, n, _ int) {
		k.cubedPolynomial(a.floats(n), a.normals(n), (*[CubedCoefficients]float64)(a.floats(CubedCoefficients)))
	},
	"perturb": func(k *Kernel, a *testData, n, _ int) {
		k.perturb(a.normals(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), 1.3)
	},
	"project": func(k *Kernel, a *testData, n, _ int) {
		k.project(a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n))
	},
	"accept": func(k *Kernel, a *testData, n, _ int) {
		k.accept(a.normals(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n), a.floats(n))
	},
	"log":  func(k *Kernel, a *testData, n, dim int) { k.Log(a.floats(n+dim-9), a.floats(n+dim-9)) },
	"exp":  func(k *Kernel, a *testData, n, dim int) { k.Exp(a.floats(n+dim-9), a.floats(n+dim-9)) },
	"sqrt": func(k *Kernel, a *testData, n, dim int) { k.Sqrt(a.floats(n+dim-9), a.floats(n+dim-9)) },
	"abs":  func(k *Kernel, a *testData, n, dim int) { k.Abs(a.floats(n+dim-9), a.floats(n+dim-9)) },
	"multiply": func(k *Kernel, a *testData, n, dim int) {
		k.Multiply(a.floats(n+dim-9), a.floats(n+dim-9), a.floats(n+dim-9))
	},
	"add": func(k *Kernel, a *testData, n, dim int) {
		k.Add(a.floats(n+dim-9), a.floats(n+dim-9), a.floats(n+dim-9))
	},
	"max": func(k *Kernel, a *testData, n, dim int) {
		k.Max(a.floats(n+dim-9), a.floats(n+dim-9), a.floats(n+dim-9))
	},
	"divide": func(k *Kernel, a *testData, n, dim int) {
		k.Divide(a.floats(n+dim-9), a.floats(n+dim-9), a.floats(n+dim-9))
	},
	"in place": func(k *Kernel, a *testData, n, _ int) {
		for _, f := range []func(dst, x []float64){k.Log, k.Exp, k.Sqrt} {
			x := a.floats(n)
			f(x, x)
		}
	},
	"combine": func(k *Kernel, a *testData, n, dim int) {
		k.Combine(a.floats(n+dim-9), a.floats(n+dim-9), a.floats(n+dim-9), 0.3, -7)
	},
	"affine": func(k *Kernel, a *testData, n, dim int) { k.Affine(a.floats(n+dim-9), a.floats(n+dim-9), 0.3, -7) },
}

func TestVectorKernelsGiveTheBitsOfTheGoTwin(t *testing.T) {
	for _, k := range vectorKernels() {
		for name, run := range routines {
			t.Run(k.name+"/"+name, func(t *testing.T) {
				for seed := range uint64(200) {
					n, dim := Tile*int(1+seed%8), int(1+seed%11)
					got, want := &testData{rng: rand.New(rand.NewPCG(seed, 0))}, &testData{rng: rand.New(rand.NewPCG(seed, 0))}
					run(k, got, n, dim)
					run(goKernel, want, n, dim)
					if !got.equal(want) {
						t.Fatalf("they differ at seed %d, with %d chains in %d dimensions", seed, n, dim)
					}
				}
			})
		}
	}
}

func TestAKernelThatTheProcessorLacksIsRefusedByName(t *testing.T) {
	refused := 0
	for _, name := range Names[1:] {
		k, err := Select(name)
		if err == nil && k.name == name && slices.Contains(Available(), k) {
			continue
		}
		refused++
		if err == nil || !strings.HasPrefix(err.Error(), "this processor lacks "+name+"; choose from auto") {
			t.Errorf("asking for %s gave %v, %v", name, k, err)
		}
	}
	if want := len(Names[1:]) - len(Available()); refused != want || refused == 0 {
		t.Errorf("%d kernels were refused, want %d: no processor has both AVX2 and NEON", refused, want)
	}
}

// An emulated run names the kernel that it is there to test, so that it cannot pass without it.
func TestTheExpectedKernelIsChosen(t *testing.T) {
	want := os.Getenv("RWMSIM_EXPECT_KERNEL")
	if want == "" {
		t.Skip("RWMSIM_EXPECT_KERNEL is not set")
	}
	if got, err := Select("auto"); err != nil || got.name != want {
		t.Errorf("chose %v, %v; want %s", got, err, want)
	}
}

func TestOneLogarithmOfAProductGivesTheSumOfManyLogarithms(t *testing.T) {
	rng, k := rand.New(rand.NewPCG(3, 4)), Available()[0]
	for _, dim := range []int{1, 16, maxFactors, 5001} {
		const chains = 2 * Tile
		points := make([]float64, chains*dim)
		var logs, wantLogs, logCoshes, wantLogCoshes [chains]float64
		for chain := range chains {
			x := make([]float64, dim)
			for i := range x { // for the outer chains, the product is far outside the range of a float64
				x[i] = math.Exp(math.Pow(float64(chain-Tile), 3) + rng.NormFloat64())
				wantLogs[chain] += math.Log(2 * x[i])
				wantLogCoshes[chain] += x[i]/2 + math.Log1p(math.Exp(-x[i]))
			}
			SetPoint(points, chain, x)
		}
		k.AddLogs(logs[:], points, 1, 2, 0)
		k.AddLogCoshes(logCoshes[:], points, 1)
		for chain := range chains {
			if got, want := logs[chain], wantLogs[chain]; !(math.Abs(got-want) < 1e-12*(1+math.Abs(want))) {
				t.Errorf("at d = %d, chain %d has logs that sum to %v, want %v", dim, chain, got, want)
			}
			if got, want := logCoshes[chain], wantLogCoshes[chain]; !(math.Abs(got-want) < 3e-11*float64(dim)+1e-13*want) {
				t.Errorf("at d = %d, chain %d has log coshes that sum to %v, want %v", dim, chain, got, want)
			}
		}
	}
}

func TestLogAndExpAreAccurate(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	x := slices.Clone(awkward)
	for range 20_000 {
		x = append(x, 1400*rng.Float64()-700, math.Exp(100*rng.NormFloat64()), 1+rng.NormFloat64()/100)
	}
	logs, exps := make([]float64, len(x)), make([]float64, len(x))
	Available()[0].Log(logs, x)
	Available()[0].Exp(exps, x)
	near := func(got, want float64) bool {
		return got == want || math.Abs(got-want) <= 0x1p-50*math.Abs(want)+1e-307 || math.IsNaN(got) && math.IsNaN(want)
	}
	for i, v := range x {
		if v != 5e-324 && !near(logs[i], math.Log(v)) {
			t.Errorf("log %v = %v, want %v", v, logs[i], math.Log(v))
		}
		if (v < 709 || v > 710) && !near(exps[i], math.Exp(v)) {
			t.Errorf("exp %v = %v, want %v", v, exps[i], math.Exp(v))
		}
	}
}
