package formula_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
)

func TestArithmeticReadsAsOnPaper(t *testing.T) {
	for text, want := range map[string]float64{
		"-r^2/2": -4.5, "1/2": 0.5, "2^3^2": 512, "2^-1": 0.5, "r**2": 9, "1-r-1": -3, "12/r/2": 2, "+.5e1": 5, "010": 10,
		"2^-r*8": 1, "-2^2": -4, "max(r, min(4, 5))": 4, "4*atan(1)-pi": 0, "lgamma(r)": math.Ln2, "abs(-r)": 3,
		"pnorm(-10)": 7.619853024160527e-24, "pt(1, 1)": 0.75, "pt(-1e9, 1)": 1e-9 / math.Pi, "pt(1e-9, 1)": 0.5 + 1e-9/math.Pi,
		"log(e)": 1, "floor(-r/2)": -2, "6*asin(1/2)": math.Pi, "r*acos(1/2)": math.Pi, "tan(pi/4)": 1, "sinh(log(2))": 0.75,
		"logcosh(log(2))": math.Log(1.25), "logcosh(-1000)": 1000 - math.Ln2, "logcosh(1e-9)": 5e-19, "exp(-Inf)": 0, "1+\n r": 4,
		"(r<3)+2*(r<=3)+4*(r>3)+8*(r>=3)+16*(r==3)+32*(r!=3)": 26, "r+1>2*2-1": 1, "r<-1": 0, "1<r<2": 0, "2<r<=3": 1,
		"r>1 & r<2": 0, "r>1 | r<2 & r<1": 1, "r<0 && log(-r)<1": 0, "log(-r)<1 or r>0": 1,
		"ifelse(r>2, r, log(-r))": 3, "ifelse(r<2, log(-r), 7)": 7, "ifelse(1, 2, r)": 2, "ifelse(0, r, 2)": 2,
	} {
		f, err := formula.Compile(text, "r")
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f.Eval(3); !(math.Abs(got-want) <= 1e-13*math.Abs(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestBrokenFormulasAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"": "it is empty", "1+": "unexpected end", "2r": "bad number", "1//2": "two operators", "r%2": "'%' is not allowed",
		"r=1": "write ==", "ifelse(r,1)": "takes three arguments", "-|r|": "abs(x)", "!r": "is not arithmetic", "pt(-1, 5e-324)": "degrees of freedom",
		"x": `unknown name "x"; choose from r, pi`, "sqr(r)": `did you mean "sqrt"`, "Phi(r)": "pnorm", "2/λ": "write scale", "log(1,2)": "takes one argument",
		"min(1)": "takes two arguments", "1..2": "is not arithmetic", "r.x": "is not arithmetic", "not r": "is not arithmetic",
		strings.Repeat("(", 65): "nests deeper", strings.Repeat("1+", 2049): "longer than the limit",
	} {
		if _, err := formula.Compile(text, "r"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got error %v, want %s", text, err, want)
		}
	}
}

func TestAnUnknownConditionIsNotTakenForFalse(t *testing.T) {
	for _, text := range []string{"log(r)<0", "log(r)!=0", "ifelse(log(r), 1, 2)", "log(r)<0 & 1", "log(r)<0 | 0", "pt(1, r)"} {
		if f, err := formula.Compile(text, "r"); err != nil || !math.IsNaN(f.Eval(-1)) {
			t.Errorf("%s at r = -1 is not NaN, or %v", text, err)
		}
	}
}

func TestStudentsDistributionIsRightAtAnyDegreesOfFreedom(t *testing.T) {
	f, err := formula.Compile("pt(x, df)", "x", "df")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]float64{ // from R's pt
		{-1.19, 1e+15, 0.117023196023109},
		{1.19, 1e+09, 0.882976803835634},
		{-3, 1e+06, 0.0013499312707109},
		{-30, 300000, 9.63839320937825e-198},
		{-30, 10000, 1.02216352371287e-189},
		{-4, 2001, 3.28227993709485e-05},
		{-4, 1999, 3.2823966162899e-05},
		{-1e+200, 0.001, 0.314173212486115},
		{-1e+200, 1, 3.1830988618378e-201},
		{-1, 1e-300, 0.5},
		{-2, 1e+300, 0.0227501319481792},
	} {
		if got := f.Eval(c[0], c[1]); !(math.Abs(got-c[2]) <= 1e-9*c[2]) {
			t.Errorf("pt(%v, %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

func TestSplitLeavesArgumentsTogether(t *testing.T) {
	if got, want := formula.Split("1, min(2,3) ,"), []string{"1", "min(2,3)", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

var batched = []string{
	"7", "r", "-r^2/2", "3-(r-1)/4*2+1", "1/r", "r^1.5", "r^4", "r^0", "(1-r)^3", "(1-r)^2", "(1+r)^-2.5", "2^r", "r*r-r+sqrt(r)",
	"log(1+r^2/5)", "1e9*log1p(r^2/1e9)", "log1p(r)", "exp(-r)", "atan(r)", "max(1, r)", "0*log(r)", "log(max(0, 1-r))", "log(1-r)",
	"ifelse(r<1, log(1-r), sqrt(r-1))", "ifelse(r<1, 0, -Inf)", "log(r<=2)", "2*ifelse(r>1 & r<3, ifelse(r>2, r, 1), 5)+1",
	"ifelse(log(1-r)<0, 1, 2)", "floor(r)", "-logcosh(r)", "acos(r)",
}

func TestBatchesAgreeWithSingleValues(t *testing.T) {
	squares := []float64{1e-6, 0.01, 0.3, 0.9, 2, 7, 30, 100, 400}
	for _, text := range batched {
		f, err := formula.Compile(text, "r")
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, len(squares))
		f.BatchOfSquares(kernel.Available()[0])(got, squares)
		for i, square := range squares {
			want := f.Eval(math.Sqrt(square))
			if got[i] != want && !(math.Abs(got[i]-want) < 1e-12*math.Abs(want)) && (!math.IsNaN(got[i]) || !math.IsNaN(want)) {
				t.Errorf("%s at r² = %v is %v in a batch, and %v alone", text, square, got[i], want)
			}
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, text := range append(batched, "pt(r,d)", "pt(1e300,1e-300)", "-(5+d)/2") {
		f.Add(text, 1.5)
	}
	f.Fuzz(func(t *testing.T, text string, d float64) {
		compiled, err := formula.Compile(text, "r", "d")
		if err != nil {
			return
		}
		bound := compiled.Bind(1, d)
		if got, want := bound.Eval(2), compiled.Eval(2, d); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Errorf("%s is %v with d bound, and %v without", text, got, want)
		}
		bound.BatchOfSquares(kernel.Available()[0])(make([]float64, 9), make([]float64, 9))
	})
}

func TestSaturationTellsAnUnderflowFromATrueZero(t *testing.T) {
	for text, want := range map[string]struct{ infinite, outOfRange bool }{
		"log(exp(-x))": {false, true}, "log(1/cosh(x))": {false, true}, "log(x*10^-400)": {false, true}, "log(x*1e-200*1e-200)": {false, true},
		"log(max(0,1-x)^3)": {true, false}, "log((x-1000)*x)": {true, false}, "log(max(0,1-x))+exp(-x)": {true, true},
		"log(x/1000)": {false, false}, "log(x<1)": {true, false}, "log(floor(1/x))": {true, false}, "log(1/sinh(x))": {false, true},
		"ifelse(x<1, exp(-x), -Inf)": {true, false}, "ifelse(x>1, log(exp(-x)), 0)": {false, true}, "-logcosh(x)": {false, false},
	} {
		f, err := formula.Compile(text, "x")
		if err != nil {
			t.Fatal(err)
		}
		if value, out := f.Saturated(1000); math.IsInf(value, -1) != want.infinite || out != want.outOfRange {
			t.Errorf("%s: got %v and %v, want %+v", text, value, out, want)
		}
	}
}

func TestLogIsRightForSubnormalNumbers(t *testing.T) {
	f, err := formula.Compile("log(x)", "x")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := f.Eval(0x1p-1070), -1070*math.Ln2; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWholePowersHaveTheBitsOfTheLibrarys(t *testing.T) {
	f, err := formula.Compile("x^y", "x", "y")
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x, y := rng.NormFloat64()*math.Exp(8*rng.NormFloat64()), float64(rng.IntN(70)-2)
		if got, want := f.Eval(x, y), math.Pow(x, y); got != want {
			t.Fatalf("%v^%v is %v, want %v", x, y, got, want)
		}
	}
}
