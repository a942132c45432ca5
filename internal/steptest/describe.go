package steptest

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// describe says in a clause what a test found, and where.
func (c Claim) describe(t Test) string {
	if c.Walk == nil && c.Names != nil { // a user's column may be named mean
		c.Names = slices.Clone(c.Names)
		for i, name := range c.Names {
			c.Names[i] = `"` + name + `"`
		}
	}
	where := c.Where(t.Place)
	if t.Other > 0 && t.Chief == 0 {
		where = " between " + where
	} else if where != "" && c.Walk == nil {
		where = " of " + where
	} else if where != "" {
		where = " in " + where
	}
	subject := map[Topic]string{OfTarget: "the states'", OfJumps: "the jumps'"}[t.Topic]
	if c.Walk == nil {
		subject = "the"
	}
	switch {
	case t.Pooled != "" && subject != "":
		return fmt.Sprintf("%s %s are each a little off, and far off together", subject, t.Pooled)
	case t.Kind == stateBins:
		return fmt.Sprintf("%s histogram%s is off", subject, where)
	case t.Kind == stateTails || t.Kind == jumpTails:
		return fmt.Sprintf("%s tails or skew%s are off", subject, where)
	case subject == "":
		return fmt.Sprintf("the test %q%s is off", string(t.Topic)+": "+t.Title, where)
	}
	return fmt.Sprintf("%s %s%s is too %s", subject, t.Title, where, moreOrLess(t.Z, "high", "low"))
}

// Where names a place, or is empty.
func (c Claim) Where(p Place) string {
	switch {
	case p.Chain > 0:
		return fmt.Sprint("chain ", p.Chain)
	case p.Pooled != "":
		return "the " + string(p.Pooled)
	case p.Chief > 0:
		return "a combination of " + c.name(p.Chief) + " with others"
	case p.Coordinate == 0:
		return ""
	}
	where := c.name(p.Coordinate)
	if p.Other > 0 {
		where += " and " + c.name(p.Other)
	}
	if p.Whitened {
		where += " (net of the earlier coordinates)"
	}
	return where
}

func (c Claim) name(coordinate int) string {
	if c.Names == nil {
		return fmt.Sprint("coordinate ", coordinate)
	}
	return input.Clip(c.Names[coordinate-1])
}

func moreOrLess(z float64, more, less string) string {
	if math.Signbit(z) {
		return less
	}
	return more
}
