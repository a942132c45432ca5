package paper

import (
	"fmt"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
)

// A Claim is a number or a statement of the paper, beside the evidence.
type Claim struct {
	Section, Text, Printed, Note string
	Status                       Status
	Severity                     Severity // empty if it agrees
	measurement

	cause *cause // shared by claims that stand or fall together, or nil
}

// claim judges the print by the exact value.
func claim(text, asPrinted string, r measurement) Claim {
	c := Claim{Text: text, Printed: asPrinted, measurement: r}
	c.Status, c.Severity = parsePrinted(asPrinted).judge(r.Exact)
	return c
}

// findingTitle names the finding that the claim belongs to, and is empty if it agrees.
func (c Claim) findingTitle() string {
	switch {
	case c.Status == Agrees:
		return ""
	case c.cause != nil:
		return c.cause.title
	}
	return c.Text
}

func (c Claim) causedBy(cause *cause) Claim {
	c.cause = cause
	return c
}

func (c Claim) noting(note string) Claim {
	c.Note = note
	return c
}

// ExactText shows four digits, or as many as are printed.
func (c Claim) ExactText() string {
	_, decimals, _ := strings.Cut(c.Printed, ".")
	return show.Short(c.Exact, max(4, len(strings.TrimLeft(decimals, "0"))))
}

// SimulatedText is empty where chains cannot show the claim.
func (c Claim) SimulatedText() string {
	value, se := c.Value, c.SE
	switch {
	case math.IsNaN(value):
		return ""
	case math.IsNaN(se): // a count
		return fmt.Sprint(value)
	case c.dim != 0:
		return fmt.Sprint(show.PlusMinus(value, se), " at d = ", show.Thousands(c.dim))
	}
	return show.PlusMinus(value, se)
}

// evidence gives the three values in a sentence.
func (c Claim) evidence() string {
	text := fmt.Sprintf("Printed %s; exact %s", c.Printed, c.ExactText())
	if simulated := c.SimulatedText(); simulated != "" {
		text += "; simulated " + simulated
	}
	return strings.TrimSpace(text + ". " + c.Note)
}

// claimJSON is a claim as JSON has it.
type claimJSON struct {
	Section      string          `json:"section"`
	Text         string          `json:"claim"`
	Printed      string          `json:"printed"`
	Exact        render.Number   `json:"exact"`
	Simulated    render.Quantity `json:"simulated,omitzero"`
	SimulatedDim int             `json:"simulated_dim,omitzero"`
	Status       Status          `json:"status"`
	Severity     Severity        `json:"severity,omitzero"`
	Finding      string          `json:"finding,omitzero"`
	Note         string          `json:"note,omitzero"`
	Commands     []string        `json:"commands,omitzero"`
}

func (c Claim) json() claimJSON {
	var simulated render.Quantity
	if !math.IsNaN(c.Value) {
		simulated.Estimate, simulated.SE = render.Ptr(c.Value), render.Ptr(c.SE)
	}
	return claimJSON{c.Section, c.Text, c.Printed, render.Number(c.Exact), simulated, c.dim, c.Status, c.Severity, c.findingTitle(), c.Note, c.commands}
}

func claimRecords(claims []Claim) [][]string {
	records := [][]string{{"section", "claim", "printed", "exact", "simulated", "simulated_se", "simulated_dim", "status", "note", "command", "severity", "finding"}}
	for _, c := range claims {
		records = append(records, []string{
			c.Section, c.Text, c.Printed, render.Ptr(c.Exact).Field(), render.Ptr(c.Value).Field(), render.Ptr(c.SE).Field(),
			render.Count(c.dim), string(c.Status), c.Note, strings.Join(c.commands, "; "), string(c.Severity), c.findingTitle(),
		})
	}
	return records
}
