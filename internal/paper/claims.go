package paper

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// claims lists what the paper prints, in its own order.
func (e *evidence) claims() []Claim {
	in := func(section string, claims ...[]Claim) []Claim {
		return each(slices.Concat(claims...), func(c Claim) Claim {
			c.Section = section
			return c
		})
	}
	return slices.Concat(
		in("Corollaries 1 and 2", e.corollaries()),
		in("Section 2.1", e.oneDimension(), e.tenDimensions(), e.apparentLimits()),
		in("Section 3.2", e.mixtureRegimes(), e.limitingOptima()),
		in("Section 3.3", e.asymptoticScales()),
		in("Theorem 4", e.theorem4()),
		in("Theorem 5", e.theorem5()),
	)
}

func (e *evidence) corollaries() []Claim {
	var slowest measurement
	for _, s := range sweeps {
		for i, scale := range s.scales()[1:] {
			if fall := e.at(s, scale).ear.over(e.at(s, s.scales()[i]).ear); fall.Exact > slowest.Exact {
				slowest = fall
			}
		}
	}
	unbounded := exactly(0)
	unbounded.Value = 0
	for _, o := range e.optima {
		if len(o.Exact) == 0 {
			unbounded.Exact++
		}
		if o.Finding == experiment.NoMaximum {
			unbounded.Value++
		}
	}
	return []Claim{
		claim("EAR falls as the scale rises: its largest ratio from one scale to the next, in all sweeps", "< 1", slowest),
		claim("EAR tends to 1 at small scales: Gaussian, d = 1, λ = 0.01", "≈ 1", e.at(gaussian1DSweep, 0.01).ear),
		claim("EAR tends to 0 at large scales: Gaussian, d = 1, λ = 100", "≈ 0", e.at(gaussian1DSweep, 100).ear),
		claim(fmt.Sprintf("ESJD has a finite maximum: walks without one, of the %d searched", len(e.optima)), "0", unbounded),
	}
}

func (e *evidence) oneDimension() []Claim {
	const scale = 10.0
	formula := func(value float64) string { return fmt.Sprintf("%.6f", value) }
	gaussian, laplace := e.at(gaussian1DSweep, scale), e.at(laplace1DSweep, scale)
	angle, ear := math.Atan(2/scale), laplace.ear.Exact
	return []Claim{
		claim("Gaussian, d = 1: EAR by equation (10), at λ = 10", formula(2/math.Pi*angle), gaussian.ear),
		claim("Gaussian, d = 1: ESJD by equation (10), at λ = 10", formula(2*scale*scale/math.Pi*(angle-2*scale/(scale*scale+4))), gaussian.esjd),
		claim("Gaussian, d = 1: optimal scale", "2.43", e.best(gaussian1DSweep.setup).scale),
		claim("Gaussian, d = 1: optimal EAR", "0.439", e.best(gaussian1DSweep.setup).ear),
		claim("Double exponential: EAR = 2/(λ + 2), at λ = 10", formula(2/(scale+2)), laplace.ear),
		claim("Double exponential: ESJD = 16λ²/(λ + 2)³, at λ = 10", formula(16*scale*scale/((scale+2)*(scale+2)*(scale+2))), laplace.esjd),
		claim("Double exponential: ESJD = 8·EAR·(1 − EAR)², at λ = 10", formula(8*ear*(1-ear)*(1-ear)), laplace.esjd),
		claim("Double exponential: optimal scale", "4", e.best(laplace1DSweep.setup).scale),
		claim("Double exponential: optimal EAR", "1/3", e.best(laplace1DSweep.setup).ear),
		claim("Double exponential: number of peaks", "1", e.peaks(laplace1DSweep.setup)),
	}
}

func (e *evidence) tenDimensions() []Claim {
	m := mixtureSweep.setup
	exact := e.optima[m].Exact
	gaussian, left, right := e.best(gaussianSweep.setup), e.peak(m, exact[0]), e.peak(m, exact[len(exact)-1])
	const mixture = "Mixture, p = 1/d², d = 10: "
	return []Claim{
		claim(mixture+"number of peaks", "2", e.peaks(m)),
		claim(mixture+"scale at the left peak", "0.8", left.scale),
		claim(mixture+"scale at the right peak", "7.6", right.scale),
		claim(mixture+"EAR at the left peak", "0.26", left.ear).noting("The printed value is that of the narrow component alone."),
		claim(mixture+"EAR at the right peak", "0.0026", right.ear),
		claim(mixture+"scale at the left peak, over the Gaussian's", "≈ 1", left.scale.over(gaussian.scale)),
		claim(mixture+"EAR at the left peak, over the Gaussian's", "≈ 1", left.ear.over(gaussian.ear)),
		claim(mixture+"scale at the right peak, over the Gaussian's", "≈ 10", right.scale.over(gaussian.scale)),
		claim(mixture+"EAR at the right peak, over the Gaussian's", "≈ 0.01", right.ear.over(gaussian.ear)),
		claim(mixture+"the peaks are equally high: right over left", "≈ 1", right.esjd.over(left.esjd)),
	}
}

// printedLognormalEARs are the optimal EARs of target 5 at d = 1, 2 and 3.
var printedLognormalEARs = []string{"0.111", "0.010", "0.00057"}

var lognormalMismatch = &cause{
	title: "Target 5: the printed results are not those of the printed density",
	explanation: "Under the density of section 2.1 the radius is lognormal, apart from a flat centre that vanishes as d grows. " +
		"It has a finite variance, so ESJD has a peak even in the limit, and the optimal EAR levels off above zero. " +
		"The paper's theorems are not affected.",
}

