// Package read answers which entities each level of a target has.
package read

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/trace"
)

// Side brings the reading of each open level up to date with its files, and with the levels that it sees.
func Side(s draft.Side) draft.Side { return First(s, len(s.Levels)) }

// First is Side for the first levels only. A later one that they change for is left unread.
func First(s draft.Side, count int) draft.Side {
	s = s.Copy()
	altered := map[string]bool{}
	for n, level := range s.Levels {
		if level.Status != draft.Open {
			continue
		}
		isReached := len(altered) > 0 && slices.ContainsFunc(s.Visible(level), func(seen *draft.Level) bool { return altered[seen.Name()] })
		switch {
		case s.WaitsForPaused(level):
			s.Put(Paused(level))
		case n >= count && isReached:
			s.Put(level.Unread())
		case n < count && (isReached || !level.IsRead() || inheritsOtherTypes(level)):
			now := Level(s, level)
			// The others took a level's names from its model before it was skimmed, and still do.
			isFirstSkim := level.IsSkimmed && level.Last().Doc == nil && now.Status == draft.Open
			if s.Put(now); !isFirstSkim && !sameNames(level.Reading, now.Reading) {
				altered[level.Name()] = true
			}
		}
	}
	return s
}

// inheritsOtherTypes reports whether B text was parsed before the model changed the variables that it inherits.
func inheritsOtherTypes(level *draft.Level) bool {
	was, now := inheritedTypes{level.Reading.Model}, inheritedTypes{level.Model}
	return level.Side() == trace.BSystem && was != now && slices.ContainsFunc(slices.Concat(now.model.Kept, now.model.Dropped), func(name string) bool {
		return !now.TypeOf(name).Equal(was.TypeOf(name))
	})
}

// sameNames reports whether another level would find no difference between two readings.
func sameNames(a, b *draft.Reading) bool {
	if a == nil || b == nil || len(a.Pending) != len(b.Pending) {
		return false
	}
	return maps.Equal(a.Variables, b.Variables) && a.SameNames(b.Reading)
}

// Paused returns a level that is set aside.
func Paused(level *draft.Level) *draft.Level {
	level = level.Unread()
	level.Status = draft.Paused
	return level
}

// Level reads one level, against the readings of those that it sees. It is paused if a file cannot be read.
func Level(s draft.Side, level *draft.Level) *draft.Level {
	level = level.CopyForReading()
	// A scope keeps the levels above alive as they were, and Rodin's files need none.
	var scope bsystem.Scope
	if s.Side() == trace.BSystem {
		scope = Scope(s, level)
	}
	for i := range level.Parts {
		pt := &level.Parts[i]
		// B text is parsed by type, so it is read again whenever its scope may have changed.
		if pt.IsRead() && pt.Part != trace.System {
			continue
		}
		if err := Parse(level, pt, scope); err != nil {
			level.Found.Fail("unreadable", pt.Path, err)
			return Paused(level)
		}
		pt.Content = seeingIncluded(s, pt.Content)
	}
	static, dynamic := level.Static().ContentOrNil(), level.Dynamic().ContentOrNil()
	if dynamic != nil {
		level.Variables = draft.VariablesOf(dynamic)
	}
	if level.Adopted && level.Droppable == nil && dynamic != nil {
		level.Droppable = droppable(s, level)
	}
	entities := &backward.Reading{}
	if !level.IsSkimmed {
		entities = Components(s, level, static, dynamic)
	}
	level.Reading = draft.NewReading(entities, level.Model, static, dynamic)
	return level
}

// seeingIncluded counts an included machine as seen, if it has a model: that is how its sets and constants come into sight there.
func seeingIncluded(s draft.Side, c *bsystem.Component) *bsystem.Component {
	for _, name := range c.Includes {
		if s.Level(name) != nil && !slices.Contains(c.Sees, name) {
			seeing := *c
			seeing.Sees = append(slices.Clip(c.Sees), name)
			c = &seeing
		}
	}
	return c
}

// droppable returns the variables above an adopted machine, but for those that are newer than the machine: one that extends
// the initialisation above cannot have dropped a variable that no sync has seen yet, and has only been left behind.
func droppable(s draft.Side, level *draft.Level) map[string]bool {
	start, variables := level.Dynamic().Content.Event(bsystem.Initialisation), map[string]bool{}
	for name := range s.VariablesAbove(level) {
		isKnown := slices.ContainsFunc(s.Visible(level), func(above *draft.Level) bool {
			return above.IsAgreed(name) || (above.Adopted && above.Variables[name])
		})
		variables[name] = isKnown || start == nil || !start.Extended
	}
	return variables
}

// Parse reads one file of a level's Copy.
func Parse(level *draft.Level, pt *draft.Part, scope bsystem.Scope) error {
	if pt.Err != nil {
		return pt.Err
	}
	open := level.Target.Open
	if pt.Doc != nil {
		open = pt.Doc.Reopen
	} else if level.IsSkimmed {
		open = level.Target.Skim
	}
	doc, err := open(pt.Path, pt.Data, scope)
	if err != nil {
		return err
	}
	pt.Doc, pt.Content, pt.ReadFrom, pt.Scope = doc, doc.Component(), pt.Data, scope
	pt.Spellings = doc.Spellings()
	if pt.Part == trace.System {
		pt.Content = Labelled(level, pt.Content, level.Agreed.Unlabelled)
		level.NoteLabels(pt, pt.Content, false)
	}
	return nil
}

// Components applies the backward rules to components that stand in a level's place.
func Components(s draft.Side, level *draft.Level, static, dynamic *bsystem.Component) *backward.Reading {
	return backward.Read(backward.Input{Static: static, Dynamic: dynamic, Outer: outerOf(s, level), Hints: hintsOf(s, level)})
}
