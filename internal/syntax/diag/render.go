package diag

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// excerptLength is the most characters of a source line that are shown.
const excerptLength = 100

// Terminal styles, as SGR parameters.
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	green  = "32"
	yellow = "1;33"
	cyan   = "1;36"
)

// Render lays the diagnostic out for a person: place and message, the source
// line with a caret under the column, and the hint. The text ends with a newline.
func (d *Diagnostic) Render(colour bool) string {
	paint := func(style, text string) string {
		if !colour {
			return text
		}
		return "\x1b[" + style + "m" + text + "\x1b[0m"
	}
	var out strings.Builder
	if where := d.where(); where != "" {
		out.WriteString(paint(bold, printable(where)+":") + " ")
	}
	out.WriteString(paint(d.Severity.style(), string(d.Severity)+":") + " " + indented(d.Message) + "\n")
	if d.Line > 0 && strings.TrimSpace(d.Source) != "" {
		number := strconv.Itoa(d.Line)
		before, after := excerpt(d.Source, d.Column)
		out.WriteString("  " + paint(faint, number+" │") + " " + before + after + "\n")
		if d.Column > 0 {
			gutter := paint(faint, strings.Repeat(" ", len(number))+" ╵")
			out.WriteString("  " + gutter + " " + strings.Repeat(" ", cells(before)) + paint(green, "^") + "\n")
		}
	}
	if d.Hint != "" {
		out.WriteString("  " + paint(cyan, "hint:") + " " + indented(d.Hint) + "\n")
	}
	return out.String()
}

func (d *Diagnostic) where() string {
	switch {
	case d.Line == 0:
		return d.File
	case d.Column == 0:
		return fmt.Sprintf("%s:%d", d.File, d.Line)
	}
	return fmt.Sprintf("%s:%d:%d", d.File, d.Line, d.Column)
}

func (s Severity) style() string {
	switch s {
	case Error:
		return red
	case Warning:
		return yellow
	}
	return cyan
}

// excerpt cuts the line at the column, and clips both parts to a window around it.
func excerpt(line string, column int) (before, after string) {
	characters := []rune(line)
	at := max(0, min(column-1, len(characters)))
	start := max(0, min(at-excerptLength/2, len(characters)-excerptLength))
	end := min(start+excerptLength, len(characters))
	before, after = printable(string(characters[start:at])), printable(string(characters[at:end]))
	if start > 0 {
		before = "…" + before
	}
	if end < len(characters) {
		after += "…"
	}
	return before, after
}

// printable keeps a file's control characters from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\t", "  "))
}

func indented(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n    ")
}

// cells is the width of text on a terminal.
func cells(text string) int {
	count := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		default:
			count++
		}
	}
	return count
}
