package bsystem

import (
	"strings"

	"kaossync/internal/syntax/btoken"
)

// sectionStyle is how a file lays out its sections.
type sectionStyle struct {
	// lead is what stands between the previous section and a keyword.
	lead string
	// opening is what stands between a keyword and its first item.
	opening, indent string
}

func (d *Document) findStyle() sectionStyle {
	style := sectionStyle{opening: d.newline() + "  ", indent: "  "}
	for _, s := range d.sections {
		keywordIndent, ok := indentAt(d.text, s.keyword.Start)
		if s.slot <= slotSees || len(s.list.items) == 0 || !ok {
			continue
		}
		style.lead, style.indent, style.opening = keywordIndent, keywordIndent+"  ", " "
		if splitGap(d.text[s.start : s.keyword.Start-len(keywordIndent)]).hasBlankLine() {
			style.lead = d.newline() + keywordIndent
		}
		if indent, ok := indentAt(d.text, s.list.items[0].from); ok {
			style.indent, style.opening = indent, d.newline()+indent
		}
		break
	}
	return style
}

func (g gap) hasBlankLine() bool {
	for i, p := range g {
		if p.kind == pieceNewline && (i == 0 || g[i-1].kind == pieceNewline) {
			return true
		}
	}
	return false
}

// assemble returns the text with the plan carried out.
func (e *editor) assemble() string {
	var out strings.Builder
	out.Grow(len(e.text))
	e.writeHeader(&out)
	// The text from copied onwards is not written yet.
	copied := e.headerEnd
	flush := func(to int) {
		writeApart(&out, e.text[copied:to])
		copied = to
	}
	insertAfter := func(s *section, at int) {
		if text := e.newSections(s); text != "" {
			flush(at)
			out.WriteString(e.lineBreakAfter(out.String()) + text)
		}
	}
	insertAfter(nil, e.headerEnd)
	for _, s := range e.sections {
		switch entries := e.plan[s.slot]; {
		case e.isUnchanged(s.list.items, entries):
		case len(entries) == 0:
			flush(s.start)
			out.WriteString(e.sectionRemains(s))
			copied = s.end
		default:
			flush(s.list.start)
			writeApart(&out, e.editSection(s))
			copied = s.list.end
		}
		insertAfter(s, s.end)
	}
	flush(len(e.text))
	return out.String()
}

// writeApart writes text so that its first word does not run into the last one.
func writeApart(out *strings.Builder, text string) {
	if btoken.Adjoin(out.String(), text) {
		out.WriteByte(' ')
	}
	out.WriteString(text)
}

func (e *editor) writeHeader(out *strings.Builder) {
	keyword, name := e.header.Text, e.name.Text
	switch refines := e.want.Refines != ""; {
	case refines == e.isRefinement():
	case refines:
		keyword = "REFINEMENT"
	default:
		keyword = rootKeyword(e.file)
	}
	if e.want.Name != e.component.Name && e.want.Name != "" {
		name = spellDeclared(e.want.Name)
	}
	out.WriteString(e.text[:e.header.Start] + keyword + e.text[e.header.End():e.name.Start] + name + e.text[e.name.End():e.headerEnd])
}

func (e *editor) editSection(s *section) string {
	le := e.newListEditor(&s.list, s.slot.separator(), e.style.indent)
	le.ownsComments = s.slot == slotEvents
	if len(s.list.items) > 0 {
		return le.edit(e.plan[s.slot])
	}
	rest := e.text[s.list.start:s.list.end]
	le.out.WriteString(rest + e.lineBreakAfter(rest) + e.style.indent)
	le.writeAll(e.plan[s.slot])
	return le.out.String() + e.newline
}

// sectionRemains returns the user's comments in a section that is removed.
func (e *editor) sectionRemains(s *section) string {
	indent, _ := indentAt(e.text, s.keyword.Start)
	var remains strings.Builder
	if lead := e.text[s.start : s.keyword.Start-len(indent)]; strings.TrimSpace(lead) != "" {
		remains.WriteString(lead)
	}
	from := s.keyword.End()
	keep := func(to int) {
		for _, comment := range within(e.comments, from, to) {
			remains.WriteString(indent + comment.Text + e.newline)
		}
	}
	for _, it := range s.list.items {
		keep(it.from)
		if from = it.start; it.isClaimed || s.slot == slotEvents {
			from = it.end
		}
	}
	keep(s.end)
	return remains.String()
}

// newSections returns those that belong after a section, or after the header if that is nil.
func (e *editor) newSections(after *section) (text string) {
	var previous *section
	for s := range slotDefinitions {
		if e.bySlot[s] != nil {
			previous = e.bySlot[s]
		} else if previous == after && len(e.plan[s]) > 0 {
			lead, opening := e.style.lead, e.style.opening
			if s <= slotSees {
				lead, opening = strings.TrimLeft(lead, "\r\n"), " "
			}
			le := e.newListEditor(&list{}, s.separator(), e.style.indent)
			le.writeAll(e.plan[s])
			text += lead + slotSyntax[s].keyword + opening + le.out.String() + e.newline
		}
	}
	return text
}

// lineBreakAfter returns what it takes to start a new line after text.
func (e *editor) lineBreakAfter(text string) string {
	if strings.HasSuffix(text, "\n") || strings.HasSuffix(text, "\r") {
		return ""
	}
	return e.newline
}
