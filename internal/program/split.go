package program

import (
	"errors"
	"fmt"
	"strings"
)

// split cuts a command into words as go test -exec does. A word that starts with a single or double
// quote runs to the next such quote. Nothing is escaped, so a Windows path keeps its backslashes.
func split(command string) ([]string, error) {
	const spaces = " \t\r\n"
	var words []string
	for rest := strings.TrimLeft(command, spaces); rest != ""; rest = strings.TrimLeft(rest, spaces) {
		word := rest
		if quote := rest[:1]; quote == `"` || quote == "'" {
			var closed bool
			word, rest, closed = strings.Cut(rest[1:], quote)
			if !closed {
				return nil, fmt.Errorf("a %s is not closed", quote)
			}
		} else {
			if end := strings.IndexAny(rest, spaces); end >= 0 {
				word = rest[:end]
			}
			rest = rest[len(word):]
		}
		words = append(words, word)
	}
	if len(words) == 0 {
		return nil, errors.New("the command is empty; give a program and its arguments, as in 'python3 mine.py'")
	}
	return words, nil
}
