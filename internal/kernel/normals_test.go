package kernel_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

const request = 1024

func newStream(variate kernel.Variate, name string, index int) *kernel.Stream {
	var s kernel.Stream
	s.Reset(kernel.Available()[0], variate, random.New(0, name, index))
	return &s
}

// checkMean takes a sum of n terms with a known mean and variance.
func checkMean(t *testing.T, what string, sum, n, mean, variance float64) {
	t.Helper()
	z := (sum/n - mean) / math.Sqrt(variance/n)
	t.Logf("%s: z = %.2f", what, z)
	if !(math.Abs(z) < 4.5) {
		t.Errorf("%s is %v, want %v (z = %.1f)", what, sum/n, mean, z)
	}
}

func requests() int { return testenv.Effort(200, 20_000, 1_000_000) }

func TestNormalsHaveTheRightMomentsAndTails(t *testing.T) {
	stream := newStream(kernel.Normal, "moments", 0)
	var powers [6]float64
	var counts [2][16]float64 // by sign and half deviation
	for range requests() {
		for _, draw := range stream.Next(request) {
			z := float64(draw)
			square := z * z
			powers[0], powers[1], powers[2] = powers[0]+z, powers[1]+square, powers[2]+z*square
			powers[3], powers[4], powers[5] = powers[3]+square*square, powers[4]+z*square*square, powers[5]+square*square*square
			counts[math.Float32bits(draw)>>31][int(2*math.Abs(z))]++
		}
	}
	n := float64(requests() * request)
	moments := []float64{1: 0, 2: 1, 4: 3, 6: 15, 8: 105, 10: 945, 12: 10395}
	for k := 1; k <= len(powers); k++ {
		checkMean(t, fmt.Sprint("moment ", k), powers[k-1], n, moments[k], moments[2*k]-moments[k]*moments[k])
	}
	for sign, histogram := range counts {
		beyond := 0.0
		for bin := len(histogram) - 1; bin >= 0; bin-- {
			beyond += histogram[bin]
			if p := math.Erfc(float64(bin)/2/math.Sqrt2) / 2; n*p > 50 {
				checkMean(t, fmt.Sprintf("the tail past %c%vσ", "+-"[sign], float64(bin)/2), beyond, n, p, p*(1-p))
			}
		}
	}
}

// Lag 1 is the next chain and the other half of a generator's output, 2 the next generator, 8 the
// next coordinate, 16 the generator's next output, and 512 the Box–Muller partner.
func TestNormalsAreIndependentAcrossLanesNeighboursAndCells(t *testing.T) {
	lags := []int{1, 2, 8, 16, 512}
	own := newStream(kernel.Normal, "cell", 0)
	others := []*kernel.Stream{newStream(kernel.Normal, "cell", 1), newStream(kernel.Normal, "celm", 0)}
	sums := make([][2]float64, len(lags)+len(others))
	add := func(sum *[2]float64, a, b []float32) {
		var products, squares float32
		for i, x := range a {
			products, squares = products+x*b[i], squares+(x*x-1)*(b[i]*b[i]-1)
		}
		sum[0], sum[1] = sum[0]+float64(products), sum[1]+float64(squares)
	}
	for range requests() {
		draws := own.Next(request)
		for k, lag := range lags {
			add(&sums[k], draws[:request/2], draws[lag:])
		}
		for k, other := range others {
			add(&sums[len(lags)+k], other.Next(request)[:request/2], draws)
		}
	}
	for k, sum := range sums {
		what := fmt.Sprint("other stream ", k-len(lags))
		if k < len(lags) {
			what = fmt.Sprint("lag ", lags[k])
		}
		checkMean(t, what+", product", sum[0], float64(requests()*request/2), 0, 1)
		checkMean(t, what+", product of squares", sum[1], float64(requests()*request/2), 0, 4)
	}
}

func TestThresholdsAndUniformsHaveTheRightMoments(t *testing.T) {
	for variate, moments := range map[kernel.Variate][3]float64{ // the first, second and fourth
		kernel.Threshold: {2, 8, 384}, kernel.Uniform: {0, 1. / 3, 1. / 5},
	} {
		stream := newStream(variate, "moments", 0)
		var sum, squares float64
		for range requests() {
			for _, x := range stream.Next(request) {
				sum, squares = sum+float64(x), squares+float64(x)*float64(x)
			}
		}
		n := float64(requests() * request)
		checkMean(t, "the mean", sum, n, moments[0], moments[1]-moments[0]*moments[0])
		checkMean(t, "the mean square", squares, n, moments[1], moments[2]-moments[1]*moments[1])
	}
}

func TestOpenUniformsHaveTheRightMomentsInEveryByte(t *testing.T) {
	stream, draws := newStream(kernel.Uniform, "open", 0), make([]float64, request)
	var sums, squares [6]float64
	for range requests() / 10 {
		stream.FillOpen(draws)
		for _, u := range draws {
			for k := range sums {
				sums[k], squares[k] = sums[k]+u, squares[k]+u*u
				u = 256*u - math.Floor(256*u)
			}
		}
	}
	n := float64(requests() / 10 * request)
	for k := range sums {
		checkMean(t, fmt.Sprint("the mean after byte ", k), sums[k], n, 1./2, 1./12)
		checkMean(t, fmt.Sprint("the mean square after byte ", k), squares[k], n, 1./3, 4./45)
	}
}
