package merge

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// vanishing returns the names that an edit takes away from its destination.
func (e *Edit) vanishing() []string {
	if !e.IsOfName() {
		return nil
	}
	var names []string
	model := e.Dialect.Model
	switch e.Outcome {
	case ToModel:
		if e.Merged == nil && !e.IsAbsorbed {
			names = append(names, e.Key.Name)
		}
	case ToTarget:
		hasMoved := e.InModel == nil && model.TypeOf(e.Key.Name) != nil
		if e.InTarget != nil && !hasMoved && (e.InModel == nil || (e.InTarget.Sort == meaning.Variable && e.InModel.Sort != meaning.Variable)) {
			names = append(names, e.Key.Name)
		}
		if e.Link != nil && e.Link.TypeConstant != "" && (e.InModel == nil || !e.InModel.HasTypeConstant()) && !hasMoved && model.TypeOf(e.Link.TypeConstant) == nil {
			names = append(names, e.Link.TypeConstant)
		}
	}
	return names
}

// guardDeletions stops each deletion of a name that is still in use, and reports whether there was one.
func (m *merger) guardDeletions() (stopped bool) {
	for _, s := range m.Workspace.Sides {
		for _, direction := range []Outcome{ToModel, ToTarget} {
			names := map[string]bool{}
			var deletions []*Edit
			for _, e := range m.edits {
				if e.Dialect.Side() != s.Side() || e.Outcome != direction {
					continue
				}
				if gone := e.vanishing(); len(gone) > 0 {
					deletions = append(deletions, e)
					for _, name := range gone {
						names[name] = true
					}
				}
			}
			if len(deletions) == 0 {
				continue
			}
			uses := m.usesAfter(s, direction, names)
			for _, e := range deletions {
				stopped = m.guard(e, uses) || stopped
			}
		}
	}
	return stopped
}

// A user is something that goes on using a name.
type user struct {
	level *draft.Level
	where string
	// isHeld marks an edit that would end the use, once it can be made.
	isHeld bool
}

// usesAfter finds, for each name, what would still use it in the model or the target after this round's edits.
func (m *merger) usesAfter(s draft.Side, direction Outcome, names map[string]bool) map[string][]user {
	uses, edits := map[string][]user{}, map[draft.ID]*Edit{}
	for _, e := range m.edits {
		if e.Dialect.Side() == s.Side() {
			edits[e.ID] = e
		}
	}
	for _, level := range s.Levels {
		add := func(used []string, where string, isHeld bool) {
			for _, name := range used {
				if u := (user{level, where, isHeld}); names[name] && !slices.Contains(uses[name], u) {
					uses[name] = append(uses[name], u)
				}
			}
		}
		entity := func(e *meaning.Entity, file string) {
			d := edits[draft.ID{Level: level.Name(), Key: e.Key()}]
			switch {
			case d != nil && d.Outcome == ToModel && direction == ToModel && d.Merged != nil:
				e = d.Merged
			case d != nil && d.Outcome == direction:
				return
			}
			add(e.Uses(), e.Name+" in "+file, d != nil && (d.Outcome == Held || d.Outcome == Waiting) && d.HasBase)
		}
		if direction == ToModel {
			for _, e := range level.Model.Entities {
				entity(e, level.Model.Doc.File())
			}
		} else if level.Status == draft.Open {
			for _, link := range level.Reading.Links {
				if link.Entity != nil {
					entity(link.Entity, level.PartFor(backward.SectionOf(link.Entity.Sort)).Path)
				}
			}
			for _, use := range match.UnreadUses(s, level, names) {
				add([]string{use.Name}, use.Where, false)
			}
		}
	}
	return uses
}

// guard stops a deletion while something uses its name.
func (m *merger) guard(e *Edit, uses map[string][]user) (stopped bool) {
	s, level := m.sideOf(e), m.levelOf(e)
	var blocking []string
	isHeld := false
	for _, name := range e.vanishing() {
		for _, u := range uses[name] {
			// A variable that becomes a constant is still there to be read.
			if !u.level.Sees(level) || (e.Outcome == ToTarget && e.InModel != nil && name == e.Key.Name && !strings.HasPrefix(u.where, "event")) {
				continue
			}
			// A name that has moved down a level is still there for that level.
			if e.Outcome == ToTarget && e.InModel == nil && u.level.Model.TypeOf(name) != nil {
				continue
			}
			if isHeld = isHeld || u.isHeld; !u.isHeld {
				blocking = append(blocking, u.where)
			}
		}
	}
	switch {
	case e.Outcome == ToTarget && e.InModel == nil && e.InTarget == nil && len(blocking) > 0:
		// The type constant of a deleted relation has found another use, and is read as a set of its own from now on.
		m.copyOf(level).Unlink(e.Key)
		e.Outcome, m.copyOf(level).Reading = Held, nil
	case len(blocking) > 0 && e.Outcome == ToModel:
		e.Verdict = conflictOver(AllFields, "deleted in "+s.Title()+", but the model still uses it: "+strings.Join(blocking, ", "))
		e.Users = blocking
	case len(blocking) > 0 && m.Decided[e.ID].Winner == "":
		e.Verdict = conflictOver(AllFields, "deleted in the model, but still used by "+strings.Join(blocking, ", "))
		if e.InModel != nil {
			e.Reason = "changed in the model in a way that would break " + strings.Join(blocking, ", ")
		}
		e.Users = blocking
	case isHeld:
		m.stop(e, "its deletion waits for a pending edit of something that uses it")
	case e.Outcome == ToTarget && slices.ContainsFunc(s.Levels, func(other *draft.Level) bool {
		return other.Status == draft.Paused && len(other.Agreed.Files) > 0 && other.Sees(level)
	}):
		m.stop(e, "its deletion waits for a paused file that may use it")
	default:
		return false
	}
	return true
}

