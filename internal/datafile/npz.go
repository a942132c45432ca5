package datafile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

const (
	zipMagic  = "PK\x03\x04"
	maxArrays = 1000
)

// openNpz opens the arrays of numbers in a zip archive. buffered reads the same bytes as file.
func openNpz(file, buffered io.Reader) (arrays []*npyFile, unread []Unused, err error) {
	archive, err := openZip(file, buffered)
	if err != nil {
		return nil, nil, err
	}
	for _, member := range archive.File {
		memberName, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		if len(arrays)+len(unread) == maxArrays {
			return nil, nil, fmt.Errorf("the archive has more than the limit of %d arrays; stack them into one", maxArrays)
		}
		in, err := member.Open()
		if err != nil {
			return nil, nil, readError(err)
		}
		memberName = name([]byte(memberName))
		switch f, err := openNpy(bufio.NewReader(in)); {
		case errors.Is(err, errNotPlain):
			unread = append(unread, Unused{memberName, NotSelected, "holds text or objects"})
		case errors.Is(err, errNoAxes):
			unread = append(unread, Unused{memberName, Constant, "is a single number or is empty"})
		case err != nil:
			return nil, nil, fmt.Errorf("array %.40q: %w", memberName, err)
		default:
			f.name, arrays = memberName, append(arrays, f)
		}
	}
	if arrays == nil {
		return nil, nil, errors.New("this is a zip archive (such as .xlsx) with no NumPy array of plain numbers; save the table as CSV or .npy")
	}
	return arrays, unread, nil
}

// openZip holds the archive in memory unless it is a file on disk, since its index is at its end.
func openZip(file, buffered io.Reader) (*zip.Reader, error) {
	var whole io.ReaderAt
	var size int64
	if f, ok := file.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			whole, size = f, info.Size()
		}
	}
	if whole == nil {
		data, err := io.ReadAll(io.LimitReader(buffered, maxHeldBytes+1))
		if err != nil {
			return nil, readError(err)
		} else if len(data) > maxHeldBytes {
			return nil, errors.New("a zip archive that is piped or gzipped is limited to 1 GiB; name the .npz file itself")
		}
		whole, size = bytes.NewReader(data), int64(len(data))
	}
	archive, err := zip.NewReader(whole, size)
	if err != nil {
		return nil, errors.New("this is a zip archive that is damaged or cut short; write or copy it again")
	}
	return archive, nil
}
