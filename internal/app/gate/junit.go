package gate

import (
	"encoding/xml"
	"io"

	"github.com/rwmsim/rwmsim/compare"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Skipped *junitProblem `xml:"skipped"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Repeat  string `xml:",chardata"`
}

// WriteJUnit writes a test case for each cell. An inconclusive one is skipped, not passed.
func (r Result) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Name: "simulate check", Tests: len(r.Cells)}
	for _, c := range r.Cells {
		test, problem := junitCase{Name: c.Name, Class: "simulate.check"}, &junitProblem{c.Reason, c.Repeat}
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
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}
