// Package gitdiff shows a Rodin file as Event-B text, for git's diffs. Internal names, stamps and
// the layout of the XML are left out, so a save that changes only those shows no difference.
package gitdiff

import (
	"strings"

	"kaossync/bsystem"
	"kaossync/rodinxml"
)

// Text returns the component in a .buc or .bum file, one element to a line.
// It is not given its name, since git hands over old versions under temporary ones.
func Text(file string, data []byte) (string, error) {
	doc, err := rodinxml.Parse(file, data)
	if err != nil {
		return "", err
	}
	var p printer
	c := doc.Component()
	if c.Kind == bsystem.Context {
		p.line(0, "context", c.Comment)
		p.names(0, "extends", c.Sees)
	} else {
		p.line(0, "machine", c.Comment)
		if c.Refines != "" {
			p.line(0, "refines "+c.Refines, "")
		}
		p.names(0, "sees", c.Sees)
	}
	p.declarations(0, "sets", c.Sets)
	p.declarations(0, "constants", c.Constants)
	p.clauses(0, "axioms", c.Axioms)
	p.declarations(0, "variables", c.Variables)
	p.clauses(0, "invariants", c.Invariants)
	p.clauses(0, "variant", c.Variants)
	for i := range c.Events {
		p.event(&c.Events[i])
	}
	p.line(0, "end", "")
	return p.String(), nil
}

type printer struct{ strings.Builder }

// privateUse spells in ASCII the four operators that only Rodin's own font has.
var privateUse = strings.NewReplacer("\uE100", "<<->", "\uE101", "<->>", "\uE102", "<<->>", "\uE103", "<+")

func (p *printer) line(depth int, text, comment string) {
	indent := strings.Repeat("  ", depth)
	for line := range strings.Lines(comment) {
		p.WriteString(strings.TrimRight(indent+"// "+line, " \t\r\n") + "\n")
	}
	for line := range strings.Lines(privateUse.Replace(text)) {
		p.WriteString(strings.TrimRight(indent+line, " \t\r\n") + "\n")
		indent = strings.Repeat("  ", depth+2)
	}
}

func (p *printer) names(depth int, keyword string, names []string) {
	for _, name := range names {
		p.line(depth, keyword+" "+name, "")
	}
}

func (p *printer) declarations(depth int, keyword string, declarations []bsystem.Declaration) {
	if len(declarations) > 0 {
		p.line(depth, keyword, "")
	}
	for _, d := range declarations {
		p.line(depth+1, d.Name, d.Comment)
	}
}

func (p *printer) clauses(depth int, keyword string, clauses []bsystem.Clause) {
	if len(clauses) > 0 {
		p.line(depth, keyword, "")
	}
	for _, c := range clauses {
		text := c.Text
		if c.Label != "" {
			text = "@" + c.Label + " " + text
		}
		if c.Theorem {
			text = "theorem " + text
		}
		p.line(depth+1, text, c.Comment)
	}
}

// event starts at the margin, where git looks for the line that it puts in the heading of a hunk.
func (p *printer) event(e *bsystem.Event) {
	p.WriteString("\n")
	convergence := map[bsystem.Convergence]string{bsystem.Convergent: "convergent ", bsystem.Anticipated: "anticipated "}
	p.line(0, convergence[e.Convergence]+"event "+e.Label, e.Comment)
	switch {
	case !e.Extended:
		p.names(1, "refines", e.Refines)
	case len(e.Refines) == 0:
		p.line(1, "extends "+e.Label, "")
	default:
		p.names(1, "extends", e.Refines)
	}
	p.declarations(1, "any", e.Parameters)
	p.clauses(1, "where", e.Guards)
	p.clauses(1, "with", e.Witnesses)
	p.clauses(1, "then", e.Actions)
	p.line(1, "end", "")
}
