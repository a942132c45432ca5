// Package gate is the regression gate: a fixed suite of cells, judged against their exact values,
// against each other and against a stored baseline.
package gate

import (
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// DefaultChains is the effort for each cell. It is fixed, so that a loss of precision shows.
const DefaultChains = 1 << 16

type entry struct {
	name   string
	config targets.Config
	scale  float64
}

var tilted, preconditioner = [][]float64{{4, 1, 0}, {1, 1, 0.5}, {0, 0.5, 2}}, [][]float64{{2, 1, 0}, {1, 1, 0}, {0, 0, 1}}

// suite has every law that has exact values, and every proposal and kind of ellipse. Baselines know a cell by its name, so a cell
// that is released must stay as it is.
var suite = withRadiusTwins([]entry{
	{"gaussian-1", targets.Config{Target: "gaussian", Dim: 1}, 2.4},
	{"gaussian-10", targets.Config{Target: "gaussian", Dim: 10}, 0.75},
	{"gaussian-100", targets.Config{Target: "gaussian", Dim: 100}, 0.24},
	{"gaussian-short-jumps", targets.Config{Target: "gaussian", Dim: 3}, 0.1},
	{"gaussian-long-jumps", targets.Config{Target: "gaussian", Dim: 2}, 8},
	{"exponential", targets.Config{Target: "exponential", Dim: 10}, 2.5},
	{"radial-gaussian", targets.Config{Target: "radial-gaussian", Dim: 10}, 0.33},
	{"radial-exponential", targets.Config{Target: "radial-exponential", Dim: 30}, 0.19},
	{"lognormal", targets.Config{Target: "lognormal", Dim: 3}, 12},
	{"lognormal-plateau", targets.Config{Target: "lognormal", Dim: 1}, 2},
	{"mixture-narrow", targets.Config{Target: "mixture:p=1/d^2", Dim: 10}, 0.8},
	{"mixture-wide", targets.Config{Target: "mixture:p=1/d^2", Dim: 10}, 7.6},
	{"mixture-overlapping", targets.Config{Target: "mixture:p=0.2", Dim: 2}, 2.4},
	{"power", targets.Config{Target: "power:a=-0.5,c=1.5", Dim: 2}, 1.3},
	{"student-t", targets.Config{Target: "student-t:df=5", Dim: 10}, 1},
	{"cauchy", targets.Config{Target: "student-t:df=1", Dim: 4}, 2},
	{"ball", targets.Config{Target: "ball", Dim: 10}, 0.22},
	{"custom", targets.Config{Target: "custom:logpdf=-r^4/d-log1p(r)", Dim: 5}, 0.6},

	{"exponential-jumps", targets.Config{Target: "exponential", Proposal: "exponential", Dim: 1}, 4},
	{"student-t-jumps", targets.Config{Target: "gaussian", Proposal: "student-t:df=5", Dim: 3}, 1.2},
	{"ball-jumps", targets.Config{Target: "radial-gaussian", Proposal: "ball", Dim: 3}, 2},
	{"bactrian-jumps", targets.Config{Target: "gaussian", Proposal: "bactrian:m=0.95", Dim: 2}, 2.3},
	{"cube-jumps", targets.Config{Target: "gaussian", Proposal: "cube", Dim: 5}, 1.8},

	{"axes-list", targets.Config{Target: "student-t:df=5", Axes: []float64{1, 1, 2, 10}}, 1.5},
	{"axes-formula", targets.Config{Target: "gaussian", Dim: 20, AxesFormula: "1/i"}, 0.045},
	{"axes-cube-jumps", targets.Config{Target: "exponential", Proposal: "cube", Axes: []float64{1, 3}}, 5},
	{"cov", targets.Config{Target: "gaussian", Cov: tilted}, 1.4},
	{"proposal-cov", targets.Config{Target: "gaussian", Proposal: "ball", Cov: tilted, ProposalCov: preconditioner}, 3},

	{"iid-gamma", targets.Config{Target: "iid-gamma:shape=2", Dim: 30}, 0.26},
	{"iid-beta", targets.Config{Target: "iid-beta:a=2,b=3", Dim: 5}, 0.2},
	{"iid-uniform", targets.Config{Target: "iid-uniform", Dim: 20}, 0.12},
	{"iid-laplace", targets.Config{Target: "iid-laplace", Dim: 10}, 0.9},
	{"iid-logistic-cube-jumps", targets.Config{Target: "iid-logistic", Proposal: "cube", Dim: 8}, 2.5},
	{"iid-formula", targets.Config{Target: "iid:logpdf=x^2-x^4", Dim: 6}, 0.5},

	{"noisy-gaussian", targets.Config{Target: "gaussian", Dim: 10, Noise: 1.44}, 0.7},
	{"noisy-iid-gamma", targets.Config{Target: "iid-gamma:shape=2", Dim: 5, Noise: 1}, 0.9},

	{essPrefix + "gaussian", targets.Config{Target: "gaussian", Dim: 10}, 0.75},
	{essPrefix + "bactrian", targets.Config{Target: "gaussian", Proposal: "bactrian:m=0.95", Dim: 1}, 2.3},
	{essPrefix + "noisy", targets.Config{Target: "exponential", Dim: 3, Noise: 1}, 3},

	{"radius-million", targets.Config{Target: "radial-exponential", Dim: targets.MaxDim, State: targets.RadiusState}, 6e-6},
})

// radiusTwins names the cells that also run as radius-only chains, under their names with this prefix.
var radiusTwins = []string{"gaussian-1", "gaussian-100", "radial-exponential", "mixture-wide", "student-t-jumps", essPrefix + "gaussian"}

const radiusPrefix = "radius-"

// A cell whose name has essPrefix also measures the ESS of runs of its chains' length.
const essPrefix = "ess-"

func measuresESS(name string) bool {
	return strings.HasPrefix(strings.TrimPrefix(name, radiusPrefix), essPrefix)
}

func withRadiusTwins(entries []entry) []entry {
	for _, e := range entries {
		if slices.Contains(radiusTwins, e.name) {
			e.name, e.config.State = radiusPrefix+e.name, targets.RadiusState
			entries = append(entries, e)
		}
	}
	return entries
}

// withFullTwin returns a cell's name, and then that of its twin if it is a radius-only cell that has one.
func withFullTwin(name string) []string {
	if full, cut := strings.CutPrefix(name, radiusPrefix); cut && slices.Contains(radiusTwins, full) {
		return []string{name, full}
	}
	return []string{name}
}

// Names lists the suite's cells.
func Names() []string {
	names := make([]string, len(suite))
	for i, e := range suite {
		names[i] = e.name
	}
	return names
}

// Cells returns the named cells.
func Cells(names []string) ([]targets.Cell, error) {
	known, cells := Names(), make([]targets.Cell, len(names))
	for i, name := range names {
		k := slices.Index(known, name)
		if k < 0 {
			return nil, &input.Error{Setting: "cell", Err: input.Unknown("cell", name, known)}
		}
		walk, err := targets.NewWalk(suite[k].config)
		if err != nil {
			return nil, err
		}
		cells[i] = targets.Cell{Walk: walk, Scale: suite[k].scale}
	}
	return cells, nil
}
