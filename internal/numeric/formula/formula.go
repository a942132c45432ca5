// Package formula compiles arithmetic such as "2.38/sqrt(d)" for evaluation in float64.
package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// Limits on a formula.
const (
	MaxLength  = 4096 // bytes
	MaxNesting = 64   // parentheses open at once
)

// A Formula is a tree of operations on constants and variables. It is safe for concurrent use.
type Formula struct {
	op       *operation // nil at a leaf
	args     []*Formula
	variable int // at a leaf, the variable's index, or constant
	value    float64

	// saturated is what [Formula.Saturated] gives for a constant that overflowed or underflowed as it
	// was computed. It is zero for any other.
	saturated float64
}

const constant = -1

// Compile parses text, which may use the named variables.
func Compile(text string, variables ...string) (*Formula, error) {
	f, err := parse(text, variables)
	if err != nil {
		return nil, fmt.Errorf("formula %q: %w", input.Clip(text), err)
	}
	return f, nil
}

// Eval returns the formula's value, given its variables in the order named to [Compile].
func (f *Formula) Eval(variables ...float64) float64 {
	switch {
	case f.op == nil && f.variable == constant:
		return f.value
	case f.op == nil:
		return variables[f.variable]
	case f.op.unary != nil:
		return f.op.unary(f.args[0].Eval(variables...))
	case f.op == ifElse:
		return f.branch(f.args[0].Eval(variables...)).Eval(variables...)
	}
	return f.op.binary(f.args[0].Eval(variables...), f.args[1].Eval(variables...))
}

// branch returns the argument of an ifelse that its condition chooses.
func (f *Formula) branch(condition float64) *Formula {
	switch {
	case math.IsNaN(condition):
		return f.args[0]
	case condition != 0:
		return f.args[1]
	}
	return f.args[2]
}

// Bind returns the formula with one variable fixed at a value.
func (f *Formula) Bind(variable int, value float64) *Formula {
	if f.op == nil {
		if f.variable == variable {
			return number(value)
		}
		return f
	}
	args := make([]*Formula, len(f.args))
	for i, arg := range f.args {
		args[i] = arg.Bind(variable, value)
	}
	return apply(f.op, args...)
}

// Uses reports whether the formula mentions a variable.
func (f *Formula) Uses(variable int) bool {
	if f.op == nil {
		return f.variable == variable
	}
	return slices.ContainsFunc(f.args, func(arg *Formula) bool { return arg.Uses(variable) })
}

// Split cuts a list at the commas that lie outside parentheses, and trims each item.
func Split(list string) []string {
	var items []string
	depth, start := 0, 0
	for i, c := range list {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			items = append(items, strings.TrimSpace(list[start:i]))
			start = i + 1
		}
	}
	return append(items, strings.TrimSpace(list[start:]))
}

func number(value float64) *Formula { return &Formula{variable: constant, value: value} }

func (f *Formula) isConstant() bool { return f.op == nil && f.variable == constant }

// apply makes a node, or computes it now where its arguments are constant.
func apply(op *operation, args ...*Formula) *Formula {
	f := &Formula{op: op, args: args}
	if op == ifElse && args[0].isConstant() {
		return f.branch(args[0].value)
	}
	if args[0].isConstant() && args[len(args)-1].isConstant() {
		folded := number(f.Eval())
		if value, outOfRange := f.Saturated(); outOfRange {
			folded.saturated = value
		}
		return folded
	}
	return f
}
