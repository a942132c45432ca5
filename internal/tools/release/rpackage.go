package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
)

// rPackage packs the R package as source, with the program where R installs it as it is. It leaves out
// the configure scripts, which build the program, so Windows needs no Rtools.
func rPackage(b build) (file, error) {
	version, _ := packageVersion(b.version)
	source, err := gather(os.DirFS("bindings/r"), "", "DESCRIPTION", "LICENSE", "NAMESPACE", "R/*", "man/*")
	if err != nil {
		return file{}, err
	}
	description := &source[0]
	description.data = regexp.MustCompile(`(?m)^Version: .*`).ReplaceAll(description.data, []byte("Version: "+version))
	files := slices.Concat(source, within("inst/bin/", b.program), within("inst/", b.licences...))
	data, err := tarGzip(within("rwmsim/", files...))
	return file{name: fmt.Sprintf("rwmsim_%s_%s-%s.tar.gz", version, b.system, b.arch), data: data}, err
}
