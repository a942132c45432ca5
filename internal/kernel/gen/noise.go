package main

// noiseRoutines have their Go twins in ../noise.go.
var noiseRoutines = []description{
	{"perturb", "normals []float32, moveFactors, exactCurrent, exactProposed, logProposed []float64, sd float64", perturb},
}

func perturb(c code) {
	normals, moveFactors, logProposed := c.start("normals"), c.start("moveFactors"), c.start("logProposed")
	exactCurrent, exactProposed, sd := c.start("exactCurrent"), c.start("exactProposed"), c.float64Parameter("sd")
	c.loop(c.length("logProposed"), tile, func() {
		current := c.float64sAt(exactCurrent).load()
		current.replace(c.float64(0).less(c.float64sAt(moveFactors)), c.float64sAt(exactProposed))
		c.float64sAt(exactCurrent).store(current)
		exact := c.float64sAt(logProposed).load()
		c.float64sAt(exactProposed).store(exact)
		c.float64sAt(logProposed).store(c.widen(normals).timesPlus(sd, exact))
		c.advance(tileBytes/2, normals)
		c.advance(tileBytes, moveFactors, exactCurrent, exactProposed, logProposed)
	})
}
