// Armcycles estimates the cycles of a step at d = 100 on arm64 processors, for the NEON kernel and its Go twin, on
// a machine that is not one of them. It prints a Markdown table.
//
//	go run ./internal/tools/armcycles [-models neoverse-v2,apple-m1]
//
// It builds itself for arm64 and runs chains under qemu-aarch64, which lists every instruction that the
// kernel package executes. llvm-mca then schedules one step of that list on its model of each processor.
//
// The result is an estimate. The models take every load to hit the first cache and every branch to be
// predicted, and LLVM 19 has one model for all Apple processors, which is that of the A7.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Normals are made 128 at a time. With these a step uses up all that are made for it.
const chains, dim = 32, 100

func main() {
	models := flag.String("models", "neoverse-n1,neoverse-v1,neoverse-v2,apple-m1", "the processors, as llvm-mca names them")
	kernel := flag.String("kernel", "", "only run the chains, on this kernel, as the tool does under qemu")
	flag.Parse()
	log.SetFlags(0)
	var err error
	if *kernel != "" {
		err = runChains(*kernel)
	} else {
		err = estimate(strings.Split(*models, ","))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// runChains is the work that is traced: the benchmark's walk on N(0, I).
func runChains(kernel string) error {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
	if err != nil {
		return err
	}
	engine, err := sampler.NewEngine(1, kernel)
	if err != nil {
		return err
	}
	block := sampler.Block{
		Cell:  targets.Cell{Walk: walk, Scale: 2.38 / math.Sqrt(dim)},
		Steps: 2, Strata: []sampler.Stratum{{Low: 0, High: 1, Chains: chains}},
	}
	return engine.Run(context.Background(), []sampler.Block{block}, func(sampler.Totals) {})
}

func estimate(models []string) error {
	dir, err := os.MkdirTemp("", "rwmsim-armcycles")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	program := filepath.Join(dir, "chains")
	build := exec.Command("go", "build", "-o", program, "github.com/rwmsim/rwmsim/internal/tools/armcycles")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if _, err := output(build, ""); err != nil {
		return err
	}
	neon, err := cyclesOfAStep(program, "neon", models)
	if err != nil {
		return err
	}
	twin, err := cyclesOfAStep(program, "go", models)
	if err != nil {
		return err
	}
	fmt.Printf("| estimated cycles a step, d = %d | `neon` | `go` | ratio |\n|---|--:|--:|--:|\n", dim)
	for i, model := range models {
		fmt.Printf("| `%s` | %s | %s | %s |\n", model, show.Digits(neon[i], 3), show.Digits(twin[i], 3), show.Digits(twin[i]/neon[i], 3))
	}
	return nil
}

// cyclesOfAStep has an entry for each model.
func cyclesOfAStep(program, kernel string, models []string) ([]float64, error) {
	assembly, err := traceOfAStep(program, "-kernel", kernel)
	if err != nil {
		return nil, err
	}
	var perStep []float64
	for _, model := range models {
		total, err := cycles(assembly, model)
		if err != nil {
			return nil, err
		}
		perStep = append(perStep, total/chains)
	}
	return perStep, nil
}
