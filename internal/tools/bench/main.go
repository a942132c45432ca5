// Bench times whole runs of simulate beside other samplers, and prints Markdown tables.
//
//	go run ./internal/tools/bench [-repeats N] [-only peers,laws,dimensions,workers]
//
// Every trial of a table runs once before any runs again, so that they share the machine's moods.
// A peer that is not installed is left out, and named on standard error.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

// A trial measures one thing once, in nanoseconds a step.
type trial func() (float64, error)

type bench struct {
	dir     string // holds the built programs
	repeats int
}

func main() {
	repeats := flag.Int("repeats", 5, "runs of each trial")
	only := flag.String("only", "peers,laws,dimensions,workers", "the tables to make")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*repeats, *only); err != nil {
		log.Fatal(err)
	}
}

func run(repeats int, only string) error {
	dir, err := os.MkdirTemp("", "rwmsim-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := bench{dir, repeats}
	if text, err := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "github.com/rwmsim/rwmsim/cmd/simulate").CombinedOutput(); err != nil {
		return fmt.Errorf("building simulate: %w: %s", err, text)
	}
	fmt.Printf("%s %s/%s, %d cores, kernels %v, medians of %d\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), kernel.Available(), repeats)
	tables := map[string]func() error{"peers": b.peers, "laws": b.laws, "dimensions": b.dimensions, "workers": b.workers}
	for name := range strings.SplitSeq(only, ",") {
		if tables[name] == nil {
			return fmt.Errorf("there is no table %q; see -help", name)
		}
		fmt.Println()
		if err := tables[name](); err != nil {
			return err
		}
	}
	return nil
}

// medians interleaves the trials of a table. A nil trial gives NaN.
func (b bench) medians(table [][]trial) ([][]float64, error) {
	samples := make([][][]float64, len(table))
	for i, row := range table {
		samples[i] = make([][]float64, len(row))
	}
	for range b.repeats {
		for j := range table[0] { // down a column, since ratios are taken there
			for i, row := range table {
				if row[j] == nil {
					continue
				}
				value, err := row[j]()
				if err != nil {
					return nil, err
				}
				samples[i][j] = append(samples[i][j], value)
			}
		}
	}
	medians := make([][]float64, len(table))
	for i, row := range samples {
		for _, sample := range row {
			median, err := stats.Median(sample)
			if err != nil {
				median = math.NaN()
			}
			medians[i] = append(medians[i], median)
		}
	}
	return medians, nil
}

func printHeader(columns ...string) {
	printRow(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func printRow(columns ...string) { fmt.Println("| " + strings.Join(columns, " | ") + " |") }
