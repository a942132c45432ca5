package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"unsafe"
)

// A Variate is a law that a [Stream] draws from.
type Variate int

// The variates.
const (
	Normal    Variate = iota
	Uniform           // on (−1, 1)
	Threshold         // −2 log U for a uniform U, which decides a step
)

const (
	grain = 128  // values are made in multiples of this
	chunk = 1024 // and at most this many at once, so that they stay in the first cache
)

// A Stream is a sequence of float32 variates.
//
// Eight xoshiro256++ generators step together. A step yields 16 words of 32 bits: the low and high
// halves of generator 0's output, then those of generator 1, and so on. Words are turned into
// variates a chunk at a time. Uniforms and thresholds take one word each. For normals, word i of the
// chunk's first half and word i of its second half become a Box–Muller pair, in the same places.
// Chunks are as long as they can be, so the sequence of normals depends on the sizes of the requests.
type Stream struct {
	kernel  *Kernel
	variate Variate
	state   [4][8]uint64
	buffers [2][]float32 // filled in turn
	unread  []float32
	scratch []float32
}

// Reset starts the stream afresh, with states drawn from source.
func (s *Stream) Reset(k *Kernel, v Variate, source rand.Source) {
	s.kernel, s.variate, s.unread = k, v, nil
	for word := range s.state {
		for lane := range s.state[word] {
			s.state[word][lane] = source.Uint64()
		}
	}
}

// Next returns the next n variates, which stay valid through one more call.
func (s *Stream) Next(n int) []float32 {
	if len(s.unread) < n {
		s.refill(n)
	}
	next := s.unread[:n]
	s.unread = s.unread[n:]
	return next
}

// refill puts what is unread just before an aligned start, and draws from there.
func (s *Stream) refill(n int) {
	kept := len(s.unread)
	end := grain + (n-kept+grain-1)/grain*grain
	buffer := s.buffers[1]
	if len(buffer) < end {
		buffer = Aligned[float32](2*grain + n)
	}
	if s.scratch == nil {
		s.scratch = Aligned[float32](chunk)
	}
	copy(buffer[grain-kept:], s.unread)
	s.buffers, s.unread = [2][]float32{buffer, s.buffers[0]}, buffer[grain-kept:end]
	for from := grain; from < end; from += chunk {
		words := buffer[from:min(from+chunk, end)]
		s.kernel.bits(&s.state, words)
		switch s.variate {
		case Normal:
			half := len(words) / 2
			s.kernel.boxMuller(words[:half], words[half:], s.scratch[:half], s.scratch[half:2*half])
		case Uniform:
			s.kernel.uniforms(words)
		case Threshold:
			s.kernel.thresholds(words, s.scratch[:len(words)])
		}
	}
}

// Aligned returns a slice that starts on a cache line and shares none with other data.
func Aligned[T float32 | float64](n int) []T {
	const line = 64
	size := int(unsafe.Sizeof(T(0)))
	padded := make([]T, n+2*line/size)
	skip := int(-uintptr(unsafe.Pointer(&padded[0]))%line) / size
	return padded[skip : skip+n : skip+n]
}

// bitsGo fills dst with words, held as the bits of its floats.
func bitsGo(state *[4][8]uint64, dst []float32) {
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

// oddPolynomial is x·(k0 + k1·x² + k2·x⁴ + k3·x⁶).
func oddPolynomial(x, k0, k1, k2, k3 float32) float32 {
	square := x * x
	return float32((float32((float32((float32(square*k3)+k2)*square)+k1)*square) + k0) * x)
}

// thresholdsGo turns the low 31 bits k of each word into −2 log u, for u = (k + ½)/2³¹ held under 1.
// With u = m·2^e and m within √2 of 1, log m is 2 atanh((m−1)/(m+1)), here a Chebyshev fit.
func thresholdsGo(words, wholes []float32) {
	const rootHalf, belowOne = 0x3f3504f3, 0x4effffff // the bits of √½ and of 2³¹ − 2⁷
	wholes = wholes[:len(words)]
	for i, word := range words {
		u := float32(int32(math.Float32bits(word)&0x7fffffff)) + 0.5
		offset := min(math.Float32bits(u), belowOne) - (rootHalf + 31<<23)
		m := math.Float32frombits(offset&(1<<23-1) + rootHalf)
		words[i], wholes[i] = (m-1)/(m+1), float32(int32(offset)>>23)*(-2*math.Ln2)
	}
	for i, ratio := range words {
		words[i] = oddPolynomial(ratio, -4, -1.333336307, -0.7994970104, -0.5984878096) + wholes[i]
	}
}

// boxMullerGo turns pairs of words into pairs of normals. The angle 2φ covers half the circle and
// the radius takes the sign of its word's spare bit, so a pair and its negative are exactly as likely.
// A Chebyshev fit gives t = √2 sin φ, whence cos 2φ = 1 − t² and sin 2φ = t·√(1 + cos 2φ).
func boxMullerGo(radii, angles, squares, wholes []float32) {
	angles, squares = angles[:len(radii)], squares[:len(radii)]
	copy(squares, radii)
	thresholdsGo(squares, wholes)
	for i, word := range angles {
		radii[i] = math.Float32frombits(math.Float32bits(sqrt32(squares[i])) | math.Float32bits(radii[i])&(1<<31))
		x := float32(int32(math.Float32bits(word))) * 0x1p-31
		angles[i] = oddPolynomial(x, 1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5)
	}
	for i, t := range angles {
		radius, minusCos := radii[i], float32(t*t)-1
		radii[i], angles[i] = minusCos*radius, t*radius*sqrt32(1-minusCos)
	}
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// uniformsGo uses the odd integers, which are symmetric about zero.
func uniformsGo(words []float32) {
	for i, word := range words {
		words[i] = float32(int32(math.Float32bits(word)|1)) * 0x1p-31
	}
}
