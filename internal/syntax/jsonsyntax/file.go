// Package jsonsyntax reads JSON with comments and trailing commas into values
// that know their place, and rewrites it without disturbing its layout.
//
// Parse gives a File. Its getters check a value's shape and collect a
// diagnostic for each fault, so that one run reports them all. To edit the
// file, describe the wanted root as a Draft and hand that to Rewrite.
package jsonsyntax

import (
	"errors"
	"fmt"

	"github.com/tailscale/hujson"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// Kind is the JSON type of a value.
type Kind uint8

// The JSON types.
const (
	Null Kind = iota + 1
	Bool
	Number
	String
	Array
	Object
)

// Value is a JSON value as the file spells it.
type Value struct {
	Kind Kind
	// start and end bound the value; keyStart is start, unless a key precedes it.
	keyStart, keyEnd, start, end int32
	// index is the value's position in its parent.
	index  int32
	parent *Value
	// Key is the value's name in an object.
	Key string
	// Text is a string's decoded content, or another literal's spelling.
	Text string
	// Items are the members of an array or an object.
	Items []Value
}

// Member returns the first member with that key, or nil. v may be nil.
func (v *Value) Member(key string) *Value {
	if v == nil || v.Kind != Object {
		return nil
	}
	for i := range v.Items {
		if v.Items[i].Key == key {
			return &v.Items[i]
		}
	}
	return nil
}

// File is a parsed file. Only its getters and Report change it.
type File struct {
	// Root is nil if the text is not JSON.
	Root *Value
	// Comments has each one whole, in order.
	Comments []string

	text        string
	encoding    textfile.Encoding
	lines       *textfile.Lines
	diagnostics []diag.Diagnostic
}

// Parse reads a file's bytes. Its faults, duplicate keys included, are in Diagnostics.
func Parse(file string, data []byte) *File {
	text, encoding, err := textfile.Decode(file, data)
	f := &File{text: text, encoding: encoding, lines: textfile.NewLines(file, text), diagnostics: encoding.Warnings()}
	if fault := (*diag.Diagnostic)(nil); errors.As(err, &fault) {
		f.diagnostics = append(f.diagnostics, *fault)
		return f
	}
	plain, ok := f.screen()
	if !ok {
		return f
	}
	tree, err := hujson.Parse(plain)
	if err != nil {
		f.explain(plain, err)
		return f
	}
	f.Root = &Value{keyStart: int32(tree.StartOffset)}
	f.fill(f.Root, &tree)
	return f
}

func (f *File) fill(v *Value, tree *hujson.Value) {
	v.start, v.end = int32(tree.StartOffset), int32(tree.EndOffset)
	switch content := tree.Value.(type) {
	case *hujson.Object:
		v.Kind, v.Items = Object, make([]Value, len(content.Members))
		for i := range content.Members {
			name := &content.Members[i].Name
			v.Items[i] = Value{
				parent: v, index: int32(i), keyStart: int32(name.StartOffset), keyEnd: int32(name.EndOffset),
				Key: unquote(f.text[name.StartOffset:name.EndOffset]),
			}
			f.fill(&v.Items[i], &content.Members[i].Value)
		}
		f.checkDuplicates(v)
	case *hujson.Array:
		v.Kind, v.Items = Array, make([]Value, len(content.Elements))
		for i := range content.Elements {
			v.Items[i] = Value{parent: v, index: int32(i), keyStart: int32(content.Elements[i].StartOffset)}
			f.fill(&v.Items[i], &content.Elements[i])
		}
	default:
		v.Kind, v.Text = literal(f.text[v.start:v.end])
	}
}

func literal(spelling string) (Kind, string) {
	switch spelling[0] {
	case '"':
		return String, unquote(spelling)
	case 't', 'f':
		return Bool, spelling
	case 'n':
		return Null, spelling
	}
	return Number, spelling
}

// smallObject is the size up to which a search is cheaper than a map.
const smallObject = 16

func (f *File) checkDuplicates(object *Value) {
	firstWith := object.Member
	if len(object.Items) > smallObject {
		firstWith = object.Index()
	}
	for i := range object.Items {
		member := &object.Items[i]
		if first := firstWith(member.Key); first != member {
			f.ReportKey(member, "duplicate-key",
				fmt.Sprintf("the key %q is given twice, first on line %d", member.Key, f.KeyPlace(first).Line),
				"keep one of the two, or merge them")
		}
	}
}

// Index returns Member as a function that takes constant time. v may be nil.
func (v *Value) Index() func(key string) *Value {
	if v == nil || v.Kind != Object {
		return v.Member
	}
	members := make(map[string]*Value, len(v.Items))
	for i := len(v.Items) - 1; i >= 0; i-- {
		members[v.Items[i].Key] = &v.Items[i]
	}
	return func(key string) *Value { return members[key] }
}

// Diagnostics returns what has been found so far, in file order.
func (f *File) Diagnostics() []diag.Diagnostic {
	sorted := append([]diag.Diagnostic(nil), f.diagnostics...)
	diag.Sort(sorted)
	return sorted
}

// Reported counts the diagnostics so far.
func (f *File) Reported() int { return len(f.diagnostics) }

// Report records an error at a value.
func (f *File) Report(v *Value, code, message, hint string) {
	f.report(diag.Error, int(v.start), code, message, hint)
}

// Note records what is no fault, but worth knowing, at a value.
func (f *File) Note(v *Value, code, message, hint string) {
	f.report(diag.Info, int(v.start), code, message, hint)
}

// Warn records a warning at a value.
func (f *File) Warn(v *Value, code, message, hint string) {
	f.report(diag.Warning, int(v.start), code, message, hint)
}

// ReportKey records an error at a member's key.
func (f *File) ReportKey(v *Value, code, message, hint string) {
	f.report(diag.Error, int(v.keyStart), code, message, hint)
}

func (f *File) report(severity diag.Severity, offset int, code, message, hint string) {
	f.diagnostics = append(f.diagnostics, diag.Diagnostic{
		Severity: severity, Code: code, Place: f.lines.Place(offset), Message: message, Hint: hint,
	})
}

// KeyPlace returns the place of a member's key, or of a value that has none.
func (f *File) KeyPlace(v *Value) diag.Place { return f.lines.Place(int(v.keyStart)) }

// Place returns the place of a value or, in a string, of the byte at offset in its Text.
func (f *File) Place(v *Value, offset int) diag.Place {
	if v.Kind != String {
		return f.lines.Place(int(v.start))
	}
	return f.lines.Place(int(v.start) + 1 + spelledOffset(f.text[v.start+1:v.end-1], offset))
}
