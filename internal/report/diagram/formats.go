package diagram

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
)

// Format is the language of a diagram tool.
type Format string

// The formats.
const (
	Mermaid  Format = "mermaid"
	PlantUML Format = "plantuml"
	Dot      Format = "dot"
)

// Formats lists the formats.
func Formats() []Format { return []Format{Mermaid, PlantUML, Dot} }

const markNote = VariableMark + "marks what may change while the system runs"

// Write returns a domain diagram in one of Formats.
func (d *Diagram) Write(format Format) string {
	var out strings.Builder
	map[Format]func(*strings.Builder){Mermaid: d.mermaid, PlantUML: d.plantUML, Dot: d.dot}[format](&out)
	return out.String()
}

// escape writes each ASCII sign as a character code, which leaves nothing for a tool to read as markup.
func escape(text, code string) string {
	var out strings.Builder
	runes := []rune(text)
	for i, r := range runes {
		// An underscore or a dot means nothing inside a word.
		isInWord := (r == '_' || r == '.') && i > 0 && i+1 < len(runes) && isWordPart(runes[i-1]) && isWordPart(runes[i+1])
		if r > unicode.MaxASCII || r == ' ' || isWordPart(r) || isInWord {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, code, r)
		}
	}
	return out.String()
}

func isWordPart(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// title is a box's name with its note.
func (b *Box) title() string { return b.Label + unless(b.Note == "", " ("+b.Note+")") }

// caption is a line's label with its notes.
func (l Line) caption() string {
	return strings.TrimSpace(l.Label + unless(len(l.Notes) == 0, " {"+strings.Join(l.Notes, ", ")+"}"))
}

// writeLines serves Mermaid and PlantUML, which spell lines alike.
func (d *Diagram) writeLines(out *strings.Builder, code string) {
	ids := d.indexes()
	for _, l := range d.Lines {
		switch l.Stroke {
		case Specialises:
			fmt.Fprintf(out, "  n%d <|-- n%d", ids[l.To], ids[l.From])
		case Relates:
			fmt.Fprintf(out, `  n%d "%s" --> "%s" n%d`, ids[l.From], l.FromEnd, l.ToEnd, ids[l.To])
		default:
			fmt.Fprintf(out, "  n%d ..> n%d", ids[l.From], ids[l.To])
		}
		fmt.Fprintln(out, unless(l.caption() == "", " : "+escape(l.caption(), code)))
	}
}

func (d *Diagram) mermaid(out *strings.Builder) {
	const code = "#%d;"
	fmt.Fprintf(out, "classDiagram\n  %%%% %s\n", markNote)
	if len(d.Boxes) == 0 {
		fmt.Fprintln(out, `  note "nothing to draw"`) // Mermaid rejects an empty diagram.
	}
	for i, box := range d.Boxes {
		fmt.Fprintf(out, "  class n%d[\"%s\"] {\n    <<%s>>\n", i, escape(box.title(), code), box.Shape)
		for _, row := range slices.Concat(box.Attributes, box.Members) {
			fmt.Fprintf(out, "    %s\n", escape(row.Label, code))
		}
		fmt.Fprintln(out, "  }")
		if box.Inherited {
			fmt.Fprintf(out, "  style n%d fill:#eee,stroke:#999\n", i)
		}
	}
	d.writeLines(out, code)
}

func (d *Diagram) plantUML(out *strings.Builder) {
	const code = "<U+%04X>"
	fmt.Fprintf(out, "@startuml\n  ' %s\n  hide circle\n  hide empty members\n", markNote)
	for i, box := range d.Boxes {
		title := escape(box.title(), code)
		// A code that ends a name would be read as a type parameter.
		title += unless(!strings.HasSuffix(title, ">"), " ")
		fmt.Fprintf(out, "  class \"%s\" as n%d <<%s>>%s {\n", title, i, box.Shape, unless(!box.Inherited, " #EEEEEE"))
		for _, row := range box.Attributes {
			fmt.Fprintf(out, "    {field} %s\n", escape(row.Label, code))
		}
		// PlantUML's second compartment is that of methods.
		for _, row := range box.Members {
			fmt.Fprintf(out, "    {method} %s\n", escape(row.Label, code))
		}
		fmt.Fprintln(out, "  }")
	}
	d.writeLines(out, code)
	fmt.Fprintln(out, "@enduml")
}

func (d *Diagram) dot(out *strings.Builder) {
	// Graphviz reads \N and the like even in an HTML label.
	text := func(s string) string { return strings.ReplaceAll(html.EscapeString(s), `\`, `\\`) }
	fmt.Fprintf(out, "digraph model {\n  // %s\n", markNote)
	fmt.Fprintln(out, `  node [shape=plain, fontname="sans-serif", fontsize=11]`)
	fmt.Fprintln(out, `  edge [fontname="sans-serif", fontsize=10, arrowhead=vee, labeldistance=1.8]`)
	for i, box := range d.Boxes {
		fmt.Fprintf(out, `  n%d [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4"%s><tr><td>«%s»<br/><b>%s</b>%s</td></tr>`,
			i, unless(!box.Inherited, ` bgcolor="#eeeeee" color="#999999"`), box.Shape, text(box.Label), unless(box.Note == "", "<br/>"+text(box.Note)))
		for _, rows := range [][]Text{box.Attributes, box.Members} {
			if len(rows) > 0 {
				out.WriteString(`<tr><td align="left">`)
				for _, row := range rows {
					out.WriteString(text(row.Label) + `<br align="left"/>`)
				}
				out.WriteString("</td></tr>")
			}
		}
		fmt.Fprintln(out, "</table>>]")
	}
	ids := d.indexes()
	for _, l := range d.Lines {
		label := unless(l.caption() == "", ", label=<"+text(l.caption())+">")
		switch l.Stroke {
		case Specialises:
			fmt.Fprintf(out, "  n%d -> n%d [dir=back, arrowtail=empty%s]\n", ids[l.To], ids[l.From], label)
		case Relates:
			fmt.Fprintf(out, "  n%d -> n%d [taillabel=%q, headlabel=%q%s]\n", ids[l.From], ids[l.To], l.FromEnd, l.ToEnd, label)
		default:
			fmt.Fprintf(out, "  n%d -> n%d [style=dashed]\n", ids[l.From], ids[l.To])
		}
	}
	fmt.Fprintln(out, "}")
}
