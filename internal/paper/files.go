package paper

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/internal/render/page"
)

// title heads both pages, and marks them as ours to replace.
const title = "Sherlock and Roberts (2009), reproduced by simulation"

var (
	//go:embed index.html.tmpl
	indexBody string
	//go:embed readme.md.tmpl
	readmeText string
)

// A file is one that a report writes.
type file struct {
	name  string
	write func(r *Report, w io.Writer) error
}

func files() []file {
	table := func(name string, records func(*Report) [][]string) file {
		return file{name, func(r *Report, w io.Writer) error { return csv.NewWriter(w).WriteAll(records(r)) }}
	}
	all := []file{
		{"index.html", func(r *Report, w io.Writer) error { return page.Must(indexBody).Write(w, title, r.view()) }},
		{"README.md", func(r *Report, w io.Writer) error {
			return template.Must(template.New("").Funcs(template.FuncMap{"text": markdownText.Replace}).Parse(readmeText)).Execute(w, r.view())
		}},
		table("claims.csv", (*Report).Records),
		table("cells.csv", func(r *Report) [][]string { return r.renderedCells().Records() }),
		table("optima.csv", func(r *Report) [][]string { return r.renderedOptima().Records() }),
	}
	for i, name := range chartNames {
		all = append(all, table(name+".csv", func(r *Report) [][]string { return r.charts[i].records() }))
		for _, format := range []figure.Format{figure.SVG, figure.PNG} {
			all = append(all, file{name + string(format), func(r *Report, w io.Writer) error { return r.charts[i].Write(w, format) }})
		}
	}
	return all
}

var markdownText = strings.NewReplacer("<", "&lt;", "|", `\|`, "*", `\*`, "_", `\_`)

// A view is what the two pages show.
type view struct {
	*Report
	Title, Rule string
	Charts      []chart
	Sections    [][]Claim
}

func (r *Report) view() view {
	v := view{Report: r, Title: title, Rule: statusRule, Charts: r.charts}
	for i, c := range r.Claims {
		if i == 0 || c.Section != r.Claims[i-1].Section {
			v.Sections = append(v.Sections, nil)
		}
		v.Sections[len(v.Sections)-1] = append(v.Sections[len(v.Sections)-1], c)
	}
	return v
}

// Prepare makes a folder, and reports whether a report could be saved there without loss.
func Prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder: %w; choose one that can be written", err)
	}
	for _, f := range files() {
		if err := atomicfile.Check(filepath.Join(dir, f.name)); err != nil {
			return err
		}
	}
	for _, name := range []string{"README.md", "index.html"} {
		path := filepath.Join(dir, name)
		old, err := os.ReadFile(path)
		isReport := bytes.HasPrefix(old, []byte("# "+title)) || bytes.Contains(old, []byte("<title>"+title))
		if err == nil && !isReport {
			return fmt.Errorf("%s is not an earlier report, and would be replaced; move it, or choose another folder", path)
		}
	}
	return nil
}

// Save writes the report's files, and leaves any others in the folder alone.
func (r *Report) Save(ctx context.Context, dir string) error { return r.save(ctx, dir, files()) }

// save nests the writes, so that no earlier file is replaced until every new one is written.
func (r *Report) save(ctx context.Context, dir string, files []file) error {
	if err := ctx.Err(); err != nil || len(files) == 0 {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, files[0].name), func(w io.Writer) error {
		if err := files[0].write(r, w); err != nil {
			return err
		}
		return r.save(ctx, dir, files[1:])
	})
}
