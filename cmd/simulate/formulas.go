package main

import (
	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/closedform"
	"github.com/rwmsim/rwmsim/internal/input"
)

// formulaFlags holds a user's closed forms.
type formulaFlags struct {
	ear, esjd string
	tolerance float64
}

func (f *formulaFlags) add(cmd *cobra.Command) {
	f.tolerance = closedform.DefaultTolerance
	flags := cmd.Flags()
	flags.StringVar(&f.ear, "ear", "", "test a `FORMULA` for EAR, in scale and d")
	flags.StringVar(&f.esjd, "esjd", "", "test a `FORMULA` for ESJD, in scale and d")
	flags.Var((*fraction)(&f.tolerance), "tolerance", "the relative error that a formula may have")
}

// compile refuses flags that would test nothing, since the run would then seem to confirm a formula.
func (f formulaFlags) compile(cmd *cobra.Command) (closedform.Formulas, error) {
	for _, name := range []string{"ear", "esjd"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "" {
			return closedform.Formulas{}, input.Errorf(name, "the formula is empty; give one such as '2/(scale+2)'")
		}
	}
	if cmd.Flags().Changed("tolerance") && f.ear == "" && f.esjd == "" {
		return closedform.Formulas{}, input.Errorf("tolerance", "it applies to a formula; give --ear or --esjd, or use --alpha for the chains")
	}
	return closedform.Compile(f.ear, f.esjd, f.tolerance)
}
