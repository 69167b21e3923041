package proofs

import (
	"fmt"
	"strconv"
	"strings"

	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

const core = "org.eventb.core."

// A proof nests two elements for each of its steps.
const maxDepth = 20_000

// Rodin's confidences: above pending a proof is closed, by review or by a prover.
const (
	unattempted = -99
	pending     = 0
)

// A file is a .bpr file.
type file struct {
	text     string
	encoding textfile.Encoding
	root     *xmlsyntax.Element
	// proofs and named leave out a second proof of one name, as Rodin does.
	proofs []proof
	named  map[string]proof
}

// A proof refers to nothing outside its own element.
type proof struct{ *xmlsyntax.Element }

func parseFile(name string, data []byte) (*file, error) {
	text, encoding, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	root, err := xmlsyntax.ParseDeep(name, text, maxDepth)
	if err != nil {
		return nil, err
	}
	if root.Tag != core+"prFile" || (len(root.Children) > 0 && root.Value("version") != "1") {
		return nil, fmt.Errorf("%s is not a proof file of version 1", name)
	}
	f := &file{text: text, encoding: encoding, root: root, named: map[string]proof{}}
	for _, child := range root.Children {
		p := proof{child}
		if _, isSecond := f.named[p.name()]; child.Tag == core+"prProof" && !isSecond {
			f.proofs, f.named[p.name()] = append(f.proofs, p), p
		}
	}
	return f, nil
}

// setValue returns the edit that gives an attribute of f another value.
func (f *file) setValue(a *xmlsyntax.Attribute, value string) textfile.Edit {
	return textfile.Edit{Start: int(a.Quote), End: int(a.End), Text: `"` + f.encoding.Escape(xmlsyntax.Escape(value), xmlsyntax.Reference) + `"`}
}

// edited returns the bytes of f with the edits made.
func (f *file) edited(edits []textfile.Edit) ([]byte, error) {
	return f.encoding.Encode(textfile.Splice(f.text, 0, len(f.text), edits))
}

func (p proof) name() string { return p.Value("name") }

func (p proof) isManual() bool { return p.Value(core+"psManual") == "true" }

// confidence is unattempted for the placeholder that Rodin stores for every obligation, and for no proof at all.
func (p proof) confidence() int {
	if p.Element != nil {
		if confidence, err := strconv.Atoi(p.Value(core + "confidence")); err == nil {
			return confidence
		}
	}
	return unattempted
}

// list returns the items of an attribute that has commas between them.
func (p proof) list(attribute string) []string {
	return strings.FieldsFunc(p.Value(core+attribute), func(r rune) bool { return r == ',' })
}

// predicates returns the text of the stored predicates, by the names under which the proof refers to them.
func (p proof) predicates() map[string]string {
	texts := map[string]string{}
	for _, child := range p.Children {
		if child.Tag == core+"prPred" {
			texts[child.Value("name")] = child.Value(core + "predicate")
		}
	}
	return texts
}

// identifiers returns the names that the proof needs to be declared, some of them primed.
func (p proof) identifiers() []string {
	names := p.list("prSets")
	for _, child := range p.Children {
		if child.Tag == core+"prIdent" {
			names = append(names, child.Value("name"))
		}
	}
	return names
}

// brokenIn returns the obligations that a .bps file marks as having a broken proof.
func brokenIn(statuses []byte) map[string]bool {
	broken := map[string]bool{}
	if root, err := xmlsyntax.Parse("", string(statuses)); err == nil {
		for _, status := range root.Children {
			broken[status.Value("name")] = status.Value(core+"psBroken") == "true"
		}
	}
	return broken
}
