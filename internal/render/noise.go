package render

import (
	"fmt"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/base/usual"
)

// particlesAdvice says what to do with a best noise σ.
const particlesAdvice = "The number of particles goes as 1/σ². So estimate the log likelihood many times at one typical point: " +
	"if N particles give a standard deviation of s, use N × (s/σ)²."

func reaches234(noise float64) bool { return theory.MaxEAR(noise) > usual.EAR }

// outOfReach is empty unless a noise keeps every scale from a rate of 0.234.
func outOfReach(noise float64) string {
	if reaches234(noise) {
		return ""
	}
	return fmt.Sprintf("With a noise of %s no scale reaches a rate of 0.234, since even the smallest accept only %s. "+
		"A sampler that aims at 0.234 would shrink its jumps for ever.", show.Short(noise, 4), show.Digits(theory.MaxEAR(noise), 4))
}
