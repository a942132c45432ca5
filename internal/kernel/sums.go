package kernel

import "math"

// The methods in this file build a log density as a sum over each point's coordinates. They take an entry
// for each chain, and all the chains' points, laid out as [Tile] describes.

// AddCoordinates adds weight·Σ x to each sum, where x runs over the coordinates of its point.
func (k *Kernel) AddCoordinates(sums, points []float64, weight float64) {
	k.addCoordinates.run(sums, points, weight, 0, 0)
}

// AddLogs adds weight·Σ log(a·x + b). Where an a·x + b is not positive and finite, the sum is finite but
// means nothing.
func (k *Kernel) AddLogs(sums, points []float64, weight, a, b float64) {
	k.addLogs.run(sums, points, weight, a, b)
}

// AddLogCoshes adds weight·Σ log(2 cosh(x/2)), with each term good to 3e-11.
func (k *Kernel) AddLogCoshes(sums, points []float64, weight float64) {
	k.addLogCoshes.run(sums, points, weight, 0, 0)
}

// AddSquares adds weight·Σ (x − centre)², leaving out so many of the first coordinates.
func (k *Kernel) AddSquares(sums, points []float64, skip int, weight, centre float64) {
	k.addSquares(sums, points, skip, len(points)/len(sums)-skip, weight, centre)
}

// Confine sets the log density to −Inf for each point with a coordinate that is not strictly between low and high.
func (k *Kernel) Confine(logDensities, points []float64, low, high float64) {
	k.confine(logDensities, points, len(points)/len(logDensities), low, high)
}

// A sumRoutine adds, to each sum, a weight times some sum over a point. Only that for logarithms uses a and b.
type sumRoutine func(sums, points []float64, dim int, weight, a, b float64)

// maxFactors is the most coordinates that a routine takes at once. Two of them take one logarithm of a
// product in place of many, and a product of more factors from 1 to 2 could overflow.
const maxFactors = 1000

func (add sumRoutine) run(sums, points []float64, weight, a, b float64) {
	dim := len(points) / len(sums)
	if dim <= maxFactors {
		add(sums, points, dim, weight, a, b)
		return
	}
	for chain := 0; chain < len(sums); chain += Tile {
		for i := 0; i < dim; i += maxFactors {
			add(sums[chain:chain+Tile], points[chain*dim+i*Tile:], min(dim-i, maxFactors), weight, a, b)
		}
	}
}

func addCoordinatesGo(sums, points []float64, dim int, weight, _, _ float64) {
	for chain := range sums {
		own, sum := points[FirstCoordinate(chain, dim):], 0.0
		for i := range dim {
			sum += own[i*Tile]
		}
		sums[chain] = math.FMA(sum, weight, sums[chain])
	}
}

// addLogsGo multiplies the factors' mantissas, which are from 1 to 2, and adds their exponents.
func addLogsGo(sums, points []float64, dim int, weight, a, b float64) {
	for chain := range sums {
		own, mantissa, exponent := points[FirstCoordinate(chain, dim):], 1.0, 0
		for i := range dim {
			factor := math.Float64bits(math.FMA(own[i*Tile], a, b))
			mantissa *= math.Float64frombits(factor&(1<<52-1) | 1023<<52)
			exponent += int(factor>>52) - 1023
		}
		sums[chain] = math.FMA(logPlus(mantissa, float64(exponent)*math.Ln2), weight, sums[chain])
	}
}

// exp2Coefficients are a Chebyshev fit to 2^x between −½ and ½, which is within a relative 6e-11.
var exp2Coefficients = []float64{
	0.9999999999595622, 0.6931471805568341, 0.24022651213495422, 0.055504109063177154,
	0.009618025613598036, 0.0013333478480888061, 0.00015469729140704658, 1.5303699001378845e-05,
}

// addLogCoshesGo writes each term as |x|/2 + log(1 + e^−|x|), and multiplies what is in the logarithms.
func addLogCoshesGo(sums, points []float64, dim int, weight, _, _ float64) {
	const leastPower = -64 // 2 to this power is lost when added to 1
	for chain := range sums {
		own, product, sizes := points[FirstCoordinate(chain, dim):], 1.0, 0.0
		for i := range dim {
			size := math.Abs(own[i*Tile])
			sizes += size
			power := float64(size * -math.Log2E)
			if !(power > leastPower) {
				power = leastPower
			}
			shifted := power + rounder
			series := polynomial(power-(shifted-rounder), exp2Coefficients)
			product = math.FMA(math.Float64frombits(math.Float64bits(series)+math.Float64bits(shifted)<<52), product, product)
		}
		sums[chain] = math.FMA(logPlus(product, sizes*0.5), weight, sums[chain])
	}
}

// logPlus is log x + term, for a positive and finite x.
func logPlus(x, term float64) float64 {
	ratio, exponent := reduceForLog(x)
	return logSeries(ratio, math.FMA(exponent, math.Ln2, term))
}

func addSquaresGo(sums, points []float64, skip, dim int, weight, centre float64) {
	for chain := range sums {
		own, sum := points[FirstCoordinate(chain, skip+dim):], 0.0
		for i := skip; i < skip+dim; i++ {
			gap := centre - own[i*Tile]
			sum = math.FMA(gap, gap, sum)
		}
		sums[chain] = math.FMA(sum, weight, sums[chain])
	}
}

func confineGo(logDensities, points []float64, dim int, low, high float64) {
	for chain := range logDensities {
		own := points[FirstCoordinate(chain, dim):]
		for i := range dim {
			if x := own[i*Tile]; x <= low || x >= high {
				logDensities[chain] = math.Inf(-1)
			}
		}
	}
}
