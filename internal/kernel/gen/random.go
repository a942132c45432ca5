package main

import "math"

// randomRoutines have their Go twins in ../variates.go, which explains the methods.
//
// The transforms go in short passes through memory. In one long pass the processor would wait on each
// chain of operations, as it cannot see far enough ahead to start the next.
var randomRoutines = []description{
	{"randomWords", "state *[4][8]uint64, dst []float32", randomWords},
	{"openUniforms", "state *[4][8]uint64, dst []float64", openUniforms},
	{"normals", "state *[4][8]uint64, radii, angles, ratios, exponentTerms []float32", normals},
	{"thresholds", "words, exponentTerms []float32", thresholds},
	{"uniforms", "words []float32", uniforms},
}

// generators is the state of eight SFC64 generators, one in each lane.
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
	a, b, c, counter := s[0], s[1], s[2], s[3]
	words := a.plus(counter).plus(b)
	counter.set(counter.plus(counter.code.uint64(1)))
	a.set(b.shiftRight(11).xor(b))
	b.set(c.shiftLeft(3).plus(c))
	c.set(c.rotateLeft(24).plus(words))
	return words
}

func randomWords(c code) {
	useGenerators(c, func(s generators) {
		c.forEach(float32s, []string{"dst"}, func(_ code, v ...vector) { v[0].store(s.next()) })
	})
}

func openUniforms(c code) {
	useGenerators(c, func(s generators) {
		c.forEach(float64s, []string{"dst"}, func(c code, v ...vector) {
			v[0].store(s.next().shiftRight(12).or(c.float64(1)).as(float64s).minus(c.float64(1 - 0x1p-53)))
		})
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
			angles.store(s.next())
		})
	})
	c.wide().forEach(float32s, []string{"radii", "angles"}, func(c code, v ...vector) {
		radii, angles := v[0], v[1]
		x := angles.toFloat32().times(c.float32(0x1p-31))
		square := x.times(x)
		sine := cubic(c, square, [4]float32{1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5}).times(x)
		cosine := cubic(c, square, [4]float32{1.414213523, -0.4361777599, 0.02241515868, -0.0004509608497})
		angles.store(cosine.times(sine).times(radii))
		radii.store(sine.timesPlus(sine, c.float32(-1)).times(radii))
	})
}

func thresholds(c code) {
	slices := []string{"words", "exponentTerms"}
	c.wide().forEach(float32s, slices, func(c code, v ...vector) { beginLog(c, v[0], v[0], v[1]) })
	c.wide().forEach(float32s, slices, func(c code, v ...vector) { v[0].store(finishLog(c, v[0], v[1])) })
}

func uniforms(c code) {
	c.wide().forEach(float32s, []string{"words"}, func(c code, v ...vector) {
		v[0].store(v[0].or(c.int32(1)).toFloat32().times(c.float32(0x1p-31)))
	})
}

// beginLog is the first half of −2 log u. With u = m·2^e, it stores (m−1)/(m+1) and −2e·log 2.
func beginLog(c code, words, ratios, exponentTerms vector) {
	const rootHalf = 0x3f3504f3 // as bits
	u := words.and(c.int32(0x7fffffff)).toFloat32().plus(c.float32(0.5)).atMost(c.float32(0x1p31 - 0x1p7)).as(int32s)
	// Here e is left times 2²³, and m times 2³¹. That saves a shift, and powers of two change no rounding.
	e := u.minus(c.int32(rootHalf + 31<<23)).and(c.int32(0xff800000))
	m := u.minus(e).as(float32s)
	exponentTerms.store(e.toFloat32().times(c.float32(-2 * math.Ln2 * 0x1p-23)))
	ratios.store(m.minus(c.float32(0x1p31)).over(m.plus(c.float32(0x1p31))))
}

// finishLog is the second half, and returns −2 log u.
func finishLog(c code, ratios, exponentTerms vector) vector {
	ratio := ratios.load()
	return cubic(c, ratio.times(ratio), [4]float32{-4, -1.333336307, -0.7994970104, -0.5984878096}).timesPlus(ratio, exponentTerms)
}

// cubic is k0 + k1·x + k2·x² + k3·x³.
func cubic(c code, x vector, k [4]float32) vector {
	return polynomial(x, len(k), func(i int) vector { return c.float32(k[i]) })
}
