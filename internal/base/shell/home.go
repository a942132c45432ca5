package shell

import (
	"os"
	"path/filepath"
	"strings"
)

// ExpandHome replaces the ~ of a path such as ~/results with the home folder, as a shell would have done
// on a command line. Like a shell, it leaves the path alone if there is no home folder.
func ExpandHome(path string) string {
	first, rest, _ := strings.Cut(filepath.ToSlash(path), "/")
	if home, err := os.UserHomeDir(); first == "~" && err == nil {
		return filepath.Join(home, rest)
	}
	return path
}