// guardEvents stops an edit that would make one of the user's Rodin events invalid.
func (m *merger) guardEvents(level *draft.Level, e *Edit) {
	s := m.sideOf(e)
	if s.Side() != trace.Rodin || e.InModel == nil || !e.IsOfName() || m.Decided[e.ID].Winner != "" || (e.InTarget != nil && !e.Retypes(level)) {
		return
	}
	var broken []string
	for _, other := range s.Levels {
		if other.Status != draft.Open || other.Dynamic() == nil || len(other.Dynamic().Content.Events) == 0 || !other.Sees(level) {
			continue
		}
		if e.InTarget != nil {
			broken = append(broken, eventsThatNewTypesBreak(s, other)...)
			continue
		}
		for _, event := range other.Dynamic().Content.Events {
			if slices.ContainsFunc(event.Parameters, func(p bsystem.Declaration) bool { return p.Name == e.Key.Name }) {
				broken = append(broken, describeEvent(other, &event)+", which has a parameter of that name")
			}
		}
	}
	if len(broken) > 0 {
		e.Verdict = conflictOver(e.ToTarget, "carrying it to "+s.Title()+" would break "+strings.Join(broken, ", "))
		e.Users = broken
	}
}

// Retypes reports whether an edit gives a name another type in its level.
func (e *Edit) Retypes(level *draft.Level) bool {
	return e.Outcome == ToTarget && e.InModel != nil && e.InTarget != nil && e.IsOfName() && !level.Model.TypeOf(e.Key.Name).Equal(level.Reading.Types[e.Key.Name])
}

func describeEvent(level *draft.Level, event *bsystem.Event) string {
	return "event " + event.Label + " in " + level.Dynamic().Path
}

// eventsThatNewTypesBreak lists the events with a formula that type-checks as the files stand, and not with the model's types.
func eventsThatNewTypesBreak(s draft.Side, level *draft.Level) (broken []string) {
	now := draft.Environments{level.Reading.Types, read.Scope(s, level).Types}
	isRetyped := func(name string) bool {
		return now.TypeOf(name) != nil && level.Model.TypeOf(name) != nil && !now.TypeOf(name).Equal(level.Model.TypeOf(name))
	}
	for _, event := range level.Dynamic().Content.Events {
		clauses := slices.Concat(event.Guards, event.Actions)
		if event.Label == bsystem.Initialisation || !slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return slices.ContainsFunc(target.NamesIn(&c), isRetyped) }) {
			continue
		}
		before, after := wellTyped(clauses, now), wellTyped(clauses, draft.Environments{level.Model, now})
		for i := range clauses {
			if before[i] && !after[i] {
				broken = append(broken, describeEvent(level, &event))
				break
			}
		}
	}
	return broken
}

// wellTyped checks an event's clauses in order, as each may type parameters for the next.
func wellTyped(clauses []bsystem.Clause, types formula.Env) []bool {
	passes, parameters := make([]bool, len(clauses)), formula.Types{}
	for i, clause := range clauses {
		if clause.Formula != nil {
			inferred, err := formula.Check(clause.Formula, draft.Environments{parameters, types})
			passes[i] = err == nil
			maps.Copy(parameters, inferred)
		}
	}
	return passes
}

// usersOfVariable lists the events that use a variable at a level or below, through extension too.
func usersOfVariable(s draft.Side, level *draft.Level, name string) []string {
	var users []string
	for _, other := range s.Open() {
		if other.Sees(level) && other.Dynamic() != nil {
			for _, use := range other.EventUsers(map[string]bool{name: true}) {
				// A witness is where a dropped variable belongs.
				if event := level.Dynamic().Content.Event(use.Event); other.Name() != level.Name() || event == nil || event.Body != "" || mentions(event, name) {
					users = append(users, use.Where)
				}
			}
		}
	}
	for _, event := range level.Dynamic().Content.Events {
		if event.Label != bsystem.Initialisation && extendsUserOf(s, level, &event, name) {
			users = append(users, describeEvent(level, &event)+", which extends one that uses it")
		}
	}
	return users
}

func mentions(event *bsystem.Event, name string) bool {
	return slices.ContainsFunc(slices.Concat(event.Guards, event.Actions), func(c bsystem.Clause) bool { return slices.Contains(target.NamesIn(&c), name) })
}

func extendsUserOf(s draft.Side, level *draft.Level, event *bsystem.Event, name string) bool {
	above := s.Abstraction(level)
	if !event.Extended || len(event.Refines) == 0 || above == nil || above.Status != draft.Open {
		return false
	}
	abstract := above.Dynamic().Content.Event(event.Refines[0])
	return abstract != nil && (mentions(abstract, name) || extendsUserOf(s, above, abstract, name))
}
