package paper

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/targets"
)

// A family is a walk in every dimension.
type family struct {
	title                  string
	target, proposal, axes string
}

var (
	target1 = family{title: "Target 1: Gaussian", target: "gaussian"}
	target2 = family{title: "Target 2: exponential", target: "exponential"}
	target3 = family{title: "Target 3: Gaussian radius", target: "radial-gaussian"}
	target4 = family{title: "Target 4: exponential radius", target: "radial-exponential"}
	target5 = family{title: "Target 5: lognormal radius", target: "lognormal"}
	target6 = family{title: "Target 6: mixture, p = 0.2", target: "mixture:p=0.2"}
	target7 = family{title: "Target 7: mixture, p = 1/d", target: "mixture:p=1/d"}
	target8 = family{title: "Target 8: mixture, p = 1/d³", target: "mixture:p=1/d^3"}

	balancedMixture   = family{title: "Mixture, p = 1/d²", target: "mixture:p=1/d^2"}
	doubleExponential = family{target: "exponential", proposal: "exponential"}
	mildEllipse       = family{title: "Axes 1/i: no one axis dominates", target: "gaussian", axes: "1/i"}
	severeEllipse     = family{title: "Axes i: the shortest dominates", target: "gaussian", axes: "i"}
	diffuseEllipse    = family{target: "radial-gaussian", axes: "1/i"}
)

func (f family) config(dim int) targets.Config {
	return targets.Config{Target: f.target, Proposal: f.proposal, AxesFormula: f.axes, Dim: dim}
}

func (f family) flags() string {
	flags := "--target " + shell.Quote(f.target)
	if f.proposal != "" {
		flags += " --proposal " + f.proposal
	}
	if f.axes != "" {
		flags += " --axes " + f.axes
	}
	return flags
}

// A setup is a family in one dimension.
type setup struct {
	family
	dim int
}

// maxFullDim is the highest dimension in which chains keep every coordinate. Above it they keep only
// the radius, so that a step costs no more.
const maxFullDim = 100

func (s setup) walk() (*targets.Walk, error) {
	config := s.config(s.dim)
	if s.dim > maxFullDim {
		config.State = targets.RadiusState
	}
	return targets.NewWalk(config)
}

// A sweep is a setup at log-spaced scales.
type sweep struct {
	setup
	low, high float64
	count     int
}

// scales keeps three digits of each, so that a command can repeat them.
func (s sweep) scales() (scales []float64) {
	for k := range s.count {
		scale := s.low * math.Pow(s.high/s.low, float64(k)/float64(s.count-1))
		unit := math.Pow10(2 - int(math.Floor(math.Log10(scale)+1e-9)))
		scales = append(scales, math.Round(scale*unit)/unit)
	}
	return scales
}

var (
	gaussianSweep   = sweep{setup{target1, 10}, 0.1, 2.5, 21}
	mixtureSweep    = sweep{setup{balancedMixture, 10}, 0.1, 25, 35}
	lognormalSweep  = sweep{setup{target5, 10}, 0.1, 40, 14}
	gaussian1DSweep = sweep{setup{target1, 1}, 0.01, 100, 9}
	laplace1DSweep  = sweep{setup{doubleExponential, 1}, 0.01, 100, 9}

	sweeps = []sweep{gaussianSweep, mixtureSweep, lognormalSweep, gaussian1DSweep, laplace1DSweep}
)

// The lengths of chains. A longer chain tells little more of where ESJD peaks, so a search uses many short
// ones. At Target 5's flat top, which is half the work, 8 steps are as good as 128.
const searchSteps, sweepSteps = 12, 32

// A design sets how much is simulated.
type design struct {
	dims []int // they include 1, 2, 3 and 10, of which the paper speaks
	// Some of those dims. Target 5's flat top is slow to simulate, and an ellipse is slow to compute.
	lognormalDims, ellipseDims []int
	precision, sweepPrecision  float64 // of an optimum, and of a point of a sweep, which costs far less
}

var (
	full = design{
		dims:          []int{1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 1e3, 1e4, 1e5, 1e6},
		lognormalDims: []int{1, 2, 3, 5, 10, 30, 100, 1e4, 1e6},
		ellipseDims:   []int{2, 3, 5, 7, 10, 15, 20, 30, 50, 100},
		precision:     0.015, sweepPrecision: 0.01,
	}
	quick = design{
		dims: []int{1, 2, 3, 10, 100, 1e6}, lognormalDims: []int{1, 2, 3, 10, 100, 1e6}, ellipseDims: []int{2, 10, 100},
		precision: 0.04, sweepPrecision: 0.04,
	}
)

// dimsOf returns the rising dimensions at which a family's optimum is sought.
func (d design) dimsOf(f family) []int {
	switch f {
	case target5:
		return d.lognormalDims
	case target6, target7, target8:
		return d.dims[1:] // their components coincide at d = 1
	case mildEllipse, severeEllipse:
		return d.ellipseDims
	case diffuseEllipse:
		return d.ellipseDims[len(d.ellipseDims)-1:]
	}
	return d.dims
}

// highest returns a family in the highest dimension that is simulated.
func (d design) highest(f family) setup { return setup{f, slices.Max(d.dimsOf(f))} }

var familiesWithLimits = []family{target1, target2, target3, target4, target5, target6, target7, target8, mildEllipse, severeEllipse, diffuseEllipse}

// setups lists all whose optimum is sought. They go by dimension, which mixes slow targets with
// fast ones and so steadies the forecast of the time left.
func (d design) setups() []setup {
	setups := []setup{{doubleExponential, 1}, {balancedMixture, 10}}
	for _, f := range familiesWithLimits {
		for _, dim := range d.dimsOf(f) {
			setups = append(setups, setup{f, dim})
		}
	}
	slices.SortStableFunc(setups, func(a, b setup) int { return a.dim - b.dim })
	return setups
}
