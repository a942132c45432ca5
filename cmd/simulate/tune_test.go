package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// tuneCorrelated tunes on draws of a = 5u, b = u + v/10 and c = w/100, for standard normal u, v and w. On
// these, a variance taken for a deviation or a transposed factor gives a very different acceptance rate.
func tuneCorrelated(t *testing.T, flags ...string) []byte {
	rng, draws := rand.New(rand.NewPCG(1, 2)), bytes.NewBufferString("a,b,c\n")
	for range 5000 {
		u := rng.NormFloat64()
		fmt.Fprintf(draws, "%g,%g,%g\n", 5*u, u+rng.NormFloat64()/10, rng.NormFloat64()/100)
	}
	var stdout, stderr bytes.Buffer
	if code := simulate(t.Context(), append([]string{"tune", "-"}, flags...), draws, &stdout, &stderr); code != 0 {
		t.Fatalf("exit %d: %s%s", code, &stdout, &stderr)
	}
	return stdout.Bytes()
}

type tuneJSON struct {
	Scale   float64
	JumpCov [][]float64 `json:"jump_cov"`
	EAR     struct{ Estimate, SE float64 }
}

func tuneCorrelatedJSON(t *testing.T) (advice tuneJSON) {
	if err := json.Unmarshal(tuneCorrelated(t, "--format", "json"), &advice); err != nil {
		t.Fatal(err)
	}
	return advice
}

func TestRealSamplersGetThePromisedRateFromTheirSettings(t *testing.T) {
	const (
		steps     = 20_000
		inR       = "log_density <- function(x) -((x[1] / 5)^2 + (10 * x[2] - 2 * x[1])^2 + (100 * x[3])^2) / 2\nset.seed(1)\n"
		inflation = 2 // of the rate's variance, by autocorrelation; it is about 1.3 for this chain
	)
	promised := tuneCorrelatedJSON(t).EAR
	for _, peer := range []struct {
		sampler     string
		interpreter func(t *testing.T) string
		code        string // it prints the rate last
	}{
		{"metrop", func(t *testing.T) string { return testenv.NeedR(t, "mcmc") },
			inR + "cat(mcmc::metrop(log_density, c(0, 0, 0), nbatch = 20000, scale = scale)$accept)"},
		{"MCMCmetrop1R", func(t *testing.T) string { return testenv.NeedR(t, "MCMCpack") },
			inR + "cat(1 - coda::rejectionRate(MCMCpack::MCMCmetrop1R(log_density, c(0, 0, 0), mcmc = 20000, V = V, tune = 1))[1])"},
		{"emcee", func(t *testing.T) string { return testenv.NeedPython(t, "emcee") }, `
import emcee, numpy
numpy.random.seed(1)
log_density = lambda x: -((x[0] / 5) ** 2 + (10 * x[1] - 2 * x[0]) ** 2 + (100 * x[2]) ** 2) / 2
sampler = emcee.EnsembleSampler(1, 3, log_density, moves=emcee.moves.GaussianMove(cov))
sampler.run_mcmc(numpy.zeros((1, 3)), 20000, skip_initial_state_check=True)
print(sampler.acceptance_fraction.mean())`},
	} {
		t.Run(peer.sampler, func(t *testing.T) {
			testenv.Long(t)
			interpreter, script := peer.interpreter(t), filepath.Join(t.TempDir(), "script")
			if err := os.WriteFile(script, append(tuneCorrelated(t, "--for", peer.sampler), peer.code+"\n"...), 0o666); err != nil {
				t.Fatal(err)
			}
			out, err := exec.CommandContext(t.Context(), interpreter, script).CombinedOutput()
			words := strings.Fields(string(out))
			if err != nil || len(words) == 0 {
				t.Fatalf("%v\n%s", err, out)
			}
			rate, _ := strconv.ParseFloat(words[len(words)-1], 64)
			se := math.Hypot(promised.SE, math.Sqrt(inflation*promised.Estimate*(1-promised.Estimate)/steps))
			t.Logf("promised %.3f, got %.3f", promised.Estimate, rate)
			if math.Abs(rate-promised.Estimate) > 4*se {
				t.Errorf("the rate is not the promised one:\n%s", out)
			}
		})
	}
}

