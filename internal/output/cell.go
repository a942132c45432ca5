package output

import (
	"math"
	"strconv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

// Version is the "format" of every JSON document. Fields may be added without changing it.
const Version = 1

// A Cell is the JSON shape that all commands share. A command that has more to say embeds it.
type Cell struct {
	Target      string          `json:"target"`
	Proposal    string          `json:"proposal"`
	Dim         int             `json:"dim,omitzero"`
	Axes        string          `json:"axes,omitzero"`
	Scale       *Number         `json:"scale,omitzero"`
	Chains      int             `json:"chains,omitzero"`
	Steps       int             `json:"steps,omitzero"`
	EAR         Quantity        `json:"ear,omitzero"`
	ESJD        Quantity        `json:"esjd,omitzero"`
	FinalStates *Test           `json:"final_states,omitzero"`
	Verdict     compare.Verdict `json:"verdict,omitzero"`
	Reason      string          `json:"reason,omitzero"`
}

// A Quantity is what a command knows of an EAR, an ESJD or a scale.
type Quantity struct {
	Estimate *Number  `json:"estimate,omitzero"`
	SE       *Number  `json:"se,omitzero"`
	Exact    *Number  `json:"exact,omitzero"`
	Infinite bool     `json:"infinite,omitzero"` // why Exact is null
	Z        *Number  `json:"z,omitzero"`
	P        *Number  `json:"p,omitzero"`
	Formula  *Formula `json:"formula,omitzero"`
}

// A Test is a p-value, before any adjustment.
type Test struct {
	P Number `json:"p"`
}

// WalkCell names a walk.
func WalkCell(walk *targets.Walk) Cell {
	return Cell{Target: walk.Target().String(), Proposal: walk.Proposal().String(), Dim: walk.Dim(), Axes: walk.AxesText()}
}

// ExactCell gives a cell's exact values.
func ExactCell(cell targets.Cell, exact theory.Values) Cell {
	c := WalkCell(cell.Walk)
	c.Scale, c.EAR, c.ESJD = Ptr(cell.Scale), Exact(exact.EAR), Exact(exact.ESJD)
	return c
}

// OutcomeCell gives a cell's verdict and evidence.
func OutcomeCell(o compare.Outcome) Cell {
	c := WalkCell(o.Walk)
	c.Scale, c.Chains, c.Steps, c.EAR, c.ESJD = Ptr(o.Scale), o.Chains, o.Steps, Compared(o.EAR), Compared(o.ESJD)
	c.FinalStates, c.Verdict, c.Reason = &Test{Number(o.FinalStatesP)}, o.Verdict, o.Reason
	return c
}

// Exact is a quantity known by theory alone.
func Exact(value float64) Quantity {
	return Quantity{Exact: Ptr(value), Infinite: math.IsInf(value, 1)}
}

// Compared is an estimate beside its exact value.
func Compared(q compare.Quantity) Quantity {
	c := Exact(q.Exact)
	c.Estimate, c.SE, c.Z, c.P = Ptr(q.Value), Ptr(q.SE), Ptr(q.Z), Ptr(q.P)
	return c
}

// CellHeader names the columns of [Cell.CellFields].
func CellHeader() []string { return []string{"target", "proposal", "dim", "axes", "scale"} }

// CellFields returns the CSV fields that identify the cell.
func (c Cell) CellFields() []string {
	return []string{TextField(c.Target), TextField(c.Proposal), Count(c.Dim), TextField(c.Axes), c.Scale.Field()}
}

// QuantityHeader names the columns of [Quantity.Fields].
func QuantityHeader(name string) []string {
	return []string{name + "_estimate", name + "_se", name + "_exact", name + "_z", name + "_p"}
}

// Fields returns the quantity's CSV fields.
func (q Quantity) Fields() []string {
	return []string{q.Estimate.Field(), q.SE.Field(), q.Exact.Field(), q.Z.Field(), q.P.Field()}
}

// Count returns a CSV field that is empty for zero.
func Count(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}
