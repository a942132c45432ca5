package theory_test

import (
	"testing"

	"github.com/rwmsim/rwmsim/targets"
)

func TestANearlyRoundEllipseIsNotTakenForASphere(t *testing.T) {
	agreesWithCraig(t, targets.Config{Axes: []float64{1, 1 + 1e-6}}, 0.234)
}
