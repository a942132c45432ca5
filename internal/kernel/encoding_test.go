package kernel

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// Go's assembler cannot name most of NEON's arithmetic, so the generator encodes it, and writes what it
// means beside each word.
func TestEncodedNEONWordsDisassembleToWhatTheirCommentsSay(t *testing.T) {
	objdump := testenv.Need(t, "aarch64-linux-gnu-objdump")
	source, err := os.ReadFile("kernel_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	words := regexp.MustCompile(`WORD \$0x(\w{8}) // (.*)`).FindAllStringSubmatch(string(source), -1)
	var encoded []byte
	for _, word := range words {
		bits, err := strconv.ParseUint(word[1], 16, 32)
		if err != nil {
			t.Fatal(err)
		}
		encoded = binary.LittleEndian.AppendUint32(encoded, uint32(bits))
	}
	path := filepath.Join(t.TempDir(), "words")
	if err := os.WriteFile(path, encoded, 0o600); err != nil {
		t.Fatal(err)
	}
	listing, err := exec.Command(objdump, "-D", "-b", "binary", "-m", "aarch64", path).Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := regexp.MustCompile(`(?m)^ *\w+:\t\w{8} \t(.*)`).FindAllStringSubmatch(string(listing), -1)
	if want := strings.Count(string(source), "WORD"); len(lines) != want || len(words) != want || want == 0 {
		t.Fatalf("of %d words, %d have comments and %d were disassembled", want, len(words), len(lines))
	}
	for i, word := range words {
		if got := strings.Join(strings.Fields(lines[i][1]), " "); got != word[2] {
			t.Errorf("%s is %q, not %q", word[1], got, word[2])
		}
	}
}

// A stray write to one of these would pass under Linux, and crash on macOS or Windows.
func TestNEONLeavesTheReservedRegistersAlone(t *testing.T) {
	source, err := os.ReadFile("kernel_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	if reserved := regexp.MustCompile(`\b(R1[678]\w*|R2[789]|R30|g)\b`).Find(source); reserved != nil {
		t.Errorf("the kernel uses %s", reserved)
	}
}
