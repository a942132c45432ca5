// Package formula compiles arithmetic such as "2.38/sqrt(d)" for evaluation in float64.
package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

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

	saturated float64 // of a constant that overflowed or underflowed as it was folded, else zero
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
	}
	return f.op.binary(f.args[0].Eval(variables...), f.args[1].Eval(variables...))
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

// apply makes a node, folding it where its arguments are constant.
func apply(op *operation, args ...*Formula) *Formula {
	f := &Formula{op: op, args: args}
	if args[0].isConstant() && args[len(args)-1].isConstant() {
		folded := number(f.Eval())
		if value, outOfRange := f.Saturated(); outOfRange {
			folded.saturated = value
		}
		return folded
	}
	return f
}

func parse(text string, variables []string) (*Formula, error) {
	if err := screen(text); err != nil {
		return nil, err
	}
	tree, err := parser.Parse(text)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		message := strings.ReplaceAll(syntax.Message, "token EOF", "end")
		return nil, fmt.Errorf("%s at character %d; write arithmetic such as 2*(d+1)^0.5", message, syntax.Column+1)
	}
	if err != nil {
		return nil, err
	}
	return convert(tree.Node, variables)
}

// screen applies the limits, and keeps out the rest of the parser's language: its comments, for
// one, would turn 1//2 into 1.
func screen(text string) error {
	switch {
	case len(text) > MaxLength:
		return fmt.Errorf("it is longer than the limit of %d bytes", MaxLength)
	case strings.TrimSpace(text) == "":
		return errors.New("it is empty; give a number or arithmetic")
	case strings.Contains(text, "//") || strings.Contains(text, "/*"):
		return errors.New("two operators stand together; divide with a single /")
	}
	depth := 0
	for _, c := range text {
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		switch {
		case c == '(':
			if depth++; depth > MaxNesting {
				return fmt.Errorf("it nests deeper than the limit of %d parentheses", MaxNesting)
			}
		case c == ')':
			depth--
		case !letter && !strings.ContainsRune("0123456789._+-*/^, \t", c):
			return fmt.Errorf("%q is not allowed; use numbers, names, parentheses and + - * / ^", c)
		}
	}
	return nil
}

func convert(node ast.Node, variables []string) (*Formula, error) {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return number(float64(n.Value)), nil
	case *ast.FloatNode:
		return number(n.Value), nil
	case *ast.IdentifierNode:
		if i := slices.Index(variables, n.Value); i >= 0 {
			return &Formula{variable: i}, nil
		}
		if n.Value == "pi" {
			return number(math.Pi), nil
		}
		return nil, input.Unknown("name", n.Value, append(slices.Clone(variables), "pi"))
	case *ast.UnaryNode:
		sign := map[string]float64{"+": 1, "-": -1}[n.Operator]
		if sign != 0 {
			return call("*", multiply, []ast.Node{&ast.FloatNode{Value: sign}, n.Node}, variables)
		}
	case *ast.BinaryNode:
		if op := operators[n.Operator]; op != nil {
			return call(n.Operator, op, []ast.Node{n.Left, n.Right}, variables)
		}
	case *ast.BuiltinNode:
		return call(n.Name, functions[n.Name], n.Arguments, variables)
	case *ast.CallNode:
		if name, ok := n.Callee.(*ast.IdentifierNode); ok {
			return call(name.Value, functions[name.Value], n.Arguments, variables)
		}
	}
	return nil, fmt.Errorf("%q is not arithmetic; use + - * / ^ and functions", input.Clip(node.String()))
}

func call(name string, op *operation, nodes []ast.Node, variables []string) (*Formula, error) {
	switch {
	case op == nil:
		return nil, input.Unknown("function", name, Functions())
	case op.unary != nil && len(nodes) != 1:
		return nil, fmt.Errorf("%s takes one argument, not %d", name, len(nodes))
	case op.binary != nil && len(nodes) != 2:
		return nil, fmt.Errorf("%s takes two arguments, not %d", name, len(nodes))
	}
	args := make([]*Formula, len(nodes))
	for i, node := range nodes {
		var err error
		if args[i], err = convert(node, variables); err != nil {
			return nil, err
		}
	}
	return apply(op, args...), nil
}
