package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// This file explains the mistakes in a command line, and says how to fix each.

// explainFlagError adds advice to what the flag parser reports.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		return unknownFlag(cmd, unknown.GetSpecifiedName())
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return &input.Error{Setting: invalid.GetFlag().Name, Err: invalid.Unwrap()}
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// unknownFlag tells another command's flag from a misspelt one.
func unknownFlag(cmd *cobra.Command, name string) error {
	var owners, names []string
	for _, other := range cmd.Root().Commands() {
		if other.Flags().Lookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 {
		return fmt.Errorf("--%s is for %s, not %s; see %s --help", name, strings.Join(owners, ", "), cmd.Name(), cmd.CommandPath())
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return input.Unknown("flag", "--"+name, names)
}

func noUnknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || !root.HasSubCommands() {
		return nil
	}
	var names []string
	for _, command := range root.Commands() {
		if !command.Hidden {
			names = append(names, command.Name())
		}
	}
	return input.Unknown("command", args[0], names)
}

// refuseUnknownTopics corrects cobra's own commands, which answer a wrong word with help and exit code 0.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, _ := root.Find(args) // it fails only for a command with no Args
				return noUnknownCommand(topic, rest)
			}
		case "completion":
			command.Args, command.RunE = noUnknownCommand, root.RunE
		}
	}
}

// noArguments is cobra.NoArgs with advice for the commonest cause.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	advice := "write a list with commas and no spaces, and quote a formula"
	if cmd.Flags().Lookup("target") == nil {
		advice = fmt.Sprintf("put it after the flag that takes it; see %s --help", cmd.CommandPath())
	}
	return fmt.Errorf("unexpected argument %q; %s", input.Clip(args[0]), advice)
}
