package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestWordsAreThoseOfNumPysSFC64(t *testing.T) {
	var state [4][8]uint64
	for word := range state {
		state[word][3] = uint64(word + 1)
	}
	words := make([]float32, 96)
	Available()[0].randomWords(&state, words)
	// NumPy's first outputs from the state 1, 2, 3, 4.
	for step, want := range []uint64{7, 34, 452984928, 7599825881358712, 25336469023883162, 240669917008063140} {
		low, high := math.Float32bits(words[16*step+6]), math.Float32bits(words[16*step+7])
		if got := uint64(high)<<32 | uint64(low); got != want {
			t.Errorf("output %d is %d, want %d", step, got, want)
		}
	}
}

func TestFMA32RoundsOnceEvenBesideATie(t *testing.T) {
	rng, roundedTwice := rand.New(rand.NewPCG(11, 12)), 0
	for range 10_000 {
		// The product is nearly half the spacing of float32 values at c, on one side of that or the other.
		c, a := 1+rng.Float32(), 1+rng.Float32()
		if rng.IntN(2) == 0 {
			a = 1 + float32(rng.IntN(200))*0x1p-23
		}
		b := float32(1-2*rng.IntN(2)) * 0x1p-24 / a
		exact := new(big.Float).SetPrec(200).Add(big.NewFloat(float64(a)*float64(b)), big.NewFloat(float64(c)))
		want, _ := exact.Float32()
		if got := fma32(a, b, c); got != want {
			t.Fatalf("%x·%x + %x gives %x, want %x", a, b, c, got, want)
		}
		if float32(float64(a)*float64(b)+float64(c)) != want {
			roundedTwice++
		}
	}
	if roundedTwice == 0 {
		t.Error("no case would have been wrong if rounded twice")
	}
}

func TestNormalsAreBoxMullerToFloat32Accuracy(t *testing.T) {
	a := &testData{rng: rand.New(rand.NewPCG(7, 8))}
	for range 100 {
		radii, angles := a.words(maxChunk/2), a.words(maxChunk/2)
		var want [maxChunk / 2][3]float64
		for i := range want {
			word := math.Float32bits(radii[i])
			u := min(float64(float32(word&0x7fffffff)+0.5), 0x1p31-0x1p7) / 0x1p31
			radius := math.Sqrt(-2*math.Log(u)) * (1 - 2*float64(word>>31))
			sin, cos := math.Sincos(float64(int32(math.Float32bits(angles[i]))) / 0x1p32 * math.Pi)
			want[i] = [3]float64{-radius * cos, radius * sin, math.Abs(radius)}
		}
		boxMuller(radii, angles, a.words(maxChunk/2), a.words(maxChunk/2))
		for i, w := range want {
			if miss := math.Hypot(float64(radii[i])-w[0], float64(angles[i])-w[1]); !(miss < 6e-7*w[2]) {
				t.Fatalf("got (%v, %v), want (%v, %v)", radii[i], angles[i], w[0], w[1])
			}
		}
	}
}

func TestEveryDrawHasAnEquallyLikelyNegative(t *testing.T) {
	a := &testData{rng: rand.New(rand.NewPCG(9, 10))}
	words := a.words(maxChunk)
	for variate, c := range map[string]struct {
		transform func(words []float32)
		flips     [2]uint32 // in each half: a one-to-one map of the words
	}{
		"normal": {func(w []float32) {
			boxMuller(w[:maxChunk/2], w[maxChunk/2:], a.words(maxChunk/2), a.words(maxChunk/2))
		}, [2]uint32{1 << 31, 0}},
		"uniform": {Available()[0].uniforms, [2]uint32{math.MaxUint32, math.MaxUint32}},
	} {
		draws, mirrored := make([]float32, maxChunk), make([]float32, maxChunk)
		for i, word := range words {
			draws[i], mirrored[i] = word, math.Float32frombits(math.Float32bits(word)^c.flips[2*i/maxChunk])
		}
		c.transform(draws)
		c.transform(mirrored)
		for i := range draws {
			if draws[i] != -mirrored[i] {
				t.Fatalf("the %s %v is mirrored by %v", variate, draws[i], mirrored[i])
			}
		}
	}
}

func TestRequestsOfAnySizeSkipAndRepeatNothing(t *testing.T) {
	var whole, pieces Stream
	whole.Reset(goKernel, Threshold, rand.NewPCG(1, 2))
	pieces.Reset(Available()[0], Threshold, rand.NewPCG(1, 2))
	want := whole.Next(50_000)
	for n := 1; n < len(want); n = n*7%2003 + 1 {
		for i, got := range pieces.Next(n) {
			if got != want[i] {
				t.Fatalf("value %d of a request for %d is %v, want %v", i, n, got, want[i])
			}
		}
		want = want[n:]
	}
}

func BenchmarkNormals(b *testing.B) {
	for _, k := range Available() {
		b.Run(k.name, func(b *testing.B) {
			var s Stream
			s.Reset(k, Normal, rand.NewPCG(1, 2))
			for b.Loop() {
				s.Next(maxChunk)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*maxChunk), "ns/normal")
		})
	}
}

func BenchmarkLog(b *testing.B) {
	x, dst := Aligned[float64](800), Aligned[float64](800)
	for i := range x {
		x[i] = float64(1 + i)
	}
	for _, k := range Available() {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				k.Log(dst, x)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/value")
		})
	}
}
