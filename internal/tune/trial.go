package tune

import (
	"context"
	"math"
	"math/rand/v2"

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
	streamName string
	positions  []int // on the grid of scales
	jumps      int

	squaredLengths []float64   // by jump, at a scale of 1 and in units of the covariance
	logRatios      [][]float64 // by position and jump: the proposal's log density less the start's
}

// A proposer holds what all trials share.
type proposer struct {
	*pilot
	starts  []start
	factors []*mat.Dense // by fold
	seed    uint64
}

// folds is the number of parts into which the draws are cut. The jumps from each part take their shape
// from the covariance of the others. A covariance is a little too wide towards the very draws that made it,
// and jumps from those would be accepted too often: by 0.01 with 10 effective draws a dimension.
const folds = 10

func newProposer(p *pilot, starts []start, seed uint64) *proposer {
	factors := make([]*mat.Dense, folds)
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
	return &proposer{p, starts, factors, seed}
}

func (t *trial) start(jump int) start { return t.starts[spread(jump, t.jumps, len(t.starts))] }

// A jumpStream makes a trial's jumps in order, at a scale of 1. They are made again when they are
// needed again, since to keep them could take gigabytes.
type jumpStream struct {
	trial        *trial
	rng          *rand.Rand
	index        int
	normal, jump []float64
}

func (t *trial) stream() *jumpStream {
	return &jumpStream{t, random.New(t.seed, t.streamName, 0), -1, make([]float64, t.dim()), make([]float64, t.dim())}
}

// next makes the next jump, and returns the draw that it starts from.
func (s *jumpStream) next() (from []float64) {
	s.index++
	row := s.trial.start(s.index).row
	factor := s.trial.factors[((row+1)*folds-1)/s.trial.len()]
	for j := range s.jump {
		s.normal[j], s.jump[j] = s.rng.NormFloat64(), 0
		for k, entry := range factor.RawRowView(j)[:j+1] {
			s.jump[j] += entry * s.normal[k]
		}
	}
	return s.trial.draws.RawRowView(row)
}

// try spends at most so many evaluations on a new trial.
func (p *proposer) try(ctx context.Context, e *evaluator, name string, positions []int, evaluations int) (*trial, error) {
	t := &trial{proposer: p, streamName: name, positions: positions, jumps: evaluations / len(positions)}
	grid, stream := scaleGrid{p.dim()}, t.stream()
	var from []float64
	values, err := e.evaluate(ctx, t.jumps*len(positions), func(points []float64, i int) []float64 {
		if i%len(positions) == 0 {
			from = stream.next()
			t.squaredLengths = append(t.squaredLengths, squaredNorm(stream.normal))
		}
		scale := grid.scale(float64(positions[i%len(positions)]))
		for j, x := range from {
			points = append(points, x+scale*stream.jump[j])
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

// acceptance is the Metropolis probability of accepting a proposal.
func acceptance(logRatio float64) float64 { return math.Exp(min(logRatio, 0)) }

// terms returns each jump's part in EAR and ESJD, at the k-th of the trial's positions.
func (t *trial) terms(k int) (ear, esjd []float64) {
	scale := scaleGrid{t.dim()}.scale(float64(t.positions[k]))
	ear, esjd = make([]float64, t.jumps), make([]float64, t.jumps)
	for i, logRatio := range t.logRatios[k] {
		ear[i] = acceptance(logRatio)
		esjd[i] = ear[i] * scale * scale * t.squaredLengths[i]
	}
	return ear, esjd
}

// curve joins a trial at four or more consecutive positions. Between them, each jump's terms follow
// the cubic through the nearest four.
func (t *trial) curve() *curve {
	const nodes = 4
	ears, esjds := make([][]float64, len(t.positions)), make([][]float64, len(t.positions))
	for k := range t.positions {
		ears[k], esjds[k] = t.terms(k)
	}
	ear, esjd := make([]float64, t.jumps), make([]float64, t.jumps)
	c := newCurve(t.pilot, t.positions[0], t.positions[len(t.positions)-1], func(position float64) (_, _ []float64) {
		clear(ear)
		clear(esjd)
		place := position - float64(t.positions[0])
		first := min(max(int(place)-1, 0), len(t.positions)-nodes)
		for k := first; k < first+nodes; k++ {
			weight := 1.0 // Lagrange's
			for other := first; other < first+nodes; other++ {
				if other != k {
					weight *= (place - float64(other)) / float64(k-other)
				}
			}
			for i := range ear {
				ear[i] += weight * ears[k][i]
				esjd[i] += weight * esjds[k][i]
			}
		}
		return ear, esjd
	})
	c.isMeasured = true
	return c
}
