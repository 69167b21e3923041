package target

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/bnames"
	"kaossync/trace"
)

// BSystem is the target of B System text.
type BSystem struct{}

// Side implements Target.
func (BSystem) Side() trace.Side { return trace.BSystem }

// Title implements Target.
func (BSystem) Title() string { return "B text" }

// IsComponent implements Target.
func (BSystem) IsComponent(file string) bool { return bnames.IsComponentFile(file) }

// Files implements Target.
func (BSystem) Files(level *forward.Level) []File {
	return []File{{trace.System, bsystem.FileName(level.Name, level.Machine != "" && Abstraction(level) != nil), level.Name}}
}

// Abstraction returns the nearest level above that has a machine, or nil.
func Abstraction(level *forward.Level) *forward.Level {
	above := level.Parent
	for above != nil && above.Machine == "" {
		above = above.Parent
	}
	return above
}

// Frames implements Target.
func (BSystem) Frames(level *forward.Level) ([]*bsystem.Component, error) {
	system, err := level.SystemFrame()
	return []*bsystem.Component{system}, err
}

// Open implements Target.
func (BSystem) Open(file string, data []byte, scope bsystem.Scope) (Document, error) {
	if data == nil {
		return systemOf(bsystem.New(file, scope), nil)
	}
	return systemOf(bsystem.Parse(file, data, scope))
}

// Skim implements Target.
func (BSystem) Skim(file string, data []byte, scope bsystem.Scope) (Document, error) {
	return systemOf(bsystem.Skim(file, data, scope))
}

// Revision implements Target.
func (BSystem) Revision(data []byte) string { return bsystem.Revision(data) }

// IsBuiltIn implements Target.
func (BSystem) IsBuiltIn(name string) bool { return name == "FLOAT" }

// Comment implements Target: comments in B text are the user's alone.
func (BSystem) Comment(string) string { return "" }

// ReadBack implements Target.
func (BSystem) ReadBack(f *formula.Node, types formula.Env) *formula.Node {
	return bsystem.ReadBack(f, types)
}

// Writable implements Target.
func (BSystem) Writable(f *formula.Node, types formula.Env) error { return bsystem.Writable(f, types) }

type systemDocument struct{ *bsystem.Document }

func systemOf(doc *bsystem.Document, err error) (Document, error) { return systemDocument{doc}, err }

func (d systemDocument) Exact() *bsystem.Component { return d.Component() }

func (systemDocument) EventTarget(label string) string { return label }

func (d systemDocument) Reopen(file string, data []byte, scope bsystem.Scope) (Document, error) {
	if data == nil {
		return BSystem{}.Open(file, data, scope)
	}
	return systemOf(d.Reparse(file, data, scope))
}

func (d systemDocument) Users(names map[string]bool) []Use {
	var uses []Use
	isListed := map[Use]bool{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		for _, found := range d.Document.Users(name) {
			use := Use{Name: name, Where: found.Where}
			if label, ok := strings.CutPrefix(found.Where, "event "); ok {
				use.Event = label
			}
			if !isListed[use] {
				uses, isListed[use] = append(uses, use), true
			}
		}
	}
	return uses
}

// BDocument returns the B text behind a document, or nil.
func BDocument(doc Document) *bsystem.Document {
	d, _ := doc.(systemDocument)
	return d.Document
}
