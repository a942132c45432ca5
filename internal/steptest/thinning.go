package steptest

const thinningAdvice = "Keep every step, or test only the target with --any-sampler."

func (r *replay) movesTooOften() bool {
	const beyondChance = 3 // a z
	return r.acceptance.z() > beyondChance
}

// mayBeThinned reports whether the rows keep the target, and move both more often and further than the twins.
func (r *replay) mayBeThinned() bool {
	movesFurther := r.Scale == 0 || r.tests.strongest(jumpLength).Z > 0 // a fitted scale takes that up
	keepsTarget := !r.tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize).Rejected
	return r.movesTooOften() && movesFurther && keepsTarget
}

func (t trial) thinning() account {
	if t.Stride > 1 && t.movesTooOften() {
		return accountf("The chains were thinned by %d, as their step numbers show. %s", t.Stride, thinningAdvice)
	}
	if !t.mayBeThinned() {
		return account{}
	}
	sample := t.part(0, fineSample/float64(t.steps())) // these twins are slow
	for _, every := range []int{2, 3, 4, 5, 10, 20} {
		thinned := t.model
		thinned.extraSteps = every - 1
		if sample.explainsAtSomeScale(thinned) {
			return accountf("The chains were thinned, by about %d: each row is that many steps on. %s", every, thinningAdvice)
		}
	}
	return account{}
}

// heavyThinning goes by signs alone. A wrong shape or law of jumps can also give more and longer moves,
// but not so many steep ones.
func (t trial) heavyThinning() account {
	const highRate, nearlyAlways = 0.6, 0.9 // no well scaled walk has the first, and hardly any has the second
	isLengthOff := t.tests.strongest(jumpLength).evidence() > t.tests.strongest(jumpVariance, jumpCorrelation).evidence()
	goesFurther := isLengthOff && t.tests.strongest(downhillMoves).Z > 0 && (t.Scale > 0 || t.moveRate() > highRate)
	exceedsOneStep := goesFurther || t.moveRate() > nearlyAlways
	if !t.mayBeThinned() || !exceedsOneStep {
		return account{}
	}
	return accountf("Rows move both more often and further than one step can. The chains were thinned or "+
		"shuffled, or each row is several steps. %s", thinningAdvice)
}
