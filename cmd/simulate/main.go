// Simulate runs random walk Metropolis chains and checks them against the exact acceptance rates and
// squared jump distances of Sherlock and Roberts (2009). See simulate --help.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(int(simulate(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

func simulate(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) exitCode {
	root := newRootCommand(stdout)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if code, explained := errors.AsType[exitCode](err); explained || err == nil {
		return code
	}
	if ctx.Err() != nil {
		render.Wrap(stderr, "simulate: ", "interrupted")
		return exitInterrupted
	}
	message := err.Error()
	if bad, ok := errors.AsType[*input.Error](err); ok && bad.Error() == message {
		message = "--" + message
	}
	if isTerminal(stderr) {
		render.Wrap(stderr, "simulate: ", message)
	} else { // one line, so that a script can search it
		_, _ = io.WriteString(stderr, "simulate: "+message+"\n")
	}
	return exitBadInput
}
