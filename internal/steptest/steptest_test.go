package steptest

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// oneStepEach claims a scale for steps on the Gaussian that were made at factor times it.
func oneStepEach(t *testing.T, dim, points int, factor float64, seed uint64) Claim {
	c := Claim{Walk: normalWalk(t, dim), Scale: 2.4 / math.Sqrt(float64(dim)), Alpha: alpha, Seed: seed}
	c.Sequences = []Sequence{randomWalk(standardNormal, normalJumps(factor*c.Scale)).paths(c.Walk, points, 1, seed)}
	return c
}

func TestAScaleOnePercentOffFailsAtTheDefaultEffort(t *testing.T) {
	testenv.Long(t)
	const seeds = 100
	dims, failed, least := []int{1, 2, 3, 10, 30}, 0, math.Inf(1)
	for seed := range seeds {
		dim := dims[seed%len(dims)]
		c := oneStepEach(t, dim, DefaultSteps(dim), []float64{1.01, 0.99}[seed%2], uint64(seed))
		exact, err := theory.Exact(targets.Cell{Walk: c.Walk, Scale: c.Scale})
		if err != nil {
			t.Fatal(err)
		}
		c.ExactEAR = exact.EAR
		in := newInquiry(t.Context(), c) // naming the cause would take most of the time
		strongest := in.replay(in.correct(c.Scale), 0).tests.strongest()
		least = min(least, math.Abs(strongest.Z))
		if strongest.Rejected {
			failed++
		}
	}
	t.Logf("%d of %d seeds failed; the largest |z| was at least %.1f", failed, seeds, least)
	if failed < 99 {
		t.Fail()
	}
}

func TestPairsAreLimitedOnlyInHighDimension(t *testing.T) {
	if PairReach(256) != 255 || PairReach(257) != 255 || PairReach(targets.MaxDim) != 1 {
		t.Errorf("got %d, %d and %d", PairReach(256), PairReach(257), PairReach(targets.MaxDim))
	}
	r, err := Metropolis(t.Context(), oneStepEach(t, 300, 50, 1, 0))
	// The first 82 coordinates have 218 after them, and the rest have 217 down to none.
	if got := len(r.Tests.strongest(StateCorrelation).candidates); err != nil || got != 82*218+217*218/2 || r.Tests.Rejected() {
		t.Errorf("got %d pairs, %v, %v", got, r.Cause, err)
	}
}

func TestCancelledTestsGiveNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := oneStepEach(t, 2, 1000, 1, 0)
	_, anyErr := KeepsTarget(ctx, c, c.Sequences[0].(Paths))
	for _, c.Scale = range []float64{c.Scale, 0} {
		if _, err := Metropolis(ctx, c); !errors.Is(err, context.Canceled) || !errors.Is(anyErr, context.Canceled) {
			t.Errorf("got errors %v and %v", err, anyErr)
		}
	}
}
