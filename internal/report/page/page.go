// Package page writes a view as one HTML page that needs no other file and no network.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/report/diagram"
	"kaossync/internal/report/view"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Mark stands near the start of every page, and tells it from a file of the user's.
const Mark = `<meta name="generator" content="kaossync">`

var (
	//go:embed *.html
	templates embed.FS
	//go:embed page.css
	style string
	//go:embed search.js
	script string
)

// content is what the templates show.
type content struct {
	*view.View
	Title  string
	Style  template.CSS
	Script template.JS
	Policy string
	// Live is nil in a report.
	Live       *Live
	LiveScript template.JS

	Chain, GoalTree *figure
	Sections        []section
	Elements        int
	OpenProofs      int
	Errors          int
	// Contradictory names the first level that has no instance.
	Contradictory string
	// HasProofs says that Rodin has left a status for at least one component, and Unbuilt names those with none that can be read.
	HasProofs bool
	Unbuilt   []string

	// hasShape has the elements whose rows link to a figure.
	hasShape map[*view.Element]bool
}

// A section is one level.
type section struct {
	*view.Level
	Figure, ExampleFigure *figure
	// Constraints has the first predicates, and MoreConstraints counts the rest.
	Constraints     []*view.Element
	MoreConstraints int
	// Tables splits the rows, so that a browser can skip what is off screen.
	Tables [][]*view.Element
}

const maxConstraints = 40

// Write writes the page. The same view always gives the same bytes.
func Write(w io.Writer, title string, v *view.View) error { return gather(title, v).write(w) }

func (c *content) write(w io.Writer) error {
	t, err := template.New("page.html").Funcs(template.FuncMap{
		"text": view.Readable, "side": view.SideTitle, "row": rowID, "level": levelID, "count": count, "first": firstElements,
		"values": values, "sides": sidesOf,
	}).ParseFS(templates, "*.html")
	if err != nil {
		return err
	}
	return t.Execute(w, c)
}

func gather(title string, v *view.View) *content {
	c := &content{
		View: v, Title: title, Style: template.CSS(style), Script: template.JS(script), hasShape: map[*view.Element]bool{},
		// Were some text ever to escape, it could still run nothing and fetch nothing.
		Policy: fmt.Sprintf("default-src 'none'; style-src '%s'; script-src '%s'", digest(style), digest(script)),
	}
	drawn := map[*view.Element]bool{}
	c.Chain, c.GoalTree = draw(diagram.Chain(v.Levels), true, drawn), draw(diagram.Goals(v.Goals), false, drawn)
	for _, level := range v.Levels {
		s := section{Level: level, Figure: draw(diagram.Domain(level), false, drawn)}
		s.Tables = slices.Collect(slices.Chunk(level.Elements, rowsPerTable))
		for _, e := range level.Elements {
			switch c.hasShape[e] = drawn[e]; {
			case e.Entity == nil || e.Entity.Sort.IsName():
			case len(s.Constraints) < maxConstraints:
				s.Constraints = append(s.Constraints, e)
			default:
				s.MoreConstraints++
			}
		}
		if c.Contradictory == "" && level.Search != nil && level.Search.Answer == instance.None {
			c.Contradictory = level.Name
		}
		s.ExampleFigure = draw(diagram.Example(level), false, drawn)
		c.Sections, c.Elements = append(c.Sections, s), c.Elements+len(level.Elements)
	}
	for _, d := range v.Diagnostics {
		if d.Severity == diag.Error {
			c.Errors++
		}
	}
	for _, status := range v.Proofs {
		c.OpenProofs += len(status.Open)
		if status.Absent || status.Problem != "" {
			c.Unbuilt = append(c.Unbuilt, status.Component)
		}
		c.HasProofs = c.HasProofs || !status.Absent
	}
	return c
}

func values(example []instance.Assignment) template.HTML {
	var out fragment
	for _, a := range example {
		out.add("<div><dt>%s</dt><dd><code>%s</code></dd></div>\n", a.Name, a.Text)
	}
	return out.html()
}

// digest is of the text as a browser reads it, whatever line ends a checkout gave the file.
func digest(text string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(text, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// sidesOf lists the sides of a conflict, the model first.
func sidesOf(versions map[trace.Side]string) []trace.Side {
	return slices.DeleteFunc([]trace.Side{trace.Model, trace.Rodin, trace.BSystem}, func(side trace.Side) bool {
		_, ok := versions[side]
		return !ok
	})
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// An element's anchors come from its name, so a link into the page outlives an edit.
func rowID(e *view.Element) string {
	return string(e.Kind) + "-" + slug(e.Level.Name) + "-" + slug(e.Name)
}

func shapeID(e *view.Element) string { return "diagram-" + rowID(e) }

func levelID(name string) string { return "level-" + slug(name) }

// slug keeps different names different, and needs no escape in a URL.
func slug(name string) string {
	var out strings.Builder
	for _, b := range []byte(name) {
		if b == '_' || b == '.' || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z' {
			out.WriteByte(b)
		} else {
			fmt.Fprintf(&out, "~%02x", b)
		}
	}
	return out.String()
}
