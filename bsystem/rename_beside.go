package bsystem

import (
	"slices"

	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// Rename is Document.Rename for a file that is not read into a component, such as an implementation or a file of definitions.
func (s Scope) Rename(file string, data []byte, from, to string) ([]byte, error) {
	d, err := s.parseAny(file, data)
	if err != nil {
		return nil, err
	}
	return d.Rename(from, to)
}

// RenameComponent returns a file in which the clauses that name another component have its new name.
func (s Scope) RenameComponent(file string, data []byte, from, to string) ([]byte, error) {
	d, err := s.parseAny(file, data)
	if err != nil {
		return nil, err
	}
	var words []btoken.Token
	for _, it := range slices.Concat(d.itemsOf(slotRefines), d.itemsOf(slotSees)) {
		words = append(words, it.name)
	}
	for _, included := range d.inclusions() {
		words = append(words, included.name)
	}
	var edits []textfile.Edit
	for _, word := range words {
		if btoken.Unescape(word.Text) == from {
			edits = append(edits, textfile.Edit{Start: word.Start, End: word.End(), Text: spellDeclared(to)})
		}
	}
	return d.encode(textfile.Splice(d.text, 0, len(d.text), edits))
}

// parseAny returns a document that has its syntax, and no component.
func (s Scope) parseAny(file string, data []byte) (d *Document, err error) {
	parse := func(text string) (*outline, error) { return parseOutline(text, s.Definitions) }
	if bnames.IsDefinitionFile(file) {
		parse = outlineOfDefinitions
	}
	if d, err = parseWith(file, data, parse); err == nil {
		d.names = newNames(s)
		d.names.definitions = d.definitions
	}
	return d, err
}

// outlineOfDefinitions reads a .def file as one section.
func outlineOfDefinitions(text string) (*outline, error) {
	own, _, err := parseDefinitionFile(text)
	if err != nil {
		return nil, err
	}
	o := &outline{text: text, sections: []*section{{slot: slotDefinitions}}, definitions: definitions{own: own, byName: map[string]*definition{}}}
	// It has just been scanned without an error.
	o.tokens, o.comments, _ = btoken.Scan(text)
	return o, o.definitions.add(own)
}
