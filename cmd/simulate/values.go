package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// These flag values say what they want when they refuse something. None accepts a zero that the
// library would take for "use the default".

// count is a whole number from 1, which may be written as 1e6.
type count int

func (c *count) String() string { return strconv.Itoa(int(*c)) }
func (c *count) Type() string   { return "N" }

func (c *count) Set(text string) error {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n != math.Trunc(n) || n < 1 || n > min(1<<53, math.MaxInt) {
		return fmt.Errorf("%q is not a count; give a whole number from 1", input.Clip(text))
	}
	*c = count(n)
	return nil
}

// countFromZero is a count that may be zero.
type countFromZero int

func (c *countFromZero) String() string { return strconv.Itoa(int(*c)) }
func (c *countFromZero) Type() string   { return "N" }

func (c *countFromZero) Set(text string) error {
	*c = 0
	if text != "0" && (*count)(c).Set(text) != nil {
		return fmt.Errorf("%q is not a count; give a whole number from 0", input.Clip(text))
	}
	return nil
}

// fraction lies strictly between 0 and 1.
type fraction float64

func (f *fraction) String() string { return strconv.FormatFloat(float64(*f), 'g', -1, 64) }
func (f *fraction) Type() string   { return "X" }

func (f *fraction) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(0 < x && x < 1) {
		return fmt.Errorf("%q is out of range; give a number between 0 and 1, such as 0.01", input.Clip(text))
	}
	*f = fraction(x)
	return nil
}

type seed uint64

func (s *seed) String() string { return strconv.FormatUint(uint64(*s), 10) }
func (s *seed) Type() string   { return "N" }

func (s *seed) Set(text string) error {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return fmt.Errorf("%q is not a seed; give a whole number from 0 to 2^64-1", input.Clip(text))
	}
	*s = seed(n)
	return nil
}

// nonEmpty text may not be empty, since an unset variable would then pass for a flag that was left out.
// Nor may it be repeated, as the laws and the lists may be, since only the last would count.
type nonEmpty string

func (t *nonEmpty) String() string { return string(*t) }
func (t *nonEmpty) Type() string   { return "TEXT" }

func (t *nonEmpty) Set(text string) error {
	if *t != "" {
		return errors.New("it is given twice; give it once, and run the other on its own")
	}
	*t = nonEmpty(text)
	if text == "" {
		return errors.New("the value is empty; give one, or leave the flag out")
	}
	return nil
}
