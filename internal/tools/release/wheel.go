package main

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// wheelPlatforms are the tags by which pip knows each platform. The program is static, so on Linux
// any C library will do. Go needs macOS 12.
var wheelPlatforms = map[string][]string{
	"linux/amd64":   {"manylinux2014_x86_64", "musllinux_1_1_x86_64"},
	"linux/arm64":   {"manylinux2014_aarch64", "musllinux_1_1_aarch64"},
	"darwin/amd64":  {"macosx_12_0_x86_64"},
	"darwin/arm64":  {"macosx_12_0_arm64"},
	"windows/amd64": {"win_amd64"},
	"windows/arm64": {"win_arm64"},
}

// wheel packs the Python package in the binary distribution format of PEP 427.
func wheel(b build) (file, error) {
	version, isFinal := packageVersion(b.version)
	if !isFinal {
		version += ".dev0"
	}
	platforms := wheelPlatforms[b.system+"/"+b.arch]
	if platforms == nil { // the usual spelling, elsewhere
		platforms = []string{b.system + "_" + b.arch}
	}
	source, err := gather(os.DirFS("bindings/python/src"), "", "rwmsim/*.py", "rwmsim/py.typed")
	if err != nil {
		return file{}, err
	}
	project, err := os.ReadFile("bindings/python/pyproject.toml")
	if err != nil {
		return file{}, err
	}
	info := "rwmsim-" + version + ".dist-info/"
	files := slices.Concat(source, within("rwmsim/bin/", b.program), within(info, b.licences...),
		within(info, wheelMetadata(string(project), version, platforms)...))
	files = append(files, record(info+"RECORD", files))
	data, err := zipped(files)
	return file{name: fmt.Sprintf("rwmsim-%s-py3-none-%s.whl", version, strings.Join(platforms, ".")), data: data}, err
}

// wheelMetadata takes what it can from pyproject.toml, where each setting has a line of its own.
func wheelMetadata(project, version string, platforms []string) []file {
	lines := func(prefix, key string) (text string) {
		setting := regexp.MustCompile(`(?m)^` + key + ` = .*`).FindString(project)
		for _, quoted := range regexp.MustCompile(`"(.*?)"`).FindAllStringSubmatch(setting, -1) {
			text += prefix + quoted[1] + "\n"
		}
		return text
	}
	metadata := "Metadata-Version: 2.1\nName: rwmsim\nVersion: " + version + "\n" +
		lines("Summary: ", "description") + lines("Requires-Python: ", "requires-python") + lines("Requires-Dist: ", "dependencies")
	format := "Wheel-Version: 1.0\nGenerator: rwmsim\nRoot-Is-Purelib: false\n"
	for _, platform := range platforms {
		format += "Tag: py3-none-" + platform + "\n"
	}
	return []file{
		{"METADATA", 0o644, []byte(metadata)},
		{"WHEEL", 0o644, []byte(format)},
		{"entry_points.txt", 0o644, []byte("[console_scripts]\n" + lines("simulate = ", "simulate"))},
	}
}

// record lists the files with their hashes and sizes, and then itself.
func record(name string, files []file) file {
	var list []byte
	for _, f := range files {
		sum := sha256.Sum256(f.data)
		list = fmt.Appendf(list, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(f.data))
	}
	return file{name, 0o644, fmt.Appendf(list, "%s,,\n", name)}
}
