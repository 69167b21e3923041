package bsystem

import (
	"errors"
	"path"
	"strings"
	"sync"
	"sync/atomic"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// Scope is what a component sees of the others. Its names are Event-B's.
type Scope struct {
	// Types gives the names that other components declare. It may be nil.
	Types formula.Env
	// Spellings gives the B identifier of each name that a file does not spell in the default way.
	Spellings map[string]string
	// Definitions has the content of the .def files beside the component, by name.
	Definitions map[string][]byte
	// Abstractions has the content of the files that the component refines, directly or not, the nearest first.
	Abstractions [][]byte
	// Included lists the machines that come with another in sight. Atelier B lets no edit add them to SEES.
	Included []string
	// OwnerOf, if it is set, returns the seen or included machine that has a variable, or "".
	OwnerOf func(variable string) string
}

// Document is a component's file as it was read. It never changes, and is safe for concurrent use.
type Document struct {
	// outline has only what events and the variant need, unless meanings is nil: see whole.
	*outline
	meanings []meaning
	style    sectionStyle
	// written is the outline of the last Update, until Reparse takes it.
	written *atomic.Pointer[outline]

	file      string
	data      []byte
	encoding  textfile.Encoding
	lines     *textfile.Lines
	names     *names
	bequest   bequest
	included  []string
	component *Component
	// items holds each item at the index of its Origin.ID.
	items []*item
	// newline returns the line end that most of the file has.
	newline func() string
	users   func() map[string][]Use
}

// Parse reads B System text. The error is a *diag.Diagnostic. A formula that
// has no Event-B reading is no error: its Clause has a Problem.
func Parse(file string, data []byte, scope Scope) (*Document, error) {
	return parse(file, data, scope, nil, false)
}

// Reparse is Parse, or Skim if d has left out its predicates, but faster for what the last call of d.Update has returned.
func (d *Document) Reparse(file string, data []byte, scope Scope) (*Document, error) {
	return parse(file, data, scope, d.written.Swap(nil), d.isSkimmed)
}

// parse may use up the outline of a text that was written, which can be nil.
func parse(file string, data []byte, scope Scope, written *outline, skims bool) (*Document, error) {
	d, err := parseWith(file, data, func(text string) (*outline, error) {
		// An outline follows from its text alone, unless that names a file of definitions.
		if written == nil || written.text != text || len(written.definitions.read)+len(written.definitions.missing) > 0 {
			return skimOutline(text, scope.Definitions, skims)
		}
		written.definitions.files = scope.Definitions
		return written, nil
	})
	if err != nil {
		return nil, err
	}
	if d.header.Text == "IMPLEMENTATION" {
		return nil, d.syntaxFault(&btoken.Error{Offset: d.header.Start, Message: "no model can stand for an implementation", Hint: "give the model another name"})
	}
	if err := d.read(scope); err != nil {
		return nil, d.syntaxFault(err)
	}
	d.style = d.findStyle()
	d.shed()
	return d, nil
}

func parseSyntax(file string, data []byte, definitionFiles map[string][]byte) (*Document, error) {
	return parseWith(file, data, func(text string) (*outline, error) { return parseOutline(text, definitionFiles) })
}

func parseWith(file string, data []byte, parse func(text string) (*outline, error)) (*Document, error) {
	text, encoding, err := textfile.Decode(file, data)
	if err != nil {
		return nil, err
	}
	o, err := parse(text)
	if err == nil {
		// An outline that was handed in has its own copy.
		text = o.text
	}
	d := &Document{outline: o, file: file, data: data, encoding: encoding, lines: textfile.NewLines(file, text), written: new(atomic.Pointer[outline])}
	if err != nil {
		return nil, d.syntaxFault(err)
	}
	d.users = sync.OnceValue(d.findUsers)
	d.newline = sync.OnceValue(func() string { return textfile.Newline(text) })
	return d, nil
}

func (d *Document) syntaxFault(err error) error {
	fault, ok := errors.AsType[*btoken.Error](err)
	if !ok {
		return err
	}
	return &diag.Diagnostic{
		Severity: diag.Error, Code: "b-syntax", Place: d.lines.Place(fault.Offset),
		Message: fault.Message, Hint: fault.Hint,
	}
}

// New returns an empty component that is named after its file.
func New(file string, scope Scope) *Document {
	name := btoken.Unescape(strings.TrimSuffix(path.Base(file), path.Ext(file)))
	header := rootKeyword(file) + " " + spellDeclared(name)
	d, err := Parse(file, []byte(header+parametersOf(scope.Abstractions)+"\nEND\n"), scope)
	if err != nil {
		// Every name has a spelling, so this text always parses.
		d, _ = Parse(file, []byte(header+"\nEND\n"), scope)
	}
	return d
}

// FileName returns the name that Atelier B requires of a component's file.
func FileName(component string, refinement bool) string {
	if refinement {
		return spellDeclared(component) + ".ref"
	}
	return spellDeclared(component) + ".sys"
}

// Component returns the content in Event-B's terms. It is shared: Clone it before changing it.
func (d *Document) Component() *Component { return d.component }

// Warnings returns what was guessed in reading the file.
func (d *Document) Warnings() []diag.Diagnostic { return d.encoding.Warnings() }

// Types returns the types of the names that the component declares, where they are known.
func (d *Document) Types() formula.Types {
	types := make(formula.Types, len(d.names.declared))
	for declaration := range d.component.declarations() {
		if t := d.names.TypeOf(declaration.Name); t != nil {
			types[declaration.Name] = t
		}
	}
	return types
}

// Spellings returns the identifiers that this file declares and does not spell in the default way, by name.
func (d *Document) Spellings() map[string]string {
	spellings := map[string]string{}
	for name, word := range d.names.declared {
		if word != btoken.Escape(name) {
			spellings[name] = word
		}
	}
	return spellings
}

// Writable returns why a predicate or an assignment has no B text, or nil.
func Writable(f *formula.Node, types formula.Env) error {
	_, err := formula.WriteB(f, newNames(Scope{Types: types}))
	return err
}

// ReadBack returns what Parse gives for the text that Update writes for f, or f itself if it has none.
func ReadBack(f *formula.Node, types formula.Env) *formula.Node {
	names := newNames(Scope{Types: types})
	term, err := formula.WriteB(f, names)
	if err != nil {
		return f
	}
	if term, err = formula.ParseB(term.String(), f.Op.Category()); err != nil {
		return f
	}
	reading, err := term.Read(f.Op.Category(), names)
	if err != nil {
		return f
	}
	return reading.Formula
}
