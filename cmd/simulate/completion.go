package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// complete offers a flag's choices to the shell.
func complete(cmd *cobra.Command, flag string, choices []string) {
	// It fails only for a flag that does not exist, or that has its choices already.
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// completeWithoutFiles stops the shell from offering files where none is wanted.
func completeWithoutFiles(cmd *cobra.Command) {
	folders := cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_, hasChoices := cmd.GetFlagCompletionFunc(flag.Name)
		switch takes, _ := pflag.UnquoteUsage(flag); {
		case hasChoices || takes == "FILE" || takes == "":
		case takes == "DIR":
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, folders))
		default:
			complete(cmd, flag.Name, nil)
		}
	})
	switch _, arguments, _ := strings.Cut(cmd.Use, " "); {
	case strings.HasPrefix(arguments, "DIR"):
		cmd.ValidArgsFunction = folders
	case arguments == "" || strings.HasPrefix(arguments, "--"):
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
}
