package target

import (
	"bytes"
	"path"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/xmlsyntax"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// The extensions of Rodin's files.
const (
	ContextExtension = ".buc"
	MachineExtension = ".bum"
	ProofExtension   = ".bpr"
	StatusExtension  = ".bps"
)

// Rodin is the target of contexts and machines.
type Rodin struct{}

// Side implements Target.
func (Rodin) Side() trace.Side { return trace.Rodin }

// Title implements Target.
func (Rodin) Title() string { return "Rodin" }

// IsComponent implements Target.
func (Rodin) IsComponent(file string) bool {
	return path.Ext(file) == ContextExtension || path.Ext(file) == MachineExtension
}

// Files implements Target.
func (Rodin) Files(level *forward.Level) []File {
	files := []File{
		{trace.Context, level.Context + ContextExtension, level.Context},
		{trace.Machine, level.Machine + MachineExtension, level.Machine},
	}
	return slices.DeleteFunc(files, func(f File) bool { return f.Component == "" })
}

// Frames implements Target.
func (Rodin) Frames(level *forward.Level) ([]*bsystem.Component, error) {
	context, machine := level.Frames()
	return slices.DeleteFunc([]*bsystem.Component{context, machine}, func(c *bsystem.Component) bool { return c == nil }), nil
}

// Open implements Target.
func (Rodin) Open(file string, data []byte, _ bsystem.Scope) (Document, error) {
	if data == nil {
		return rodinDocument{rodinxml.New(file)}, nil
	}
	doc, err := rodinxml.Parse(file, data)
	return rodinDocument{doc}, err
}

// Skim implements Target. A machine is read whole, as the goals need its invariants.
func (r Rodin) Skim(file string, data []byte, scope bsystem.Scope) (Document, error) {
	if path.Ext(file) == ContextExtension {
		return skipContext(file, data), nil
	}
	return r.Open(file, data, scope)
}

// GeneratedMachine returns the file of a machine that Rodin's editors will not change.
func GeneratedMachine(file string, machine *bsystem.Component) ([]byte, error) {
	data, err := rodinxml.New(file).Update(machine)
	if err != nil {
		return nil, err
	}
	// Rodin sorts the attributes, which puts this one just before the version.
	const version, generated = ` version="`, ` org.eventb.core.generated="true"`
	at := bytes.LastIndex(data[:xmlsyntax.RootTag(string(data)).AttributesEnd()], []byte(version))
	return slices.Insert(data, at, []byte(generated)...), nil
}

// Revision implements Target.
func (Rodin) Revision(data []byte) string { return rodinxml.Revision(data) }

// IsBuiltIn implements Target.
func (Rodin) IsBuiltIn(string) bool { return false }

// Comment implements Target.
func (Rodin) Comment(text string) string { return rodinxml.CleanText(text) }

// ReadBack implements Target.
func (Rodin) ReadBack(f *formula.Node, _ formula.Env) *formula.Node { return f }

// Writable implements Target.
func (Rodin) Writable(*formula.Node, formula.Env) error { return nil }

type rodinDocument struct{ *rodinxml.Document }

func (rodinDocument) Spellings() map[string]string { return nil }

func (rodinDocument) Types() formula.Types { return nil }

func (d rodinDocument) Update(want *bsystem.Component, _ formula.Env) ([]byte, error) {
	return d.Document.Update(want)
}

func (rodinDocument) Reopen(file string, data []byte, scope bsystem.Scope) (Document, error) {
	return Rodin{}.Open(file, data, scope)
}

func (d rodinDocument) Rename(from, to string) ([]byte, error) {
	renamed := d.Component().Clone()
	if err := renameIn(renamed, from, to); err != nil {
		return nil, err
	}
	return d.Document.Update(renamed)
}

func (d rodinDocument) Users(names map[string]bool) []Use {
	var uses []Use
	c, isListed := d.Component(), map[Use]bool{}
	find := func(clauses []bsystem.Clause, where, event string) {
		for i := range clauses {
			for _, name := range NamesIn(&clauses[i]) {
				if use := (Use{name, where, event}); names[name] && !isListed[use] {
					uses, isListed[use] = append(uses, use), true
				}
			}
		}
	}
	find(c.Variants, "the variant", "")
	for _, event := range c.Events {
		if event.Label != bsystem.Initialisation {
			find(slices.Concat(event.Guards, event.Witnesses, event.Actions), "event "+event.Label, event.Label)
		}
	}
	return uses
}
