// Release builds, for each platform, an archive of simulate, a wheel for Python and a package for R.
// Each carries the program. It also writes a file of their checksums.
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
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	version := flag.String("version", "dev", "the version that simulate reports")
	out := flag.String("out", "dist", "the folder for the files")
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
		b, err := newBuild(version, platform)
		if err != nil {
			return err
		}
		for _, pack := range []func(build) (file, error){archive, wheel, rPackage} {
			packed, err := pack(b)
			if err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(out, packed.name), packed.data, 0o666); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packed.data), packed.name)
			fmt.Println(filepath.Join(out, packed.name))
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// archive packs the program, and the manual with what it links to.
func archive(b build) (file, error) {
	manual, err := gather(os.DirFS("."), "", "README.md", "docs/*.md", "docs/*/*", "docs/*/*/*", "results/*")
	if err != nil {
		return file{}, err
	}
	folder, pack, extension := fmt.Sprintf("rwmsim-%s-%s-%s", b.version, b.system, b.arch), tarGzip, ".tar.gz"
	if b.system == "windows" {
		pack, extension = zipped, ".zip"
	}
	data, err := pack(within(folder+"/", slices.Concat([]file{b.program}, manual, b.licences)...))
	return file{name: folder + extension, data: data}, err
}

// packageVersion returns the three numbers of a version, which are all that R allows, and whether it has no more.
func packageVersion(version string) (numbers string, isFinal bool) {
	match := regexp.MustCompile(`^v?(\d+\.\d+\.\d+)(.*)`).FindStringSubmatch(version)
	if match == nil {
		return "0.0.0", false
	}
	return match[1], match[2] == ""
}
