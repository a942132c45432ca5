package formula

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// R and NumPy write & and | for the parser's && and ||.
var doubleLogic = strings.NewReplacer("&&", "&&", "||", "||", "&", "&&", "|", "||")

var loneEquals = regexp.MustCompile(`(^|[^<>=!])=($|[^=])`)

// namedArgument finds a call such as f(g(x), log=TRUE), and captures the function's name.
var namedArgument = regexp.MustCompile(`([A-Za-z_][\w.]*)\((?:[^()]|\([^()]*\))*,\s*[A-Za-z_][\w.]*\s*=[^=]`)

// densitiesOfR are spelled too like other functions for the nearest name to be a help.
var densitiesOfR = []string{"dbeta", "dcauchy", "dchisq", "dexp", "df", "dgamma", "dlnorm", "dlogis", "dt", "dunif", "dweibull"}

func parse(text string, variables []string) (*Formula, error) {
	if err := checkCharacters(text); err != nil {
		return nil, err
	}
	tree, err := parser.Parse(doubleLogic.Replace(text))
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		message := strings.ReplaceAll(syntax.Message, "token EOF", "end")
		return nil, fmt.Errorf("%s at character %d; write arithmetic such as 2*(d+1)^0.5", message, syntax.Column+1)
	}
	if err != nil {
		return nil, err
	}
	return convert(tree.Node, variables)
}

// checkCharacters applies the limits, and keeps out the rest of the parser's language: its comments, for
// one, would turn 1//2 into 1.
func checkCharacters(text string) error {
	switch {
	case len(text) > MaxLength:
		return fmt.Errorf("it is longer than the limit of %d bytes", MaxLength)
	case strings.TrimSpace(text) == "":
		return errors.New("it is empty; give a number or arithmetic")
	case strings.Contains(text, "//") || strings.Contains(text, "/*"):
		return errors.New("two operators stand together; divide with a single /")
	case strings.HasPrefix(strings.TrimLeft(text, " (+-"), "|"):
		return errors.New("| means \"or\"; write abs(x) for |x|")
	case loneEquals.MatchString(text):
		return blameEquals(text)
	}
	depth := 0
	for _, c := range text {
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		switch {
		case c == '(':
			depth++
			if depth > MaxNesting {
				return fmt.Errorf("it nests deeper than the limit of %d parentheses", MaxNesting)
			}
		case c == ')':
			depth--
		case c == 'λ':
			return errors.New("'λ' is not allowed; write scale")
		case !letter && !strings.ContainsRune("0123456789._+-*/^<>=!&|, \t\r\n", c):
			return fmt.Errorf("%q is not allowed; use numbers, names, parentheses, + - * / ^ and comparisons", c)
		}
	}
	return nil
}

// blameEquals explains a lone =. Where it names an argument, as in R, the first fault may be the function itself.
func blameEquals(text string) error {
	match := namedArgument.FindStringSubmatch(text)
	if match == nil {
		return errors.New("= is not a comparison; write ==, <= or >=")
	}
	name := match[1]
	if functions[name] == nil {
		return unknownFunction(name)
	}
	return fmt.Errorf("%s takes no named argument, and = is not a comparison; write ==, <= or >= for that", name)
}

func unknownFunction(name string) error {
	switch {
	case name == "Phi":
		return errors.New(`unknown function "Phi"; the normal distribution function is pnorm`)
	case slices.Contains(densitiesOfR, name):
		return fmt.Errorf("unknown function %q; write the log density out, up to a constant, as in log(x)-x for a Gamma law with shape 2", name)
	}
	return input.Unknown("function", name, Functions())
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
		if value, ok := constants[n.Value]; ok {
			return number(value), nil
		}
		return nil, input.Unknown("name", n.Value, append(slices.Clone(variables), "pi", "e", "Inf"))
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
		return nil, unknownFunction(name)
	case len(nodes) != op.arity():
		wanted := [...]string{1: "one argument", 2: "two arguments", 3: "three arguments"}
		return nil, fmt.Errorf("%s takes %s, not %d", name, wanted[op.arity()], len(nodes))
	}
	args := make([]*Formula, len(nodes))
	for i, node := range nodes {
		var err error
		args[i], err = convert(node, variables)
		if err != nil {
			return nil, err
		}
	}
	if op == studentT && args[1].isConstant() && !(args[1].value >= leastDF) {
		return nil, fmt.Errorf("pt has %v degrees of freedom; give %v or more", args[1].value, leastDF)
	}
	return apply(op, args...), nil
}
