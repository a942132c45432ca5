package datafile

import (
	"bytes"
	"errors"
)

// stepNumbers summarises a sequence of step numbers.
type stepNumbers struct {
	count       int
	first, last float64
	stride      float64 // the rise from each to the next, or 0 if it is not steady
}

// add returns the rise from the last number, which is 0 for the first.
func (s *stepNumbers) add(step float64) (rise float64) {
	rise = step - s.last
	switch {
	case s.count == 0:
		s.first, rise = step, 0
	case s.count == 1:
		s.stride = max(0, rise)
	case rise != s.stride:
		s.stride = 0
	}
	s.count, s.last = s.count+1, step
	return rise
}

// chainLabels numbers the labels in a column from 0, as they first appear.
type chainLabels struct {
	indices   map[string]int
	lastText  []byte
	lastIndex int
}

func (c *chainLabels) index(t table, col int) (int, error) {
	text := t.text(col)
	if c.indices == nil {
		c.indices = map[string]int{}
	} else if bytes.Equal(text, c.lastText) {
		return c.lastIndex, nil
	}
	c.lastText = append(c.lastText[:0], text...)
	id := bare(text)
	index, known := c.indices[id]
	if !known {
		if _, err := t.number(col); errors.Is(err, errMissing) {
			return 0, err
		}
		index = len(c.indices)
		if index == MaxChains {
			return 0, tooManyChains(t)
		}
		c.indices[id] = index
	}
	c.lastIndex = index
	return index, nil
}