// apparentLimits leaves out those of targets 3 and 4. Section 2.1 reads them from a plot, as about
// 0.10 and 0.06, and section 3.2 then computes them.
func (e *evidence) apparentLimits() []Claim {
	claims := []Claim{
		claim("Target 1: limit of the optimal EAR", "0.234", e.limitEAR(target1)),
		claim("Target 2: limit of the optimal EAR", "0.234", e.limitEAR(target2)),
	}
	for i, asPrinted := range printedLognormalEARs {
		claims = append(claims,
			claim(fmt.Sprint("Target 5: optimal EAR at d = ", i+1), asPrinted, e.best(setup{target5, i + 1}).ear).causedBy(lognormalMismatch))
	}
	return append(claims,
		claim("Target 5: limit of the optimal EAR", "0", e.limitEAR(target5)).causedBy(lognormalMismatch),
		claim("Target 6: limit of the optimal EAR", "0.234/5", e.limitEAR(target6)),
		claim("Target 7: limit of the optimal EAR", "0", e.limitEAR(target7)),
		claim("Target 8: limit of the optimal EAR", "0.234", e.limitEAR(target8)),
	)
}

func (e *evidence) mixtureRegimes() []Claim {
	d := e.highest(target6).dim
	peaks := func(number int, f family) Claim {
		return claim(fmt.Sprintf("Target %d: number of peaks at large d, here %s", number, show.Thousands(d)), "2", e.peaks(setup{f, d}))
	}
	follows := func(number int, f family, component string, ratio int) Claim {
		return claim(fmt.Sprintf("Target %d follows its %s component: optimal scale over target 1's, at d = %s", number, component, show.Thousands(d)),
			fmt.Sprint("≈ ", ratio), e.top(f).scale.over(e.top(target1).scale))
	}
	return []Claim{
		peaks(6, target6).noting("At this weight the wide component's ESJD rises so fast that the left peak is only a shoulder. " +
			"The optimum is the right peak, so no conclusion changes."),
		peaks(7, target7),
		peaks(8, target8),
		follows(6, target6, "wide", d),
		follows(7, target7, "wide", d),
		follows(8, target8, "narrow", 1),
	}
}

func (e *evidence) limitingOptima() []Claim {
	var most measurement
	for _, f := range []family{target1, target2, target3, target4} {
		for _, dim := range e.dims {
			if count := e.peaks(setup{f, dim}); count.Exact > most.Exact {
				most = count
			}
		}
	}
	// Its log radius is normal, so one standard deviation lies between these quantiles.
	lognormal := e.optima[e.highest(target5)].Walk.Target()
	deviation := math.Log(lognormal.Quantile(distuv.UnitNormal.CDF(1)) / lognormal.Quantile(0.5))
	height := e.top(target5).esjd.times(float64(e.highest(target5).dim) / 4)
	return []Claim{
		claim("A thin shell, such as target 1: optimal μ", "1.19", e.limitMu(target1)),
		claim("Target 3: optimal μ", "1.67", e.limitMu(target3)),
		claim("Target 3: limit of the optimal EAR", "0.091", e.limitEAR(target3)),
		claim("Target 4: optimal μ", "2.86", e.limitMu(target4)),
		claim("Target 4: limit of the optimal EAR", "0.055", e.limitEAR(target4)),
		claim("Targets 1–4: most peaks in any dimension searched", "1", most),
		claim("Target 5: the limiting radial density is exp(−(log r)²), so log r has this variance", "1/2", exactly(deviation*deviation)).
			noting("The density of section 2.1, times the sphere's area, is proportional to exp(−(log r)²/2).").causedBy(lognormalMismatch),
		claim("Target 5: the limit of ESJD is bounded: its greatest value", "< ∞", e.inTheLimit(target5, height, e.limits[target5].ScaledESJD)),
		claim("Target 5: the limit of ESJD rises for ever: optimal μ", "∞", e.limitMu(target5)).causedBy(lognormalMismatch),
	}
}

func (e *evidence) asymptoticScales() []Claim {
	claims := []Claim{claim("Target 2: optimal μ", "1.19", e.limitMu(target2))}
	for i, f := range []family{target1, target2, target3, target4} {
		claims = append(claims, claim(fmt.Sprintf("Target %d: optimal scale over Corollary 4's, at d = %s", i+1, show.Thousands(e.highest(f).dim)),
			"≈ 1", e.overCorollary4(e.highest(f))))
	}
	return append(claims, claim("Target 1: optimal scale over Corollary 4's, even at d = 1", "≈ 1", e.overCorollary4(setup{target1, 1})))
}

// theorem4 has only the strict inequality, since the limits of targets 1 and 2 are claims of section 2.1.
func (e *evidence) theorem4() (claims []Claim) {
	for i, f := range []family{target3, target4, target5} {
		claims = append(claims, claim(fmt.Sprintf("Target %d, whose radius does not concentrate: limit of the optimal EAR", i+3), "< 0.234", e.limitEAR(f)))
	}
	return claims
}

func (e *evidence) theorem5() []Claim {
	return []Claim{
		claim("Target 1 with axes 1/i, which meet condition (23): limit of the optimal EAR", "0.234", e.limitEAR(mildEllipse)),
		claim("Target 1 with axes 1/i: optimal μ", "1.19", e.limitMu(mildEllipse)),
		claim(fmt.Sprint("Target 1 with axes 1/i: optimal scale over the theorem's, at d = ", e.highest(mildEllipse).dim),
			"≈ 1", e.overCorollary4(e.highest(mildEllipse))),
		claim("Target 3 with axes 1/i: limit of the optimal EAR", "< 0.234", e.limitEAR(diffuseEllipse)),
		claim("The rule can fail without condition (23): limit of the optimal EAR for target 1 with axes i", "≠ 0.234", e.limitEAR(severeEllipse)),
	}
}
