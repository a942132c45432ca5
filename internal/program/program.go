// Package program runs a user's program, in any language, as a filter: it is given one point a line
// on its standard input, and prints one line of numbers for each.
package program

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A Program is a command that is ready to be started, as often as needed but not concurrently.
type Program struct {
	Names []string // of the coordinates, if they have any. A function is told them.

	flag, command string
	words         []string
	exchange      string // the file of a function, which has no words
	stderr        io.Writer
	nextSeed      func() int32
}

// New checks the command that a flag gave, and does not start it. All errors blame that flag. The
// program's standard error goes to stderr, and each start has its own RWMSIM_SEED, derived from seed.
func New(flag, command string, seed uint64, stderr io.Writer) (*Program, error) {
	if file, isFunction := strings.CutPrefix(command, functionPrefix); isFunction {
		return &Program{flag: flag, exchange: file, stderr: stderr}, nil
	}
	words, err := split(command)
	if err != nil {
		return nil, &input.Error{Setting: flag, Err: err}
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return nil, input.Errorf(flag, "cannot run %q: %v; give a program and its arguments, as in 'python3 mine.py' or "+
			"'Rscript mine.R' (no shell reads them)", input.Clip(words[0]), errors.Unwrap(err))
	}
	// R's set.seed takes no more than 31 bits.
	return &Program{flag: flag, command: command, words: words, stderr: stderr, nextSeed: random.New(seed, "program", 0).Int32}, nil
}

// A Reply says what a program must print for each point.
type Reply struct {
	Numbers   int
	Path      bool // any multiple of Numbers will do, if it is the same for every point
	NonFinite bool // infinities and NaN are returned, for the caller to judge. Otherwise they are errors.
	// Progress, if set, is told how many points have been answered, as the lines arrive.
	Progress func(answered int)
}

// maxPathNumbers keeps the paths from all the points within 800 MB.
const maxPathNumbers = 100_000_000

// widthFor returns how many numbers each point's reply must hold, given how many the first holds.
func (r Reply) widthFor(first, points int) (int, error) {
	if !r.Path || first == 0 || first%r.Numbers != 0 {
		return r.Numbers, nil
	}
	if first > r.Numbers && first*points > maxPathNumbers {
		return 0, fmt.Errorf("%d steps from each of %d points are over %d numbers; take fewer steps, or lower --points",
			first/r.Numbers, points, maxPathNumbers)
	}
	return first, nil
}

// Run starts the program on some points, which are dim numbers each and follow one another in the
// slice. It returns the replies in the same form. If ctx ends, the program is killed.
func (p *Program) Run(ctx context.Context, points []float64, dim int, reply Reply) ([]float64, error) {
	run, isFunction := p.run, p.words == nil
	if isFunction {
		run = p.call
	}
	values, err := run(ctx, points, dim, reply)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && isFunction:
		return nil, &input.Error{Setting: p.flag, Err: err}
	case err != nil:
		return nil, input.Errorf(p.flag, "%q %w", input.Clip(p.command), err)
	}
	return values, nil
}

func (p *Program) run(ctx context.Context, points []float64, dim int, reply Reply) ([]float64, error) {
	ctx, kill := context.WithCancel(ctx)
	defer kill()
	cmd := exec.CommandContext(ctx, p.words[0], p.words[1:]...)
	// Containers often set PYTHONUNBUFFERED, which would double the time that Python takes to print its lines.
	cmd.Env = append(os.Environ(), "PYTHONUNBUFFERED=", fmt.Sprint("RWMSIM_SEED=", p.nextSeed()))
	replies := newReplyWriter(reply, len(points)/dim, kill)
	cmd.Stdout, cmd.Stderr = unhurried{replies}, p.stderr
	cmd.WaitDelay = 2 * time.Second // a child that the program leaves behind may hold its output open
	killWithChildren(cmd)
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("could not be started: %w", err)
	}
	// Writing and reading go on at once, or a program that answers line by line would fill its pipe and wait.
	written := make(chan struct{})
	go func() {
		defer close(written)
		writePoints(stdin, points, dim)
	}()
	err = cmd.Wait()
	<-written
	if replies.err == nil && err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, fmt.Errorf("ended with %w, after printing %d of %d lines", err, replies.answered(), replies.points)
	}
	return replies.finish()
}

// unhurried pauses after a short write, so that lines gather in the pipe. Waking for each line of a
// program that flushes them all would take more time than the program does.
type unhurried struct{ io.Writer }

func (w unhurried) Write(output []byte) (int, error) {
	if len(output) < 1<<12 {
		defer time.Sleep(200 * time.Microsecond)
	}
	return w.Writer.Write(output)
}

// writePoints reports no error. A program that stops reading shows in its exit status or its replies.
func writePoints(stdin io.WriteCloser, points []float64, dim int) {
	defer stdin.Close()
	w := bufio.NewWriterSize(stdin, 1<<16)
	for i, x := range points {
		separator := byte(' ')
		if (i+1)%dim == 0 {
			separator = '\n'
		}
		if _, err := w.Write(append(strconv.AppendFloat(w.AvailableBuffer(), x, 'g', -1, 64), separator)); err != nil {
			return
		}
	}
	_ = w.Flush()
}
