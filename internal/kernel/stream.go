package kernel

import (
	"math/rand/v2"
	"unsafe"
)

// A Variate is a law that a [Stream] draws from.
type Variate int

// The variates.
const (
	Normal    Variate = iota
	Uniform           // on (−1, 1)
	Threshold         // −2 log U for U uniform on (0, 1), which decides a step
)

// Both sizes are part of the definition of a stream of normals.
const (
	refillMultiple = 128  // variates are made in multiples of this
	maxChunk       = 1024 // and at most this many at once, so that they stay in the first-level cache
)

// A Stream is a sequence of float32 variates.
//
// Eight SFC64 generators step together. A step yields 16 words of 32 bits: the low and high
// halves of generator 0's output, then those of generator 1, and so on. Words are turned into
// variates a chunk at a time. Uniforms and thresholds take one word each. For normals, word i of the
// chunk's first half and word i of its second half become a Box–Muller pair, in the same places.
// Chunks are as long as they can be, so the sequence of normals depends on the sizes of the requests.
type Stream struct {
	kernel  *Kernel
	variate Variate
	state   [4][8]uint64
	buffers [2][]float32 // filled in turn, so that the last variates returned outlive a refill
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

// FillOpen sets dst, whose length is a multiple of [Tile], to uniform draws from (0, 1) of 52 bits each.
// They come straight from the generators, whatever the stream's variate.
func (s *Stream) FillOpen(dst []float64) { s.kernel.openUniforms(&s.state, dst) }

// refill makes at least n variates ready, in the buffer that is not in use. New variates must start on a
// cache line, so the unread ones are copied to just before that place.
func (s *Stream) refill(n int) {
	kept := len(s.unread)
	end := refillMultiple + (n-kept+refillMultiple-1)/refillMultiple*refillMultiple
	buffer := s.buffers[1]
	if len(buffer) < end {
		buffer = Aligned[float32](2*refillMultiple + n)
	}
	if s.scratch == nil {
		s.scratch = Aligned[float32](maxChunk)
	}
	copy(buffer[refillMultiple-kept:], s.unread)
	s.buffers, s.unread = [2][]float32{buffer, s.buffers[0]}, buffer[refillMultiple-kept:end]
	for from := refillMultiple; from < end; from += maxChunk {
		words := buffer[from:min(from+maxChunk, end)]
		switch s.variate {
		case Normal:
			half := len(words) / 2
			s.kernel.normals(&s.state, words[:half], words[half:], s.scratch[:half], s.scratch[half:2*half])
		case Uniform:
			s.kernel.randomWords(&s.state, words)
			s.kernel.uniforms(words)
		case Threshold:
			s.kernel.randomWords(&s.state, words)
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
