package targets

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
)

// A stretch is a linear map from a sphere to an ellipse: a scaling of each axis, or a Cholesky
// factor. The zero value is the identity.
type stretch struct {
	diagonal       []float64
	lower, inverse *mat.TriDense
}

// axis returns the i-th scale of a stretch that has no matrix.
func (s stretch) axis(i int) float64 {
	if s.diagonal == nil {
		return 1
	}
	return s.diagonal[i]
}

// apply stretches x in place.
func (s stretch) apply(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		if s.lower != nil {
			x[i] = rowTimes(s.lower, i, x)
		} else {
			x[i] *= s.axis(i)
		}
	}
}

// undo returns coordinate i of the point that the stretch takes to x.
func (s stretch) undo(x []float64, i int) float64 {
	if s.inverse != nil {
		return rowTimes(s.inverse, i, x)
	}
	return x[i] / s.axis(i)
}

func rowTimes(lower *mat.TriDense, i int, x []float64) float64 {
	raw, sum := lower.RawTriangular(), 0.0
	for j, entry := range raw.Data[i*raw.Stride:][:i+1] {
		sum += entry * x[j]
	}
	return sum
}

// listAxes returns the axes that a configuration gives, or nil.
func listAxes(c *Config) ([]float64, error) {
	axes := c.Axes
	if c.AxesFormula != "" {
		if axes != nil {
			return nil, input.Errorf("axes", "both a list and a formula are given; give one")
		}
		f, err := formula.Compile(c.AxesFormula, "i", "d")
		if err != nil {
			return nil, &input.Error{Setting: "axes", Err: err}
		}
		axes = make([]float64, c.Dim)
		for i := range axes {
			axes[i] = f.Eval(float64(i+1), float64(c.Dim))
		}
	}
	for i, axis := range axes {
		if !(minAxis <= axis && axis <= maxAxis) {
			return nil, input.Errorf("axes", "axis %d is %v; give positive numbers from %g to %g", i+1, axis, minAxis, maxAxis)
		}
	}
	return axes, nil
}

// choleskyStretch returns the stretch whose shape matrix is rows.
func choleskyStretch(setting string, rows [][]float64) (stretch, error) {
	d := len(rows)
	if d > maxMatrix {
		return stretch{}, input.Errorf(setting, "the matrix has %d rows; the limit is %d", d, maxMatrix)
	}
	diagonal := make([]float64, d)
	for i, row := range rows {
		if len(row) != d {
			return stretch{}, input.Errorf(setting, "the matrix is not square: it has %d rows, and row %d has %d entries",
				d, i+1, len(row))
		}
		diagonal[i] = math.Sqrt(row[i])
		if !(minAxis <= diagonal[i] && diagonal[i] <= maxAxis) {
			return stretch{}, input.Errorf(setting, "the matrix is not positive definite: diagonal entry %d is %v; "+
				"give variances from %g to %g", i+1, row[i], minAxis*minAxis, maxAxis*maxAxis)
		}
	}
	// The correlations are factored, so that the test of definiteness ignores the units of each axis.
	correlation, isDiagonal := mat.NewSymDense(d, nil), true
	for i := range d {
		for j := i; j < d; j++ {
			unit := diagonal[i] * diagonal[j]
			if !(math.Abs(rows[i][j]-rows[j][i]) <= rounding*unit) {
				return stretch{}, input.Errorf(setting, "the matrix is not symmetric and finite: "+
					"entry (%d, %d) is %v and entry (%d, %d) is %v", i+1, j+1, rows[i][j], j+1, i+1, rows[j][i])
			}
			correlation.SetSym(i, j, rows[i][j]/unit)
			isDiagonal = isDiagonal && (i == j || rows[i][j] == 0)
		}
	}
	if isDiagonal {
		return stretch{diagonal: diagonal}, nil
	}
	var cholesky mat.Cholesky
	s := stretch{lower: &mat.TriDense{}, inverse: &mat.TriDense{}}
	definite := cholesky.Factorize(correlation) && cholesky.Cond() < 1e14
	if definite {
		cholesky.LTo(s.lower)
		definite = s.inverse.InverseTri(s.lower) == nil
	}
	if !definite {
		return stretch{}, input.Errorf(setting, "the matrix is not positive definite: some direction has no variance, "+
			"or a negative one; check for correlations of 1 or more, and for columns that repeat")
	}
	for i := range d {
		for j := range i + 1 {
			s.lower.SetTri(i, j, s.lower.At(i, j)*diagonal[i])
			s.inverse.SetTri(i, j, s.inverse.At(i, j)/diagonal[j])
		}
	}
	return s, nil
}

// relativeAxes returns the target's axes as the proposal sees them, or nil for the unit sphere.
// A spherical proposal is blind to rotation, so only the singular values of one stretch followed by
// the other's inverse matter.
func relativeAxes(target, proposal stretch, d int) ([]float64, error) {
	if target.lower == nil && proposal.lower == nil {
		if target.diagonal == nil && proposal.diagonal == nil {
			return nil, nil
		}
		axes := make([]float64, d)
		for i := range axes {
			axes[i] = target.axis(i) / proposal.axis(i)
		}
		return axes, nil
	}
	whitened, column := mat.NewDense(d, d, nil), make([]float64, d)
	for j := range d {
		clear(column)
		column[j] = 1
		proposal.apply(column)
		for i := j; i < d; i++ {
			whitened.Set(i, j, target.undo(column, i))
		}
	}
	var svd mat.SVD
	if !svd.Factorize(whitened, mat.SVDNone) {
		return nil, input.Errorf("cov", "the matrix's axes could not be found; rescale its coordinates")
	}
	axes := svd.Values(nil)
	for i, value := range axes {
		// An axis that is lost in rounding takes no part in the walk, but it must stay finite.
		axes[i] = 1 / max(value, 1/(maxAxis*maxAxis))
	}
	return axes, nil
}

func formatList(values []float64) string {
	var text []byte
	for i, value := range values {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(text, value, 'g', -1, 64)
	}
	return string(text)
}
