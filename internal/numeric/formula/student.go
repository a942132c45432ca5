package formula

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// leastDF is the fewest degrees of freedom that pt takes.
const leastDF = 1e-300

func normalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// studentCDF is the distribution function of Student's t. It keeps its relative accuracy in the lower tail.
func studentCDF(x, df float64) float64 {
	const (
		normalDF = 1e30 // from which t is normal to the last digit
		// gonum's incomplete beta function loses digits as df grows: from the first near the centre, and then everywhere.
		largeDF, hugeDF = 2000, 2e5
		farTail         = 1e9 // times √df; x² may overflow there, and the tail is a power of x to the last digit
	)
	isCentral := x*x < df/100
	switch {
	case math.IsNaN(x) || !(df >= leastDF):
		return math.NaN()
	case x > 0:
		return 1 - studentCDF(-x, df)
	case df > normalDF:
		return normalCDF(x)
	case df > hugeDF, df > largeDF && isCentral:
		return normalCDF(-hillDeviate(x, df))
	case -x > farTail*math.Sqrt(df):
		return math.Exp(df*(math.Log(df)/2-math.Log(-x))+logGamma((df+1)/2)-logGamma(df/2+1)) / (2 * math.SqrtPi)
	case x*x < min(df, 1): // df/(df+x²) would round away a small x
		return (1 - mathext.RegIncBeta(0.5, df/2, x*x/(df+x*x))) / 2
	}
	return mathext.RegIncBeta(df/2, 0.5, df/(df+x*x)) / 2
}

// hillDeviate returns the normal deviate with the same tail as |x| has under Student's t, by the
// expansion for large df in Hill (1970), Algorithm 395, Communications of the ACM 13(10).
func hillDeviate(x, df float64) float64 {
	a := df - 0.5
	b, y := 48*a*a, a*math.Log1p(x*x/df)
	const underflowed = 2000 // the tail is about e^(−y/2)
	if y > underflowed {
		return math.Inf(1)
	}
	return (((((-0.4*y-3.3)*y-24)*y-85.5)/(0.8*y*y+100+b)+y+3)/b + 1) * math.Sqrt(y)
}
