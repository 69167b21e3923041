package domainjson

import (
	"slices"
	"strings"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/jsonsyntax"
)

// Document is a model file: its syntax, and the model read from it. It never
// changes, and is safe for concurrent use.
type Document struct {
	file   string
	syntax *jsonsyntax.File
	model  Model
	// entries holds the entry of the element whose ID is one more than the index.
	entries []*jsonsyntax.Value
	// fault is the first error of a file whose model is incomplete.
	fault *diag.Diagnostic
}

// New returns the document of a file that does not exist yet.
func New(file string) *Document {
	return &Document{file: file, syntax: jsonsyntax.Parse(file, []byte("{}\n"))}
}

// Parse reads a model file and reports every fault of syntax and shape. The
// document is nil if the file is not a JSON object. After any other error its
// model holds what could be read, and it cannot be updated.
func Parse(file string, data []byte) (*Document, []diag.Diagnostic) {
	syntax := jsonsyntax.Parse(file, data)
	if syntax.Root == nil || !syntax.Expect(syntax.Root, jsonsyntax.Object) {
		return nil, syntax.Diagnostics()
	}
	d := &Document{file: file, syntax: syntax}
	if syntax.CheckVersion(Version) {
		d.readModel()
		d.remindOfSetAside()
	} else if name := syntax.Root.Member("name"); name != nil {
		d.model.Name = name.Text
	}
	diagnostics := syntax.Diagnostics()
	if i := slices.IndexFunc(diagnostics, func(d diag.Diagnostic) bool { return d.Severity == diag.Error }); i >= 0 {
		d.fault = new(diagnostics[i])
	}
	return d, diagnostics
}

// File returns the name that the document was given.
func (d *Document) File() string { return d.file }

// Model returns the file's content. It is shared: Clone it before changing it.
func (d *Document) Model() *Model { return &d.model }

// Spot names a part of a model file.
type Spot struct {
	// Element is an Element's ID, or zero for the top level.
	Element int
	// Key is a JSON key, or "" for the entry itself. A dot leads into an object:
	// "rodin.machine". "initial" also finds "initialIn" and "initialSuchThat".
	Key string
	// Index leads into nested lists.
	Index []int
	// Offset counts bytes into the decoded value of a string.
	Offset int
}

// Place returns where a spot is in the file or, if it is not there, the nearest part that is.
func (d *Document) Place(s Spot) diag.Place {
	v := d.entry(s.Element)
	if v == nil {
		v = d.syntax.Root
	}
	for _, key := range strings.SplitN(s.Key, ".", 2) {
		inner := member(v, key)
		if inner == nil {
			return d.syntax.Place(v, 0)
		}
		v = inner
	}
	for _, index := range s.Index {
		if index < 0 || index >= len(v.Items) {
			return d.syntax.Place(v, 0)
		}
		v = &v.Items[index]
	}
	return d.syntax.Place(v, s.Offset)
}

// Text returns the string or number that an element's key has, as the user spelt it, or "".
func (d *Document) Text(s Spot) string {
	if entry := d.entry(s.Element); entry != nil && member(entry, s.Key) != nil {
		return member(entry, s.Key).Text
	}
	return ""
}

func (d *Document) entry(id int) *jsonsyntax.Value {
	if id < 1 || id > len(d.entries) {
		return nil
	}
	return d.entries[id-1]
}

// HasExtensions reports whether an element's entry has keys that start with "x-".
func (d *Document) HasExtensions(element int) bool {
	entry := d.entry(element)
	return entry != nil && slices.ContainsFunc(entry.Items, func(member jsonsyntax.Value) bool { return strings.HasPrefix(member.Key, "x-") })
}
