package record

import (
	"iter"
	"os"
	"path/filepath"
)

// Append adds records to a file that no other process writes, and waits until they are on the disk.
// The file is closed each time, since only then must a network file system show them to others.
func Append[T any](path string, records iter.Seq[T]) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	err = Write(file, records)
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	syncFolder(path)
	return err
}

// syncFolder makes a file's name durable. Windows and some file systems have no such call.
func syncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}
