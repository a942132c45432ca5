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
	Section   string          `json:"section"`
	Text      string          `json:"claim"`
	Printed   string          `json:"printed"`
	Exact     render.Number   `json:"exact"`
	Simulated render.Quantity `json:"simulated,omitzero"`
	// SimulatedDim is the dimension of the chains, where the exact value is a limit that they only approach.
	SimulatedDim int      `json:"simulated_dim,omitzero"`
	Status       Status   `json:"status"`
	Note         string   `json:"note,omitzero"`
	Commands     []string `json:"commands,omitzero"`
}

// claim judges the print by the exact value.
func claim(text, asPrinted string, r reading) Claim {
	c := Claim{
		Text: text, Printed: asPrinted, Exact: render.Number(r.exact), SimulatedDim: r.dim,
		Status: parsePrinted(asPrinted).status(r.exact), Commands: r.commands,
	}
	if !math.IsNaN(r.value) {
		c.Simulated = render.Quantity{Estimate: render.Ptr(r.value), SE: render.Ptr(r.se)}
	}
	return c
}

func (c Claim) noting(note string) Claim {
	c.Note = note
	return c
}

// ExactText shows four digits, or as many as are printed.
func (c Claim) ExactText() string {
	_, decimals, _ := strings.Cut(c.Printed, ".")
	return show.Short(float64(c.Exact), max(4, len(strings.TrimLeft(decimals, "0"))))
}

// SimulatedText is empty where chains cannot show the claim.
func (c Claim) SimulatedText() string {
	value, se := c.Simulated.Estimate.Float(), c.Simulated.SE.Float()
	switch {
	case math.IsNaN(value):
		return ""
	case math.IsNaN(se): // a count
		return fmt.Sprint(value)
	case c.SimulatedDim != 0:
		return fmt.Sprint(show.PlusMinus(value, se), " at d = ", c.SimulatedDim)
	}
	return show.PlusMinus(value, se)
}

// Evidence gives the three values in a sentence.
func (c Claim) Evidence() string {
	text := fmt.Sprintf("Printed %s; exact %s", c.Printed, c.ExactText())
	if simulated := c.SimulatedText(); simulated != "" {
		text += "; simulated " + simulated
	}
	return strings.TrimSpace(text + ". " + c.Note)
}

func claimRecords(claims []Claim) [][]string {
	records := [][]string{{"section", "claim", "printed", "exact", "simulated", "simulated_se", "simulated_dim", "status", "note", "command"}}
	for _, c := range claims {
		records = append(records, []string{
			c.Section, c.Text, c.Printed, c.Exact.Field(), c.Simulated.Estimate.Field(), c.Simulated.SE.Field(),
			render.Count(c.SimulatedDim), string(c.Status), c.Note, strings.Join(c.Commands, "; "),
		})
	}
	return records
}
