package main

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/internal/input"
	"github.com/rwmsim/rwmsim/internal/output"
	"github.com/rwmsim/rwmsim/sampler"
)

// version is set by the linker in a release.
var version string

func init() { cobra.EnableCommandSorting = false }

func newRootCommand() *cobra.Command {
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
	}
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
	}
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages", fmt.Sprint(".FlagUsagesWrapped ", output.Width)))
	root.SetFlagErrorFunc(explainFlagError)
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}

// explainFlagError adds the mend to what the flag parser reports.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		return input.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return &input.Error{Setting: invalid.GetFlag().Name, Err: invalid.Unwrap()}
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// noArguments is cobra.NoArgs with a mend, for the commonest cause.
func noArguments(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("unexpected argument %q; write a list with commas and no spaces, and quote a formula", input.Clip(args[0]))
	}
	return nil
}
