// Package audit tests a sampler written in any language, from files of its chains, by running it, or from its states
// before and after some steps on a model of the user's own.
//
// It asks two questions. Is each step what a correct sampler would have made from that state? Package
// steptest answers that honestly however badly the chains mix, and only a no to it is a failure. And,
// for files, do the chains as a whole match the target and the theory? A pass needs a yes to that too.
package audit

import (
	"context"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

// Settings say what to audit. Each field is a flag of the command.
type Settings struct {
	Grid       grid.Grid // of one cell; without a scale, that is estimated
	Mean       string    // the target's centre: one number for all the coordinates, or a list
	AnySampler bool      // ask only whether the target is kept

	// Either files,
	Paths            []string
	Columns, Weights string
	Warmup           int
	// or a program,
	Sampler string
	Points  int // zero for the default
	// or the states of a model of the user's own, before and after some steps.
	Before, After string

	Alpha    float64 // the chance of failing a correct sampler
	Seed     uint64
	Workers  int  // zero for all allowed cores
	Evidence bool // gather what a page would draw

	Stdin  io.Reader
	Stderr io.Writer // for the program's
}

// Run makes an audit.
func Run(ctx context.Context, s Settings) (*Report, error) {
	a, err := newAuditor(s)
	if err != nil {
		return nil, err
	}
	switch {
	case s.IsOwnModel():
		err = a.auditModel(ctx)
	case s.Sampler != "":
		err = a.auditProgram(ctx)
	default:
		err = a.auditFiles(ctx)
	}
	if err != nil {
		return nil, err
	}
	return a.Report, ctx.Err()
}

// IsOwnModel reports whether the audit is of a model of the user's own, and so has no target.
func (s Settings) IsOwnModel() bool { return s.Before != "" || s.After != "" }

// check refuses settings that would be ignored.
func (s Settings) check() error {
	const onlyForFiles = "it is for files, and --sampler reads none; leave it out"
	switch {
	case s.IsOwnModel():
		return s.checkModel()
	case s.Sampler == "" && s.Points != 0:
		return input.Errorf("points", "it sets the effort of --sampler; give that too, or leave it out")
	case s.Sampler == "":
	case len(s.Paths) > 0:
		return input.Errorf("sampler", "%q would be a file to audit; give files or a program, and put the program and its "+
			"arguments in one pair of quotes", input.Clip(s.Paths[0]))
	case s.Columns != "":
		return input.Errorf("columns", onlyForFiles)
	case s.Weights != "":
		return input.Errorf("weights", onlyForFiles)
	case s.Warmup != 0:
		return input.Errorf("warmup", onlyForFiles)
	}
	return s.Grid.RefuseLists()
}

// A centre is the value of --mean. It is empty for the origin, and one number stands for every coordinate.
type centre []float64

func parseCentre(text string) (c centre, _ error) {
	if text == "" {
		return nil, nil
	}
	for item := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(item), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, input.Errorf("mean", "%q is not a finite number; give the target's centre as a list such as 5,-2,1", input.Clip(item))
		}
		c = append(c, x)
	}
	return c, nil
}

// dim returns the dimension that the centre implies, or zero.
func (c centre) dim() int {
	if len(c) > 1 {
		return len(c)
	}
	return 0
}

// shift adds a multiple of the centre to one point, or to several that follow one another.
func (c centre) shift(points []float64, times float64) {
	for i := 0; i < len(points) && len(c) > 0; i++ {
		points[i] += times * c[i%len(c)]
	}
}
