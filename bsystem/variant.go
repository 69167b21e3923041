package bsystem

import (
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/textfile"
)

// Variant returns the expression of the VARIANT clause, or nil if there is none.
func (d *Document) Variant() *Clause {
	s := d.bySlot[slotVariant]
	if s == nil {
		return nil
	}
	r := run{tokens: s.tokens}
	place := d.lines.Place(r.at(0).Start)
	variant := &Clause{Text: d.source(r.item()), Origin: Origin{Line: place.Line, Column: place.Column}}
	it, err := d.parseFormula(r, formula.Expression)
	if err != nil {
		variant.Problem = d.problemOf(err)
		return variant
	}
	it.read(formula.Expression, d.names)
	variant.Formula, variant.Problem = it.formula, it.problem
	return variant
}

// WithVariant returns the file with that expression in its VARIANT clause, or with no such clause if it is nil.
// The error is a *diag.Diagnostic.
func (d *Document) WithVariant(variant *formula.Node) ([]byte, error) {
	e, s := &editor{Document: d, newline: d.newline()}, d.bySlot[slotVariant]
	var edit textfile.Edit
	if variant != nil {
		term, err := formula.WriteB(variant, d.names)
		if err != nil {
			return nil, d.refusal(err)
		}
		edit.Text = term.String()
	}
	switch {
	case s != nil && variant == nil:
		edit = textfile.Edit{Start: s.start, End: s.end, Text: e.sectionRemains(s)}
	case s != nil:
		old := run{tokens: s.tokens}.item()
		edit = textfile.Edit{Start: old.start, End: old.end, Text: e.replacing(old.start, old.end, edit.Text)}
	case variant != nil:
		at, style := d.headerEnd, d.style
		for _, before := range d.sections {
			if before.slot < slotVariant {
				at = before.end
			}
		}
		text := e.lineBreakAfter(d.text[:at]) + style.lead + slotSyntax[slotVariant].keyword + style.opening + edit.Text + e.newline
		edit = textfile.Edit{Start: at, End: at, Text: text}
	}
	return d.encode(textfile.Splice(d.text, 0, len(d.text), []textfile.Edit{edit}))
}
