// Package page holds what the HTML reports share: one self-contained file, with one stylesheet, that
// makes no network request.
package page

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
)

//go:embed style.css
var style string

// The policy makes a browser refuse any script or request, whatever the body holds.
const layout = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{{.Title}}</title>
<style>
{{.Style}}</style>
</head>
<body>
<main>
<h1>{{.Title}}</h1>
{{template "body" .Body}}</main>
</body>
</html>
`

// A Template is a page with its body filled in.
type Template struct{ html *template.Template }

// Must parses a body, and panics if it is malformed. The body may embed a figure with
//
//	<figure><img src="{{svg .Bytes}}" alt="…"></figure>
//
// and style.css describes the other classes.
func Must(body string) Template {
	html := template.Must(template.New("page").Funcs(template.FuncMap{"svg": svgURL}).Parse(layout))
	template.Must(html.New("body").Parse(body))
	return Template{html}
}

// Write writes the page, with data for its body. Go's templates take data of any type.
func (t Template) Write(w io.Writer, title string, data any) error {
	return t.html.Execute(w, struct {
		Title string
		Style template.CSS
		Body  any
	}{title, template.CSS(style), data})
}

func svgURL(svg []byte) template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
}
