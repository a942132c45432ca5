package steptest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// This file says what the tests could have caught. If the sampler's target is the stated one tilted by exp(θg), a step
// raises g on average by θ/2 times its squared change in g. So each contrast's sum of squares gives the θ at which it
// would be rejected. On a normal target, a tilt by x moves the mean by θ, and one by x² divides the variance by 1 − 2θ.

// Detectable holds the errors that the tests would have caught 19 times in 20, in the direction where that is hardest.
// Those in the target are for one that is near normal. NaN means not tested, and +Inf that a gross error could pass.
type Detectable struct {
	Scale       float64 // relative
	Mean        float64 // in standard deviations
	Variance    float64 // relative
	Correlation float64
	// OneVariance is for an error in any one coordinate, or along the direction in which the sampler moves least. One
	// that is spread over all the coordinates takes about d times as many steps to show.
	OneVariance float64
	// ByCoordinate says that all the figures are for one coordinate or pair, and not for any direction.
	ByCoordinate bool

	// Weakness is above 1 if the steps could have caught almost nothing. It falls as the square root of their number.
	Weakness float64
}

// Errors beyond these are gross, and too large for the formulas here.
const (
	grossMean        = 1
	grossPrecision   = 0.5 // a 2θ, which doubles a variance
	grossCorrelation = 0.9
)

func unlessGross(size, gross float64) float64 {
	if size > gross {
		return math.Inf(1)
	}
	return size
}

// varianceError returns the relative error in a variance that a tilt of 2θ gives.
func varianceError(precision float64) float64 {
	return unlessGross(precision, grossPrecision) / (1 - min(precision, grossPrecision))
}

// PowerZ is how far past its threshold a z must be expected, to be rejected 19 times in 20.
const PowerZ = 1.645

// criticalZ returns the z at which a two-sided test is rejected.
func criticalZ(level float64) float64 { return -mathext.NormalQuantile(max(level/2, 1e-300)) }

// neededZ returns the expected z that is rejected 19 times in 20.
func neededZ(level float64) float64 { return PowerZ + criticalZ(level) }

// A sensitivity finds what some tests of states could have caught.
type sensitivity struct {
	layout
	tests       Tests
	alpha       float64
	share       float64                    // of a sum of squares that comes from the sampler. Twins give the rest.
	guarded     bool                       // the tests go by [contrast.guardedZ]
	cannotBeOff func(Kind, candidate) bool // picks contrasts to leave out, if it is set
	sizeVaries  bool                       // and is not bound to change with the coordinates
}

func (s sensitivity) detectable() Detectable {
	// An error in the precision matrix has a norm that is shared between the squares and the products.
	inAnyDirection := math.Hypot(2*s.spreadTilt(StateVariance), math.Sqrt2*s.spreadTilt(StateCorrelation))
	inOne, inWidth := 2*s.largestTilt(StateVariance), 0.0
	if size := s.tests.strongest(stateSize); s.sizeVaries { // a sampler may turn the states and keep their sizes
		inWidth = s.tilt(size, size.candidates[0]) * math.Sqrt(2/float64(s.dim))
	}
	d := Detectable{
		Scale: math.NaN(), Mean: unlessGross(s.spreadTilt(StateMean), grossMean),
		Variance: varianceError(max(inAnyDirection, inWidth)), OneVariance: varianceError(inOne),
		Correlation: unlessGross(inAnyDirection/math.Sqrt2, grossCorrelation),
		Weakness:    max(s.largestTilt(StateMean)/grossMean, max(inOne, inWidth)/grossPrecision),
	}
	if s.dim == 1 {
		d.Correlation = math.NaN()
	}
	return d
}

// neededSum returns the expected sum at which one of a test's contrasts is rejected, but for its noise.
func (s sensitivity) neededSum(t Test, squares, span float64) float64 {
	if !s.guarded {
		span = 0
	}
	return sumFor(criticalZ(s.alpha/float64(len(s.tests)*len(t.candidates))), squares, span)
}

