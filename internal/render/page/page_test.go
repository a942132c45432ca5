package page

import (
	"strings"
	"testing"
)

func TestAPageHoldsItsFiguresAndKeepsTextAsText(t *testing.T) {
	var html strings.Builder
	err := Must(`<p>{{.Text}}</p><img src="{{svg .SVG}}">`).Write(&html, "a < b", struct {
		Text string
		SVG  []byte
	}{"<script>", []byte("abc")})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"<title>a &lt; b</title>", "<p>&lt;script&gt;</p>", `src="data:image/svg`, `base64,YWJj"`, "max-width"} {
		if !strings.Contains(html.String(), want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}
