// Package kernel holds the inner loops of the batch engine, for AVX-512, for AVX2 and in plain Go.
//
// The Go routines are the specification, and the others give the same bits. For that, a product
// that feeds a sum is either converted, which stops the compiler from fusing the two, or passed to
// math.FMA.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A Kernel is one implementation of the routines. Assembly checks no bounds, so the routines are
// reached only through methods and types that size their slices, none of which is empty.
type Kernel struct {
	name string

	bits       func(state *[4][8]uint64, dst []float32)
	boxMuller  func(radii, angles, scratch, moreScratch []float32)
	thresholds func(words, scratch []float32)
	uniforms   func(words []float32)

	norms                         func(norms []float64, draws []float32, dim int)
	proposeSphere, proposeEllipse func(points []float64, last, draws []float32, dim int, stretch, moves, factors, radii, jumps []float64)
	accept                        func(thresholds []float32, current, proposed, jumps, factors, moves, accepted, jumped []float64)

	proposePoints func(points []float64, last, draws []float32, dim int, moves, factors, proposed, jumps []float64)
	sums          func(sums, terms, points []float64, dim int, low, high float64)

	proposeRadii    func(states []float64, along []float32, across, moves, factors, radii, jumps []float64)
	cubedPolynomial func(dst []float64, draws []float32, terms *[CubeTerms]float64)

	log, exp, sqrt func(dst, x []float64)
	affine         func(dst, x []float64, a, b float64)
}

var plain = &Kernel{
	"go", bitsGo, boxMullerGo, thresholdsGo, uniformsGo, normsGo, proposeGo, proposeGo, acceptGo,
	proposePointsGo, sumsGo, proposeRadiiGo, cubedPolynomialGo, logGo, expGo, sqrtGo, affineGo,
}

// Names lists what [Select] takes.
var Names = []string{"auto", "avx512", "avx2", "go"}

// Available lists the kernels that this processor can run, fastest first.
func Available() []*Kernel { return append(vectorKernels(), plain) }

// Select returns the named kernel, or the fastest for "auto" or "".
func Select(name string) (*Kernel, error) {
	usable := []string{"auto"}
	for _, k := range Available() {
		if name == k.name || name == "auto" || name == "" {
			return k, nil
		}
		usable = append(usable, k.name)
	}
	if !slices.Contains(Names, name) {
		return nil, input.Unknown("kernel", name, Names)
	}
	return nil, fmt.Errorf("this processor lacks %s; choose from %s, which all give the same results",
		name, strings.Join(usable, ", "))
}

func (k *Kernel) String() string { return k.name }
