package page

import (
	"html/template"
	"strconv"
	"strings"

	"kaossync/internal/report/view"
)

// A markup is a part of the page that comes by the ten thousand, for which a template would take ten times as long.
type markup struct{ text strings.Builder }

// tags is HTML of our own. A string that is no constant does not pass for it.
type tags string

// escaper is what html/template does to text and to a quoted attribute. It does not do for a URL; an anchor is a slug.
var escaper = strings.NewReplacer("\x00", "\uFFFD", `"`, "&#34;", "&", "&amp;", "'", "&#39;", "+", "&#43;", "<", "&lt;", ">", "&gt;")

// add writes the tags, with one of the texts, made readable and escaped, in the place of each %s.
func (m *markup) add(around tags, texts ...string) {
	rest := string(around)
	for _, text := range texts {
		before, after, _ := strings.Cut(rest, "%s")
		m.text.WriteString(before)
		_, _ = escaper.WriteString(&m.text, view.Readable(text)) // A builder takes every write.
		rest = after
	}
	m.text.WriteString(rest)
}

func (m *markup) addIf(condition bool, around tags, texts ...string) {
	if condition {
		m.add(around, texts...)
	}
}

// addWith leaves out the tags of a text that is empty.
func (m *markup) addWith(around tags, text string) { m.addIf(text != "", around, text) }

func (m *markup) html() template.HTML { return template.HTML(m.text.String()) }

func number(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
