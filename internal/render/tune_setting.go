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
	"github.com/rwmsim/rwmsim/internal/base/show"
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

// hasGaussianJumps reports whether the sampler can get the rate that was found for such jumps.
func (s Sampler) hasGaussianJumps() bool { return s != adaptMCMC && s != cobaya }

// matrix returns the one that the sampler wants in a file.
func (s Sampler) matrix(p *tune.Proposal) *mat.SymDense {
	switch s {
	case dynare:
		return p.Precision()
	case cobaya:
		return p.Cov
	}
	return p.JumpCov()
}

// setting returns code that defines the sampler's setting, under a comment on how to use it.
func (s Sampler) setting(p *tune.Proposal, names []string) string {
	if s == "" {
		return ""
	}
	var text strings.Builder
	page, usage := tunePage{&text, s.comment()}, s.usage(p)
	page.paragraph("", "%s", usage.explanation)
	page.lines(usage.call)
	var shown []string
	for _, name := range names {
		shown = append(shown, strings.Join(words(name), " "))
	}
	page.paragraph("", "The parameters must be in this order: %s. %s", strings.Join(shown, ", "), usage.order)
	return text.String() + s.code(p, names)
}

// A usage says how to give a sampler its setting.
type usage struct {
	explanation, call string
	order             string // how the sampler orders its parameters, if that is easy to get wrong
}

func (s Sampler) usage(p *tune.Proposal) usage {
	switch s {
	case metrop:
		return usage{
			explanation: "metrop wants the lower Cholesky factor of the jump's covariance:",
			call:        "  mcmc::metrop(log_density, initial, nbatch, scale = scale)\n",
		}
	case mcmcMetrop1R:
		return usage{
			explanation: "MCMCmetrop1R wants the jump's covariance, with tune left at 1:",
			call:        "  MCMCpack::MCMCmetrop1R(log_density, initial, V = V, tune = 1)\n",
		}
	case adaptMCMC:
		return usage{
			explanation: "adaptMCMC wants the jump's covariance, although it calls it scale. " +
				"Its jumps are Student-t, so it accepts less often than Gaussian jumps would:",
			call: "  adaptMCMC::MCMC(log_density, n, initial, scale = scale, adapt = FALSE)\n",
		}
	case nimble:
		return usage{
			explanation: "NIMBLE wants the jump's covariance, with its scale at 1. The block must replace the default samplers:",
			call:        "  conf$replaceSamplers(target = nodes, type = \"RW_block\", control = control)\n",
			order:       "List them so in nodes. NIMBLE sorts its monitors by name, which need not be your model's order.",
		}
	case emcee:
		return usage{
			explanation: "GaussianMove wants the jump's covariance. With a full matrix it gives every walker the same jump, " +
				"so walkers are not independent chains. Run them one at a time:",
			call: "  sampler = emcee.EnsembleSampler(1, ndim, log_density, moves=emcee.moves.GaussianMove(cov))\n" +
				"  sampler.run_mcmc([initial], nsteps, skip_initial_state_check=True)\n",
		}
	case dynare:
		return usage{
			explanation: "Dynare inverts jumping_covariance, so this saves the inverse of the posterior's covariance. The scale is apart:",
			call:        "  estimation(..., mcmc_jumping_covariance = 'jumping_covariance', mh_jscale = " + show.Short(p.Scale, 4) + ");\n",
			order: "Dynare puts the shocks' standard deviations first and the structural parameters last, whatever the order of " +
				"estimated_params. If yours differ, tune again with --columns in its order.",
		}
	}
	return usage{
		explanation: "Cobaya wants the posterior's covariance, and the scale apart. Its own 2.4 stands for a scale of 2.38/√d.",
		order:       "Cobaya finds them by name.",
	}
}

func (s Sampler) code(p *tune.Proposal, names []string) string {
	matrix := s.matrix(p)
	switch s {
	case metrop:
		return "scale <- " + rMatrix(p.JumpFactor()) + "\n"
	case mcmcMetrop1R:
		return "V <- " + rMatrix(matrix) + "\n"
	case adaptMCMC:
		return "scale <- " + rMatrix(matrix) + "\n"
	case nimble:
		return "control <- list(scale = 1, adaptive = FALSE, propCov = " + rMatrix(matrix) + ")\n"
	case emcee:
		return "cov = [\n" + matrixRows(matrix, "    [", "],", "],", "") + "]\n"
	case dynare:
		return "mh_jscale = " + inFull(p.Scale) + ";\n" +
			"jumping_covariance = [\n" + matrixRows(matrix, "  ", ";", "", " ...") + "];\n" +
			"save('jumping_covariance.mat', 'jumping_covariance');\n"
	}
	const cobayasDefault = 2.4
	quoted, _ := json.Marshal(names) // strings cannot fail, and JSON is YAML
	return "sampler:\n  mcmc:\n" +
		"    proposal_scale: " + inFull(cobayasDefault*p.Scale/tune.UsualScale(len(names))) + "\n" +
		"    covmat_params: " + string(quoted) + "\n" +
		"    covmat:\n" + matrixRows(matrix, "    - [", "]", "]", "")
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

// WriteCov writes the matrix that the sampler wants, as a .covmat file: a comment with the names,
// then rows of numbers between spaces. The report must have a proposal.
func (t Tuning) WriteCov(w io.Writer) error {
	var text strings.Builder
	text.WriteString("#")
	for _, name := range t.Names {
		text.WriteString(" " + strings.Join(words(name), "_"))
	}
	for _, row := range rowsOf(t.sampler.matrix(t.report.Proposal())) {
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
