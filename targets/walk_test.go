package targets_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/targets"
)

func TestBadConfigurationsNameTheSettingAndTheCause(t *testing.T) {
	gaussian := func(c targets.Config) targets.Config { c.Target = "gaussian"; return c }
	tilted := [][]float64{{2, 1}, {1, 2}}
	for want, c := range map[string]targets.Config{
		`target: unknown law "gausian"; did you mean "gaussian"?`:                                         {Target: "gausian", Dim: 1},
		`target: unknown law "normal"; did you mean "gaussian"?`:                                          {Target: "normal", Dim: 1},
		`target: unknown law "-r^4"; give a log density`:                                                  {Target: "-r^4", Dim: 1},
		`target: unknown law "laplace"; did you mean "exponential", which is spherical, or "iid-laplace"`: {Target: "laplace", Dim: 1},
		`target: unknown law "student"; did you mean "student-t"`:                                         {Target: "student", Dim: 1},
		`target: student-t: unknown parameter "nu"`:                                                       {Target: "student-t:nu=5", Dim: 1},
		"target: student-t: df is missing":                                                                {Target: "student-t", Dim: 1},
		"target: student-t: df is given twice":                                                            {Target: "student-t:df=1,df=2", Dim: 1},
		"target: student-t: df = 0 is not integrable":                                                     {Target: "student-t:df=0", Dim: 1},
		"target: mixture: its components coincide":                                                        {Target: "mixture:p=0.2", Dim: 1},
		"target: mixture: p = 2 at d = 2":                                                                 {Target: "mixture:p=d", Dim: 2},
		"target: mixture: p is NaN":                                                                       {Target: "mixture:p=0/0", Dim: 2},
		`target: mixture: p: formula "1/"`:                                                                {Target: "mixture:p=1/", Dim: 2},
		"target: power: a = 1 is not unimodal":                                                            {Target: "power:a=1,c=2", Dim: 2},
		"target: power: a = -2 is not integrable":                                                         {Target: "power:c=2,a=-d", Dim: 2},
		"target: power: c = 0 is not integrable":                                                          {Target: "power:a=0,c=0", Dim: 2},
		"target: cube cannot serve here":                                                                  {Target: "cube", Dim: 2},
		"target: custom: it is not unimodal":                                                              {Target: "custom:logpdf=-(r-3)^2", Dim: 2},
		"target: custom: its log density is NaN at r = 1.004":                                             {Target: "custom:logpdf=log(1-r)", Dim: 2},
		"target: custom: it is not integrable":                                                            {Target: "custom:logpdf=-log(1+r^2)", Dim: 2},
		"target: custom: it is not integrable: r^d":                                                       {Target: "custom:logpdf=-2*log(r)-r", Dim: 2},
		"target: custom: it is not integrable: r^d times":                                                 {Target: "custom:logpdf=0", Dim: 2},
		"target: custom: its log density is infinite":                                                     {Target: "custom:logpdf=log(0)", Dim: 2},
		"proposal: lognormal cannot serve here":                                                           gaussian(targets.Config{Proposal: "lognormal", Dim: 2}),
		"proposal: the theory covers cube only":                                                           gaussian(targets.Config{Proposal: "cube", Cov: tilted}),
		"dim: 0 is not a dimension":                                                                       gaussian(targets.Config{}),
		"dim: 1000001 is not a dimension":                                                                 gaussian(targets.Config{Dim: 1_000_001}),
		"axes: there are 2 axes for dimension 3":                                                          gaussian(targets.Config{Dim: 3, Axes: []float64{1, 2}}),
		"axes: axis 2 is NaN":                                                                             gaussian(targets.Config{Axes: []float64{1, math.NaN()}}),
		"axes: axis 3 is 0":                                                                               gaussian(targets.Config{Dim: 3, AxesFormula: "d-i"}),
		"cov: axes give the target's shape already":                                                       gaussian(targets.Config{AxesFormula: "i", Cov: tilted}),
		"cov: the matrix is not square":                                                                   gaussian(targets.Config{Cov: [][]float64{{1, 0}, {0}}}),
		"cov: the matrix is not symmetric":                                                                gaussian(targets.Config{Cov: [][]float64{{1, 0.5}, {0.4, 1}}}),
		"cov: the matrix is not positive definite":                                                        gaussian(targets.Config{Cov: [][]float64{{1, 2}, {2, 4}}}),
		"proposal-cov: the matrix has 2 rows for dimension 3":                                             gaussian(targets.Config{Dim: 3, ProposalCov: tilted}),
	} {
		if _, err := targets.NewWalk(c); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got error %v\nwant %s", err, want)
		}
	}
}

