package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
)

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path, full := filepath.Join(dir, "result"), errors.New("disk full")
	write := func(text string, failure error) error {
		return atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, failure)
		})
	}
	if err := errors.Join(atomicfile.Check(path), write("old", nil)); err != nil {
		t.Fatal(err)
	}
	if err := write("new", full); !errors.Is(err, full) {
		t.Errorf("got error %v, want %v", err, full)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the file holds %q, and the folder %v", text, entries)
	}
	if atomicfile.Check(dir) == nil || atomicfile.Check(filepath.Join(dir, "no", "such")) == nil {
		t.Error("a path that cannot be written passed the check")
	}
}

func writeText(path, text string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func link(t *testing.T, target, path string) {
	t.Helper()
	if err := os.Symlink(target, path); err != nil {
		t.Skip("symbolic links cannot be made here: ", err)
	}
}

func TestWritingToALinkReplacesItsTarget(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll(filepath.Join("real", "deep"), 0o777); err != nil {
		t.Fatal(err)
	}
	target := filepath.Join("real", "result")
	link(t, filepath.Join("real", "deep"), "folder")
	link(t, filepath.Join("..", "result"), filepath.Join("folder", "inner"))
	link(t, filepath.Join("folder", "inner"), "outer")
	for _, text := range []string{"while the target is absent", "once it exists"} {
		if !atomicfile.Same("outer", target) {
			t.Errorf("%s, the link and its target are taken for two files", text)
		}
		err := writeText("outer", text)
		if got, _ := os.ReadFile(target); err != nil || string(got) != text {
			t.Errorf("%s: the target holds %q, %v", text, got, err)
		}
	}
}

func TestDevicesStreamsAndLoopsAreNeverReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	stream, err := os.Create("stream")
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	for name, target := range map[string]string{"device": os.DevNull, "loop": "loop", "descriptor": fmt.Sprint("/dev/fd/", stream.Fd())} {
		link(t, target, name)
		if err := atomicfile.Check(name); err == nil {
			t.Errorf("a link to %s may be written", target)
		}
	}
}

// Only Windows refuses to rename over an open file.
func TestAReaderThatSoonClosesTheFileDoesNotStopAWrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result")
	reader, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	time.AfterFunc(50*time.Millisecond, func() { reader.Close() })
	err = writeText(path, "new")
	if got, _ := os.ReadFile(path); err != nil || string(got) != "new" {
		t.Errorf("the file holds %q, %v", got, err)
	}
}
