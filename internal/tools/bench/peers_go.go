package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/samplemv"
)

func normalStart(rng *rand.Rand, dim int) []float64 {
	x := make([]float64, dim)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// plainLoop is the C peer as one would write it in Go, on the standard library's ziggurat.
func plainLoop(dim int) trial {
	return func() (float64, error) {
		steps, scale, rng := 30_000_000/(dim+3), usualScale(dim), rand.New(rand.NewPCG(1, 2))
		x, y := normalStart(rng, dim), make([]float64, dim)
		radius, moves, jumped := -2*standardNormal{}.LogProb(x), 0.0, 0.0
		start := processorTime()
		for range steps {
			var proposed, jump float64
			for i := range x {
				z := scale * rng.NormFloat64()
				y[i] = x[i] + z
				proposed, jump = proposed+y[i]*y[i], jump+z*z
			}
			if proposed <= radius || rng.Float64() < math.Exp((radius-proposed)/2) {
				x, y, radius, moves, jumped = y, x, proposed, moves+1, jumped+jump
			}
		}
		if jumped == 0 { // also keeps the sum from being optimised away
			moves = 0
		}
		return checked("the plain loop", gaussianRate(dim), steps, float64(processorTime()-start)/float64(steps), moves/float64(steps))
	}
}

type standardNormal struct{}

func (standardNormal) LogProb(x []float64) (sum float64) {
	for _, v := range x {
		sum -= v * v / 2
	}
	return sum
}

func gonumSampler(dim int) trial {
	return func() (float64, error) {
		steps, rng, cov := max(100_000_000/(dim*dim+1000), 200), rand.New(rand.NewPCG(1, 2)), mat.NewSymDense(dim, nil)
		for i := range dim {
			cov.SetSym(i, i, usualScale(dim)*usualScale(dim))
		}
		proposal, _ := samplemv.NewProposalNormal(cov, rng)
		draws := mat.NewDense(steps, dim, nil)
		start := processorTime()
		samplemv.MetropolisHastingser{Initial: normalStart(rng, dim), Target: standardNormal{}, Proposal: proposal, Src: rng}.Sample(draws)
		elapsed, moves := processorTime()-start, 0.0
		for i := 1; i < steps; i++ {
			if draws.At(i, 0) != draws.At(i-1, 0) {
				moves++
			}
		}
		return checked("samplemv", gaussianRate(dim), steps, float64(elapsed)/float64(steps), moves/float64(steps))
	}
}
