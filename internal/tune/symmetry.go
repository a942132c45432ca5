package tune

import (
	"fmt"
	"math"
	"slices"

	"github.com/montanaflynn/stats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// shapeSigns returns a sentence for each sign in the draws that the posterior is not an ellipse. No real
// posterior is exactly one, so each sign must be both beyond chance and large enough to matter.
func (p *pilot) shapeSigns() (signs []string) {
	if sign := p.skewness(); sign != "" {
		signs = append(signs, sign)
	}
	return append(signs, p.marginalSigns()...)
}

// densityOffRadius uses the file's log density, which on an ellipse is a falling function of the radius.
func (p *pilot) densityOffRadius() string {
	const matters = 0.1
	correlation, _ := stats.Spearman(p.logDensity, p.squaredRadii) // NaN if the file has no density
	if slices.Min(p.logDensity) == slices.Max(p.logDensity) {      // as ADVI writes, or a flat posterior
		return ""
	}
	explained := correlation * correlation             // a column of the wrong sign does no harm
	chance := 2 * float64(p.dim()+3) / p.slowest().ESS // errors in the covariance blur the radii
	if !(1-explained > matters+chance) {
		return ""
	}
	return fmt.Sprintf("The distance from the centre explains only %.0f%% of the changes in the file's log density. "+
		"On an ellipse it explains them all, unless parameters were left out.", 100*explained)
}

// skewness tests that a draw's direction says nothing of its radius, as on an ellipse.
//
// It uses the skewness vector E[|w|²w] of Móri, Rohatgi and Székely (1993), which has the same length
// however the posterior is rotated. Each radius is first replaced by the Gaussian radius of the same
// rank. Then w is standard normal for every ellipse, and heavy tails raise no alarm. After scaling,
// the vector's squared length is the fraction of the variance of |w|² that direction explains.
func (p *pilot) skewness() string {
	// A product of Gammas that is this skewed has an EAR about 0.02 below the ellipse's.
	const matters, falseAlarm = 0.05, 1e-3
	d := float64(p.dim())
	ranks, _ := stats.Rank(p.squaredRadii) // it fails only on no draws
	weights := make([]float64, p.len())
	for i, rank := range ranks {
		if r2 := p.squaredRadii[i]; r2 > 0 {
			w2 := chiSquareQuantile((rank-0.5)/float64(p.len()), d)
			// Subtracting d + 2 makes it insensitive to the error in the centre.
			weights[i] = math.Sqrt(w2/r2) * (w2 - d - 2) / math.Sqrt(2*(d+2))
		}
	}
	squaredLength, noise := 0.0, 0.0
	for j := range p.dim() {
		series := mat.Col(nil, j, p.white)
		for i, weight := range weights {
			series[i] *= weight
		}
		component := p.batches.mean(series)
		squaredLength += component.Value * component.Value
		noise += component.SE * component.SE / d
	}
	if squaredLength < matters+noise*chiSquareQuantile(1-falseAlarm, d) {
		return ""
	}
	most, mostSkewness := 0, 0.0
	for j := range p.dim() {
		if skewness, _ := stats.Skewness(p.column(j)); math.Abs(skewness) > math.Abs(mostSkewness) {
			most, mostSkewness = j, skewness
		}
	}
	return fmt.Sprintf("The draws are skewed or curved: they reach further on one side than on the other. "+
		"The most skewed coordinate is %s, at %s.", p.name(most), show.Short(mostSkewness, 2))
}

// chiSquareQuantile is Wilson and Hilferty's approximation.
func chiSquareQuantile(probability, df float64) float64 {
	root := max(1-2/(9*df)+distuv.UnitNormal.Quantile(probability)*math.Sqrt(2/(9*df)), 0)
	return df * root * root * root
}

// heavyTails warns where a single state decides the covariance in some direction.
func (p *pilot) heavyTails() []string {
	const decides = 0.25                                 // of the variance
	most := decides + 2*float64(p.dim())/p.slowest().ESS // with few draws, each counts for much
	largest, stay := 0.0, 0.0
	for i, r2 := range p.squaredRadii {
		if i > 0 && r2 != p.squaredRadii[i-1] {
			stay = 0
		}
		stay += r2 / float64(p.len())
		largest = max(largest, stay)
	}
	if largest < most {
		return nil
	}
	return []string{fmt.Sprintf("One draw accounts for %.0f%% of the variance in its direction. "+
		"The tails are so heavy that the covariance is a poor guide to the posterior's shape.", 100*largest)}
}
