package steptest

// alignment tests how close the jumps lie to an axis. That tells a spherical law from one with
// independent coordinates, which can have the same covariance and much the same lengths.
type alignment struct {
	ofAll, ofLong contrast // two such laws differ most in their long jumps
	// The twins' mean so far is subtracted, so that whether a step moves adds no noise.
	twinMean, twinMoves float64
}

func (c *alignment) add(recorded, twin *step) {
	score := func(s *step) (plain, weighted float64) {
		plain, long := s.moved()*(s.alignment-c.twinMean), max(s.length()+1, 0)
		return plain, plain * long * long
	}
	a, weightedA := score(recorded)
	b, weightedB := score(twin)
	c.ofAll.add(a - b)
	c.ofLong.add(weightedA - weightedB)
	if twin.moved() != 0 {
		c.twinMoves++
		c.twinMean += (twin.alignment - c.twinMean) / c.twinMoves
	}
}
