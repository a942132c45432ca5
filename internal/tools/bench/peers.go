package main

import (
	"embed"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/gonum/stat/samplemv"
)

// The peers' sources are in testdata, where the go command does not try to build the C file.
//
//go:embed testdata
var sources embed.FS

func peerScale(dim int) float64 { return 2.38 / math.Sqrt(float64(dim)) }

// checked refuses a time from a sampler that did some other job, as its acceptance rate shows.
func checked(name string, dim, steps int, nanoseconds, rate float64) (float64, error) {
	exact := 2 * distuv.StudentsT{Sigma: 1, Nu: float64(dim)}.CDF(-2.38/2)
	// One chain's rate has a variance of up to about 1/steps, and more while it has not mixed.
	if !(math.Abs(rate-exact) < 6/math.Sqrt(float64(steps))) {
		return 0, fmt.Errorf("%s accepts at a rate of %v at d = %d, not %.3f", name, rate, dim, exact)
	}
	return nanoseconds, nil
}

func (b bench) otherLanguages() (rows []row, err error) {
	if err := os.CopyFS(b.dir, sources); err != nil {
		return nil, err
	}
	source := func(name string) string { return filepath.Join(b.dir, "testdata", name) }
	scalar := filepath.Join(b.dir, "scalar")
	python := "/usr/bin/python3" // where a distribution installs NumPy and emcee
	if exec.Command("python3", "-c", "import numpy, emcee").Run() == nil {
		python = "python3"
	}
	for _, peer := range []struct {
		name           string
		setUp, command []string
		steps          func(dim int) int
	}{
		{"hand-written C", []string{"cc", "-O3", "-march=native", source("scalar.c"), "-o", scalar, "-lm"}, []string{scalar},
			func(d int) int { return 200_000_000 / (d + 5) }},
		{"NumPy, over many chains", []string{python, "-c", "import numpy"}, []string{python, source("peers.py"), "numpy"},
			func(d int) int { return 50_000_000 / (d + 3) }},
		{"emcee", []string{python, "-c", "import emcee"}, []string{python, source("peers.py"), "emcee"},
			func(d int) int { return 20_000_000 / (d + 50) }},
		{"R `mcmc::metrop`", []string{"Rscript", "-e", "library(mcmc)"}, []string{"Rscript", source("metrop.R")},
			func(d int) int { return 10_000_000 / (d + 50) }},
	} {
		if err := exec.Command(peer.setUp[0], peer.setUp[1:]...).Run(); err != nil {
			log.Printf("leaving out %s: %s: %v", peer.name, peer.setUp[0], err)
			continue
		}
		rows = append(rows, row{peer.name, func(dim int) trial { return program(peer.command, dim, peer.steps(dim)) }})
	}
	return rows, nil
}

// program runs a peer that times its own steps, without its start-up.
func program(command []string, dim, steps int) trial {
	return func() (float64, error) {
		cmd := exec.Command(command[0], slices.Concat(command[1:], []string{fmt.Sprint(dim), fmt.Sprint(steps)})...)
		var nanoseconds, rate float64
		text, err := cmd.Output()
		if err == nil {
			_, err = fmt.Sscan(string(text), &nanoseconds, &rate)
		}
		if err != nil {
			return 0, fmt.Errorf("%v: %w", cmd, err)
		}
		return checked(cmd.String(), dim, steps, nanoseconds, rate)
	}
}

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
		steps, scale, rng := 80_000_000/(dim+3), peerScale(dim), rand.New(rand.NewPCG(1, 2))
		x, y := normalStart(rng, dim), make([]float64, dim)
		radius, moves, jumped := -2*standardNormal{}.LogProb(x), 0.0, 0.0
		start := time.Now()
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
		return checked("the plain loop", dim, steps, float64(time.Since(start))/float64(steps), moves/float64(steps))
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
		steps, rng, cov := max(200_000_000/(dim*dim+1000), 200), rand.New(rand.NewPCG(1, 2)), mat.NewSymDense(dim, nil)
		for i := range dim {
			cov.SetSym(i, i, peerScale(dim)*peerScale(dim))
		}
		proposal, _ := samplemv.NewProposalNormal(cov, rng)
		draws := mat.NewDense(steps, dim, nil)
		start := time.Now()
		samplemv.MetropolisHastingser{Initial: normalStart(rng, dim), Target: standardNormal{}, Proposal: proposal, Src: rng}.Sample(draws)
		elapsed, moves := time.Since(start), 0.0
		for i := 1; i < steps; i++ {
			if draws.At(i, 0) != draws.At(i-1, 0) {
				moves++
			}
		}
		return checked("samplemv", dim, steps, float64(elapsed)/float64(steps), moves/float64(steps))
	}
}
