package audit

import (
	"fmt"
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
	"github.com/rwmsim/rwmsim/targets"
)

// A setting has the methods that audit it.
type setting testchain.Setting

func gaussian(dim int) targets.Config { return targets.Config{Target: "gaussian", Dim: dim} }

func decimals(n int) func(float64) float64 {
	return func(x float64) float64 { return math.Round(x*math.Pow10(n)) / math.Pow10(n) }
}

func (s setting) cell(t testing.TB) (targets.Cell, *theory.Curve) {
	walk, err := targets.NewWalk(s.Config)
	if err != nil {
		t.Fatal(err)
	}
	var curve *theory.Curve
	if walk.Elliptical() {
		curve, err = theory.NewCurve(walk)
		if err != nil {
			t.Fatal(err)
		}
	}
	if s.Scale == 0 {
		best, err := curve.Optimum()
		if err != nil {
			t.Fatal(err)
		}
		s.Scale = best.Scale
	}
	return targets.Cell{Walk: walk, Scale: s.Scale}, curve
}

// newTestAuditor returns an auditor that has found its cell.
func (s setting) newTestAuditor(t testing.TB, cell targets.Cell, curve *theory.Curve, seed uint64) *auditor {
	a, err := newAuditor(Settings{Alpha: compare.DefaultAlpha, Seed: seed, Workers: 1, AnySampler: s.AnySampler})
	if err != nil {
		t.Fatal(err)
	}
	a.Cell, a.curve, a.claim.Walk, a.claim.Scale = cell, curve, cell.Walk, cell.Scale
	a.claim.JumpShape = steptest.JumpShape(cell.Walk)
	if s.HideScale || s.AnySampler {
		a.Cell.Scale, a.claim.Scale = math.NaN(), 0
	}
	return a
}

// auditor returns a function that makes the setting's chains and audits them.
func (s setting) auditor(t testing.TB) func(seed uint64) *Report {
	cell, curve := s.cell(t)
	return func(seed uint64) *Report {
		a := s.newTestAuditor(t, cell, curve, seed)
		for i := range cell.Walk.Dim() {
			a.Names = append(a.Names, fmt.Sprint("x", i+1))
		}
		var chains []*datafile.Chain
		for _, rows := range testchain.Setting(s).Simulate(cell, seed) {
			c := datafile.NewChain(cell.Walk.Dim())
			for _, row := range rows {
				c.Add(row, 1)
			}
			chains = append(chains, c)
		}
		if err := a.judgeDraws(t.Context(), datafile.FromChains(a.Names, chains, datafile.Options{})); err != nil {
			t.Fatal(err)
		}
		return a.Report
	}
}
