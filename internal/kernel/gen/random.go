package main

import "math"

// randomRoutines have their Go twins in ../variates.go, which explains the methods.
//
// The transforms go in short passes through memory. In one long pass the processor would wait on each
// chain of operations, as it cannot see far enough ahead to start the next.
var randomRoutines = []description{
	{"randomWords", "state *[4][8]uint64, dst []float32", randomWords},
	{"normals", "state *[4][8]uint64, radii, angles, ratios, exponentTerms []float32", normals},
	{"thresholds", "words, exponentTerms []float32", thresholds},
	{"uniforms", "words []float32", uniforms},
}

// generators is the state of eight xoshiro256++ generators, one in each lane.
type generators [4]vector

// useGenerators keeps the parameter named state in registers while body runs.
func useGenerators(c code, body func(s generators)) {
	var s generators
	from, to := c.integer("state"), c.integer("state")
	for i := range s {
		s[i] = c.at(from, uint64s).load()
		c.advance(tileBytes, from)
	}
	body(s)
	for i := range s {
		c.at(to, uint64s).store(s[i])
		c.advance(tileBytes, to)
	}
}

// next steps the generators, and returns 16 random words.
func (s generators) next() vector {
	words := s[0].plus(s[3]).rotateLeft(23).plus(s[0])
	shifted, mixed := s[1].shiftLeft(17), s[3].xor(s[1])
	s[2].set(s[2].xor(s[0]))
	s[1].set(s[1].xor(s[2]))
	s[0].set(s[0].xor(mixed))
	s[2].set(s[2].xor(shifted))
	s[3].set(mixed.rotateLeft(45))
	return words
}

func randomWords(c code) {
	useGenerators(c, func(s generators) {
		c.forEach(float32s, []string{"dst"}, func(_ code, v ...vector) { v[0].store(s.next()) })
	})
}

// normals draws its words in the same passes that divide and take square roots. Those are slow, and
// the generators run on other parts of the processor meanwhile.
func normals(c code) {
	useGenerators(c, func(s generators) {
		c.forEach(float32s, []string{"radii", "ratios", "exponentTerms"}, func(c code, v ...vector) {
			radii, words := v[0], s.next()
			radii.store(words) // for their signs
			beginLog(c, words, v[1], v[2])
		})
		c.forEach(float32s, []string{"radii", "angles", "ratios", "exponentTerms"}, func(c code, v ...vector) {
			radii, angles, radius := v[0], v[1], finishLog(c, v[2], v[3]).sqrt()
			radius.copySign(radii)
			radii.store(radius)
			x := s.next().toFloat32().times(c.float32(0x1p-31))
			angles.store(oddPolynomial(c, x, [4]float32{1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5}))
		})
	})
	c.wide().forEach(float32s, []string{"radii", "angles"}, func(c code, v ...vector) {
		radii, angles, t, one := v[0], v[1], v[1].load(), c.float32(1)
		minusCos, radius := t.times(t).minus(one), radii.load()
		radii.store(minusCos.times(radius))
		angles.store(t.times(radius).times(one.minus(minusCos).sqrt()))
	})
}

func thresholds(c code) {
	slices := []string{"words", "exponentTerms"}
	c.wide().forEach(float32s, slices, func(c code, v ...vector) { beginLog(c, v[0], v[0], v[1]) })
	c.wide().forEach(float32s, slices, func(c code, v ...vector) { v[0].store(finishLog(c, v[0], v[1])) })
}

func uniforms(c code) {
	c.wide().forEach(float32s, []string{"words"}, func(c code, v ...vector) {
		v[0].store(c.int32(1).or(v[0]).toFloat32().times(c.float32(0x1p-31)))
	})
}

// beginLog is the first half of −2 log u. With u = m·2^e, it stores (m−1)/(m+1) and −2e·log 2.
func beginLog(c code, words, ratios, exponentTerms vector) {
	const rootHalf = 0x3f3504f3 // as bits
	u := c.int32(0x7fffffff).and(words).toFloat32().plus(c.float32(0.5)).atMost(c.float32(0x1p31 - 0x1p7)).as(int32s)
	// Here e is left times 2²³, and m times 2³¹. That saves a shift, and powers of two change no rounding.
	e := u.minus(c.int32(rootHalf + 31<<23)).and(c.int32(0xff800000))
	m := u.minus(e).as(float32s)
	exponentTerms.store(e.toFloat32().times(c.float32(-2 * math.Ln2 * 0x1p-23)))
	ratios.store(m.minus(c.float32(0x1p31)).over(m.plus(c.float32(0x1p31))))
}

// finishLog is the second half, and returns −2 log u.
func finishLog(c code, ratios, exponentTerms vector) vector {
	return oddPolynomial(c, ratios.load(), [4]float32{-4, -1.333336307, -0.7994970104, -0.5984878096}).plus(exponentTerms)
}

// oddPolynomial is x·(k0 + k1·x² + k2·x⁴ + k3·x⁶).
func oddPolynomial(c code, x vector, k [4]float32) vector {
	square := x.times(x)
	sum := square.times(c.float32(k[3])).plus(c.float32(k[2])).times(square).plus(c.float32(k[1])).times(square)
	return sum.plus(c.float32(k[0])).times(x)
}
