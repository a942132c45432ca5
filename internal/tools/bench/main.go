// Bench times whole runs of simulate beside other samplers, and prints Markdown tables.
//
//	go run ./internal/tools/bench [-repeats N] [-only c,gamma,peers,laws,dimensions,workers,commands] [-against PROGRAM]
//
// Every trial of a table runs once before any runs again, so that a change in the machine's speed
// falls on all of them alike. A peer that is not installed is left out, and named on standard error.
package main

import (
	"embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

// The peers' sources are in testdata, where the go command does not try to build the C files.
//
//go:embed testdata
var sources embed.FS

type bench struct {
	dir     string // holds the peers' sources and the built programs
	repeats int
	against string // another build of simulate, if any
}

func main() {
	repeats := flag.Int("repeats", 5, "runs of each trial")
	only := flag.String("only", "c,gamma,peers,laws,dimensions,workers,commands", "the tables to make")
	against := flag.String("against", "", "another build of simulate, such as a release, to time the commands against")
	flag.Parse()
	log.SetFlags(0)
	if err := run(bench{repeats: *repeats, against: *against}, strings.Split(*only, ",")); err != nil {
		log.Fatal(err)
	}
}

var tables = map[string]func(bench) error{
	"c": bench.besideC, "gamma": bench.gamma, "peers": bench.peers,
	"laws": bench.laws, "dimensions": bench.dimensions, "workers": bench.workers, "commands": bench.commands,
}

func run(b bench, names []string) error {
	if b.repeats < 1 {
		return fmt.Errorf("-repeats is %d; give 1 or more", b.repeats)
	}
	for _, name := range names {
		if tables[name] == nil {
			return fmt.Errorf("there is no table %q; see -help", name)
		}
	}
	dir, err := os.MkdirTemp("", "rwmsim-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b.dir = dir
	if err := os.CopyFS(dir, sources); err != nil {
		return err
	}
	if text, err := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "github.com/rwmsim/rwmsim/cmd/simulate").CombinedOutput(); err != nil {
		return fmt.Errorf("building simulate: %w: %s", err, text)
	}
	fmt.Printf("%s %s/%s, %d cores, kernels %v, medians of %d\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), kernel.Available(), b.repeats)
	for _, name := range names {
		fmt.Println()
		if err := tables[name](b); err != nil {
			return err
		}
	}
	return nil
}
