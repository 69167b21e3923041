package bsystem

// Skim is Parse for a file that is known to be well-formed, when only its names, initialisation, variant and events matter.
// The scope has to type the file's own names too. The Component may lack the predicates, which Update then leaves as they are.
func Skim(file string, data []byte, scope Scope) (*Document, error) {
	return parse(file, data, scope, nil, true)
}

// maySkim reports whether an edit can do without the items of the predicates. A new section takes its layout from the first that has items.
func (o *outline) maySkim() bool {
	for _, s := range o.sections {
		if s.slot > slotSees {
			_, startsLine := indentAt(o.text, s.keyword.Start)
			return startsLine && !s.slot.holdsPredicates() && s.slot < slotVariant
		}
	}
	return false
}

// unskimmed is whole, with the predicates of a skimmed file too, for work that goes by words alone.
func (d *Document) unskimmed() *Document {
	if !d.isSkimmed {
		return d.whole()
	}
	o, err := parseOutline(d.text, d.definitions.files)
	if err != nil {
		// The file was not well-formed after all.
		return d.whole()
	}
	w := *d
	w.outline, w.meanings = o, nil
	return &w
}
