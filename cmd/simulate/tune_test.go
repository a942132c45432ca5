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
	if file, _ := os.ReadFile(path); !strings.HasPrefix(string(file), fmt.Sprintf("# a b c\n%v %v ", got.Covmat[0][0], got.Covmat[0][1])) {
		t.Errorf("the file holds\n%s", file)
	}
}
