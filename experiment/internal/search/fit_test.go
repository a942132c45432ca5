package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// thinShell is equations (17) and (18), the sharpest smooth peak. Its maximum is at shellMu.
func thinShell(mu float64) (ear, esjd float64) {
	ear = 2 * distuv.UnitNormal.CDF(-mu)
	return ear, mu * mu * ear
}

const shellMu = 1.190601248

func curveOf(values func(scale float64) (ear, esjd float64), w window) (s curve) {
	for k, node := range nodes {
		s.ear[k], s.height[k] = values(math.Exp(w.centre + w.width*node))
	}
	return s
}

func TestTheFitsBiasStaysBelowItsError(t *testing.T) {
	// For a uniform target and proposal on [−1, 1], ESJD has a kink at 2, beside its peak at 16/9.
	uniform := func(scale float64) (ear, esjd float64) {
		m := min(scale, 2)
		return (m - m*m/4) / scale, (m*m*m/3 - m*m*m*m/8) / scale
	}
	for _, c := range []struct {
		proposal   string
		curve      func(float64) (float64, float64)
		peak, most float64
	}{{"gaussian", thinShell, shellMu, 0.25}, {"ball", uniform, 16.0 / 9, 0.6}} {
		walk, err := targets.NewWalk(targets.Config{Target: "ball", Proposal: c.proposal, Dim: 1})
		if err != nil {
			t.Fatal(err)
		}
		s := Search{Walk: walk}
		for _, se := range []float64{0.0005, 0.002, 0.005, 0.01, 0.02, 0.04} {
			for _, offset := range []float64{-se, 0, se} { // a window is centred on the last round's estimate
				w := window{centre: math.Log(c.peak) + offset, width: s.widthFor(se)}
				if bias := offset + w.width*curveOf(c.curve, w).top(); !(math.Abs(bias) < c.most*se) {
					t.Errorf("proposal %s: the bias is %.2g at a standard error of %g and an offset of %g", c.proposal, bias, se, offset)
				}
			}
		}
	}
}

func TestTheFitsErrorsAllowForNoiseThatItsScalesShare(t *testing.T) {
	const trials = 400
	rng, w := rand.New(rand.NewPCG(1, 1)), window{centre: math.Log(shellMu), width: 0.2}
	var z [2][]float64
	ear, _ := thinShell(shellMu)
	for range trials {
		curves := slices.Repeat([]curve{curveOf(thinShell, w)}, replicates)
		for i := range curves {
			shared := 1 + 0.1*rng.NormFloat64()
			for k := range nodes {
				curves[i].height[k] *= shared + 0.01*rng.NormFloat64()
				curves[i].ear[k] *= shared
			}
		}
		peak, ok := fit(curves, w)
		if !ok {
			t.Fatal("no peak")
		}
		z[0], z[1] = append(z[0], (peak.Scale.Value-shellMu)/peak.Scale.SE), append(z[1], (peak.EAR.Value-ear)/peak.EAR.SE)
	}
	want := distuv.StudentsT{Sigma: 1, Nu: replicates - 1}.StdDev()
	for _, scores := range z {
		if spread := stat.StdDev(scores, nil); math.Abs(spread-want) > 4*want/math.Sqrt(2*trials) {
			t.Errorf("z-scores have deviation %.2f, want %.2f", spread, want)
		}
	}
}

func TestASlopeOrATroughHasNoTop(t *testing.T) {
	for _, esjd := range [][5]float64{{1, 2, 3, 4, 5}, {5, 4, 3, 2, 1}, {3, 2, 1, 2, 3}, {1, 1, 1, 1, 1}, {}} {
		if u := (curve{height: esjd}).top(); !math.IsNaN(u) {
			t.Errorf("%v has a top at %g", esjd, u)
		}
	}
}

// On a broad peak at the loosest precision, the fit is at its least linear.
func TestLargeErrorsOfTheFitAreNoCommonerThanItClaims(t *testing.T) {
	const level = 0.01
	trials := testenv.Effort(500, 5000, 50_000)
	broad := func(scale float64) (ear, esjd float64) {
		return 1 / (1 + scale), math.Exp(-0.6 * math.Pow(math.Log(scale), 2))
	}
	rng, w := rand.New(rand.NewPCG(1, 1)), window{width: 0.5}
	beyond, critical := 0.0, distuv.StudentsT{Sigma: 1, Nu: replicates - 1}.Quantile(1-level/2)
	for range trials {
		curves := slices.Repeat([]curve{curveOf(broad, w)}, replicates)
		for i := range curves {
			for k := range nodes {
				curves[i].height[k] *= 1 + 0.07*rng.NormFloat64()
			}
		}
		if peak, ok := fit(curves, w); ok && math.Abs(peak.Scale.Value-1) > critical*peak.Scale.SE {
			beyond++
		}
	}
	t.Logf("%g of %d are beyond the 1%% point", beyond, trials)
	if beyond > float64(trials)*level+4*math.Sqrt(float64(trials)*level) {
		t.Fail()
	}
}
