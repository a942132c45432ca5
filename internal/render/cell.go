package render

import (
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/targets"
)

// A Cell is the JSON shape that all commands share. A command that has more to say embeds it.
type Cell struct {
	Target      string          `json:"target"`
	Proposal    string          `json:"proposal"`
	Noise       float64         `json:"noise,omitzero"`
	Dim         int             `json:"dim,omitzero"`
	Axes        string          `json:"axes,omitzero"`
	State       targets.State   `json:"state,omitzero"` // of the chains, if any ran
	Scale       *Number         `json:"scale,omitzero"`
	Chains      int             `json:"chains,omitzero"`
	Steps       int             `json:"steps,omitzero"`
	EAR         Quantity        `json:"ear,omitzero"`
	ESJD        Quantity        `json:"esjd,omitzero"`
	ESS         *EffectiveSizes `json:"ess,omitzero"`
	FinalStates *Test           `json:"final_states,omitzero"`
	Verdict     compare.Verdict `json:"verdict,omitzero"`
	Reason      string          `json:"reason,omitzero"`
	Stream      int             `json:"stream,omitzero"` // where it is not the whole result's
}

// A Quantity is what a command knows of a measure or a scale.
type Quantity struct {
	Estimate *Number  `json:"estimate,omitzero"`
	SE       *Number  `json:"se,omitzero"`
	Exact    *Number  `json:"exact,omitzero"`
	Infinite bool     `json:"infinite,omitzero"` // why Exact is null
	Z        *Number  `json:"z,omitzero"`
	P        *Number  `json:"p,omitzero"`
	Formula  *Formula `json:"formula,omitzero"`
	Reason   string   `json:"reason,omitzero"` // why an ESS is null or zero
}

// A Test is a p-value, before any adjustment.
type Test struct {
	P Number `json:"p"`
}

// WalkCell names a walk.
func WalkCell(walk *targets.Walk) Cell {
	return Cell{Target: walk.Target().String(), Proposal: walk.Proposal().String(), Noise: walk.Noise(), Dim: walk.Dim(), Axes: walk.AxesText()}
}

// exactCell gives a cell's exact values.
func exactCell(cell targets.Cell, exact theory.Values) Cell {
	c := WalkCell(cell.Walk)
	c.Scale, c.EAR, c.ESJD = Ptr(cell.Scale), exactly(exact.EAR), exactly(exact.ESJD)
	return c
}

// OutcomeCell gives a cell's verdict and evidence.
func OutcomeCell(o compare.Outcome) Cell {
	c := WalkCell(o.Walk)
	c.Scale, c.Verdict, c.Reason = Ptr(o.Scale), o.Verdict, o.Reason
	quantity := func(q compare.Quantity) Quantity {
		shown := exactly(q.Exact)
		if o.Chains > 0 {
			shown = compared(q)
		}
		shown.Reason = q.Reason
		return shown
	}
	c.EAR, c.ESJD = quantity(o.EAR), quantity(o.ESJD)
	if o.HasESS {
		c.ESS = &EffectiveSizes{quantity(o.ESS), quantity(o.DensityESS), o.ESSSteps}
	}
	if o.Chains > 0 {
		c.State, c.Chains, c.Steps, c.FinalStates = o.Walk.State(), o.Chains, o.Steps, &Test{Number(o.FinalStatesP)}
	}
	return c
}

// outcomeCells adds the tests of formulas, and any stream that differs from the given one.
func outcomeCells(outcomes []app.Outcome, stream int) []Cell {
	cells := make([]Cell, len(outcomes))
	for i, o := range outcomes {
		c := OutcomeCell(o.Outcome)
		c.EAR.Formula, c.ESJD.Formula = newFormula(o.EARFormula), newFormula(o.ESJDFormula)
		if o.Stream != stream {
			c.Stream = o.Stream
		}
		cells[i] = c
	}
	return cells
}

// exactly gives a quantity known by theory alone.
func exactly(value float64) Quantity {
	return Quantity{Exact: Ptr(value), Infinite: math.IsInf(value, 1)}
}

// compared is an estimate beside its exact value.
func compared(q compare.Quantity) Quantity {
	c := exactly(q.Exact)
	c.Estimate, c.SE, c.Z, c.P = Ptr(q.Value), Ptr(q.SE), Ptr(q.Z), Ptr(q.P)
	return c
}
