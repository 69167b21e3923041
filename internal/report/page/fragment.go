package page

import (
	"html/template"
	"strconv"
	"strings"

	"kaossync/internal/report/view"
)

// A fragment is a part of the page that comes by the ten thousand, for which a template would take ten times as long.
type fragment struct{ text strings.Builder }

// tags is HTML of our own. A string that is no constant does not pass for it.
type tags string

// escaper is what html/template does to text and to a quoted attribute. It does not do for a URL; an anchor is a slug.
var escaper = strings.NewReplacer("\x00", "\uFFFD", `"`, "&#34;", "&", "&amp;", "'", "&#39;", "+", "&#43;", "<", "&lt;", ">", "&gt;")

// add writes the tags, with one of the texts, made readable and escaped, in the place of each %s.
func (out *fragment) add(around tags, texts ...string) {
	rest := string(around)
	for _, text := range texts {
		before, after, _ := strings.Cut(rest, "%s")
		out.text.WriteString(before)
		_, _ = escaper.WriteString(&out.text, view.Readable(text)) // A builder takes every write.
		rest = after
	}
	out.text.WriteString(rest)
}

func (out *fragment) addIf(condition bool, around tags, texts ...string) {
	if condition {
		out.add(around, texts...)
	}
}

// addWith leaves out the tags of a text that is empty.
func (out *fragment) addWith(around tags, text string) { out.addIf(text != "", around, text) }

func (out *fragment) html() template.HTML { return template.HTML(out.text.String()) }

func number(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
