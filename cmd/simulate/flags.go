package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// Each function here adds a group of flags that several commands share.

const scaleMeaning = "The jump is scale × a draw, so for the gaussian proposal it is a standard deviation, not a variance"

const notTheLawsOfR = "exponential and lognormal are spherical; R's dexp is iid-gamma:shape=1, and its dlnorm is iid:logpdf=-log(x)-log(x)^2/2"

const esjdUnits = `On an ellipse, ESJD is in the target's own units, in which each axis has length 1 (Mahalanobis
distance), so a mean squared jump in your own coordinates will not match it.`

// walkFlags adds all that describes a cell but its scale.
func walkFlags(cmd *cobra.Command, g *grid.Grid) {
	flags, names := cmd.Flags(), append(targets.Names(), targets.NonEllipticalNames()...)
	flags.StringArrayVar(&g.Targets, "target", nil, "the target `LAW`, repeatable: "+strings.Join(names, ", ")+". "+notTheLawsOfR)
	flags.StringArrayVar(&g.Proposals, "proposal", nil,
		"the `LAW` of the jumps, repeatable: "+strings.Join(targets.ProposalNames(), ", ")+" (default gaussian)")
	flags.StringArrayVar(&g.Dims, "dim", nil, "the dimension, or a `LIST` such as 1,10,100 or 1:100:10 (10 log-spaced)")
	flags.Var((*nonEmpty)(&g.Axes), "axes", "an elliptical target's scale parameters: a `LIST`, or a formula in i (from 1) and d")
	flags.Var((*nonEmpty)(&g.Cov), "cov", "a `FILE` with the target's shape matrix (for gaussian, its covariance), in place of --axes")
	flags.Var((*nonEmpty)(&g.ProposalCov), "proposal-cov", "a `FILE` with a matrix LLᵀ that preconditions the jump: scale × L × a draw")
	complete(cmd, "target", names)
	complete(cmd, "proposal", targets.ProposalNames())
}

// cellFlags adds the scale to walkFlags.
func cellFlags(cmd *cobra.Command, g *grid.Grid) {
	walkFlags(cmd, g)
	cmd.Flags().StringArrayVar(&g.Scales, "scale", nil,
		"a `LIST` such as 0.75 or 0.5,1,2 or 0.1:10:25 (25 log-spaced) or 2.38/sqrt(d), or ear=0.234 for the scale with that acceptance rate. "+
			scaleMeaning+" (default optimal)")
	complete(cmd, "scale", []string{"optimal"})
}

// oneCellFlags is cellFlags for a command that takes no lists.
func oneCellFlags(cmd *cobra.Command, g *grid.Grid) {
	cellFlags(cmd, g)
	for _, name := range []string{"target", "proposal"} {
		flag := cmd.Flags().Lookup(name)
		flag.Usage = strings.Replace(flag.Usage, ", repeatable", "", 1)
	}
	cmd.Flags().Lookup("dim").Usage = "the dimension `N`"
	cmd.Flags().Lookup("scale").Usage = "a number `X`, or a formula in d. " + scaleMeaning + " (default optimal)"
}

func noiseFlag(cmd *cobra.Command, g *grid.Grid) {
	cmd.Flags().StringArrayVar(&g.Noises, "noise", nil, fmt.Sprintf("make a pseudo-marginal chain, as particle MCMC does: the `SD` "+
		"of the error in each log density, from 0 to %d, or a list (default 0)", targets.MaxNoise))
}

func essFlag(cmd *cobra.Command, ess *bool) {
	cmd.Flags().BoolVar(ess, "ess", false, "add the effective sample size a step, of the slowest coordinate and of the log density")
}

func stateFlag(cmd *cobra.Command, g *grid.Grid) {
	cmd.Flags().Var((*nonEmpty)(&g.State), "state", "the `KIND` of chain: full, or radius, which keeps only the distance from the centre, "+
		"so that a step on a spherical target costs the same in any dimension (default full)")
	complete(cmd, "state", []string{string(targets.FullState), string(targets.RadiusState)})
}

// formulaFlags adds a user's closed forms.
func formulaFlags(cmd *cobra.Command, c *study.Criteria) {
	flags := cmd.Flags()
	flags.Var((*nonEmpty)(&c.EAR), "ear", "test a `FORMULA` for EAR, in scale and d")
	flags.Var((*nonEmpty)(&c.ESJD), "esjd", "test a `FORMULA` for ESJD, in scale and d")
	flags.Var((*fraction)(&c.Tolerance), "tolerance", "the relative error that a formula may have (default 1e-6)")
}

// effortFlags adds the choice between a precision and a fixed effort.
func effortFlags(cmd *cobra.Command, o *experiment.Options) {
	flags := cmd.Flags()
	flags.Var((*fraction)(&o.Precision), "precision", fmt.Sprintf(
		"the relative standard error to reach, up to a cap on effort (default %g, or less precision where EAR is under 0.01)",
		experiment.DefaultPrecision))
	flags.Var((*count)(&o.Chains), "chains", "a fixed number of chains a cell, in place of --precision")
	flags.Var((*count)(&o.Steps), "steps", fmt.Sprintf("steps a chain (default %d)", experiment.DefaultSteps))
}

// engineFlags adds the seed, and the workers and the kernel, which change no result.
func engineFlags(cmd *cobra.Command, o *experiment.Options) {
	seedFlag(cmd, &o.Seed)
	cmd.Flags().Var((*count)(&o.Workers), "workers", "goroutines that run chains (default: all allowed cores)")
	cmd.Flags().StringVar(&o.Kernel, "kernel", "auto", "the `KERNEL`: "+strings.Join(kernel.Names, ", ")+"; all give the same results")
	complete(cmd, "kernel", kernel.Names)
}

func seedFlag(cmd *cobra.Command, s *uint64) {
	cmd.Flags().Var((*seed)(s), "seed", "the random seed (default 0)")
}

func alphaFlag(cmd *cobra.Command, alpha *float64) {
	*alpha = compare.DefaultAlpha
	cmd.Flags().Var((*fraction)(alpha), "alpha", "the chance, at most, that a correct sampler fails")
}

func formatFlag(cmd *cobra.Command, format *render.Format) {
	*format = render.Table
	cmd.Flags().Var(format, "format", "table, json or csv")
	complete(cmd, "format", render.Formats)
}
