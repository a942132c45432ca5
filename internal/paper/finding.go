package paper

import (
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A cause is one problem from which several claims differ.
type cause struct{ title, explanation string }

// A Finding is one problem in the paper, with every claim that differs because of it.
type Finding struct {
	Title, Explanation string
	Severity           Severity // the worst of its claims'
	Claims             []Claim
}

// Commands repeat the evidence.
func (f Finding) Commands() (commands []string) {
	for _, c := range f.Claims {
		for _, command := range c.commands {
			if !slices.Contains(commands, command) {
				commands = append(commands, command)
			}
		}
	}
	return commands
}

// Evidence describes one of the finding's claims, without repeating the title.
func (f Finding) Evidence(c Claim) string {
	if c.Text == f.Title {
		return c.Section + ". " + c.evidence()
	}
	return c.Section + ". " + c.Text + ". " + c.evidence()
}

// findings gathers the claims that differ, in the paper's order.
func findings(claims []Claim) (found []Finding) {
	for _, c := range claims {
		if c.Status == Agrees {
			continue
		}
		i := slices.IndexFunc(found, func(f Finding) bool { return f.Title == c.findingTitle() })
		if i < 0 {
			i, found = len(found), append(found, Finding{Title: c.findingTitle(), Severity: Slip})
		}
		f := &found[i]
		f.Claims = append(f.Claims, c)
		if c.cause != nil {
			f.Explanation = c.cause.explanation
		}
		if c.Severity == Error {
			f.Severity = Error
		}
	}
	return found
}

// Errors returns the findings that go beyond a last digit.
func (r *Report) Errors() []Finding { return r.findingsOf(Error) }

// Slips returns the other findings.
func (r *Report) Slips() []Finding { return r.findingsOf(Slip) }

func (r *Report) findingsOf(severity Severity) []Finding {
	return slices.DeleteFunc(findings(r.Claims), func(f Finding) bool { return f.Severity != severity })
}

// Tally counts the claims that agree, and the findings in the rest.
func (r *Report) Tally() string {
	agreeing := slices.DeleteFunc(slices.Clone(r.Claims), func(c Claim) bool { return c.Status != Agrees })
	return fmt.Sprintf("%d of the paper's %d claims agree with the exact values. The rest come to %s, and %s in a last digit.",
		len(agreeing), len(r.Claims), show.Plural(len(r.Errors()), "error"), show.Plural(len(r.Slips()), "slip"))
}
