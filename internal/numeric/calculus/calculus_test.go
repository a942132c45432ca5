package calculus

import (
	"math"
	"testing"
)

func noFloor(float64) float64 { return math.Inf(-1) }

// The product of two Gaussian densities is a narrow peak far from both knots, and far below 1e-308.
func TestProductFindsAPeakBetweenItsKnots(t *testing.T) {
	for _, width := range []float64{10, 1, 1e-2, 1e-3} {
		p := Product{
			Logs: func(z float64) (float64, float64) {
				return -z * z / (2 * width * width), -(z - 7) * (z - 7) / (4 * width * width)
			},
			From: math.Inf(-1), To: math.Inf(1), Knots: []float64{0, 7}, Floor: math.Inf(-1),
		}
		want := math.Log(width*math.Sqrt(4*math.Pi/3)) - 49/(6*width*width)
		if got := p.LogIntegral(); !(math.Abs(got-want) < 1e-11+1e-14*math.Abs(want)) {
			t.Errorf("width %g: log integral %v, want %v", width, got, want)
		}
	}
}

func TestProductFindsAJumpThatIsNoKnot(t *testing.T) {
	for _, jump := range []float64{1e-6, 0.3, 0.9999} {
		p := Product{To: 1, Floor: math.Inf(-1), Logs: func(z float64) (float64, float64) {
			if z > jump {
				return -1, 0
			}
			return 0, 0
		}}
		if got, want := math.Exp(p.LogIntegral()), jump+(1-jump)/math.E; !(math.Abs(got-want) < 1e-10) {
			t.Errorf("jump at %g: integral %v, want %v", jump, got, want)
		}
	}
}

func TestWhatCannotBeIntegratedIsNaN(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"divergent": func(z float64) float64 { return z / 1000 },
		"undefined": func(z float64) float64 { return math.Log(1 - z) },
		"rough":     func(z float64) float64 { return math.Sin(1e9*z) - z },
	} {
		p := Product{Logs: func(z float64) (float64, float64) { return f(z), 0 }, To: math.Inf(1), Floor: math.Inf(-1)}
		if got := p.LogIntegral(); !math.IsNaN(got) {
			t.Errorf("a %s integrand gives %v", name, got)
		}
	}
}

func TestTableFollowsAKinkAndWorksOnlyOnce(t *testing.T) {
	f := func(x float64) float64 { return -math.Abs(x-0.3)*(x-0.3) - math.Atan(x) }
	calls := 0
	table := Table{F: func(x float64) float64 { calls++; return f(x) }, Floor: noFloor, Width: 1}
	for pass := range 2 {
		calls = 0
		for x := -5.0; x < 5; x += 0.01 {
			if got := table.At(x); !(math.Abs(got-f(x)) < 1e-8) {
				t.Errorf("at %g: %v, want %v", x, got, f(x))
			}
		}
		if pass == 1 && calls > 0 {
			t.Errorf("a second pass made %d calls", calls)
		}
	}
}

func TestTablePassesOnNaN(t *testing.T) {
	table := Table{F: func(x float64) float64 { return math.Sqrt(math.Abs(x-0.5) - 0.1) }, Floor: noFloor, Width: 1}
	if inside, beyond := table.At(0.5), table.At(math.Inf(1)); !math.IsNaN(inside) || !math.IsNaN(beyond) {
		t.Errorf("got %v and %v", inside, beyond)
	}
}

func TestCrossingFindsTheRootOrNaN(t *testing.T) {
	f := func(x float64) float64 { return math.Exp(x) - 1e100 }
	if got := Crossing(f, 0, 1, 1000, 1e-13); !(math.Abs(got-100*math.Ln10) < 1e-12) {
		t.Errorf("the root is %v", got)
	}
	if got := Crossing(f, 0, -1, 1000, 1e-13); !math.IsNaN(got) {
		t.Errorf("the wrong direction gives %v", got)
	}
}

func TestClimbFindsATiltedPeakFromWhereItIsNotConcave(t *testing.T) {
	bump := func(x, y float64) float64 { return math.Exp(-(x-1)*(x-1) - (x-y+1)*(x-y+1)) }
	if peak, _ := Climb(bump, [2]float64{0, 0.5}, 1e-3); math.Hypot(peak[0]-1, peak[1]-2) > 1e-5 {
		t.Errorf("climbed to %v, want (1, 2)", peak)
	}
	if _, height := Climb(func(x, _ float64) float64 { return math.Log(x) }, [2]float64{-1, 0}, 1e-3); !math.IsNaN(height) {
		t.Errorf("a function with no value gave a height of %v", height)
	}
}
