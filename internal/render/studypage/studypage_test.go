package studypage

import (
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/targets"
)

func TestALargeStudyIsCutShortButKeepsItsFailuresAndTextStaysText(t *testing.T) {
	walk, err := targets.NewWalk(targets.Config{Target: "<b>", Dim: 2, LogDensity: func(r float64) float64 { return -r }})
	if err != nil {
		t.Fatal(err)
	}
	report := app.Comparison{Judgement: app.Judgement{Verdict: compare.Fail}, Outcomes: make([]app.Outcome, mostRows+100)}
	for i := range report.Outcomes {
		report.Outcomes[i].Outcome = compare.Outcome{Chains: 2, Cell: targets.Cell{Walk: walk, Scale: 1 + float64(i)/100}, Verdict: compare.Pass}
	}
	last := &report.Outcomes[len(report.Outcomes)-1]
	last.Verdict, last.Reason = compare.Fail, "the last one"
	first := &report.Outcomes[0]
	first.Verdict, first.Reason = compare.Estimated, "it is only rough"
	var html strings.Builder
	if err := Write(t.Context(), &html, report, ""); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"scale 6.99: the last one", "scale 1: it is only rough", "Not shown: 100 more", "<h2>target &lt;b&gt;", "<img "} {
		if !strings.Contains(html.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestAFigureTakesAFewCurvesOrOneAcrossManyDimensions(t *testing.T) {
	for scales, want := range map[int]int{1: 30, 3: 3 * mostCurves} {
		var cells []render.Cell
		for i := range 30 * scales {
			cells = append(cells, render.Cell{Dim: 1 + i/scales})
		}
		if got := sectionLength(cells); got != want {
			t.Errorf("with %d scales a dimension, a figure takes %d cells, want %d", scales, got, want)
		}
	}
}
