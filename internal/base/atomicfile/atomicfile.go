// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"
)

// Write replaces the file at path with what write produces. After any failure or crash the file is
// as it was. If path is a symbolic link, the file that it leads to is replaced and the link is kept.
func Write(path string, write func(w io.Writer) error) error {
	file, target, err := createBeside(path)
	if err != nil {
		return err
	}
	err = write(file)
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		// On Windows a rename fails while a reader or a virus scanner has the file open, so this retries.
		err = robustio.Rename(file.Name(), target)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to report
		return explain(path, err)
	}
	return nil
}

// Check reports whether [Write] could work, so that a bad path is refused before a long computation.
func Check(path string) error {
	file, _, err := createBeside(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// Same reports whether two paths lead to one file or folder, or would if it existed.
func Same(a, b string) bool {
	a, _ = followLinks(a)
	b, _ = followLinks(b)
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	if first != nil || second != nil || filepath.Dir(a) == a || filepath.Dir(b) == b {
		return os.SameFile(first, second)
	}
	return filepath.Base(a) == filepath.Base(b) && Same(parent(a), parent(b))
}

// parent is filepath.Dir, except that it follows the links before a "..".
func parent(path string) string {
	folder, _ := filepath.Split(path)
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		return resolved
	}
	return filepath.Dir(path)
}

// createBeside makes a temporary file that can be renamed to target, the file that path leads to.
func createBeside(path string) (file *os.File, target string, err error) {
	target, isFile := followLinks(path)
	old, err := os.Stat(path)
	if path == "" || !isFile || err == nil && !old.Mode().IsRegular() {
		return nil, "", fmt.Errorf("cannot write %q: it is not a file; give the name of one", path)
	}
	folder, _ := filepath.Split(target)
	file, err = os.OpenFile(folder+".tmp-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, "", explain(path, err)
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	return file, target, nil
}

// followLinks returns the path at the end of any symbolic links, which need not exist. isFile is false
// if they form a loop, or lead to an open stream as /dev/stdout does: replacing the file behind a stream
// would lose all else that is written to it.
func followLinks(path string) (target string, isFile bool) {
	const mostLinks = 40
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			return path, true
		}
		// The paths are not cleaned, since link/.. is not the folder that holds link.
		folder, _ := filepath.Split(path)
		if resolved, _ := filepath.EvalSymlinks(folder); strings.HasPrefix(resolved, "/proc/") {
			break
		}
		path = next
		if !filepath.IsAbs(next) {
			path = folder + next
		}
	}
	return path, false
}

// explain names the user's file in place of the temporary one.
func explain(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w; choose a folder that exists, can be written and has room", path, err)
}
