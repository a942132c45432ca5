package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app/closedform"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study"
)

// formulaFlags adds a user's closed forms.
func formulaFlags(cmd *cobra.Command, c *study.Criteria) {
	flags := cmd.Flags()
	flags.Var((*nonEmpty)(&c.EAR), "ear", "test a `FORMULA` for EAR, in scale and d")
	flags.Var((*nonEmpty)(&c.ESJD), "esjd", "test a `FORMULA` for ESJD, in scale and d")
	flags.Var((*fraction)(&c.Tolerance), "tolerance", "the relative error that a formula may have (default 1e-6)")
}

// compileFormulas refuses a tolerance alone, since the run would then seem to confirm a formula.
func compileFormulas(c study.Criteria) (closedform.Formulas, error) {
	if c.Tolerance != 0 && c.EAR == "" && c.ESJD == "" {
		return closedform.Formulas{}, input.Errorf("tolerance", "it applies to a formula; give --ear or --esjd, or use --alpha for the chains")
	}
	return closedform.Compile(c.EAR, c.ESJD, cmp.Or(c.Tolerance, closedform.DefaultTolerance))
}
