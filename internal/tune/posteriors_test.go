package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A posterior has exact draws, against which advice is checked without any of the package's code.
type posterior struct {
	name       string
	dim        int
	draw       func(rng *rand.Rand) []float64
	logDensity func(x []float64) float64
}

func normals(rng *rand.Rand, dim int) []float64 {
	x := make([]float64, dim)
	for j := range x {
		x[j] = rng.NormFloat64()
	}
	return x
}

func gaussian(dim int) posterior {
	return posterior{fmt.Sprint("gaussian ", dim), dim,
		func(rng *rand.Rand) []float64 { return normals(rng, dim) },
		func(x []float64) float64 { return -floats.Dot(x, x) / 2 }}
}

func student(dim, df int) posterior {
	return posterior{fmt.Sprintf("student-t(%d) %d", df, dim), dim,
		func(rng *rand.Rand) []float64 {
			x := normals(rng, dim)
			floats.Scale(math.Sqrt(float64(df))/floats.Norm(normals(rng, df), 2), x)
			return x
		},
		func(x []float64) float64 { return -float64(df+dim) / 2 * math.Log1p(floats.Dot(x, x)/float64(df)) }}
}

// banana bends each pair of coordinates: the second is normal about bend × the square of the first.
func banana(dim int, bend float64) posterior {
	return posterior{fmt.Sprintf("banana(%g) %d", bend, dim), dim,
		func(rng *rand.Rand) []float64 {
			x := normals(rng, dim)
			for j := 1; j < dim; j += 2 {
				x[j] += bend * x[j-1] * x[j-1]
			}
			return x
		},
		func(x []float64) (sum float64) {
			for j, value := range x {
				if j%2 == 1 {
					value -= bend * x[j-1] * x[j-1]
				}
				sum -= value * value / 2
			}
			return sum
		}}
}

func gammas(dim, shape int) posterior {
	return posterior{fmt.Sprintf("gammas(%d) %d", shape, dim), dim,
		func(rng *rand.Rand) []float64 {
			x := make([]float64, dim)
			for i := range dim * shape {
				x[i%dim] += rng.ExpFloat64()
			}
			return x
		},
		func(x []float64) float64 {
			if slices.Min(x) <= 0 {
				return math.Inf(-1)
			}
			return float64(shape-1)*math.Log(floats.Prod(x)) - floats.Sum(x)
		}}
}

// logGammas is gammas on the log scale. Its density has a Jacobian of e^x for each coordinate.
func logGammas(dim, shape int) posterior {
	return posterior{fmt.Sprintf("log gammas(%d) %d", shape, dim), dim,
		func(rng *rand.Rand) []float64 {
			x := gammas(dim, shape).draw(rng)
			for j := range x {
				x[j] = math.Log(x[j])
			}
			return x
		},
		func(x []float64) (sum float64) {
			for _, value := range x {
				sum += float64(shape)*value - math.Exp(value)
			}
			return sum
		}}
}

func cube(dim int) posterior {
	return posterior{fmt.Sprint("cube ", dim), dim,
		func(rng *rand.Rand) []float64 {
			x := make([]float64, dim)
			for j := range x {
				x[j] = 2*rng.Float64() - 1
			}
			return x
		},
		func(x []float64) float64 {
			if floats.Norm(x, math.Inf(1)) > 1 {
				return math.Inf(-1)
			}
			return 0
		}}
}

