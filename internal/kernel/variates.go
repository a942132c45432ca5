package kernel

import (
	"math"
	"math/bits"
)

// The routines in this file turn random words of 32 bits into variates, in place. So a slice of
// float32 first holds words, as the bits of its values.

// An sfc64 is one of Doty-Humphrey's SFC64 generators.
type sfc64 struct{ a, b, c, counter uint64 }

func generator(state *[4][8]uint64, lane int) sfc64 {
	return sfc64{state[0][lane], state[1][lane], state[2][lane], state[3][lane]}
}

func (g sfc64) save(state *[4][8]uint64, lane int) {
	state[0][lane], state[1][lane], state[2][lane], state[3][lane] = g.a, g.b, g.c, g.counter
}

// next returns an output, and the generator after it.
func (g sfc64) next() (uint64, sfc64) {
	output := g.a + g.b + g.counter
	return output, sfc64{g.b ^ g.b>>11, g.c + g.c<<3, bits.RotateLeft64(g.c, 24) + output, g.counter + 1}
}

// randomWordsGo fills dst with words from eight generators.
func randomWordsGo(state *[4][8]uint64, dst []float32) {
	for lane := range 8 {
		g := generator(state, lane)
		for i := 2 * lane; i < len(dst)-1; i += 16 {
			var output uint64
			output, g = g.next()
			dst[i], dst[i+1] = math.Float32frombits(uint32(output)), math.Float32frombits(uint32(output>>32))
		}
		g.save(state, lane)
	}
}

// openUniformsGo takes the top 52 bits of each output as an integer k, and gives (k + ½)/2⁵².
func openUniformsGo(state *[4][8]uint64, dst []float64) {
	for lane := range 8 {
		g := generator(state, lane)
		for i := lane; i < len(dst); i += 8 {
			var output uint64
			output, g = g.next()
			dst[i] = math.Float64frombits(output>>12|1023<<52) - (1 - 0x1p-53)
		}
		g.save(state, lane)
	}
}

// uniformsGo makes each word an odd integer, since those are symmetric about zero, and scales it to (−1, 1).
func uniformsGo(words []float32) {
	for i, word := range words {
		words[i] = float32(int32(math.Float32bits(word)|1)) * 0x1p-31
	}
}

// thresholdsGo turns each word into −2 log u. Its low 31 bits are an integer k, and u is (k + ½)/2³¹,
// held below 1. exponentTerms is scratch space.
//
// Write u as m·2^e, with m between √½ and √2. Then log u is log m + e·log 2, and log m is 2 atanh of the
// ratio (m−1)/(m+1), for which the polynomial is a Chebyshev fit.
func thresholdsGo(words, exponentTerms []float32) {
	const rootHalf, highest = 0x3f3504f3, 0x4effffff // the bits of √½, and of the last float32 below 2³¹
	exponentTerms = exponentTerms[:len(words)]
	for i, word := range words {
		scaledU := float32(int32(math.Float32bits(word)&0x7fffffff)) + 0.5
		offset := min(math.Float32bits(scaledU), highest) - (rootHalf + 31<<23) // e is in its top 9 bits
		m := math.Float32frombits(offset&(1<<23-1) + rootHalf)
		words[i], exponentTerms[i] = (m-1)/(m+1), float32(int32(offset)>>23)*(-2*math.Ln2)
	}
	for i, ratio := range words {
		square := ratio * ratio
		series := fma32(fma32(fma32(-0.5984878096, square, -0.7994970104), square, -1.333336307), square, -4)
		words[i] = fma32(series, ratio, exponentTerms[i])
	}
}

// normalsGo fills its first two slices with normals, and uses the other two as scratch space.
func normalsGo(state *[4][8]uint64, radii, angles, scratch, moreScratch []float32) {
	randomWordsGo(state, radii)
	randomWordsGo(state, angles)
	boxMuller(radii, angles, scratch, moreScratch)
}

// boxMuller turns each pair of words, one for a radius and one for an angle, into a pair of normals.
//
// The angle 2φ covers only half the circle, and the radius takes its sign from the bit of its word that
// the logarithm leaves unused. So a pair and its negative are exactly as likely, which keeps the
// proposal symmetric. Chebyshev fits give s = √2 sin φ and c = √2 cos φ. Then cos 2φ = 1 − s², and
// sin 2φ = s·c.
func boxMuller(radii, angles, squaredRadii, scratch []float32) {
	angles, squaredRadii = angles[:len(radii)], squaredRadii[:len(radii)]
	copy(squaredRadii, radii)
	thresholdsGo(squaredRadii, scratch)
	for i, word := range angles {
		radii[i] = math.Float32frombits(math.Float32bits(sqrt32(squaredRadii[i])) | math.Float32bits(radii[i])&(1<<31))
		x := float32(int32(math.Float32bits(word))) * 0x1p-31 // φ, in units of π/4
		square := x * x
		sine := fma32(fma32(fma32(-5.084704557e-5, square, 0.003521401389), square, -0.1141912889), square, 1.110720731) * x
		cosine := fma32(fma32(fma32(-0.0004509608497, square, 0.02241515868), square, -0.4361777599), square, 1.414213523)
		radii[i], angles[i] = fma32(sine, sine, -1)*radii[i], cosine*sine*radii[i]
	}
}

// fma32 is a·b + c, rounded once. Either |c| ≥ |a·b|, or the sum must be exact as a float64.
//
// Go has no such operation on float32. The product is exact as a float64, but the sum is then rounded
// twice. That errs only if the first rounding lands halfway between two float32 values, and then
// what it lost, magnified enough to show, breaks the tie.
func fma32(a, b, c float32) float32 {
	const kept = 12 + 23   // bits of a float64 that a float32 keeps: the sign, the exponent, and some of the mantissa
	const magnify = 0x1p24 // a loss of 2⁻⁷³ to 2⁻⁵³ of the sum then shows in a float64, and not in a float32
	product := float64(a) * float64(b)
	sum := product + float64(c)
	if math.Float64bits(sum)<<kept == 1<<63 {
		sum += (product - (sum - float64(c))) * magnify
	}
	return float32(sum)
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }
