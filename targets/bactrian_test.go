package targets_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/targets"
)

func TestABactrianLengthIsAFoldedNormalInAnyDimension(t *testing.T) {
	for name, m := range map[string]float64{"bactrian": 0.95, "bactrian:m=0": 0, "bactrian:m=0.6": 0.6, "bactrian:m=0.99999": 0.99999} {
		unfolded := distuv.Normal{Mu: m, Sigma: math.Sqrt(1 - m*m)}
		for _, dim := range []int{1, 2, 1000} {
			law := newWalk(t, targets.Config{Target: "gaussian", Proposal: name, Dim: dim}).Proposal()
			for _, q := range []float64{1e-6, 0.01, 0.3, 0.7, 0.999, 1 - 1e-6} {
				r := law.InverseSurvival(q)
				if got := unfolded.Survival(r) + unfolded.CDF(-r); !(math.Abs(got-q) < 1e-9*q) {
					t.Errorf("%s at d = %d exceeds %v with probability %v, want %v", name, dim, r, got, q)
				}
				got := law.LogDensity(r) - law.LogDensity(1) + float64(dim-1)*math.Log(r)
				want := math.Log((unfolded.Prob(r) + unfolded.Prob(-r)) / (unfolded.Prob(1) + unfolded.Prob(-1)))
				if !(math.Abs(got-want) < 1e-9) {
					t.Errorf("%s at d = %d gives the length %v a log density ratio of %v, want %v", name, dim, r, got, want)
				}
			}
		}
	}
}

func TestALikelySlipInALawGetsTheRightAdvice(t *testing.T) {
	for _, c := range []struct{ target, proposal, want string }{
		{"gaussian", "bactrian:m=1", "give 0 ≤ m < 1"},
		{"gaussian", "bactrian:m=-0.1", "give 0 ≤ m < 1"},
		{"bactrian", "", "cannot serve here"},
		{"custom:logpdf=-x^2", "", "give iid:logpdf=-x^2"},
		{"iid:logpdf=-r^2", "", "give custom:logpdf=-r^2"},
		{"custom:logpdf=-y^2", "", `unknown name "y"`},
		{"iid:logpdf=dgamma(x,2,log=TRUE)", "", `unknown function "dgamma"; write the log density out`},
		{"iid:logpdf=log(2)+dfoo(abs(x), log = TRUE)", "", `unknown function "dfoo"`},
		{"iid:logpdf=dnorm(x,log=TRUE)", "", "dnorm takes no named argument"},
		{"iid:logpdf=ifelse(x=0,1,-x^2)", "", "= is not a comparison"},
	} {
		_, err := targets.NewWalk(targets.Config{Target: c.target, Proposal: c.proposal, Dim: 2})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s gave %v, want %q", c.target, c.proposal, err, c.want)
		}
	}
}
