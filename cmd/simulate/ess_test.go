package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestAStudyWithESSAndNoiseGivesTheSameBytesFromShards(t *testing.T) {
	t.Chdir(t.TempDir())
	const study = "targets: [gaussian, iid-logistic]\ndims: 1\nscales: [2, 3]\nnoises: [0, 0.5]\ness: true\nprecision: 0.04\n"
	if err := os.WriteFile("study.yaml", []byte(study), 0o600); err != nil {
		t.Fatal(err)
	}
	want, _ := launch(t, 0, "run", "study.yaml", "--out", "whole", "--format", "json")
	if strings.Count(want, `"coordinate"`) != 8 || strings.Count(want, `"noise": 0.5`) != 4 {
		t.Fatalf("some cells lack their ESS or their noise:\n%s", want)
	}
	launch(t, 0, "run", "study.yaml", "--out", "first", "--shard", "1/2")
	launch(t, 0, "run", "study.yaml", "--out", "second", "--shard", "2/2")
	launch(t, 0, "merge", "--out", "merged", "first", "second")
	expectReport(t, "merged", want)
	if got, _ := launch(t, 0, "run", "--out", "first", "--format", "json"); got != want {
		t.Errorf("resuming half of the study gave\n%s\nwant\n%s", got, want)
	}
	if _, message := launch(t, 2, "run", "--out", "whole", "--steps", "100"); !strings.Contains(message, "--ess --steps 100") {
		t.Errorf("asking the folder for runs of another length gave %q", message)
	}
}

func TestANoiseOfZeroChangesNoByte(t *testing.T) {
	for _, command := range []string{"run --chains 2000 --format json", "exact --format csv", "sample --steps 50", "optimum"} {
		args := strings.Fields(command + " --target exponential --dim 3")
		want, _ := launch(t, 0, args...)
		if got, _ := launch(t, 0, with(args, "--noise", "0")...); got != want {
			t.Errorf("%s gives\n%s\nwith a noise of 0, and without it\n%s", command, got, want)
		}
	}
}

// posterior's estimate comes from the autocorrelations of a few long chains, which the readable sampler makes.
func TestESSAgreesWithRsPosteriorOnLongChains(t *testing.T) {
	rscript := testenv.NeedR(t, "posterior")
	const chains, steps = 16, 20_000
	const script = `draws <- read.csv(file("stdin")); ` +
		`ess <- tapply(draws$x.1., draws$.chain, function(x) posterior::ess_basic(x) / length(x)); ` +
		`cat(mean(ess), sd(ess) / sqrt(length(ess)))`
	for _, flags := range []string{"--target exponential --dim 3 --scale 3", "--target iid-logistic --dim 2 --scale 3 --noise 0.7"} {
		draws, _ := launch(t, 0, strings.Fields(fmt.Sprint("sample --chains ", chains, " --steps ", steps, " ", flags))...)
		r := exec.Command(rscript, "-e", script)
		r.Stdin = strings.NewReader(draws)
		printed, err := r.Output()
		var theirs, theirSE float64
		if _, scanErr := fmt.Sscan(string(printed), &theirs, &theirSE); err != nil || scanErr != nil {
			t.Fatal(err, scanErr)
		}
		var result struct {
			Cells []struct {
				ESS struct {
					Coordinate struct{ Estimate, SE float64 }
				}
			}
		}
		text, _ := launch(t, 0, strings.Fields("run --ess --precision 0.02 --format json "+flags)...)
		if err := json.Unmarshal([]byte(text), &result); err != nil {
			t.Fatal(err)
		}
		ours := result.Cells[0].ESS.Coordinate
		t.Logf("%s: %.5f ± %.5f here, and %.5f ± %.5f by ess_basic", flags, ours.Estimate, ours.SE, theirs, theirSE)
		if !(math.Abs(ours.Estimate-theirs) < 5*math.Hypot(ours.SE, theirSE)) { // its error has 15 degrees of freedom
			t.Error("they disagree")
		}
	}
}
