package steptest

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// otherFindings are those of the tests that have no direction.
var otherFindings = map[Kind]string{
	outsideSupport:    "the states leave the target's support",
	longestStay:       "the sampler stays put for too long",
	adaptation:        "each step depends on how the recent ones went",
	momentum:          "each jump depends on the direction of the last",
	byPeriod:          "the rate or the length of moves is off in some period",
	changingShape:     "the jumps' means or variances are off over a stretch of steps",
	byChain:           "the rate or the length of moves is off",
	repeatedJumps:     "the same jumps come again",
	sharedJumps:       "the chains' jumps depend on each other",
	sharedAcceptances: "the chains' decisions to accept depend on each other",
}

// describe says in a clause what a test found, and where.
func (c Claim) describe(t Test) string {
	if c.Walk == nil && c.Names != nil { // a user's column may be named mean
		c.Names = slices.Clone(c.Names)
		for i, name := range c.Names {
			c.Names[i] = `"` + name + `"`
		}
	}
	where := c.Where(t.Place)
	switch {
	case where == "":
	case t.Other > 0 && t.Chief == 0:
		where = " between " + where
	case c.Walk == nil:
		where = " of " + where
	default:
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
	case t.Kind == acceptanceRate || t.Kind == exactRate:
		return "the acceptance rate is too " + moreOrLess(t.Z, "high", "low")
	case t.Kind == uphillMoves || t.Kind == downhillMoves:
		return fmt.Sprintf("there are too %s %s", moreOrLess(t.Z, "many", "few"), t.Title)
	case otherFindings[t.Kind] != "":
		return otherFindings[t.Kind] + where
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
