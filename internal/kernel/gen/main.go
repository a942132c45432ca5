// Gen writes the vector kernels. Each routine is described once, and emitted for each instruction
// set. The package above holds the specification: every routine here must give the bits of its Go twin.
package main

import (
	"bytes"
	"log"
	"os"
	"regexp"

	"github.com/mmcloughlin/avo/build"
)

const assembly = "kernel_amd64.s"

func main() {
	for _, set := range []isa{avx2, avx512} {
		set.bits()
		set.boxMuller()
		set.thresholds()
		set.uniforms()
		set.norms()
		set.propose("proposeSphere", false)
		set.propose("proposeEllipse", true)
		set.proposePoints()
		set.sums()
		set.proposeRadii()
		set.cubedPolynomial()
		set.accept()
		set.elementwise("log", code.log)
		set.elementwise("exp", code.exp)
		set.elementwise("sqrt", code.sqrt)
		set.affine()
	}
	build.Generate()

	// avo hands out Y16–Y31 when it runs short, and only AVX-512 has them.
	text, err := os.ReadFile("../" + assembly)
	if err != nil {
		log.Fatal(err)
	}
	for _, routine := range bytes.Split(text, []byte("TEXT")) {
		if regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Match(routine) {
			log.Fatalf("%.30s needs more than the 16 registers of AVX2", routine)
		}
	}
}
