package steptest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

func TestRankScoresUndoAnyRisingFunctionOfANormal(t *testing.T) {
	const n = 8192
	for name, f := range map[string]func(float64) float64{
		"itself": func(z float64) float64 { return z }, "far from zero": func(z float64) float64 { return 2459000 + z/1000 },
		"skewed": math.Exp, "heavy-tailed": func(z float64) float64 { return math.Sinh(2 * z) },
	} {
		sample := make([]float64, n)
		for i := range sample {
			sample[i] = f(mathext.NormalQuantile((float64(i) + 0.5) / n))
		}
		table, last := newRankTable(sample, 0), math.Inf(-1)
		for z := -5.0; z < 5; z += 0.01 {
			score := table.score(f(z))
			const betweenKnots = 0.02 // a chord departs from sinh(2z) by at most knotSpacing²/4
			if score < last || math.Abs(z) < scoreLimit && math.Abs(score-z) > betweenKnots {
				t.Fatalf("%s: the score at %v is %v, after %v", name, z, score, last)
			}
			last = score
		}
	}
}

func TestTheFirstAxisIsWhereTheJumpsAreShortest(t *testing.T) {
	const dim = 5
	rng := rand.New(rand.NewPCG(1, 2))
	sample := func(jump func(*rand.Rand, []float64)) (all [][]float64) {
		for range 4000 {
			all = append(all, make([]float64, dim))
			jump(rng, all[len(all)-1])
		}
		return all
	}
	states := sample(normalJumps(1))
	if findAxes(states, sample(normalJumps(0.1))) != nil {
		t.Error("uncorrelated jumps need no axes")
	}
	found := findAxes(states, sample(squeezedJumps(1, 0.999)))
	along, across := []float64{1, 1, 1, 1, 1}, []float64{1, -2, 0, 0, 1}
	found.turn(along)
	found.turn(across)
	if math.Abs(across[0]) > 0.01*floats.Norm(across, 2) || math.Abs(along[0]) < 0.9*floats.Norm(along, 2) {
		t.Errorf("the diagonal is turned to %v, and a direction across it to %v", along, across)
	}
}
