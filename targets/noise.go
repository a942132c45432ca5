package targets

import (
	"fmt"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// MaxNoise is the largest [Config.Noise]. With it no scale accepts even one proposal in 2,000.
const MaxNoise = 5

// Noise returns the standard deviation of the error in each log density that a chain sees, or zero.
func (w *Walk) Noise() float64 { return w.config.Noise }

// WithNoise returns the same walk with another [Config.Noise]. That is much faster than [NewWalk].
func (w *Walk) WithNoise(sd float64) (*Walk, error) {
	if !(0 <= sd && sd <= MaxNoise) {
		return nil, input.Errorf("noise", "%v is out of range; give the standard deviation of the error in the log density, from 0 to %d", sd, MaxNoise)
	}
	noisy := *w
	noisy.config.Noise = max(sd, 0) // not −0
	return &noisy, nil
}

// noiseID is empty without noise, so that such a walk has the same ID in every release.
func (w *Walk) noiseID() string {
	if w.Noise() == 0 {
		return ""
	}
	return fmt.Sprint("|noise ", w.Noise())
}
