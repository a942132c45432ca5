package steptest

import (
	"fmt"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// describe says in a clause what a test found, and where.
func (c Claim) describe(t Test) string {
	where := c.Where(t.Place)
	if t.Other > 0 {
		where = " between " + where
	} else if where != "" {
		where = " in " + where
	}
	subject := map[Topic]string{OfTarget: "the states'", OfJumps: "the jumps'"}[t.Topic]
	switch {
	case t.Pooled != "" && subject != "":
		return fmt.Sprintf("%s %s are each a little off, and far off together", subject, t.Pooled)
	case t.Kind == stateTails || t.Kind == jumpTails:
		return fmt.Sprintf("%s tails or skew%s are off", subject, where)
	case subject == "":
		return fmt.Sprintf("the test %q%s is off", string(t.Topic)+": "+t.Title, where)
	}
	return fmt.Sprintf("%s %s%s is too %s", subject, t.Title, where, moreOrLess(t.Z, "high", "low"))
}

// Where names a place, or is empty.
func (c Claim) Where(p Place) string {
	var names []string
	for _, coordinate := range []int{p.Coordinate, p.Other} {
		if coordinate > 0 && c.Names != nil {
			names = append(names, input.Clip(c.Names[coordinate-1]))
		} else if coordinate > 0 {
			names = append(names, fmt.Sprint("coordinate ", coordinate))
		}
	}
	switch {
	case p.Chain > 0:
		return fmt.Sprint("chain ", p.Chain)
	case p.Pooled != "":
		return "the " + p.Pooled
	case p.Whitened:
		return strings.Join(names, " and ") + " (net of the earlier coordinates)"
	}
	return strings.Join(names, " and ")
}

func moreOrLess(z float64, more, less string) string {
	if math.Signbit(z) {
		return less
	}
	return more
}
