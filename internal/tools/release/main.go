// Release builds an archive of simulate for each platform, and a file of their checksums.
//
//	go run ./internal/tools/release -version v1.0.0 [-out dist] [-only linux/amd64]
//
// Run it at the top of a clone. The same source, version and Go release give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const program = "./cmd/simulate"

func main() {
	version := flag.String("version", "dev", "the version that simulate reports")
	out := flag.String("out", "dist", "the folder for the archives")
	only := flag.String("only", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64", "the platforms")
	flag.Parse()
	log.SetFlags(0)
	if err := release(*version, *out, strings.Split(*only, ",")); err != nil {
		log.Fatal(err)
	}
}

func release(version, out string, platforms []string) error {
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(version) {
		return fmt.Errorf("%q cannot be part of a file's name; give a version such as v1.0.0", version)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		system, arch, _ := strings.Cut(platform, "/")
		files, err := contents(version, system, arch)
		if err != nil {
			return err
		}
		folder, pack, extension := fmt.Sprintf("rwmsim-%s-%s-%s", version, system, arch), tarGzip, ".tar.gz"
		if system == "windows" {
			pack, extension = zipped, ".zip"
		}
		archive, err := pack(folder, files)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, folder+extension), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), folder+extension)
		fmt.Println(filepath.Join(out, folder+extension))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// contents returns the program, the manual with what it links to, and the licences of what is built in.
func contents(version, system, arch string) ([]file, error) {
	dir, err := os.MkdirTemp("", "rwmsim-release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	goFor := func(args ...string) ([]byte, error) {
		cmd := exec.Command("go", args...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
		return cmd.Output()
	}
	if _, err := goFor("build", "-trimpath", "-ldflags=-s -w -X main.version="+version, "-o", dir+string(filepath.Separator), program); err != nil {
		return nil, fmt.Errorf("building for %s/%s: %w", system, arch, err)
	}
	files, err := gather(os.DirFS(dir), "", 0o755, "*")
	if err != nil {
		return nil, err
	}
	manual, err := gather(os.DirFS("."), "", 0o644, "README.md", "docs/*.md", "docs/examples/*", "results/*")
	if err != nil {
		return nil, err
	}
	files = append(files, manual...)

	modules, err := goFor("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}", program)
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(string(modules), "\n"))) {
		if module, root, ok := strings.Cut(line, " "); ok {
			licences, err := gather(os.DirFS(root), "licenses/"+module+"/", 0o644, "LICEN[CS]E*", "Licen[cs]e*", "COPYING*", "NOTICE*")
			if err != nil {
				return nil, err
			}
			files = append(files, licences...)
		}
	}
	return files, nil
}
