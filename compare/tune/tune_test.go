package tune_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/tune"
)

func TestAStuckChainIsAnErrorThatStillBoundsTheFactor(t *testing.T) {
	advice, err := tune.Proposal(t.Context(), [][][]float64{slices.Repeat([][]float64{{1, 2}}, 5000)}, tune.Options{})
	if r := advice.Rescaling; !errors.Is(err, tune.ErrPoorDraws) || advice.JumpCov != nil || !r.IsBound || r.Factor > 0.2 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestTheWrongSignIsAnError(t *testing.T) {
	rng, draws := rand.New(rand.NewPCG(1, 2)), make([][]float64, 1000)
	for i := range draws {
		draws[i] = []float64{rng.NormFloat64()}
	}
	options := tune.Options{LogDensity: func(x []float64) float64 { return x[0] * x[0] / 2 }, Evaluations: 10_000}
	if advice, err := tune.Proposal(t.Context(), [][][]float64{draws}, options); !errors.Is(err, tune.ErrWrongDensity) || advice.JumpCov != nil {
		t.Errorf("got %+v, %v", advice, err)
	}
}

func TestBadDrawsAreNamed(t *testing.T) {
	for want, draws := range map[string][][][]float64{
		"no draws":                  nil,
		"draws[1] is empty":         {{{1}}, {}},
		"draws[0][1] has 1":         {{{1, 2}, {3}}},
		"draws[0][1] is not finite": {{{1}, {math.NaN()}}},
	} {
		if _, err := tune.Proposal(t.Context(), draws, tune.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
