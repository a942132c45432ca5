package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// These are the posteriors on which the highest ESJD is far from the highest ESS.

// A component of a mixture is a spherical normal law. Its centre's missing coordinates are zero.
type component struct {
	weight, sd float64
	centre     []float64
}

func mixture(name string, dim int, components ...component) posterior {
	constants := make([]float64, len(components))
	for k, c := range components {
		components[k].centre = slices.Concat(c.centre, make([]float64, dim-len(c.centre)))
		constants[k] = math.Log(c.weight) - float64(dim)*math.Log(c.sd)
	}
	logs := make([]float64, len(components))
	return posterior{name, dim,
		func(rng *rand.Rand) []float64 {
			k := 0
			for u := rng.Float64(); u > components[k].weight && k+1 < len(components); k++ {
				u -= components[k].weight
			}
			return floats.AddScaledTo(make([]float64, dim), components[k].centre, components[k].sd, normals(rng, dim))
		},
		func(x []float64) float64 {
			for k, c := range components {
				logs[k] = constants[k]
				for j, centre := range c.centre {
					logs[k] -= (x[j] - centre) * (x[j] - centre) / (2 * c.sd * c.sd)
				}
			}
			return floats.LogSumExp(logs)
		}}
}

func twoModes(dim int, centre float64) posterior {
	return mixture(fmt.Sprintf("modes at ±%g, %d", centre, dim), dim, component{0.5, 1, []float64{centre}}, component{0.5, 1, []float64{-centre}})
}

func twoWidths() posterior {
	return mixture("two widths", 4, component{0.7, 1, nil}, component{0.3, 4, nil})
}

// funnel's first coordinate is normal with deviation sd, and is the log of the others' variance.
func funnel(dim int, sd float64) posterior {
	return posterior{fmt.Sprintf("funnel(%g) %d", sd, dim), dim,
		func(rng *rand.Rand) []float64 {
			x := normals(rng, dim)
			x[0] *= sd
			floats.Scale(math.Exp(x[0]/2), x[1:])
			return x
		},
		func(x []float64) float64 {
			return -(x[0]*x[0]/(sd*sd) + float64(dim-1)*x[0] + floats.Dot(x[1:], x[1:])*math.Exp(-x[0])) / 2
		}}
}

func lognormals(dim int) posterior {
	return posterior{fmt.Sprint("lognormals ", dim), dim,
		func(rng *rand.Rand) []float64 {
			x := normals(rng, dim)
			for j := range x {
				x[j] = math.Exp(x[j])
			}
			return x
		},
		func(x []float64) (sum float64) {
			for _, value := range x {
				if value <= 0 {
					return math.Inf(-1)
				}
				log := math.Log(value)
				sum -= log + log*log/2
			}
			return sum
		}}
}

// eightSchools is the centred form of Rubin's (1981) example: eight effects, their mean μ ~ N(0, 5²), and their deviation
// τ, which is half-Cauchy with scale 5. A draw takes τ from its marginal on a fine grid, then μ, then the effects.
func eightSchools() posterior {
	effects, errors := []float64{28, 8, -3, 7, -1, 1, 18, 12}, []float64{15, 10, 16, 11, 9, 11, 10, 18}
	const spacing, cells = 0.01, 6000
	givenTau := func(tau float64) (centre, precision, density float64) {
		precision = 1.0 / 25
		sum, logDensity := 0.0, -math.Log1p(tau*tau/25)
		for i, y := range effects {
			w := 1 / (errors[i]*errors[i] + tau*tau)
			precision, sum, logDensity = precision+w, sum+w*y, logDensity+(math.Log(w)-w*y*y)/2
		}
		return sum / precision, precision, math.Exp(logDensity + (sum*sum/precision-math.Log(precision))/2)
	}
	cumulative := make([]float64, cells)
	for i := range cumulative {
		_, _, cumulative[i] = givenTau((float64(i) + 0.5) * spacing)
	}
	floats.CumSum(cumulative, cumulative)
	return posterior{"eight schools", 10,
		func(rng *rand.Rand) []float64 {
			tau := (float64(sort.SearchFloat64s(cumulative, rng.Float64()*cumulative[cells-1])) + rng.Float64()) * spacing
			centre, precision, _ := givenTau(tau)
			mu, x := centre+rng.NormFloat64()/math.Sqrt(precision), normals(rng, len(effects))
			for i, y := range effects {
				variance := 1 / (1/(errors[i]*errors[i]) + 1/(tau*tau))
				x[i] = variance*(y/(errors[i]*errors[i])+mu/(tau*tau)) + math.Sqrt(variance)*x[i]
			}
			return append(x, mu, tau)
		},
		func(x []float64) float64 {
			mu, tau := x[8], x[9]
			if tau <= 0 {
				return math.Inf(-1)
			}
			squares := mu * mu / 25
			for i, y := range effects {
				squares += (x[i]-mu)*(x[i]-mu)/(tau*tau) + (y-x[i])*(y-x[i])/(errors[i]*errors[i])
			}
			return -squares/2 - 8*math.Log(tau) - math.Log1p(tau*tau/25)
		}}
}

// noisy adds a normal error to each evaluation, as a particle filter does.
func (p posterior) noisy(rng *rand.Rand, sd float64) posterior {
	exact := p.logDensity
	p.name = fmt.Sprintf("%s with noise %g", p.name, sd)
	p.logDensity = func(x []float64) float64 { return exact(x) + sd*rng.NormFloat64() - sd*sd/2 }
	return p
}
