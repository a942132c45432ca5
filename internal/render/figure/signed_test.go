package figure

import (
	"bytes"
	"testing"
)

func TestASignedAxisShowsNegativeValues(t *testing.T) {
	line := Series{Exact: []Point{{X: 1, Y: -1250}, {X: 2, Y: -1210}}}
	svg := Figure{Columns: 1, Panels: []Panel{{Y: Axis{Signed: true, Covers: []float64{-1210}}, Series: []Series{line}}}}.SVG()
	if !bytes.Contains(svg, []byte(">-1230<")) {
		t.Errorf("there is no tick at -1230 in\n%s", svg)
	}
}
