package render

import (
	"encoding/xml"
	"fmt"
	"io"
	"time"

	"github.com/rwmsim/rwmsim/compare"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Seconds  string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Seconds string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Skipped *junitProblem `xml:"skipped"`
}

// A junitProblem gives its reason twice, since some readers show only the message and others only the text.
type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes a test case for each cell. An inconclusive one is skipped, not passed.
func (r Gate) WriteJUnit(w io.Writer) error {
	seconds := func(elapsed time.Duration) string { return fmt.Sprintf("%.3f", elapsed.Seconds()) }
	suite := junitSuite{Name: "simulate check", Tests: len(r.Cells)}
	var total time.Duration
	for _, c := range r.Cells {
		total += c.elapsed
		test := junitCase{Name: c.Name, Class: "simulate.check", Seconds: seconds(c.elapsed)}
		problem := &junitProblem{c.Reason, c.Reason + "\nTo repeat: " + c.Repeat}
		switch c.Verdict {
		case compare.Fail:
			test.Failure = problem
			suite.Failures++
		case compare.Inconclusive:
			test.Skipped = problem
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, test)
	}
	suite.Seconds = seconds(total)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}
