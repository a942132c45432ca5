package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// Covariances are the matrices of --cov and --proposal-cov, with the names of their variables.
type Covariances struct{ target, proposal namedMatrix }

// ReadCovariances reads both. A path of "" gives no matrix.
func ReadCovariances(targetPath, proposalPath string) (*Covariances, error) {
	c := &Covariances{}
	var err error
	c.target, err = readMatrixFile(targetPath)
	if err != nil {
		return nil, &input.Error{Setting: "cov", Err: err}
	}
	if proposalPath == targetPath { // a pipe can be read only once
		c.proposal = c.target
		return c, nil
	}
	c.proposal, err = readMatrixFile(proposalPath)
	if err != nil {
		return nil, &input.Error{Setting: "proposal-cov", Err: err}
	}
	return c, nil
}

// For returns the matrices with their variables in one order, which is that of the draws' names if they
// have any in common, and otherwise that of --cov. A matrix that names more variables is cut down to those.
func (c *Covariances) For(names []string) (target, proposal Matrix, err error) {
	t, targetMatched, err := c.target.arrange(names, theDraws)
	if err != nil {
		return nil, nil, &input.Error{Setting: "cov", Err: err}
	}
	p, proposalMatched, err := c.proposal.arrange(names, theDraws)
	if err == nil && !targetMatched && !proposalMatched {
		if shared, _ := matchNames(p.names, t.names); len(shared) > 0 && len(shared) < len(t.names) {
			t, _, _ = t.arrange(pick(t.names, slices.Sorted(slices.Values(shared))), "")
		}
		p, _, err = p.arrange(t.names, "--cov")
	}
	if err != nil {
		return nil, nil, &input.Error{Setting: "proposal-cov", Err: err}
	}
	return t.rows, p.rows, nil
}

// Dim returns the size of the larger matrix, or 0 if there is none.
func (c *Covariances) Dim() int { return max(len(c.target.rows), len(c.proposal.rows)) }

const theDraws = "the draws"

// arrange picks the rows and columns with some names. If the names say nothing of the order, the
// matrix stays as it is.
func (m namedMatrix) arrange(names []string, whose string) (_ namedMatrix, matched bool, _ error) {
	positions, missing := matchNames(names, m.names)
	if missing != "" {
		advice := "Use the same names in both"
		if whose == theDraws {
			advice = "Choose those with --columns"
		}
		return m, false, fmt.Errorf("%s has no variable %.40q, which is in %s; it has %s. %s, or save the matrix without "+
			"names to match by position", m.path, missing, whose, input.Clip(strings.Join(m.names, ", ")), advice)
	}
	if positions == nil {
		return m, false, nil
	}
	m.names, m.rows = pick(m.names, positions), pick(m.rows, positions)
	for i, row := range m.rows {
		m.rows[i] = pick(row, positions)
	}
	return m, true, nil
}