// rotated mixes the coordinates by three reflections, and then gives each its own unit and centre.
func (p posterior) rotated() posterior {
	rng := newRand(99)
	mirrors := [][]float64{normals(rng, p.dim), normals(rng, p.dim), normals(rng, p.dim)}
	reflect := func(x, mirror []float64) {
		floats.AddScaled(x, -2*floats.Dot(x, mirror)/floats.Dot(mirror, mirror), mirror)
	}
	unit := func(j int) float64 { return math.Pow10(j%4 - 2) }
	y := make([]float64, p.dim)
	return posterior{"rotated " + p.name, p.dim,
		func(rng *rand.Rand) []float64 {
			x := p.draw(rng)
			for _, mirror := range mirrors {
				reflect(x, mirror)
			}
			for j := range x {
				x[j] = x[j]*unit(j) + float64(j)
			}
			return x
		},
		func(x []float64) float64 {
			for j := range x {
				y[j] = (x[j] - float64(j)) / unit(j)
			}
			for _, mirror := range slices.Backward(mirrors) {
				reflect(y, mirror)
			}
			return p.logDensity(y)
		}}
}

func newRand(seed int) *rand.Rand {
	return rand.New(rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}))
}

func (p posterior) draws(rng *rand.Rand, n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = p.draw(rng)
	}
	return rows
}

// A jump sets a proposal's step.
type jump func(rng *rand.Rand, step []float64)

func spherical(scale float64) jump {
	return func(rng *rand.Rand, step []float64) {
		for j := range step {
			step[j] = scale * rng.NormFloat64()
		}
	}
}

func withCov(cov mat.Symmetric) jump {
	var cholesky mat.Cholesky
	cholesky.Factorize(cov)
	factor := mat.DenseCopyOf(cholesky.RawU().T())
	return func(rng *rand.Rand, step []float64) {
		spherical(1)(rng, step)
		for j := range slices.Backward(step) {
			step[j] = floats.Dot(factor.RawRowView(j)[:j+1], step[:j+1])
		}
	}
}

// chain runs the Metropolis algorithm from x.
func (p posterior) chain(rng *rand.Rand, x []float64, propose jump, steps int) [][]float64 {
	rows, logDensity, y := make([][]float64, steps), p.logDensity(x), make([]float64, p.dim)
	for i := range rows {
		propose(rng, y)
		floats.Add(y, x)
		if proposed := p.logDensity(y); -rng.ExpFloat64() < proposed-logDensity {
			x, logDensity = slices.Clone(y), proposed
		}
		rows[i] = x
	}
	return rows
}

// truth finds the EAR and ESJD of the advice from fresh exact draws, and the fraction of the best ESJD
// along its shape that it keeps.
func (p posterior) truth(rng *rand.Rand, a *Advice, draws int) (ear, esjd, kept float64) {
	factors := []float64{1, 0.4, 0.6, 0.75, 0.87, 1.15, 1.33, 1.7, 2.5}
	esjds, y, step := make([]float64, len(factors)), make([]float64, p.dim), make([]float64, p.dim)
	factor := mat.DenseCopyOf(lowerCholesky(a.Cov))
	for range draws {
		x, z := p.draw(rng), normals(rng, p.dim)
		for j := range step {
			step[j] = a.Scale * floats.Dot(factor.RawRowView(j), z)
		}
		logDensity, squaredLength := p.logDensity(x), a.Scale*a.Scale*floats.Dot(z, z)
		for k, f := range factors {
			accepted := min(1, math.Exp(p.logDensity(floats.AddScaledTo(y, x, f, step))-logDensity)) / float64(draws)
			esjds[k] += accepted * f * f * squaredLength
			if k == 0 {
				ear += accepted
			}
		}
	}
	return ear, esjds[0], esjds[0] / slices.Max(esjds)
}

func chainsOf(all ...[][]float64) *datafile.Draws {
	var names []string
	for j := range all[0][0] {
		names = append(names, fmt.Sprint("x", j+1))
	}
	var chains []*datafile.Chain
	for _, rows := range all {
		chain := datafile.NewChain(len(names))
		for _, row := range rows {
			chain.Add(row, 1)
		}
		chains = append(chains, chain)
	}
	return datafile.FromChains(names, chains, datafile.Options{AnyDraws: true})
}

func run(t *testing.T, chains *datafile.Draws, o Options) *Report {
	t.Helper()
	r, err := Run(t.Context(), chains, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
