package sampler

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// StreamVersion names the random draws. It changes whenever the same seed would give other chains.
const StreamVersion = random.Version

const maxWorkers = 4096

// A Block is a set of chains that one goroutine runs on one random stream.
type Block struct {
	Cell   targets.Cell
	Steps  int
	Strata []Stratum
	// Seed, Stream and Index together fix the draws. Blocks that differ in any of them are
	// independent, and blocks that differ only in their scale share their random numbers.
	Seed   uint64
	Stream string
	Index  int
}

// A Stratum asks for chains that start from exact draws of the target, given that the probability
// beyond their radius lies between Low and High. From 0 to 1 is the whole target.
type Stratum struct {
	Low, High float64
	Chains    int
}

// Totals describes some finished chains of one stratum, with an entry for each in each slice.
type Totals struct {
	Block, Stratum int       // indexes
	Accepted       []float64 // the count of moves
	Jumped         []float64 // the sum of their squared Mahalanobis lengths
	SquaredRadii   []float64 // of the final states
}

// A runner runs one block at a time.
type runner interface {
	run(ctx context.Context, b Block, rng *rand.Rand, record func(Totals)) error
}

// An Engine runs blocks of chains. It is safe for concurrent use, and calls share its workers.
type Engine struct {
	idle   chan runner
	kernel string
}

// NewEngine returns an engine with the given number of workers, or one for each allowed core if
// that is zero. The kernel is "avx512", "avx2", "go", or "auto" or "" for the fastest that the
// processor has. Neither choice changes any result.
func NewEngine(workers int, kernelName string) (*Engine, error) {
	k, err := kernel.Select(kernelName)
	if err != nil {
		return nil, &input.Error{Setting: "kernel", Err: err}
	}
	if workers == 0 {
		workers = min(runtime.GOMAXPROCS(0), maxWorkers)
	}
	return newEngine(workers, k.String(), func() runner { return &batch{kernel: k} })
}

func newEngine(workers int, kernel string, newRunner func() runner) (*Engine, error) {
	if workers < 1 || workers > maxWorkers {
		return nil, input.Errorf("workers", "%d is out of range; give 1 to %d", workers, maxWorkers)
	}
	e := &Engine{idle: make(chan runner, workers), kernel: kernel}
	for range workers {
		e.idle <- newRunner()
	}
	return e, nil
}

// Workers returns how many blocks can run at once.
func (e *Engine) Workers() int { return cap(e.idle) }

// Kernel returns the name of the kernel in use, or "" for an engine from [NewStepEngine].
func (e *Engine) Kernel() string { return e.kernel }

// Run runs the blocks in parallel and passes their chains' totals to record, which owns their slices
// only during the call. Calls for one block come in a fixed order from one goroutine, and calls for
// different blocks may overlap.
func (e *Engine) Run(ctx context.Context, blocks []Block, record func(Totals)) error {
	if e == nil || e.idle == nil || record == nil {
		return errors.New("running blocks takes an engine from NewEngine or NewStepEngine, and a function to record them")
	}
	for _, b := range blocks {
		if err := b.validate(); err != nil {
			return err
		}
	}
	return parallel.For(ctx, e.Workers(), len(blocks), func(ctx context.Context, i int) error {
		r := <-e.idle
		defer func() { e.idle <- r }()
		b := blocks[i]
		return r.run(ctx, b, random.New(b.Seed, b.Stream, b.Index), func(t Totals) {
			t.Block = i
			record(t)
		})
	})
}

func (b Block) validate() error {
	if b.Steps < 0 {
		return input.Errorf("steps", "%d is negative; give a count", b.Steps)
	}
	for _, s := range b.Strata {
		if !(0 <= s.Low && s.Low < s.High && s.High <= 1) || s.Chains < 0 {
			return fmt.Errorf("stratum %+v needs 0 ≤ Low < High ≤ 1 and a count of chains", s)
		}
	}
	return b.Cell.Validate()
}

// radius draws a start's radius.
func (s Stratum) radius(rng *rand.Rand, target *targets.Law) float64 {
	const belowOne = 1 - 0x1p-53
	return target.InverseSurvival(min(s.Low+(s.High-s.Low)*random.Open(rng), belowOne))
}

var errNaN = errors.New("the log density was NaN at a proposed point; make it finite, or -Inf outside the support")
