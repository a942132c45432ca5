package main

import (
	"fmt"
	"log"
	"math"
	"os/exec"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/targets"
)

// gaussianRate is the exact acceptance rate on N(0, I) at the usual scale.
func gaussianRate(dim int) float64 {
	return 2 * distuv.StudentsT{Sigma: 1, Nu: float64(dim)}.CDF(-2.38/2)
}

// checked refuses a time from a sampler that did some other job, as its acceptance rate shows.
func checked(name string, exactRate float64, steps int, nanoseconds, rate float64) (float64, error) {
	// One chain's rate has a variance of up to about 1/steps, and more while it has not mixed.
	if !(math.Abs(rate-exactRate) < 6/math.Sqrt(float64(steps))) {
		return 0, fmt.Errorf("%s accepts at a rate of %v, not %.3f", name, rate, exactRate)
	}
	return nanoseconds, nil
}

// A peer is a sampler in another language. It times its own steps, without its start-up, and prints
// the nanoseconds of a step and its acceptance rate.
type peer struct {
	name    string
	command []string // nil if it is not installed
}

// newPeer runs a command that builds a peer, or that shows that it is installed.
func newPeer(name string, setUp []string, command ...string) peer {
	if err := exec.Command(setUp[0], setUp[1:]...).Run(); err != nil {
		log.Printf("leaving out %s: %s: %v", name, setUp[0], err)
		return peer{name: name}
	}
	return peer{name, command}
}

func (b bench) source(name string) string { return filepath.Join(b.dir, "testdata", name) }

func (b bench) inC(name string) peer {
	program := filepath.Join(b.dir, name)
	return newPeer("hand-written C", []string{"cc", "-O3", "-march=native", b.source(name + ".c"), "-o", program, "-lm"}, program)
}

func (b bench) inPython(name, module string) peer {
	python := "/usr/bin/python3" // where a distribution installs NumPy and emcee
	if exec.Command("python3", "-c", "import "+module).Run() == nil {
		python = "python3"
	}
	return newPeer(name, []string{python, "-c", "import " + module}, python, b.source("peers.py"), module)
}

func (b bench) inR() peer {
	return newPeer("R `mcmc::metrop`", []string{"Rscript", "-e", "library(mcmc)"}, "Rscript", b.source("metrop.R"))
}

// onGaussian is the peer's row for N(0, I). A step costs it as much as d + overhead coordinates, and
// it is given so many coordinates in all.
func (p peer) onGaussian(coordinates, overhead int) row {
	return row{p.name, func(dim int) trial { return p.trial(dim, coordinates/(dim+overhead), gaussianRate(dim)) }}
}

// atOptimum is the row of a peer that takes the scale as a third argument.
func (p peer) atOptimum(target string, coordinates int) row {
	return row{p.name, func(dim int) trial {
		scale, rate, err := optimum(targets.Config{Target: target, Dim: dim})
		if err != nil {
			return failed(err)
		}
		return p.trial(dim, coordinates/dim, rate, fmt.Sprint(scale))
	}}
}

func (p peer) trial(dim, steps int, exactRate float64, args ...string) trial {
	if p.command == nil {
		return nil
	}
	return func() (float64, error) {
		cmd := exec.Command(p.command[0], slices.Concat(p.command[1:], []string{fmt.Sprint(dim), fmt.Sprint(steps)}, args)...)
		var nanoseconds, rate float64
		text, err := cmd.Output()
		if err == nil {
			_, err = fmt.Sscan(string(text), &nanoseconds, &rate)
		}
		if err != nil {
			return 0, fmt.Errorf("%v: %w", cmd, err)
		}
		return checked(cmd.String(), exactRate, steps, nanoseconds, rate)
	}
}
