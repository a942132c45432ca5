package targets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
)

// A role is a set of the uses that a law has.
type role int

const (
	asSphericalTarget role = 1 << iota
	asGeneralTarget
	asProposal

	asTarget = asSphericalTarget | asGeneralTarget
)

// A family is a named law before its dimension and parameters are known.
type family struct {
	name    string
	example string // of its parameters, whose names and order are read from it
	roles   role
	build   builder
}

var families = []family{
	{"gaussian", "", asSphericalTarget | asProposal, spherical(gaussian)},
	{"exponential", "", asSphericalTarget | asProposal, spherical(exponential)},
	{"radial-gaussian", "", asSphericalTarget, spherical(radialGaussian)},
	{"radial-exponential", "", asSphericalTarget, spherical(radialExponential)},
	{"lognormal", "", asSphericalTarget, spherical(lognormal)},
	{"mixture", "p=0.2", asSphericalTarget, spherical(mixture)},
	{"power", "a=0,c=1.5", asSphericalTarget, spherical(power)},
	{"student-t", "df=5", asSphericalTarget | asProposal, spherical(studentT)},
	{"ball", "", asSphericalTarget | asProposal, spherical(ball)},
	{"bactrian", "m=0.95", asProposal, spherical(bactrian)},
	{"cube", "", asProposal, spherical(cube)},
	{"custom", "logpdf=-r^2/2", asSphericalTarget, sphericalFormula},

	{"iid-gamma", "shape=2", asGeneralTarget, product(gammaMarginal)},
	{"iid-beta", "a=2,b=3", asGeneralTarget, product(betaMarginal)},
	{"iid-uniform", "", asGeneralTarget, product(uniformMarginal)},
	{"iid-laplace", "", asGeneralTarget, product(laplaceMarginal)},
	{"iid-logistic", "", asGeneralTarget, product(logisticMarginal)},
	{"iid", "logpdf=-x^4", asGeneralTarget, productFormula},
	{"funnel", "", asGeneralTarget, general(funnel)},
	{"rosenbrock", "", asGeneralTarget, general(rosenbrock)},
}

// defaults are the parameters of the laws that may be named without any.
var defaults = map[string]string{"bactrian": "m=0.95"} // as in BEAST 2 and RevBayes

// synonyms are other names for laws, which no spelling distance would find.
var synonyms = map[string]string{
	"normal": "gaussian", "laplace": "exponential", "t": "student-t", "cauchy": "student-t:df=1", "uniform": "ball",
	"gamma": "iid-gamma:shape=2", "beta": "iid-beta:a=2,b=3", "logistic": "iid-logistic", "banana": "rosenbrock",
	"iid-gaussian": "gaussian", "iid-normal": "gaussian", "iid-exponential": "iid-gamma:shape=1",
}

// Names lists the spherical targets, each with an example of its parameters. Axes or a matrix can
// stretch any of them into an ellipse.
func Names() []string { return examples(asSphericalTarget) }

// NonEllipticalNames lists the other targets, each with an example of its parameters.
func NonEllipticalNames() []string { return examples(asGeneralTarget) }

// ProposalNames lists the proposals, each with an example of its parameters.
func ProposalNames() []string { return examples(asProposal) }

func examples(r role) []string {
	var names []string
	for _, f := range families {
		if f.roles&r != 0 {
			names = append(names, f.String())
		}
	}
	return names
}

func (f family) String() string { return strings.TrimSuffix(f.name+":"+f.example, ":") }

// parseLaw defines the law that a name such as "mixture:p=1/d" gives in dim dimensions.
func parseLaw(text string, dim int, r role) (definition, error) {
	text = strings.TrimSpace(text)
	name, list, _ := strings.Cut(text, ":")
	f, err := findFamily(strings.TrimSpace(name), r)
	if err != nil {
		return definition{}, err
	}
	given, err := f.arguments(cmp.Or(strings.TrimSpace(list), defaults[f.name]), float64(dim))
	if err != nil {
		return definition{}, fmt.Errorf("%s: %w", f.name, err)
	}
	law, err := f.build(given)
	if err != nil {
		return definition{}, fmt.Errorf("%s: %w", f.name, err)
	}
	law.name = text
	return law, nil
}

func findFamily(name string, r role) (family, error) {
	var known []string
	for _, f := range families {
		switch {
		case f.name == name && f.roles&r != 0:
			return f, nil
		case f.name == name:
			return f, fmt.Errorf("%s cannot serve here; choose from %s", name, strings.Join(examples(r), ", "))
		case f.roles&r != 0:
			known = append(known, f.name)
		}
	}
	ours := synonyms[strings.ToLower(name)]
	canServe := r == asTarget || !strings.HasPrefix(ours, "iid-")
	if ours != "" && canServe {
		if product := "iid-" + strings.ToLower(name); product != ours && slices.Contains(known, product) {
			return family{}, fmt.Errorf("unknown law %q; did you mean %q, which is spherical, or %q, which has independent coordinates?", name, ours, product)
		}
		return family{}, fmt.Errorf("unknown law %q; did you mean %q?", name, ours)
	}
	if r == asTarget && strings.ContainsAny(name, "(^*") {
		return family{}, fmt.Errorf("unknown law %q; give a log density of your own as in custom:logpdf=-r^4 or iid:logpdf=-x^4", input.Clip(name))
	}
	return family{}, input.Unknown("law", name, known)
}

// arguments reads what follows the colon in a law's name.
func (f family) arguments(list string, d float64) (arguments, error) {
	if !strings.HasPrefix(f.example, "logpdf=") {
		numbers, err := f.parameters(list, d)
		return arguments{d: d, numbers: numbers}, err
	}
	key, text, _ := strings.Cut(list, "=")
	if strings.TrimSpace(key) != "logpdf" {
		return arguments{}, fmt.Errorf("its one parameter is logpdf, as in %s", f)
	}
	return arguments{d: d, logpdf: text}, nil
}

// parameters evaluates a list such as "c=2,a=1-d", in the order of the family's example.
func (f family) parameters(list string, d float64) ([]float64, error) {
	keys, _ := assignments(f.example)
	given, texts := assignments(list)
	for i, key := range given {
		switch {
		case !slices.Contains(keys, key):
			return nil, fmt.Errorf("unknown parameter %q; write it as in %s", input.Clip(key), f)
		case slices.Index(given, key) != i:
			return nil, fmt.Errorf("%s is given twice; give it once", key)
		}
	}
	values := make([]float64, len(keys))
	for k, key := range keys {
		i := slices.Index(given, key)
		if i < 0 {
			return nil, fmt.Errorf("%s is missing; write it as in %s", key, f)
		}
		compiled, err := formula.Compile(texts[i], "d")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		values[k] = compiled.Eval(d)
		if math.IsNaN(values[k]) || math.IsInf(values[k], 0) {
			return nil, fmt.Errorf("%s is %v at d = %.0f; give a finite number", key, values[k], d)
		}
	}
	return values, nil
}

func assignments(list string) (keys, values []string) {
	if list == "" {
		return nil, nil
	}
	for _, item := range formula.Split(list) {
		key, value, _ := strings.Cut(item, "=")
		keys, values = append(keys, strings.TrimSpace(key)), append(values, value)
	}
	return keys, values
}
