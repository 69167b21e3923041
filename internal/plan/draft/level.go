package draft

import (
	"bytes"
	"maps"
	"slices"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Status says whether a level's files are read.
type Status uint8

// The statuses.
const (
	// InStep is a level that is known to need nothing, so that its files are not read.
	InStep Status = iota
	Open
	// Paused is a level that cannot be read, or depends on one.
	Paused
)

// Level is one level of one target.
type Level struct {
	Dialect
	Status Status
	// IsSkimmed marks an open level whose entities are known to be the model's, so that its Reading is left empty.
	// Its variables, initialisation and events are read, and can be edited.
	IsSkimmed bool
	// Parts has the level's files, the static one first.
	Parts []Part
	// Agreed is the state in which the model and this target last agreed.
	Agreed trace.Target
	// Adopted says that the model is being derived from these files.
	Adopted bool
	// Droppable has, for an adopted level, the variables above that its machine may have left out on purpose.
	Droppable map[string]bool
	// InheritsEvents marks a new machine that has yet to get its parent's events.
	InheritsEvents bool
	// Variables has every variable that the machine declares.
	Variables map[string]bool
	// Reading is nil until the parts are read, and again when something that guided it has changed.
	Reading *Reading
	// Found says why the level is paused, or what was repaired in it.
	Found finding.Findings

	frames func() ([]*bsystem.Component, error)
}

// following returns the level, which may be nil, for another translation of its model.
func (l *Level) following(t target.Target, model *forward.Level, spelt spellings) *Level {
	var next Level
	if l != nil {
		next = *l
	}
	next.Dialect = Dialect{Target: t, Model: model, spelt: spelt}
	next.frames = sync.OnceValues(func() ([]*bsystem.Component, error) { return t.Frames(model) })
	return &next
}

// Copy returns a level whose parts and agreed state can be changed.
func (l *Level) Copy() *Level {
	c := l.CopyForReading()
	c.Agreed.Links = maps.Clone(l.Agreed.Links)
	return c
}

// CopyForReading is Copy but for the links, which are many, and which must not be changed in it.
func (l *Level) CopyForReading() *Level {
	c := *l
	c.Parts, c.Found = slices.Clone(l.Parts), finding.Findings{}
	c.Agreed = trace.Target{Files: slices.Clone(l.Agreed.Files), Links: l.Agreed.Links, Unlabelled: slices.Clone(l.Agreed.Unlabelled)}
	c.Found.Add(l.Found)
	return &c
}

// Blank returns the level with no files and no agreed state.
func (l *Level) Blank() *Level { return &Level{Dialect: l.Dialect, frames: l.frames} }

// Unread returns the level with no reading.
func (l *Level) Unread() *Level {
	c := *l
	c.Reading = nil
	return &c
}

// Name returns the model's name.
func (l *Level) Name() string { return l.Model.Name }

// Frames returns the references, comment and initialisation that the model alone gives each part, or why there are none.
func (l *Level) Frames() ([]*bsystem.Component, error) { return l.frames() }

// Frame returns one part's frame. An open level has them all.
func (l *Level) Frame(part int) *bsystem.Component {
	frames, _ := l.frames()
	return frames[part]
}

// IsRead reports whether the reading stands for the level's present files.
func (l *Level) IsRead() bool {
	return l.Reading != nil && !slices.ContainsFunc(l.Parts, func(pt Part) bool { return !pt.IsRead() })
}

// HasEntities reports whether the level's entities come from its files, and not from the model.
func (l *Level) HasEntities() bool { return l.Status == Open && !l.IsSkimmed }

// Unskimmed returns a skimmed level that is to be read whole.
func (l *Level) Unskimmed() *Level {
	l = l.CopyForReading()
	l.IsSkimmed, l.Reading = false, nil
	for i := range l.Parts {
		l.Parts[i].Doc = nil
	}
	return l
}

// IsTraced reports whether the level has an agreed state, if only an empty one.
func (l *Level) IsTraced() bool { return l.Agreed.Links != nil }

// IsAgreed reports whether a level that is not read can be trusted to have one of the model's names.
func (l *Level) IsAgreed(name string) bool {
	_, linked := l.Agreed.Links[trace.Key{Kind: trace.Name, Name: name}]
	return linked || l.Status == InStep
}

// Sees reports whether the other level is this one, or visible in it.
func (l *Level) Sees(other *Level) bool {
	return l.Name() == other.Name() || slices.ContainsFunc(l.Model.Visible(), func(seen *forward.Level) bool { return seen.Name == other.Name() })
}

// Static returns the part with the sets, constants and axioms, or nil.
func (l *Level) Static() *Part {
	if l.Parts[0].Part == trace.Machine {
		return nil
	}
	return &l.Parts[0]
}

// Dynamic returns the part with the variables and events, or nil.
func (l *Level) Dynamic() *Part {
	if last := l.Last(); last.Part != trace.Context {
		return last
	}
	return nil
}

// Last returns the machine if there is one, and else the context. It holds the level's comment.
func (l *Level) Last() *Part { return &l.Parts[len(l.Parts)-1] }

// PartFor returns the file that holds a section, or else the level's other file.
func (l *Level) PartFor(section backward.Section) *Part {
	if section == backward.Axioms {
		return &l.Parts[0]
	}
	return l.Last()
}

// Clauses returns one of the level's lists of formulas.
func (l *Level) Clauses(section backward.Section) []bsystem.Clause {
	return backward.Clauses(l.Static().ContentOrNil(), l.Dynamic().ContentOrNil(), section)
}

// Spellings has the names that the level's file spells in a way of its own.
func (l *Level) Spellings() map[string]string {
	if l.Status != Open {
		return nil
	}
	return l.Parts[0].Spellings
}

// Unsealed stands in a stamp for the digest of the content, until that is final.
const Unsealed = "unfinished"

// Write makes want the content of one of a Copy's files. The next round reads it back.
func (l *Level) Write(pt *Part, want *bsystem.Component, moreTypes ...formula.Env) error {
	// Update falls back on the file's own types, but those come before any others.
	types := Environments{l.Model}
	if len(moreTypes) > 0 {
		types = append(append(types, pt.Doc.Types()), moreTypes...)
	}
	if want.Revision = pt.Content.Revision; pt.Data == nil && pt.Part != trace.System {
		want.Revision = "0-" + Unsealed
	}
	data, err := pt.Doc.Update(want, types)
	if err == nil && pt.Part == trace.System && want.Revision != "" && !bytes.Equal(data, pt.Data) {
		// B text needs no stamp. One from an earlier release goes with the first real edit.
		want.Revision = ""
		data, err = pt.Doc.Update(want, types)
	}
	if err == nil && !bytes.Equal(data, pt.Data) {
		l.NoteLabels(pt, want, true)
		pt.Data = data
	}
	return err
}

// Environments gives a name the first type that one of them has for it.
type Environments []formula.Env

// TypeOf implements formula.Env.
func (all Environments) TypeOf(name string) *formula.Type {
	for _, env := range all {
		if t := env.TypeOf(name); t != nil {
			return t
		}
	}
	return nil
}

// VariablesOf returns the variables that a machine declares.
func VariablesOf(machine *bsystem.Component) map[string]bool {
	variables := make(map[string]bool, len(machine.Variables))
	for _, variable := range machine.Variables {
		variables[variable.Name] = true
	}
	return variables
}

// HasPath reports whether a file is one of the level's.
func (l *Level) HasPath(path string) bool {
	return slices.ContainsFunc(l.Parts, func(pt Part) bool { return pt.Path == path })
}
