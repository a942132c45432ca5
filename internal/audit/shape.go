package audit

// shape tests which way the jumps lean. A proposal turned the wrong way, as by a transposed Cholesky
// factor or swapped axes, can leave every other statistic as it should be.
//
// It asks whether recorded moves lie nearer to the line of the last recorded move, and twins to that
// of the last twin's. On average that is the squared distance between the two second moments of
// direction, and it takes O(d) a step.
type shape struct {
	contrast
	lastRecorded, lastTwin []float64
}

func (s *shape) compare(recorded, twin *step) {
	s.add(s.lean(recorded) - s.lean(twin))
	if recorded.moved != 0 {
		copy(s.lastRecorded, recorded.direction)
	}
	if twin.moved != 0 {
		copy(s.lastTwin, twin.direction)
	}
}

func (s *shape) lean(one *step) float64 {
	if one.moved == 0 {
		return 0
	}
	recorded, twin := 0.0, 0.0
	for i, x := range one.direction {
		recorded += x * s.lastRecorded[i]
		twin += x * s.lastTwin[i]
	}
	return recorded*recorded - twin*twin
}
