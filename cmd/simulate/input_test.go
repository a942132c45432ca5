package main

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

func TestBadInputExits2AndNamesTheFlag(t *testing.T) {
	cases := map[string]string{
		"--target gausian --dim 2":                     `--target: unknown law "gausian"; did you mean "gaussian"?`,
		"--target student-t:nu=3 --dim 2":              "--target: student-t: unknown parameter",
		"--target mixture:p=0.2 --dim 5,1":             "--target: mixture: its components coincide",
		"--target student-t:df=0.01 --dim 2 --scale 1": "--target: student-t:df=0.01 at d = 2 has mass at radii beyond",
		"--target gaussian --dim 2 --noise -1":         "--noise: -1 is out of range",
		"--target gaussian --dim 2 --noise 5.1":        "--noise: 5.1 is out of range",
		"--target gaussian --dim 2 --noise nan":        "--noise: NaN is out of range",
		"--target gaussian --dim 2 --noise 1,much":     `--noise: "much" is not a number`,
		"--target gaussian --dim 2 --noise optimal":    "--noise: optimal is for the optimum and limit commands",
		"--target funnel --dim 1001 --scale 1 --ess":   "--dim: ESS follows each coordinate",
		"--dim 2":                                               "--target: none is given",
		"--target gaussian":                                     "--dim: none is given",
		"--target gaussian --axes i":                            "--dim: none is given",
		"--target gaussian --dim 2.5":                           `--dim: "2.5" is not a dimension`,
		"--target gaussian --dim 0":                             "--dim: ",
		"--target gaussian --dim 1000001":                       "--dim: ",
		"--target gaussian --dim nan":                           "--dim: ",
		"--target gaussian --dim 2 --scale 0":                   "--scale: 0 is not a scale",
		"--target gaussian --dim 2 --scale 1,-1":                "--scale: -1 is not a scale",
		"--target gaussian --dim 2 --scale 1/0":                 "--scale: +Inf is not a scale",
		"--target gaussian --dim 2 --scale NaN":                 "--scale: ",
		"--target gaussian --dim 2 --scale 0:1:5":               "--scale: 0 is not a scale",
		"--target gaussian --dim 2 --scale 1:5":                 `--scale: "1:5" is not a range`,
		"--target gaussian --dim 2 --scale 1:5:0.5":             "--scale: the count",
		"--target gaussian --dim 2 --scale 2/(d":                "--scale: formula",
		"--target gaussian --dim 2 --scale 1:2:1e18":            "--scale: ",
		"--target gaussian --dim 2,3 --scale 1:2:50001":         "--scale: 1 targets × 1 proposals × 2 dimensions × 50001 scales is over",
		"--target gaussian --dim 3 --axes 1,2":                  "--axes: there are 2 axes for dimension 3",
		"--target gaussian --axes 1,inf":                        "--axes: axis 2 is +Inf",
		"--target gaussian --axes 1,i":                          `--axes: "i" is in a list`,
		"--target gaussian --cov no-such.csv":                   "--cov: ",
		"--target gaussian --dim 2 --proposal cub":              `--proposal: unknown law "cub"; did you mean "cube"?`,
		"--target gaussian --dim 2 --chains 0":                  `--chains: "0" is not a count`,
		"--target gaussian --dim 2 --chains 1":                  "--chains: 1 cannot give a standard error",
		"--target gaussian --dim 2 --chains 1e9 --steps 1e9":    "--steps: chains × steps × (d + 4) is over the limit",
		"--target gaussian --dim 2 --chains 99 --precision 0.1": "--precision: a count of chains fixes the effort",
		"--target gaussian --dim 2 --precision 0":               "--precision: ",
		"--target gaussian --dim 2 --alpha 1":                   "--alpha: ",
		"--target gaussian --dim 2 --seed -1":                   "--seed: ",
		"--target gaussian --dim 2 --workers 1e6":               "--workers: ",
		"--target gaussian --dim 2 --kernel avx":                "--kernel: unknown kernel",
		"--target gaussian --dim 2 --format jsno":               `--format: unknown format "jsno"; did you mean "json"?`,
		"--target gaussian,ball --dim 2":                        `--target: "gaussian,ball" is several laws`,
		"--target gaussian --dim 2 --cov=":                      "--cov: the value is empty",
		"--target gaussian --dim 2 --axes=":                     "--axes: the value is empty",
		"--target gaussian --dim 2 --thin 2":                    "--thin is for sample, not run",
		"--target gaussian --dims 2":                            `unknown flag "--dims"; did you mean "--dim"?`,

		"--target student-t:df=1 --proposal student-t:df=1 --dim 2": "--scale: there is no optimal scale",
	}
	if !slices.ContainsFunc(kernel.Available(), func(k *kernel.Kernel) bool { return k.String() == "avx512" }) {
		cases["--target gaussian --dim 2 --kernel avx512"] = "--kernel: this processor lacks avx512"
	}
	for args, want := range cases {
		var stdout, stderr bytes.Buffer
		code := simulate(t.Context(), strings.Fields("run "+args), nil, &stdout, &stderr)
		if message := stderr.String(); code != exitBadInput || stdout.Len() > 0 ||
			!strings.HasPrefix(message, "simulate: "+want) || strings.Count(message, "\n") != 1 {
			t.Errorf("%s: exit code %d with %q, want %s", args, code, message, want)
		}
	}
}

func TestAnInterruptedRunExits130AndPrintsNoResults(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout, stderr bytes.Buffer
	code := simulate(ctx, strings.Fields("run --target gaussian --dim 2 --chains 1e6 --steps 1e6"), nil, &stdout, &stderr)
	if code != exitInterrupted || stdout.Len() > 0 || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("exit code %d, with %q and %q", code, &stdout, &stderr)
	}
}
