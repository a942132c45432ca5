// Package input words the errors that a user's input causes.
package input

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Error blames one setting. The command line shows the setting as a flag.
type Error struct {
	Setting string // spelled as its flag, without the dashes
	Err     error
}

func (e *Error) Error() string { return e.Setting + ": " + e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [*Error] that blames setting.
func Errorf(setting, format string, args ...any) error {
	return &Error{Setting: setting, Err: fmt.Errorf(format, args...)}
}

// Unknown reports that word is not a known name of its kind, and suggests the nearest that is.
func Unknown(kind, word string, known []string) error {
	word = Clip(word)
	nearest, least := "", max(2, len(word)/2+1)
	for _, name := range known {
		distance := levenshtein.ComputeDistance(strings.ToLower(word), name)
		if len(word) > 2 && strings.Contains(name, word) {
			distance = min(distance, 2)
		}
		if distance < min(least, len(name)) {
			nearest, least = name, distance
		}
	}
	switch {
	case nearest != "":
		return fmt.Errorf("unknown %s %q; did you mean %q?", kind, word, nearest)
	case len(known) == 0:
		return fmt.Errorf("unknown %s %q; there are none here", kind, word)
	}
	return fmt.Errorf("unknown %s %q; choose from %s", kind, word, strings.Join(known, ", "))
}

// Clip shortens a user's text for a message.
func Clip(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// CheckAlpha refuses what is not a false-alarm rate.
func CheckAlpha(alpha float64) error {
	if !(0 < alpha && alpha < 1) {
		return Errorf("alpha", "%v is not a false-alarm rate; give a number between 0 and 1, such as 0.001", alpha)
	}
	return nil
}

// List shows the first few of some names, each clipped, as in "a, b and c".
func List(names []string) string {
	const most = 5
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, Clip(name))
	}
	if len(names) > most {
		shown = append(shown, fmt.Sprint(len(names)-most, " more"))
	}
	if last := len(shown) - 1; last > 0 {
		return strings.Join(shown[:last], ", ") + " and " + shown[last]
	}
	return strings.Join(shown, "")
}
