package kernel

import (
	"math"
	"math/bits"
)

// The routines in this file turn random words of 32 bits into variates, in place. So a slice of
// float32 first holds words, as the bits of its values.

// randomWordsGo fills dst with words from eight xoshiro256++ generators (Blackman and Vigna).
func randomWordsGo(state *[4][8]uint64, dst []float32) {
	for lane := range 8 {
		s0, s1, s2, s3 := state[0][lane], state[1][lane], state[2][lane], state[3][lane]
		for i := 2 * lane; i < len(dst)-1; i += 16 {
			result := bits.RotateLeft64(s0+s3, 23) + s0
			dst[i], dst[i+1] = math.Float32frombits(uint32(result)), math.Float32frombits(uint32(result>>32))
			shifted := s1 << 17
			s2 ^= s0
			s3 ^= s1
			s1 ^= s2
			s0 ^= s3
			s2 ^= shifted
			s3 = bits.RotateLeft64(s3, 45)
		}
		state[0][lane], state[1][lane], state[2][lane], state[3][lane] = s0, s1, s2, s3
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
		words[i] = oddPolynomial(ratio, -4, -1.333336307, -0.7994970104, -0.5984878096) + exponentTerms[i]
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
// proposal symmetric. A Chebyshev fit gives t = √2 sin φ. Then cos 2φ = 1 − t², and
// sin 2φ = t·√(1 + cos 2φ).
func boxMuller(radii, angles, squaredRadii, scratch []float32) {
	angles, squaredRadii = angles[:len(radii)], squaredRadii[:len(radii)]
	copy(squaredRadii, radii)
	thresholdsGo(squaredRadii, scratch)
	for i, word := range angles {
		radii[i] = math.Float32frombits(math.Float32bits(sqrt32(squaredRadii[i])) | math.Float32bits(radii[i])&(1<<31))
		x := float32(int32(math.Float32bits(word))) * 0x1p-31 // φ, in units of π/4
		angles[i] = oddPolynomial(x, 1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5)
	}
	for i, t := range angles {
		radius, minusCos := radii[i], float32(t*t)-1
		radii[i], angles[i] = minusCos*radius, t*radius*sqrt32(1-minusCos)
	}
}

// oddPolynomial is x·(k0 + k1·x² + k2·x⁴ + k3·x⁶), with every product rounded.
func oddPolynomial(x, k0, k1, k2, k3 float32) float32 {
	square := x * x
	return float32((float32((float32((float32(square*k3)+k2)*square)+k1)*square) + k0) * x)
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }
