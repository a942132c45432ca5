package experiment

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/targets"
)

func walkOf(t *testing.T, config targets.Config) *targets.Walk {
	t.Helper()
	walk, err := targets.NewWalk(config)
	if err != nil {
		t.Fatal(err)
	}
	return walk
}

func TestAnOptimumDependsOnlyOnItsWalkEffortAndSeed(t *testing.T) {
	walks := []*targets.Walk{walkOf(t, targets.Config{Target: "gaussian", Dim: 2}), walkOf(t, targets.Config{Target: "ball", Dim: 3})}
	var reported []float64
	options := Options{Chains: 4096, Steps: 16, Workers: 3, Progress: func(f float64) { reported = append(reported, f) }}
	both, err := Optimise(t.Context(), walks, options)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(reported) || reported[len(reported)-1] < 1-1e-9 {
		t.Errorf("progress does not rise to 1: it ends at %g", reported[len(reported)-1])
	}
	for seed, same := range []bool{true, false} {
		alone, err := Optimise(t.Context(), walks[1:], Options{Chains: 4096, Steps: 16, Workers: 1, Seed: uint64(seed)})
		if err != nil || alone[0].Finding != Located || reflect.DeepEqual(alone[0], both[1]) != same {
			t.Errorf("seed %d alone gave %+v, %v; with another walk, seed 0 gave %+v", seed, alone, err, both[1])
		}
	}
}

func TestASearchStopsWhenCancelledAndRefusesBadInput(t *testing.T) {
	walks := []*targets.Walk{walkOf(t, targets.Config{Target: "gaussian", Dim: 2})}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Optimise(ctx, walks, Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v", err)
	}
	if _, err := Optimise(t.Context(), walks, Options{Precision: 2}); err == nil {
		t.Error("a precision of 2 was accepted")
	}
	if _, err := Optimise(t.Context(), []*targets.Walk{nil}, Options{}); err == nil {
		t.Error("a nil walk was accepted")
	}
}
