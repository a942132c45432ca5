package main

import (
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/sampler"
)

// version is set by the linker in a release.
var version string

func init() { cobra.EnableCommandSorting = false }

func newRootCommand(stdout io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:   "simulate",
		Short: "Random walk Metropolis chains, checked against exact theory",
		Long: `Simulate runs random walk Metropolis chains on spherical and elliptical targets. It checks their
expected acceptance rate (EAR) and squared jump distance (ESJD) against the exact values of
Theorem 1 in Sherlock and Roberts (2009), Bernoulli 15(3), 774-798.

Exit codes: 0 nothing failed; 1 a comparison failed; 2 bad input, or the work could not be done;
3 inconclusive (check and audit only); 130 interrupted.`,
		Example:       "  simulate run --target gaussian --dim 10 --scale 0.2:3:12",
		Version:       fmt.Sprintf("%s (stream %d)", buildVersion(), sampler.StreamVersion),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noUnknownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.Flags().SetInterspersed(false) // a mistyped command is to blame, not the flags after it
	root.AddCommand(
		newRunCommand(),
		newExactCommand(),
		newOptimumCommand(),
		newLimitCommand(),
		newPaperCommand(),
		newCheckCommand(),
		newSampleCommand(),
		newAuditCommand(),
		newMergeCommand(),
		newReportCommand(),
	)
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
		completeWithoutFiles(command)
	}
	root.SetOut(stdout) // before the completion command is made, which keeps it
	refuseUnknownTopics(root)
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages", fmt.Sprint(".FlagUsagesWrapped ", render.Width)))
	root.SetFlagErrorFunc(explainFlagError)
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}
