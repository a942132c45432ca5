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
		Short: "How far a random walk Metropolis sampler moves, and how to tune and test one",
		Long: `Simulate shows how well a random walk Metropolis sampler works at each size of jump, finds the best
size, and tests samplers written in any language. It measures two things, by simulation and exactly:

  EAR   the expected acceptance rate
  ESJD  the expected squared jump distance: how far a chain moves in a step

A larger ESJD does not always mean faster exploration; --ess adds the effective sample size.

Exit codes: 0 nothing failed; 1 a comparison failed; 2 bad input, or the work could not be done;
3 inconclusive (check, audit and tune only); 130 interrupted.`,
		Example:       "  simulate run --target gaussian --dim 10 --scale 0.2:3:12",
		Version:       fmt.Sprintf("%s (stream %d)", buildVersion(), sampler.StreamVersion),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noUnknownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.Flags().SetInterspersed(false) // a mistyped command is to blame, not the flags after it
	addGroup := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title})
		for _, command := range commands {
			command.GroupID = title
			root.AddCommand(command)
		}
	}
	addGroup("See how a sampler behaves on a known target:", newRunCommand(), newExactCommand(), newSampleCommand())
	addGroup("Find the best proposal:", newTuneCommand(), newOptimumCommand(), newLimitCommand())
	addGroup("Test a sampler:", newAuditCommand(), newCheckCommand())
	addGroup("Work with stored studies, or reproduce the paper:", newReportCommand(), newMergeCommand(), newPaperCommand())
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
