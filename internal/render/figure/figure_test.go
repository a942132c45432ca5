package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/targets"
)

func cell(target string, dim int, scale, value, se float64) compare.Outcome {
	walk, err := targets.NewWalk(targets.Config{
		Target: target, Dim: dim, PointLogDensity: func([]float64) float64 { return 0 }, Draw: func(*rand.Rand, []float64) {},
	})
	if err != nil {
		panic(err)
	}
	q := compare.Quantity{Estimate: experiment.Estimate{Value: value, SE: se}, Exact: value}
	return compare.Outcome{Cell: targets.Cell{Walk: walk, Scale: scale}, Chains: 2, EAR: q, ESJD: q}
}

// texts parses a figure's SVG strictly, and returns the text that it shows.
func texts(t *testing.T, f Figure) (shown []string) {
	t.Helper()
	svg := f.SVG()
	if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
		t.Fatalf("a coordinate is not finite in the figure of %+v", f.Panels)
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return shown
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			shown = append(shown, string(text))
		}
	}
}

func TestASweepIsAgainstWhatVaries(t *testing.T) {
	for want, cells := range map[string][]compare.Outcome{
		"scale λ":     {cell("a", 2, 3, 0.1, 0.01), cell("a", 2, 1, 0.5, 0.01)},
		"dimension d": {cell("a", 3, 7, 0.1, 0.01), cell("a", 1, 8, 0.5, 0.01)},
	} {
		panel := Sweep(cells).Panels[0]
		sorted := []Point{{X: 1, Y: 0.5}, {X: 3, Y: 0.1}}
		if panel.X.Label != want || len(panel.Series) != 1 || !slices.Equal(panel.Series[0].Exact, sorted) {
			t.Errorf("got %+v, want one rising series against %s", panel, want)
		}
	}
}

func TestTheLegendNamesWhatDiffersAndMarksFailures(t *testing.T) {
	cells := []compare.Outcome{cell("a", 2, 1, 0.5, 0.01), cell("b", 2, 1, 0.4, 0.01)}
	if slices.Contains(texts(t, Sweep(cells)), "failed") {
		t.Error("the legend explains failures where there are none")
	}
	cells[1].Verdict = compare.Fail
	shown := texts(t, Sweep(cells))
	for _, want := range []string{"proposal gaussian, d = 2", "target a", "target b", "failed"} {
		if !slices.Contains(shown, want) {
			t.Errorf("the figure lacks %q", want)
		}
	}
}

func TestAnExactCurveFarBelowTheEstimatesDoesNotStretchTheAxis(t *testing.T) {
	unseen := cell("ball", 100, 2, 1e-120, 0)
	unseen.EAR.Value, unseen.ESJD.Value = 0, 0
	axis := Sweep([]compare.Outcome{cell("gaussian", 1, 1, 0.5, 0.01), cell("gaussian", 1, 2, 0.01, 0.001), unseen}).Panels[0].Y
	if !axis.Log || !axis.shows(0.001) || axis.shows(1e-120) {
		t.Errorf("the axis is %+v", axis)
	}
}

func TestSeveralCurvesAgainstTheRateAreSharesOfTheirBest(t *testing.T) {
	panel := Sweep([]compare.Outcome{
		cell("narrow", 2, 1, 0.002, 0), cell("narrow", 2, 2, 0.001, 0), cell("wide", 2, 1, 0.2, 0), cell("wide", 2, 2, 0.8, 0),
	}).Panels[2]
	var shares []float64
	for _, series := range panel.Series {
		for _, point := range series.Simulated {
			shares = append(shares, point.Y)
		}
	}
	if !slices.Equal(shares, []float64{1, 0.5, 0.25, 1}) {
		t.Errorf("the shares are %v", shares)
	}
}

func TestAUsersTextStaysText(t *testing.T) {
	shown := texts(t, Sweep([]compare.Outcome{cell("</text><b>&\x00\n"+strings.Repeat("r", 5000), 2, 1, 0.5, 0.01)}))
	if !slices.ContainsFunc(shown, func(s string) bool {
		return strings.HasPrefix(s, "target </text><b>& rr") && strings.HasSuffix(s, "…")
	}) {
		t.Errorf("the title is not among %q", shown)
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	awkward := []float64{0, 5e-324, 1e-300, 1e-249, 1e-9, 0.5, 0.5000001, 1, 7, 1e249, math.MaxFloat64, math.Inf(1), math.NaN()}
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func() float64 { return awkward[rng.IntN(len(awkward))] }
	for range 150 {
		cells := make([]compare.Outcome, rng.IntN(4))
		for i := range cells {
			cells[i] = cell(strconv.Itoa(rng.IntN(2)), 1+rng.IntN(2), pick(), pick(), pick())
		}
		if !slices.Contains(texts(t, Sweep(cells)), "scale λ") {
			t.Fatalf("no scale axis for %+v", cells)
		}
	}
}

func TestTicksAreLabelledWithTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		low := math.Pow(10, 16*rng.Float64()-8)
		high := low * (1 + math.Pow(10, 12*rng.Float64()-3.5))
		for _, axis := range []Axis{{}, {Covers: []float64{low}}, {Log: true}} {
			labels := 0
			for _, tick := range axis.ticks(axis.span([]float64{axis.place(low), axis.place(high)})) {
				if tick.IsMinor() {
					continue
				}
				labels++
				value, err := strconv.ParseFloat(tick.Label, 64)
				if err != nil || math.Abs(axis.place(value)-tick.Value) > 1e-9*math.Abs(tick.Value)+1e-15 {
					t.Fatalf("%+v from %g to %g: the tick at %g says %s", axis, low, high, tick.Value, tick.Label)
				}
			}
			if labels < 2 || labels > 9 {
				t.Fatalf("%+v from %g to %g has %d labels", axis, low, high, labels)
			}
		}
	}
}

func TestAFigureRepeatsByteForByte(t *testing.T) {
	for _, format := range []Format{SVG, PNG} {
		var files [2]bytes.Buffer
		for i := range files {
			if err := Sweep([]compare.Outcome{cell("a", 2, 1, 0.5, 0.01), cell("b", 2, 2, 0.4, 0.01)}).Write(&files[i], format); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
			t.Errorf("two drawings as %s differ", format)
		}
		if _, err := png.DecodeConfig(&files[0]); (err == nil) != (format == PNG) {
			t.Errorf("reading %s as a PNG gave %v", format, err)
		}
	}
}

func TestCurvesFollowTheClosedFormBetweenTheScales(t *testing.T) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 1})
	if err != nil {
		t.Fatal(err)
	}
	curves := app.WithCurves(t.Context(), []compare.Outcome{{Cell: targets.Cell{Walk: walk, Scale: 5}}, {Cell: targets.Cell{Walk: walk, Scale: 1}}})[2:]
	if len(curves) < 100 {
		t.Fatalf("only %d points", len(curves))
	}
	for _, c := range curves {
		scale := c.Scale
		if want := 2 / math.Pi * math.Atan(2/scale); scale <= 1 || scale >= 5 || math.Abs(c.EAR.Exact-want) > 1e-8 {
			t.Errorf("EAR at scale %g is %g, want %g", scale, c.EAR.Exact, want)
		}
	}
}
