// Package rodinxml reads Rodin's contexts and machines, and edits them in place.
//
// Parse gives a Document, whose Component is a typed view over the kept text.
// To edit it, change a Clone of the component and hand that to Update: only the
// attributes and elements that differ are rewritten, so plug-in data, internal
// names, layout and encoding stay.
package rodinxml

import (
	"bytes"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

// Document is a .buc or .bum file: its text, and the component read from it.
// It never changes, and is safe for concurrent use.
type Document struct {
	file     string
	format   *format
	text     string
	encoding textfile.Encoding
	lines    *textfile.Lines
	// root is nil in a document that Parse returns: see whole.
	root *xmlsyntax.Element
	// hidden holds the elements that Rodin ignores for their internal name, and
	// hides maps the element that has taken such a name to the first that it hides.
	hidden    map[*xmlsyntax.Element]bool
	hides     map[*xmlsyntax.Element]*xmlsyntax.Element
	hasHidden bool

	component bsystem.Component
	// padded says that the component has a label without the white space that the file has around it.
	padded   bool
	warnings []diag.Diagnostic
}

// Parse reads a component. file is a slash-separated path that ends in .buc or
// .bum, and gives the component's name and kind. The error is a *diag.Diagnostic.
// A formula that does not parse is no error: its clause has a Problem.
func Parse(file string, data []byte) (*Document, error) {
	if path.Ext(file) != formatOf(file).extension {
		return nil, &diag.Diagnostic{
			Severity: diag.Error, Code: "not-a-component", Place: diag.Place{File: file},
			Message: "the name of a Rodin component's file ends in .buc or .bum",
		}
	}
	text, encoding, err := textfile.Decode(file, data)
	if err != nil {
		return nil, err
	}
	root, err := xmlsyntax.Parse(file, text)
	if err != nil {
		return nil, err
	}
	d := newDocument(file, text, root)
	d.encoding, d.warnings = encoding, encoding.Warnings()
	if fault := d.checkRoot(); fault != nil {
		return nil, fault
	}
	if r := xmlsyntax.Refuse(text, root, encoding); r != nil {
		d.warn(r.Offset, "rodin-cannot-load", "Rodin cannot read the file: "+r.Reason, r.Hint)
	}
	d.component = d.read(false)
	diag.Sort(d.warnings)
	d.hasHidden, d.root, d.hidden, d.hides = d.hidden != nil, nil, nil, nil
	return d, nil
}

// whole returns a copy of the document that has its elements. Those are twice the size of
// the text, and a sync holds every file at once, so they are found again for an edit.
func (d *Document) whole() *Document {
	w := *d
	if w.warnings = nil; w.root == nil {
		w.root, _ = xmlsyntax.Parse(d.file, d.text) // It has parsed before.
	}
	if d.hasHidden {
		w.findHidden(w.root)
		for _, event := range w.children(w.root, tagEvent) {
			w.findHidden(event)
		}
	}
	return &w
}

// New returns the document of a file that does not exist yet: an empty machine
// if its name ends in .bum, else an empty context.
func New(file string) *Document {
	f := formatOf(file)
	text := fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8" standalone="no"?>`+"\n"+`<%s %s="%s" %s="%d"/>`+"\n",
		f.root, attrConfiguration, standardChecks, attrVersion, f.version)
	return newDocument(file, text, xmlsyntax.RootTag(text))
}

func newDocument(file, text string, root *xmlsyntax.Element) *Document {
	d := &Document{file: file, format: formatOf(file), text: text, lines: textfile.NewLines(file, text), root: root}
	d.component = bsystem.Component{Name: strings.TrimSuffix(path.Base(file), path.Ext(file)), Kind: d.format.kind}
	return d
}

// Component returns the file's content. It is shared: Clone it before changing it.
// A label comes without the white space around it, so that it can name an element of
// a model, unless that space is all that tells it from another label or from INITIALISATION.
func (d *Document) Component() *bsystem.Component { return &d.component }

// Exact is Component with every label, and every event that is refined, spelt as in
// the file. Rodin trims nothing, so this is what it checks and names its proofs after.
func (d *Document) Exact() *bsystem.Component {
	if !d.padded {
		return &d.component
	}
	return new(d.whole().read(true))
}

// Warnings lists what is odd in the file, but did not stop it being read.
func (d *Document) Warnings() []diag.Diagnostic { return slices.Clone(d.warnings) }

// EventTarget returns an event's label with the white space that the file has
// around it. A new event that refines it must name it so, as Rodin trims nothing.
func (d *Document) EventTarget(label string) string {
	if !d.padded {
		return label
	}
	if event := d.component.Event(label); event != nil {
		return xmlsyntax.RootTag(d.text[event.Origin.ID:]).Value(attrLabel)
	}
	return label
}

// Revision returns the stamp on a file's root without parsing the rest, or "" if it has none.
func Revision(data []byte) string {
	// The root's tag is almost always on the first lines, and a large file is costly to decode.
	const head = 4096
	if end := bytes.LastIndexByte(data[:min(len(data), head)], '>'); len(data) > head && end > 0 {
		if stamp := Revision(data[:end+1]); stamp != "" {
			return stamp
		}
	}
	text, _, err := textfile.Decode("", data)
	if err != nil {
		return ""
	}
	if root := xmlsyntax.RootTag(text); root != nil {
		return root.Value(attrRevision)
	}
	return ""
}

func (d *Document) checkRoot() *diag.Diagnostic {
	f := d.format
	if d.root.Tag != f.root {
		return d.fault(d.root.Start, "wrong-root", fmt.Sprintf("a Rodin %s has the root element <%s>, not <%s>", f.noun, f.root, d.root.Tag),
			"a context's file ends in .buc and a machine's in .bum; keep other files out of the project folder")
	}
	const convert = "open the project in Rodin 3 and build it: Rodin converts the file"
	attribute := d.root.Attribute(attrVersion)
	if attribute == nil {
		return d.fault(d.root.Start, "older-version", "the file has no format version, so it comes from an early Rodin", convert)
	}
	message := fmt.Sprintf("the file has %s format version %q, and kaossync reads version %d", f.noun, attribute.Value, f.version)
	switch version, err := strconv.ParseUint(attribute.Value, 10, 31); {
	case err != nil:
		return d.fault(int(attribute.Quote), "bad-version", message, "Rodin cannot load it either: restore the file")
	case int(version) < f.version:
		return d.fault(int(attribute.Quote), "older-version", message, convert)
	case int(version) > f.version:
		return d.fault(int(attribute.Quote), "newer-version", message, "it comes from a newer Rodin: upgrade kaossync")
	}
	return nil
}

func (d *Document) fault(offset int, code, message, hint string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Code: code, Place: d.lines.Place(offset), Message: message, Hint: hint}
}

func (d *Document) warn(offset int, code, message, hint string) {
	warning := d.fault(offset, code, message, hint)
	warning.Severity = diag.Warning
	d.warnings = append(d.warnings, *warning)
}
