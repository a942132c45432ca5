package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const mainPackage = "./cmd/simulate"

// A build is the program for one platform, and the licences of what is built into it.
type build struct {
	version, system, arch string
	program               file
	licences              []file
}

func newBuild(version, platform string) (b build, err error) {
	b.version = version
	b.system, b.arch, _ = strings.Cut(platform, "/")
	b.program, err = b.compile()
	if err != nil {
		return b, fmt.Errorf("building for %s: %w", platform, err)
	}
	b.licences, err = b.findLicences()
	return b, err
}

func (b build) runGo(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+b.system, "GOARCH="+b.arch), os.Stderr
	return cmd.Output()
}

func (b build) compile() (file, error) {
	dir, err := os.MkdirTemp("", "rwmsim-release")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(dir)
	name := "simulate"
	if b.system == "windows" {
		name += ".exe"
	}
	path := filepath.Join(dir, name)
	if _, err := b.runGo("build", "-trimpath", "-ldflags=-s -w -X main.version="+b.version, "-o", path, mainPackage); err != nil {
		return file{}, err
	}
	data, err := os.ReadFile(path)
	return file{name, 0o755, data}, err
}

func (b build) findLicences() (files []file, err error) {
	modules, err := b.runGo("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}", mainPackage)
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(string(modules), "\n"))) {
		if module, root, ok := strings.Cut(line, " "); ok {
			licences, err := gather(os.DirFS(root), "licenses/"+module+"/", "LICEN[CS]E*", "Licen[cs]e*", "COPYING*", "NOTICE*")
			if err != nil {
				return nil, err
			}
			files = append(files, licences...)
		}
	}
	return files, nil
}
