package tune

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/montanaflynn/stats"
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A redundantColumn adds no dimension to the draws.
type redundantColumn struct {
	index  int
	reason string
}

// redundantColumns finds the columns that are constant, or linear functions of earlier ones.
func (s sample) redundantColumns(names []string) (redundant []redundantColumn, err error) {
	if s.states() <= len(s.chains) { // no chain moved, which says nothing of any one column
		return nil, nil
	}
	_, cov := meanAndCov(s.draws)
	// Few states lie in a plane whatever their law.
	enoughStates := s.states() > s.dim()+10
	basis := columnBasis{cov: cov}
	for j, name := range names {
		name = input.Clip(name)
		values := s.column(j)
		low, high := slices.Min(values), slices.Max(values)
		switch {
		case high-low <= 1e-15*math.Abs(high): // a computed constant may differ in its last bits
			redundant = append(redundant, redundantColumn{j, name + " is constant"})
		case !(1e-140 < high-low && high-low < 1e140):
			return nil, fmt.Errorf("%s runs from %g to %g, so its variance cannot be computed; change its units", name, low, high)
		case enoughStates:
			if terms := basis.add(j, roundingVariance(values)); terms != nil {
				redundant = append(redundant, redundantColumn{j, name + " is a linear function of " + listNames(names, terms)})
			}
		}
	}
	return redundant, nil
}

// A columnBasis is a growing set of columns, none of which is a linear function of the rest.
type columnBasis struct {
	cov      *mat.SymDense
	columns  []int
	rounding []float64   // the variance of each one's rounding error, relative to its own variance
	factor   [][]float64 // the rows of the Cholesky factor of their correlations
}

// add regresses column j on the basis. If no more than rounding is left over, it returns the columns
// that the regression uses. Otherwise it adds j to the basis. So a sum that was saved with six digits
// is found, while two parameters with a correlation of 0.999999 are both kept.
func (b *columnBasis) add(j int, rounding float64) (terms []int) {
	const arithmetic, mostLeftOver = 1e-15, 1e-4
	rounding = max(rounding/b.cov.At(j, j), arithmetic)
	row := make([]float64, len(b.columns))
	for k, column := range b.columns {
		row[k] = b.cov.At(j, column) / math.Sqrt(b.cov.At(j, j)) / math.Sqrt(b.cov.At(column, column))
		for i := range k {
			row[k] -= b.factor[k][i] * row[i]
		}
		row[k] /= b.factor[k][k]
	}
	leftOver := 1 - squaredNorm(row)

	slopes, noise := slices.Clone(row), rounding
	for k := len(slopes) - 1; k >= 0; k-- {
		for i := k + 1; i < len(slopes); i++ {
			slopes[k] -= b.factor[i][k] * slopes[i]
		}
		slopes[k] /= b.factor[k][k]
		noise += slopes[k] * slopes[k] * b.rounding[k]
	}
	if tolerance := min(30*noise, mostLeftOver); leftOver < tolerance {
		for k, slope := range slopes {
			if slope*slope > tolerance {
				terms = append(terms, b.columns[k])
			}
		}
		return terms
	}
	b.columns, b.rounding = append(b.columns, j), append(b.rounding, rounding)
	b.factor = append(b.factor, append(row, math.Sqrt(leftOver)))
	return nil
}

// roundingVariance estimates the error with which a column was saved, from the digits of its values.
func roundingVariance(values []float64) float64 {
	units := make([]float64, min(len(values), 200))
	for i := range units {
		x := values[spread(i, len(units), len(values))]
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		units[i] = math.Pow10(power - max(len(digits)-len("1."), 0))
		if float64(float32(x)) == x {
			units[i] = max(units[i], 0x1p-23*math.Abs(x))
		}
	}
	unit, _ := stats.Percentile(units, 75) // not the largest, since some values end in zeros by chance
	return unit * unit / 12
}

// listNames shows the first few of some names.
func listNames(names []string, chosen []int) string {
	const most = 5
	var shown []string
	for _, j := range chosen[:min(len(chosen), most)] {
		shown = append(shown, input.Clip(names[j]))
	}
	if len(chosen) > most {
		shown = append(shown, fmt.Sprint(len(chosen)-most, " more"))
	}
	if last := len(shown) - 1; last > 0 {
		return strings.Join(shown[:last], ", ") + " and " + shown[last]
	}
	return shown[0]
}
