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
	// An engine runs such blocks together, which is much faster and changes none of their chains.
	Seed   uint64
	Stream string
	Index  int
	// Segments, unless it is zero, cuts each chain into so many equal parts, and asks for the Covariances of
	// their means. Those are the batch means from which an effective sample size follows.
	Segments int
}

// A Stratum asks for chains that start from exact draws of the target, given that the probability
// beyond their radius lies between Low and High. From 0 to 1 is the whole target, which is the only
// stratum of a target that is not elliptical.
type Stratum struct {
	Low, High float64
	Chains    int
}

// Totals describes some finished chains of one stratum, with an entry for each in each slice.
type Totals struct {
	Block, Stratum int       // indexes
	Accepted       []float64 // the count of moves
	Jumped         []float64 // the sum of their squared Mahalanobis lengths
	SquaredRadii   []float64 // of the final states, for an elliptical target
	// Drift stands in for SquaredRadii with any other target. It holds two scores from −1 to 1 of each
	// final state against its start, for location and for spread. Their means are zero for a
	// reversible sampler that starts from its target.
	Drift [2][]float64
	// Covariances is for a block with Segments. The first is of the log density, without any noise. The second is
	// of a coordinate, or of the longest axis of an ellipse. A target that is neither elliptical nor a product
	// has one for each coordinate.
	Covariances []Covariances
}

// A runner runs one group of blocks at a time, as [groupBlocks] makes them. The totals that it records
// give each block by its index in the group.
type runner interface {
	run(ctx context.Context, group []Block, record func(Totals)) error
}

// An Engine runs blocks of chains. It is safe for concurrent use, and calls share its workers.
type Engine struct {
	idle   chan runner
	kernel string
}

// NewEngine returns an engine with the given number of workers, or one for each allowed core if
// that is zero. The kernel is "avx512", "avx2", "neon", "go", or "auto" or "" for the fastest that
// the processor has. Neither choice changes any result.
func NewEngine(workers int, kernelName string) (*Engine, error) {
	k, err := kernel.Select(kernelName)
	if err != nil {
		return nil, &input.Error{Setting: "kernel", Err: err}
	}
	if workers == 0 {
		workers = min(runtime.GOMAXPROCS(0), maxWorkers)
	}
	return newEngine(workers, k.String(), func() runner { return &batchRunner{kernel: k} })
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
	groups := groupBlocks(blocks)
	return parallel.For(ctx, e.Workers(), len(groups), func(ctx context.Context, g int) error {
		r := <-e.idle
		defer func() { e.idle <- r }()
		group := make([]Block, len(groups[g]))
		for k, i := range groups[g] {
			group[k] = blocks[i]
		}
		return r.run(ctx, group, func(t Totals) {
			t.Block = groups[g][t.Block]
			record(t)
		})
	})
}

func (b Block) newRand() *rand.Rand { return random.New(b.Seed, b.Stream, b.Index) }

func (b Block) chains() (total int) {
	for _, s := range b.Strata {
		total += s.Chains
	}
	return total
}

func (b Block) validate() error {
	if b.Steps < 0 {
		return input.Errorf("steps", "%d is negative; give a count", b.Steps)
	}
	if b.Segments != 0 && (b.Segments < 0 || b.Steps == 0 || b.Steps%b.Segments != 0) {
		return input.Errorf("steps", "%d cannot be cut into %d equal segments", b.Steps, b.Segments)
	}
	if err := b.Cell.Validate(); err != nil {
		return err
	}
	for _, s := range b.Strata {
		if !(0 <= s.Low && s.Low < s.High && s.High <= 1) || s.Chains < 0 {
			return fmt.Errorf("stratum %+v needs 0 ≤ Low < High ≤ 1 and a count of chains", s)
		}
		if !b.Cell.Walk.Elliptical() && s.High-s.Low != 1 {
			return fmt.Errorf("%v has no radius to stratify; give one stratum, from 0 to 1", b.Cell.Walk)
		}
	}
	return nil
}

// radius turns a uniform draw into a start's radius.
func (s Stratum) radius(target *targets.Law, uniform float64) float64 {
	const belowOne = 1 - 0x1p-53
	return target.InverseSurvival(min(s.Low+(s.High-s.Low)*uniform, belowOne))
}

var errNaN = errors.New("the log density was NaN at a proposed point; make it finite, or -Inf outside the support")
