package targets

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A generalTarget is one that need not be elliptical. It is known by its log density at a whole
// point, up to a constant, and by a way to make exact draws.
type generalTarget struct {
	logDensity func(x []float64) float64
	batch      func(k vectorMath) pointBatch // nil for a user's Go function
	draw       func(rng *rand.Rand, x []float64)
	marginal   *Marginal // of a product target, else nil
}

// userTarget checks the target that a configuration gives as Go functions, on one draw.
func userTarget(c Config) (*generalTarget, error) {
	switch {
	case c.LogDensity != nil:
		return nil, errors.New("LogDensity is for a spherical target, and PointLogDensity with Draw for any other; give one kind")
	case c.PointLogDensity == nil || c.Draw == nil:
		return nil, errors.New("PointLogDensity and Draw go together, since chains start from exact draws; give both")
	}
	x := make([]float64, c.Dim)
	c.Draw(rand.New(rand.NewPCG(0, 0)), x)
	if value := c.PointLogDensity(x); math.IsNaN(value) || math.IsInf(value, 0) {
		return nil, fmt.Errorf("PointLogDensity is %v at %s, which Draw made; it must be finite at every draw", value, input.Clip(fmt.Sprint(x)))
	}
	return &generalTarget{logDensity: c.PointLogDensity, draw: c.Draw}, nil
}

// checkGeneral refuses the settings that only an elliptical target supports.
func (w *Walk) checkGeneral() error {
	const onlyElliptical = "%s is not elliptical, so it takes no %s; leave that out, or choose a target such as gaussian"
	c, name := w.config, input.Clip(w.target.name)
	switch {
	case c.Axes != nil || c.AxesFormula != "":
		return input.Errorf("axes", onlyElliptical, name, "axes")
	case c.Cov != nil:
		return input.Errorf("cov", onlyElliptical, name, "shape matrix")
	case c.ProposalCov != nil:
		return input.Errorf("proposal-cov", onlyElliptical, name, "matrix for its jumps")
	case !w.proposal.law.IsGaussian() && !w.proposal.law.IsCube():
		return input.Errorf("proposal", "%s is not elliptical, so its jumps must have independent coordinates; give gaussian or cube", name)
	}
	return nil
}
