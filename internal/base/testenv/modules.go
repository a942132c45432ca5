package testenv

import (
	"os/exec"
	"strings"
	"testing"
)

// NeedR returns the path of an Rscript that has the packages, or calls [Missing].
func NeedR(tb testing.TB, packages ...string) string {
	tb.Helper()
	rscript := Need(tb, "Rscript")
	args := append([]string{"-e", "for (name in commandArgs(TRUE)) find.package(name)"}, packages...)
	if exec.Command(rscript, args...).Run() != nil {
		Missing(tb, "R with "+strings.Join(packages, ", "))
	}
	return rscript
}

// NeedPython returns a Python that has the modules, or calls [Missing]. Debian's packages serve
// only its own Python, which need not be the first on the path.
func NeedPython(tb testing.TB, modules ...string) string {
	tb.Helper()
	list := strings.Join(modules, ", ")
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+list).Run() == nil {
			return python
		}
	}
	Missing(tb, "Python with "+list)
	return ""
}
