// Package kernel holds the inner loops of the batch engine, for AVX-512, AVX2 and NEON, and in plain Go.
//
// Each routine has a Go twin, whose name ends in Go. The twin is the specification, and the assembly
// gives the same bits, except that one NaN may stand for another. The compiler is free to fuse a
// product with a sum, which would change the rounding on some processors. So in a twin every such
// product is either converted, which forbids fusing, or passed to math.FMA, which demands it.
//
// To change a routine, change its twin and its description in gen, and run go generate.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -pkg kernel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A Kernel is the routines for one instruction set. Assembly checks no bounds, so the routines are
// reached only through methods and types that check the lengths of their slices.
type Kernel struct {
	name string

	randomWords  func(state *[4][8]uint64, dst []float32)
	openUniforms func(state *[4][8]uint64, dst []float64)
	normals      func(state *[4][8]uint64, radii, angles, ratios, exponentTerms []float32)
	thresholds   func(words, exponentTerms []float32)
	uniforms     func(words []float32)

	sumSquares                    func(sums []float64, draws []float32, dim int)
	proposeSphere, proposeEllipse func(points []float64, lastDraws, draws []float32, dim int, stretch, moveFactors, factors, squaredRadii, squaredJumps []float64)
	accept                        func(thresholds []float32, logCurrent, logProposed, squaredJumps, factors, moveFactors, accepted, jumped []float64)

	proposePoints func(points []float64, lastDraws, draws []float32, dim int, moveFactors, factors, proposed, squaredJumps []float64)

	addCoordinates, addLogs, addLogCoshes sumRoutine
	addSquares                            func(sums, points []float64, skip, dim int, weight, centre float64)
	confine                               func(logDensities, points []float64, dim int, low, high float64)

	proposeRadii    func(states []float64, along []float32, across, moveFactors, factors, squaredRadii, squaredJumps []float64)
	cubedPolynomial func(dst []float64, draws []float32, coefficients *[CubedCoefficients]float64)

	perturb func(normals []float32, moveFactors, exactCurrent, exactProposed, logProposed []float64, sd float64)
	project func(states, squaredRadii, squaredJumps, moveFactors, pairs, past, kept, keptSums []float64)

	log, exp, sqrt, abs        func(dst, x []float64)
	add, max, multiply, divide func(dst, x, y []float64)
	affine                     func(dst, x []float64, a, b float64)
	combine                    func(dst, x, y []float64, a, b float64)
}

var goKernel = &Kernel{
	name:        "go",
	randomWords: randomWordsGo, openUniforms: openUniformsGo, normals: normalsGo, thresholds: thresholdsGo, uniforms: uniformsGo,
	sumSquares: sumSquaresGo, proposeSphere: proposeGo, proposeEllipse: proposeGo, accept: acceptGo,
	proposePoints:  proposePointsGo,
	addCoordinates: addCoordinatesGo, addLogs: addLogsGo, addLogCoshes: addLogCoshesGo, addSquares: addSquaresGo, confine: confineGo,
	proposeRadii: proposeRadiiGo, cubedPolynomial: cubedPolynomialGo,
	perturb: perturbGo, project: projectGo,
	log: logGo, exp: expGo, sqrt: sqrtGo, abs: absGo,
	add: addGo, max: maxGo, multiply: multiplyGo, divide: divideGo, affine: affineGo, combine: combineGo,
}

// Names lists what [Select] takes.
var Names = []string{"auto", "avx512", "avx2", "neon", "go"}

// Available lists the kernels that this processor can run, fastest first.
func Available() []*Kernel { return append(vectorKernels(), goKernel) }

// Select returns the named kernel, or the fastest for "auto" or "".
func Select(name string) (*Kernel, error) {
	usable := []string{"auto"}
	wantsFastest := name == "auto" || name == ""
	for _, k := range Available() {
		if wantsFastest || name == k.name {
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
