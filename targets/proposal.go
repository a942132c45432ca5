package targets

import (
	"math"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A proposal is the law of the jumps, with the way to draw one. It need not be spherical.
type proposal struct {
	law  Law
	jump func(rng *rand.Rand, y []float64, scale float64)
}

// newProposal builds the proposal that a name such as "student-t:df=5" gives in dim dimensions.
func newProposal(text string, dim int) (proposal, error) {
	spec, err := parseLaw(text, dim, asProposal)
	if err != nil {
		return proposal{}, err
	}
	if spec.profile.kind == kindCube {
		return proposal{Law{name: spec.name, profile: spec.profile}, cubeJump}, nil
	}
	law, err := newSphericalLaw(spec.name, dim, spec.profile)
	if law.IsGaussian() {
		return proposal{law, gaussianJump}, err
	}
	return proposal{law, law.sphericalJump}, err
}

// cube is uniform on [−1, 1]^d. Its density is no function of the radius, but that has a typical size.
func cube(d float64, _ []float64) (profile, error) {
	return profile{logUnit: math.Log(d/3) / 2, kind: kindCube}, nil
}

func cubeJump(rng *rand.Rand, y []float64, scale float64) {
	for i := range y {
		y[i] = scale * (2*random.Open(rng) - 1)
	}
}

func gaussianJump(rng *rand.Rand, y []float64, scale float64) {
	for i := range y {
		y[i] = scale * rng.NormFloat64()
	}
}

func (l *Law) sphericalJump(rng *rand.Rand, y []float64, scale float64) {
	onSphere(rng, y, scale*l.drawRadius(rng))
}
