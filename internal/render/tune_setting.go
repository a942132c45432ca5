package render

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/tune"
)

// A Sampler is another project's sampler, for which advice can be written as a setting. It is a
// flag's value, and is empty for none.
type Sampler string

const (
	metrop       Sampler = "metrop"
	mcmcMetrop1R Sampler = "MCMCmetrop1R"
	emcee        Sampler = "emcee"
	adaptMCMC    Sampler = "adaptMCMC"
	nimble       Sampler = "nimble"
	dynare       Sampler = "dynare"
	cobaya       Sampler = "cobaya"
)

// Samplers lists their names.
var Samplers = []string{
	string(metrop), string(mcmcMetrop1R), string(emcee), string(adaptMCMC), string(nimble), string(dynare), string(cobaya),
}

func (s *Sampler) String() string { return string(*s) }

// Type names the flag's value in help.
func (s *Sampler) Type() string { return "SAMPLER" }

// Set parses a sampler's name in any case, or the name of its package or class.
func (s *Sampler) Set(name string) error {
	others := map[string]Sampler{"mcmc": metrop, "mcmcpack": mcmcMetrop1R, "gaussianmove": emcee, "rw_block": nimble}
	bare := strings.ToLower(name[strings.LastIndex(name, ":")+1:]) // without R's package::
	if i := slices.IndexFunc(Samplers, func(known string) bool { return strings.EqualFold(known, bare) }); i >= 0 {
		*s = Sampler(Samplers[i])
		return nil
	}
	*s = others[bare]
	if *s == "" {
		return input.Unknown("sampler", name, Samplers)
	}
	return nil
}

// comment starts a line of comment in the sampler's language.
func (s Sampler) comment() string {
	switch s {
	case "":
		return ""
	case dynare:
		return "% "
	}
	return "# "
}

// setting returns code that defines the sampler's setting, under a comment on how to use it.
func (s Sampler) setting(a *tune.Advice, names []string) string {
	switch s {
	case metrop:
		var factor mat.TriDense
		factor.ScaleTri(a.Scale, a.Factor)
		return "# metrop wants the lower Cholesky factor of the jump's covariance:\n" +
			"#   mcmc::metrop(log_density, initial, nbatch, scale = scale)\n" +
			"scale <- " + rMatrix(&factor) + "\n"
	case mcmcMetrop1R:
		return "# MCMCmetrop1R wants the jump's covariance, with tune left at 1:\n" +
			"#   MCMCpack::MCMCmetrop1R(log_density, initial, V = V, tune = 1)\n" +
			"V <- " + rMatrix(a.JumpCov()) + "\n"
	case adaptMCMC:
		return "# adaptMCMC wants the jump's covariance, although it calls it scale:\n" +
			"#   adaptMCMC::MCMC(log_density, n, initial, scale = scale, adapt = FALSE)\n" +
			"scale <- " + rMatrix(a.JumpCov()) + "\n"
	case nimble:
		return "# NIMBLE wants the jump's covariance, with its scale at 1:\n" +
			"#   conf$addSampler(target = nodes, type = \"RW_block\", control = control)\n" +
			"control <- list(scale = 1, adaptive = FALSE, propCov = " + rMatrix(a.JumpCov()) + ")\n"
	case emcee:
		return "# GaussianMove wants the jump's covariance:\n" +
			"#   emcee.EnsembleSampler(nwalkers, ndim, log_density, moves=emcee.moves.GaussianMove(cov))\n" +
			"cov = [\n" + matrixRows(a.JumpCov(), "    [", "],", "],", "") + "]\n"
	case dynare:
		return "% Dynare wants the draws' covariance, and the scale apart:\n" +
			"%   estimation(..., mcmc_jumping_covariance = 'jumping_covariance', mh_jscale = " + strconv.FormatFloat(a.Scale, 'g', 4, 64) + ");\n" +
			"mh_jscale = " + inFull(a.Scale) + ";\n" +
			"jumping_covariance = [\n" + matrixRows(a.Cov, "  ", ";", "", " ...") + "];\n" +
			"save('jumping_covariance.mat', 'jumping_covariance');\n"
	case cobaya:
		quoted, _ := json.Marshal(names) // strings cannot fail, and JSON is YAML
		return "# Cobaya wants the draws' covariance, unscaled. Its jumps are not Gaussian, so leave proposal_scale\n" +
			"# alone, and expect a somewhat different acceptance rate.\n" +
			"sampler:\n  mcmc:\n    covmat_params: " + string(quoted) + "\n" +
			"    covmat:\n" + matrixRows(a.Cov, "    - [", "]", "]", "")
	}
	return ""
}

func rMatrix(m mat.Matrix) string {
	rows, _ := m.Dims()
	return fmt.Sprintf("matrix(nrow = %d, byrow = TRUE, c(\n%s))", rows, matrixRows(m, "  ", ",", "", ""))
}

// matrixRows writes each row between an opening and a closing. The last row has a closing of its own. A
// long row is broken, since R's console cuts long lines, and each broken line ends with continuation.
func matrixRows(m mat.Matrix, opening, closing, lastClosing, continuation string) string {
	var text strings.Builder
	rows := rowsOf(m)
	for i, row := range rows {
		line := opening + inFull(row[0])
		for _, x := range row[1:] {
			if number := inFull(x); len(line)+len(number) < Width-8 {
				line += ", " + number
			} else {
				text.WriteString(line + "," + continuation + "\n")
				line = strings.Repeat(" ", len(opening)+2) + number
			}
		}
		if i == len(rows)-1 {
			closing = lastClosing
		}
		text.WriteString(line + closing + "\n")
	}
	return text.String()
}

// inFull keeps every digit, since to round a covariance with strong correlations can ruin it.
func inFull(x float64) string {
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.Contains(text, ".") { // YAML 1.1 takes 1e-05 for a word
		return strings.Replace(text, "e", ".0e", 1)
	}
	return text
}

// WriteCov writes the covariance that the sampler wants, as a .covmat file: a comment with the names,
// then rows of numbers between spaces. There must be advice.
func (t Tuning) WriteCov(w io.Writer) error {
	cov := t.report.Advice.JumpCov()
	if t.sampler == dynare || t.sampler == cobaya {
		cov = t.report.Advice.Cov
	}
	var text strings.Builder
	text.WriteString("#")
	for _, name := range t.Names {
		text.WriteString(" " + strings.Join(words(name), "_"))
	}
	for _, row := range rowsOf(cov) {
		separator := "\n"
		for _, x := range row {
			text.WriteString(separator + inFull(x))
			separator = " "
		}
	}
	_, err := io.WriteString(w, text.String()+"\n")
	return err
}

// words splits a user's name for a column at whatever could break a line or a list.
func words(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
}
