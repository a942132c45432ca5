package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"testing"
)

func FuzzTheIndenterAgreesWithTheStandardLibrary(f *testing.F) {
	for _, text := range []string{`{"a":[1,{},[],{"b":null}],"c":"x\\","d":"\",{[: é"}`, `[]`, `[[]]`, `"a"`, `1e5`} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var compact, want, got bytes.Buffer
		if json.Compact(&compact, text) != nil || json.Indent(&want, compact.Bytes(), "", "  ") != nil {
			t.Skip("not JSON")
		}
		in := indenter{w: bufio.NewWriter(&got)}
		if _, err := compact.WriteTo(&in); err != nil || in.w.Flush() != nil || got.String() != want.String() {
			t.Errorf("got %s, want %s", &got, &want)
		}
	})
}
