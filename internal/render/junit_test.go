package render

import (
	"bytes"
	"encoding/xml"
	"strings"
	"testing"
	"time"

	"github.com/rwmsim/rwmsim/compare"
)

func TestJUnitKeepsTextAsTextAndGivesReasonsAndTimes(t *testing.T) {
	const name = `<b a="1">&`
	result := Gate{Cells: []gateCell{
		{Name: name, Cell: Cell{Verdict: compare.Fail, Reason: name}, elapsed: time.Second}, {Cell: Cell{Verdict: compare.Inconclusive}},
		{Cell: Cell{Verdict: compare.Pass}, elapsed: 2 * time.Second},
	}}
	var text bytes.Buffer
	var back struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := result.WriteJUnit(&text); err != nil || xml.Unmarshal(text.Bytes(), &back) != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
	s, failed := back.Suite, back.Suite.Cases[0]
	if s.Tests != 3 || s.Failures != 1 || s.Skipped != 1 || s.Seconds != "3.000" || failed.Seconds != "1.000" ||
		failed.Name != name || failed.Failure.Message != name || !strings.HasPrefix(failed.Failure.Text, name) {
		t.Errorf("got %s", &text)
	}
}
