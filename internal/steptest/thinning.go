package steptest

const thinningAdvice = "Keep every step, or test only the target with --any-sampler."

// mayBeThinned reports whether the rows keep the target, and move both more often and further than the twins.
func (r *replay) mayBeThinned() bool {
	return r.acceptance.z() > 3 && (r.Scale == 0 || r.tests.strongest(jumpLength).Z > 0) &&
		!r.tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize).Rejected
}

func (in inquiry) tryThinning(r *replay, _ estimate) Cause {
	if in.Stride > 1 && r.acceptance.z() > 3 {
		return causef(Thinning, "The chains were thinned by %d, as their step numbers show. %s", in.Stride, thinningAdvice)
	}
	sample := in.part(0, 5*roughSample/float64(in.steps())) // these twins are slow
	for _, every := range []int{2, 3, 4, 5, 10, 20} {
		thinned := r.model
		thinned.extraSteps = every - 1
		if r.mayBeThinned() && sample.explainsAtSomeScale(thinned) {
			return causef(Thinning, "The chains were thinned, by about %d: each row is that many steps on. %s", every, thinningAdvice)
		}
	}
	return Cause{}
}

// tryHeavyThinning goes by signs alone. A wrong shape or law of jumps can also give more and longer moves,
// but not so many steep ones.
func (in inquiry) tryHeavyThinning(r *replay, _ estimate) Cause {
	rate := float64(r.moves) / float64(in.steps())
	length, shape := r.tests.strongest(jumpLength), r.tests.strongest(jumpVariance, jumpCorrelation)
	goesFurther := length.evidence() > shape.evidence() && r.tests.strongest(downhillMoves).Z > 0 && (in.Scale > 0 || rate > 0.6)
	if r.mayBeThinned() && (rate > 0.9 || goesFurther) {
		return causef(Thinning, "Rows move both more often and further than one step can. The chains were thinned or "+
			"shuffled, or each row is several steps. %s", thinningAdvice)
	}
	return Cause{}
}
