package shell_test

import (
	"os/exec"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestAShellReadsQuotedTextBack(t *testing.T) {
	sh := testenv.Need(t, "sh")
	for _, text := range []string{"", "mixture:p=0.2", "a b", `it's "$HOME" \ *`, "~", "two\nlines", "p=1/d^2"} {
		got, err := exec.Command(sh, "-c", "printf '[%s]' "+shell.Quote(text)).Output()
		if err != nil || string(got) != "["+text+"]" {
			t.Errorf("%q came back as %q, with error %v", text, got, err)
		}
	}
}