func TestACustomDensityThatFloat64CannotHoldIsRefused(t *testing.T) {
	const leaves, tooLarge = "it leaves the range of float64 at r = ", "rounding would hide its shape"
	for _, c := range []struct {
		logpdf string
		dim    int
		want   string
	}{
		{"log(exp(-r^2/2))", 1300, leaves + "37.5"},
		{"1000+log(exp(-r^2/2))", 1300, leaves + "37.5"},
		{"-log(cosh(r))", 1300, leaves},
		{"log((1+r^2/5)^(-(5+d)/2))", 100, leaves},
		{"log(1/(1+r^2)^((1+d)/2))", 30, leaves},
		{"log(exp(-r^2/2)+d^(-d)*exp(-r^2/2/d^2))", 142, leaves}, // the wide half lies among the subnormals
		{"log(r^(1-d))-1e5*r", 100, leaves + "0.00077"},
		{"log(0.8*exp(-r^2/2)+0.2*d^(-d)*exp(-r^2/(2*d^2)))", 150, "beyond the range of float64 at every r"},
		{"log(exp(-r^2/2)+exp(-d*log(d)-r^2/(2*d^2)))", 150, "beyond the range of float64 at every r"},
		{"1e12-r^2/2", 3, tooLarge},
		{"-1e17-r^2/2", 3, tooLarge},
	} {
		if _, err := targets.NewWalk(targets.Config{Target: "custom:logpdf=" + c.logpdf, Dim: c.dim}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s at d = %d: got error %v, want %s", c.logpdf, c.dim, err, c.want)
		}
	}
	student := func(r float64) float64 { return math.Log(math.Pow(1+r*r/5, -52.5)) }
	if _, err := targets.NewWalk(targets.Config{LogDensity: student, Dim: 100}); err == nil || !strings.Contains(err.Error(), leaves) {
		t.Errorf("a Go function got error %v", err)
	}
	for _, harmless := range []targets.Config{
		{Target: "custom:logpdf=log(max(0,1-r^2))+exp(-1000*r^2)", Dim: 3},
		{Target: "custom:logpdf=log(max(0,1-r/50))+log(exp(-r^2/2)+exp(-r^2/200))", Dim: 3},
		{Target: "custom:logpdf=-r^2/2+log(1+exp(-d))", Dim: 1000},
	} {
		newWalk(t, harmless)
	}
	if index := newWalk(t, targets.Config{Target: "custom:logpdf=-log(1+r^(d+3))", Dim: 10}).Target().TailIndex(); index != 3 {
		t.Errorf("a power law that overflows far out has the tail index %v, want 3", index)
	}
	// This support truly ends at r = 100, though its log density there is far below that of an underflow.
	cut := newWalk(t, targets.Config{Target: "custom:logpdf=-r^2/2+log(max(0,min(1,1e300*(100-r))))", Dim: 10_000}).Target()
	if inside, outside := cut.Survival(99.99), cut.Survival(100.01); inside == 0 || outside != 0 {
		t.Errorf("the truncated Gaussian has %v just inside its edge, and %v outside", inside, outside)
	}
}

func TestAxesAreTheShapeAsTheProposalSeesIt(t *testing.T) {
	tilted := [][]float64{{5, 4}, {4, 5}} // eigenvalues 1 and 9
	for _, c := range []struct {
		config targets.Config
		want   []float64
	}{
		{targets.Config{Dim: 3, AxesFormula: "i/d"}, []float64{1.0 / 3, 2.0 / 3, 1}},
		{targets.Config{Cov: tilted}, []float64{1, 3}},
		{targets.Config{Cov: tilted, ProposalCov: tilted}, []float64{1, 1}},
		{targets.Config{ProposalCov: tilted}, []float64{1.0 / 3, 1}},
		{targets.Config{Axes: []float64{6, 1}, ProposalCov: [][]float64{{4, 0}, {0, 1}}}, []float64{3, 1}},
	} {
		c.config.Target = "gaussian"
		got := newWalk(t, c.config).Axes()
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("%+v has axes %v, want %v", c.config, got, c.want)
		}
	}
}

func TestDrawsAndJumpsHaveTheirShapeMatrices(t *testing.T) {
	cov, proposalCov := [][]float64{{5, 4}, {4, 5}}, [][]float64{{1, -1}, {-1, 4}}
	walk := newWalk(t, targets.Config{Target: "gaussian", Proposal: "ball", Cov: cov, ProposalCov: proposalCov})
	rng := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]struct {
		draw func(x []float64)
		want [][]float64
	}{
		"target": {func(x []float64) { walk.Draw(rng, x) }, cov},
		"jump":   {func(x []float64) { walk.Jump(rng, x, 2) }, proposalCov}, // the unit disc has variance 1/4
	} {
		for _, entry := range [][2]int{{0, 0}, {0, 1}, {1, 1}} {
			const n = 20_000
			x, sum, squares := make([]float64, 2), 0.0, 0.0
			for range n {
				c.draw(x)
				product := x[entry[0]] * x[entry[1]]
				sum, squares = sum+product, squares+product*product
			}
			mean := sum / n
			if z := (mean - c.want[entry[0]][entry[1]]) / math.Sqrt((squares/n-mean*mean)/n); math.Abs(z) > 4.5 {
				t.Errorf("%s: covariance %v is %v, off by z = %.1f", name, entry, mean, z)
			}
		}
	}
	// (1, 1) lies along the axis of length 3.
	x := []float64{1, 1}
	logDensity := walk.LogDensity(x)
	walk.Whiten(x, x)
	if want := 2.0 / 9; math.Abs(-2*logDensity-want) > 1e-15 || math.Abs(x[0]*x[0]+x[1]*x[1]-want) > 1e-15 {
		t.Errorf("log density %v and whitened point %v, want a squared radius of %v", logDensity, x, want)
	}
}

func FuzzNewWalk(f *testing.F) {
	for _, name := range append(targets.Names(), "mixture:p=min(1,1/d)", "power:a=-1.999,c=1e-3", "student-t:df=1e-300") {
		f.Add(name, "i", uint8(2))
	}
	f.Fuzz(func(t *testing.T, name, axes string, dim uint8) {
		walk, err := targets.NewWalk(targets.Config{Target: name, AxesFormula: axes, Dim: int(dim)})
		if err != nil {
			return
		}
		if low, high := walk.Target().Quantile(0.25), walk.Target().InverseSurvival(0.25); !(low <= high) {
			t.Errorf("the quartiles of %v are %v and %v", walk, low, high)
		}
	})
}