func TestCobayaGetsTheDrawsCovarianceAsYAMLAndAsAFile(t *testing.T) {
	advice, path := tuneCorrelatedJSON(t), filepath.Join(t.TempDir(), "draws.covmat")
	var setting struct {
		Sampler struct {
			MCMC struct {
				Names  []string `yaml:"covmat_params"`
				Covmat [][]float64
				Scale  float64 `yaml:"proposal_scale"`
			}
		}
	}
	if err := yaml.Unmarshal(tuneCorrelated(t, "--for", "cobaya", "--save-cov", path), &setting); err != nil {
		t.Fatal(err)
	}
	got := setting.Sampler.MCMC
	if strings.Join(got.Names, "") != "abc" || math.Abs(got.Covmat[1][0]*advice.Scale*advice.Scale/advice.JumpCov[1][0]-1) > 1e-12 {
		t.Errorf("got %+v for %+v", got, advice)
	}
	if want := 2.4 * advice.Scale * math.Sqrt(3) / 2.38; math.Abs(got.Scale/want-1) > 1e-12 {
		t.Errorf("proposal_scale is %g, want %g", got.Scale, want)
	}
	if file, _ := os.ReadFile(path); !strings.HasPrefix(string(file), fmt.Sprintf("# a b c\n%v %v ", got.Covmat[0][0], got.Covmat[0][1])) {
		t.Errorf("the file holds\n%s", file)
	}
}

// The model's three parameters are the means of three noisy series. Nothing depends on z, but Dynare wants some dynamics.
const dynareModel = `
var y1 y2 y3 z;
varexo e1 e2 e3;
parameters a b c;
a = 0; b = 0; c = 0;
model(linear);
  y1 = a / 5 + e1;
  y2 = 10 * b - 2 * a + e2;
  y3 = 100 * c + e3;
  z = 0.5 * z(-1) + e1;
end;
steady_state_model;
  y1 = a / 5; y2 = 10 * b - 2 * a; y3 = 100 * c; z = 0;
end;
shocks;
  var e1 = 4; var e2 = 4; var e3 = 4;
end;
estimated_params;
  a, 0.1, uniform_pdf, , , -100, 100;
  b, 0.01, uniform_pdf, , , -100, 100;
  c, 0.001, uniform_pdf, , , -100, 100;
end;
varobs y1 y2 y3;
estimation(datafile = observed, mh_replic = 6000, mh_nblocks = 1, mh_init_scale = 0.1, nograph, nodiagnostic,
  plot_priors = 0, silent_optimizer, mcmc_jumping_covariance = 'jumping_covariance', mh_jscale = %g);
`

// Four observations of each series, with a mean of zero and a variance of 4, give the posterior of tuneCorrelated.
func TestDynareGetsThePromisedRateFromItsSettingAndFromItsFile(t *testing.T) {
	testenv.Long(t)
	const steps, inflation = 6000, 2
	octave, folder, advice := testenv.Need(t, "octave"), t.TempDir(), tuneCorrelatedJSON(t)
	testenv.Need(t, "dynare-preprocessor")
	setting := tuneCorrelated(t, "--for", "dynare", "--save-cov", filepath.Join(folder, "saved.txt"))
	for name, text := range map[string]string{
		"setting.m":  string(setting),
		"means.mod":  fmt.Sprintf(dynareModel, advice.Scale),
		"observed.m": "y1 = [1; -1; 2; -2]; y2 = y1; y3 = y1;\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), octave, "--no-gui", "--eval",
		"setting; assert(load('saved.txt'), jumping_covariance); dynare means console")
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	found := regexp.MustCompile(`Chain +1: *([\d.]+)%`).FindSubmatch(out)
	if err != nil || found == nil {
		t.Fatalf("%v\n%s", err, out)
	}
	percent, _ := strconv.ParseFloat(string(found[1]), 64)
	promised := advice.EAR.Estimate
	t.Logf("promised %.3f, got %.3f", promised, percent/100)
	if math.Abs(percent/100-promised) > 4*math.Hypot(advice.EAR.SE, math.Sqrt(inflation*promised*(1-promised)/steps)) {
		t.Errorf("the rate is not the promised one:\n%s", out)
	}
}
