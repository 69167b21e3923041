// Package patch edits a level's components so that chosen entities say what
// the model says. It rewrites only the conjuncts whose meaning changes, under
// the labels that they have.
package patch

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// Level is one level of one target, about to be edited.
type Level struct {
	Model *forward.Level
	// Static and Dynamic are edited in place. They may be one component, or nil.
	Static, Dynamic *bsystem.Component
	// Reading is of the components before any edit.
	Reading *backward.Reading
	// Actions edits the initialisation; the caller finishes it.
	Actions *Actions
	// FormerLabel returns the label that a formula had before the user deleted it, or "".
	FormerLabel func(meaning.Key, meaning.Role) string
	// Reworded has the fields in which the files say what the model does in words of their own, which stay.
	Reworded map[meaning.Key]meaning.Fields
}

type editor struct {
	Level
	sections     [2]*section
	declarations declarations
}

// Entities makes each entity in keys as the model has it, which may be absent.
// It returns the other names that had to be given a typing, since the formula that implied it has changed.
func Entities(level Level, keys map[meaning.Key]bool) (typed []string) {
	ed := &editor{Level: level, declarations: newDeclarations()}
	for _, s := range []backward.Section{backward.Axioms, backward.Invariants} {
		ed.sections[s] = newSection(backward.Clauses(level.Static, level.Dynamic, s))
	}
	for _, pending := range level.Reading.Pending {
		if pending.Clause && pending.Section != backward.Actions {
			ed.sections[pending.Section].notePending(pending.Element)
		}
	}
	for _, link := range level.Reading.Links {
		if keys[link.Key] && level.Model.Entity(link.Key) == nil {
			ed.remove(link)
		}
	}
	// New formulas follow those of the entities that precede theirs in the model.
	for _, want := range level.Model.Entities {
		link := level.Reading.Link(want.Key())
		if link != nil {
			ed.pass(link)
		}
		if keys[want.Key()] {
			ed.write(ed.inWordsOfFile(want, link), link)
		}
	}
	typed = ed.keepTyped(keys)
	ed.declarations.finish(level.Static, level.Dynamic)
	if level.Static != nil {
		level.Static.Axioms = ed.sections[backward.Axioms].finish(ed.typings(backward.Axioms), nil)
	}
	if level.Dynamic != nil {
		level.Dynamic.Invariants = ed.sections[backward.Invariants].finish(ed.typings(backward.Invariants), level.Dynamic.Events)
	}
	return typed
}

func (ed *editor) pass(link *backward.Link) {
	for _, c := range link.Carriers {
		if c.Section != backward.Actions {
			ed.sections[c.Section].pass(c.Clause)
		}
	}
}

func (ed *editor) remove(link *backward.Link) {
	for i := range link.Carriers {
		ed.retract(link, &link.Carriers[i])
	}
	ed.removeTypeConstant(link)
	name := link.Key.Name
	// A variable that moved up a level is still declared and initialised here.
	if link.Declaration != nil && !slices.Contains(ed.Model.Kept, name) {
		ed.declarations.remove(ed.Reading.Sort(name), name)
		ed.Actions.Remove(name)
	}
}

// removeTypeConstant undeclares a relation's type constant, unless the model now has it as a set of its own.
func (ed *editor) removeTypeConstant(link *backward.Link) {
	if link.TypeConstant != "" && ed.Model.Entity(meaning.Key{Name: link.TypeConstant}) == nil {
		ed.declarations.remove(meaning.Constant, link.TypeConstant)
	}
}

func (ed *editor) retract(link *backward.Link, c *backward.Carrier) {
	if !c.Implied && c.Section != backward.Actions {
		ed.sections[c.Section].retract(c, link.Key.Name)
	}
}

func (ed *editor) write(want *meaning.Entity, link *backward.Link) {
	if link == nil {
		link = &backward.Link{Key: want.Key()}
	}
	if !want.Sort.IsName() {
		ed.writePredicate(want, link)
		return
	}
	ed.declare(want, link)
	lines := ed.inFormsOfFile(want, link)
	stale := ed.staleRoles(want, link)
	for _, line := range lines {
		switch {
		case stale != nil && !stale[line.Role]:
		case line.Role == meaning.RoleMembers && ed.isEquation(link):
			ed.relist(link, want.Members)
		default:
			ed.writeLine(line, link)
		}
	}
	for i := range link.Carriers {
		c := &link.Carriers[i]
		role := c.Role
		if role == meaning.RoleDistinct {
			role = meaning.RoleMembers
		}
		if (stale == nil || stale[role]) && lineOf(lines, role).Formula == nil {
			ed.retract(link, c)
		}
	}
	if want.Sort != meaning.Variable && link.Declaration != nil {
		ed.Actions.Remove(want.Name)
	}
}

func (ed *editor) declare(want *meaning.Entity, link *backward.Link) {
	switch {
	case want.HasTypeConstant() && link.TypeConstant == "":
		ed.declarations.add(meaning.Constant, meaning.TypeConstantName(want.Name), "")
	case !want.HasTypeConstant():
		ed.removeTypeConstant(link)
	}
	was := ed.Reading.Sort(want.Name)
	if was == want.Sort {
		ed.declarations.comment(want.Sort, want.Name, want.Comment)
		return
	}
	if was != 0 {
		ed.declarations.remove(was, want.Name)
	}
	ed.declarations.add(want.Sort, want.Name, want.Comment)
}

func lineOf(lines []forward.Line, role meaning.Role) forward.Line {
	if i := slices.IndexFunc(lines, func(l forward.Line) bool { return l.Role == role }); i >= 0 {
		return lines[i]
	}
	return forward.Line{}
}

func (ed *editor) writeLine(line forward.Line, link *backward.Link) {
	if link.Carrier(line.Role) == nil {
		line.Label = cmp.Or(ed.FormerLabel(link.Key, line.Role), line.Label)
	}
	if line.Role == meaning.RoleInit {
		ed.Actions.Set(bsystem.Clause{Label: line.Label, Formula: line.Formula})
		return
	}
	if constant := meaning.TypeConstantName(link.Key.Name); link.TypeConstant != "" && link.TypeConstant != constant {
		line.Formula = formula.Rename(line.Formula, constant, link.TypeConstant)
	}
	in := backward.Axioms
	if line.Dynamic {
		in = backward.Invariants
	}
	s, c := ed.sections[in], link.Carrier(line.Role)
	if c != nil && c.Section == in && s.replace(c, line) {
		return
	}
	comment := ""
	if c != nil {
		ed.retract(link, c)
		if old := ed.sections[c.Section].rows[c.Clause]; old.isEmpty() {
			line.Label, comment = c.Label, old.Comment
		}
	}
	ed.passTypings(s, line)
	s.add(link.Key.Name, line, comment)
}

func (ed *editor) writePredicate(want *meaning.Entity, link *backward.Link) {
	s := ed.sections[backward.SectionOf(want.Sort)]
	if r := s.labelled(want.Name); link.Entity == nil && slices.Contains(s.pending, r) {
		r.Text, r.Formula, r.Theorem, r.Comment = "", want.Formula, want.Theorem, want.Comment
		return
	}
	if link.Entity == nil {
		line := ed.Model.Lines(want)[0]
		ed.passTypings(s, line)
		s.add("", line, want.Comment)
		return
	}
	s.restate(link, want)
}
