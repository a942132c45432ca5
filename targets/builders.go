package targets

import (
	"fmt"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
)

// This file adapts each kind of law's constructor to the one form that the table of families holds.

// arguments are what a law's name and dimension give to its constructor.
type arguments struct {
	d       float64
	numbers []float64 // the parameters, in the order of the family's example
	logpdf  string    // or else a formula
}

// A definition is a law as its own file gives it: a general target, or else a profile.
type definition struct {
	name    string
	profile profile
	general *generalTarget
}

type builder func(arguments) (definition, error)

func spherical(build func(d float64, parameters []float64) (profile, error)) builder {
	return func(a arguments) (definition, error) {
		p, err := build(a.d, a.numbers)
		return definition{profile: p}, err
	}
}

func sphericalFormula(a arguments) (definition, error) {
	p, err := customFormula(a.logpdf, a.d)
	return definition{profile: p}, err
}

func product(build func(parameters []float64) (marginalDensity, error)) builder {
	return func(a arguments) (definition, error) { return defineProduct(build(a.numbers)) }
}

func productFormula(a arguments) (definition, error) {
	return defineProduct(formulaMarginal(a.logpdf, a.d))
}

func defineProduct(density marginalDensity, err error) (definition, error) {
	if err != nil {
		return definition{}, err
	}
	target, err := productTarget(density)
	return definition{general: target}, err
}

func general(build func(d float64) (*generalTarget, error)) builder {
	return func(a arguments) (definition, error) {
		target, err := build(a.d)
		return definition{general: target}, err
	}
}

// compileDensity compiles a log density in the variable r or x, in d dimensions. If the text is a formula in the
// other variable, its error names the law that takes that.
func compileDensity(text, variable string, d float64) (*formula.Formula, error) {
	f, err := formula.Compile(text, variable, "d")
	if err == nil {
		return f.Bind(1, d), nil
	}
	other, advice := "x", "for independent coordinates with a log density in x, give iid"
	if variable == "x" {
		other, advice = "r", "for a spherical law with a log density in the radius r, give custom"
	}
	if _, otherErr := formula.Compile(text, other, "d"); otherErr != nil {
		return nil, err
	}
	return nil, fmt.Errorf("its formula is in %s, not %s; %s:logpdf=%s", variable, other, advice, input.Clip(text))
}