// gain returns a contrast's expected sum for each unit of θ.
func (s sensitivity) gain(squares float64) float64 { return s.share * squares / 2 }

// tilt returns the θ at which one contrast is rejected.
func (s sensitivity) tilt(t Test, c candidate) float64 {
	if c.squares == 0 {
		return math.Inf(1)
	}
	return (s.neededSum(t, c.squares, c.span) + PowerZ*math.Sqrt(c.squares)) / s.gain(c.squares)
}

func (s sensitivity) counted(t Test) []candidate {
	if s.cannotBeOff == nil {
		return t.candidates
	}
	return slices.DeleteFunc(slices.Clone(t.candidates), func(c candidate) bool { return s.cannotBeOff(t.Kind, c) })
}

func (s sensitivity) tilts(kind Kind) (tilts []float64) {
	t := s.tests.strongest(kind)
	for _, c := range s.counted(t) {
		tilts = append(tilts, s.tilt(t, c))
	}
	return tilts
}

func (s sensitivity) largestTilt(kind Kind) float64 { return slices.Max(append(s.tilts(kind), 0)) }

// spreadTilt returns the length at which a vector of tilts is caught, however it is spread over the uncorrelated
// contrasts of one kind: either by the largest of them, or by their [learner].
func (s sensitivity) spreadTilt(kind Kind) float64 {
	t := s.tests.strongest(kind)
	var squaredTilts, squaredSquares, most, span float64
	least := math.Inf(1)
	for _, c := range s.counted(t) {
		if c.Whitened == s.whitened {
			tilt := s.tilt(t, c)
			squaredTilts, squaredSquares = squaredTilts+tilt*tilt, squaredSquares+c.squares*c.squares
			least, most, span = min(least, c.squares), max(most, c.squares), c.span
		}
	}
	hasLearner := s.dim > 1 && (kind != StateCorrelation || s.dim <= maxLearntDim)
	if !hasLearner || most == 0 {
		return math.Sqrt(squaredTilts)
	}
	// If the contrasts' expected sums have a squared length q, the learner's expected sum is q/2. Its weights grow
	// with q, and so does its noise, so the q that is needed is a fixed point.
	const rounds = 30 // each at least halves the error
	q, pooled := 0.0, s.tests.strongest(statePooled)
	for range rounds {
		squares, noise := squaredSquares/2+q*most/3, squaredSquares/2+q*most
		weights := math.Sqrt(q + squaredSquares/least)
		q = 2 * (s.neededSum(pooled, squares, span*weights) + PowerZ*math.Sqrt(noise))
	}
	if byLearner := math.Sqrt(q) / s.gain(least); byLearner < math.Sqrt(squaredTilts) {
		return byLearner
	}
	return math.Sqrt(squaredTilts)
}

func (in inquiry) detectable(r *replay) Detectable {
	s := sensitivity{layout: in.target.states.layout, tests: r.tests, alpha: in.Alpha, share: 0.5}
	d := s.detectable()
	// The proposal and the acceptance rule are tested too, so these steps say much unless every coordinate is weak.
	const alike = 1.25 // how far the tilts of like coordinates may differ by chance
	d.Weakness = min(d.Weakness, alike*2*slices.Min(s.tilts(StateVariance))/grossPrecision)
	if !in.target.isSimple() { // along a curved ridge no walk moves far, and what it can show is the log density
		d.Weakness = min(d.Weakness, s.largestTilt(stateSize)/grossPrecision)
	}
	if in.Scale > 0 {
		slope := in.slope(r.model.at, math.Log(in.Scale), fineSample)
		// These are for one step and no twin. Either test may be the one that is rejected.
		perStep := max(math.Abs(slope.rate), math.Abs(slope.length)) / math.Sqrt2
		d.Scale = math.Expm1(neededZ(in.Alpha/float64(len(r.tests))) / (perStep * math.Sqrt(float64(in.steps()))))
	}
	return d
}
