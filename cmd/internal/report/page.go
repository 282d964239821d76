// Package report writes a run, or a whole project, as one HTML page that needs
// nothing else: pictures, style and script are all inside it.
//
// Users' text reaches the page only through html/template or as the text of a
// figure, and the page's content security policy forbids every request and any
// script but its own.
package report

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

var (
	//go:embed assets/*.html
	templates embed.FS
	//go:embed assets/report.css
	styleSheet string
	//go:embed assets/report.js
	script string
)

// writePage parses the templates only now, so that other commands do not pay for it.
func writePage[P *runPage | *dynamicPage | *projectPage](w io.Writer, name string, page P) error {
	var figures figure.WebPage
	t, err := template.New(name).Funcs(template.FuncMap{
		"wide":        drawer(&figures, figure.WideWidth),
		"narrow":      drawer(&figures, figure.NarrowWidth),
		"styleSheet":  func() template.CSS { return template.CSS(styleSheet) },
		"script":      func() template.JS { return template.JS(script) },
		"policy":      policy,
		"plain":       render.Escape,
		"count":       render.Count[int],
		"probability": render.Chance,
		"fixed":       fixed,
	}).ParseFS(templates, "assets/*.html")
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	if err := t.Execute(buffered, page); err != nil {
		return err
	}
	return buffered.Flush()
}

func policy() string {
	sum := sha256.Sum256([]byte(script))
	return "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func fixed(decimals int, x float64) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case math.IsInf(x, 1):
		return "∞"
	}
	return render.Float(x, decimals).String()
}

// chip is a cluster's number on its colour, and then the user's name for it, if any.
type chip struct {
	Number int
	Name   string
	colour figure.Colour
}

func (c chip) Style() template.CSS {
	return template.CSS(fmt.Sprintf("background:%v;color:%v", c.colour, c.colour.Text()))
}

// A picture is drawn at two widths, so that its text is legible on a desk and on a phone.
type picture struct{ *figure.Figure }

// drawer returns the template's function for a figure's SVG at a width.
func drawer(page *figure.WebPage, width vg.Length) func(*figure.Figure) (template.HTML, error) {
	return func(f *figure.Figure) (template.HTML, error) {
		svg, err := page.Inline(f, width)
		return template.HTML(svg), err
	}
}
