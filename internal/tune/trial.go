package tune

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A start is a draw whose log density is known.
type start struct {
	row        int
	logDensity float64
}

// A trial proposes jumps from the draws. Each jump is tried at several scales, so that the differences
// between scales are known better than the values themselves. The jumps are in the order of the draws.
type trial struct {
	*proposer
	positions []int // on the grid of scales
	jumps     int

	pool           *mat.Dense  // the jumps at a scale of 1, with an equal number of rows for each fold
	squaredLengths []float64   // by row of the pool, in units of the covariance
	logRatios      [][]float64 // by position and jump: the proposal's log density less the start's
}

// A proposer holds what all trials share.
type proposer struct {
	*evaluator
	starts  []start
	factors []*mat.Dense // by fold
}

// folds is the number of parts into which the draws are cut. The jumps from each part take their shape
// from the covariance of the others. A covariance is a little too wide towards the very draws that made it,
// and jumps from those would be accepted too often: by 0.01 with 10 effective draws a dimension.
const folds = 10

func newProposer(e *evaluator, starts []start) *proposer {
	p, factors := e.pilot, make([]*mat.Dense, folds)
	for i := range factors {
		fold := part(p.len(), i, folds)
		// The whitened draws' squares and products sum to n − 1 times the identity.
		others := float64(p.len() - fold.len() - 1)
		var cov mat.SymDense
		cov.SymOuterK(-1/others, p.white.Slice(fold.from, fold.to, 0, p.dim()).T())
		for j := range p.dim() {
			cov.SetSym(j, j, cov.At(j, j)+float64(p.len()-1)/others)
		}
		factors[i] = mat.DenseCopyOf(p.ellipse.factor)
		if white := lowerCholesky(&cov); white != nil {
			factors[i].Mul(p.ellipse.factor, white)
		}
	}
	return &proposer{e, starts, factors}
}

// try spends at most so many evaluations on a new trial. Its name picks its random stream.
func (p *proposer) try(ctx context.Context, name string, positions []int, evaluations int) (*trial, error) {
	t := &trial{proposer: p, positions: positions, jumps: evaluations / len(positions)}
	t.fillPool(name)
	values, err := p.evaluate(ctx, t.jumps*len(positions), func(points []float64, i int) []float64 {
		jump, scale := i/len(positions), t.scale(i%len(positions))
		step := t.jump(jump)
		for j, x := range t.from(jump) {
			points = append(points, x+scale*step[j])
		}
		return points
	})
	if err != nil {
		return nil, err
	}
	t.logRatios = make([][]float64, len(positions))
	for i, value := range values {
		k := i % len(positions)
		t.logRatios[k] = append(t.logRatios[k], value-t.start(i/len(positions)).logDensity)
	}
	return t, nil
}

// fillPool makes the jumps. Where so many would take too much memory, each is used from several starts.
func (t *trial) fillPool(stream string) {
	rng, dim := random.New(t.Seed, stream, 0), t.dim()
	perFold := min(t.jumps/folds+1, mostNumbers/folds/dim)
	t.pool = mat.NewDense(folds*perFold, dim, nil)
	normals := make([]float64, perFold*dim)
	for fold, factor := range t.factors {
		for i := range normals {
			normals[i] = rng.NormFloat64()
		}
		white := mat.NewDense(perFold, dim, normals)
		t.squaredLengths = append(t.squaredLengths, squaredNorms(white)...)
		t.pool.Slice(fold*perFold, (fold+1)*perFold, 0, dim).(*mat.Dense).Mul(white, factor.T())
	}
}

func (t *trial) start(jump int) start { return t.starts[spread(jump, t.jumps, len(t.starts))] }

// from returns the draw from which a jump is made.
func (t *trial) from(jump int) []float64 { return t.draws.RawRowView(t.start(jump).row) }

// jump returns a jump at a scale of 1.
func (t *trial) jump(jump int) []float64 { return t.pool.RawRowView(t.poolRow(jump)) }

func (t *trial) poolRow(jump int) int {
	fold, perFold := ((t.start(jump).row+1)*folds-1)/t.len(), len(t.squaredLengths)/folds
	return fold*perFold + jump%perFold
}

// scale returns the k-th of the trial's scales.
func (t *trial) scale(k int) float64 { return scaleGrid{t.dim()}.scale(float64(t.positions[k])) }

// acceptance is the Metropolis probability of accepting a proposal.
func acceptance(logRatio float64) float64 { return math.Exp(min(logRatio, 0)) }

// terms returns each jump's part in EAR and ESJD, at the k-th of the trial's positions.
func (t *trial) terms(k int) terms {
	scale := t.scale(k)
	at := terms{ear: make([]float64, t.jumps), esjd: make([]float64, t.jumps)}
	for jump, logRatio := range t.logRatios[k] {
		at.ear[jump] = acceptance(logRatio)
		at.esjd[jump] = at.ear[jump] * scale * scale * t.squaredLengths[t.poolRow(jump)]
	}
	return at
}
