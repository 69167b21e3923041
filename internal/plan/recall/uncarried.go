package recall

import (
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Uncarried names, for each file that a save went over, what had not reached the other sides: it was pending or not yet synced,
// or it is a label, a comment or a wording. No other side can speak for it, so it counts as the file's own.
type Uncarried map[history.Key][]string

// With examines again the saves that undid somebody else's change to something uncarried, and reports whether there was one.
func (s Saves) With(uncarried Uncarried) (_ Saves, isNews bool) {
	for key, elements := range uncarried {
		save := s.Files[key]
		news := slices.DeleteFunc(slices.Clone(save.undoneOfOthers), func(element string) bool {
			return !slices.Contains(elements, element) || slices.Contains(save.file.uncarried, element)
		})
		if len(news) > 0 {
			save.file.uncarried, s.Files, isNews = slices.Concat(save.file.uncarried, news), maps.Clone(s.Files), true
			s.Files[key] = Examine(save.file, s.History.Content)
		}
	}
	return s, isNews
}

func uncarriedInModel(level *forward.Level, t draft.Trace) (elements []string) {
	side, agreed := t.Fullest()
	if level == nil || agreed == nil {
		return nil
	}
	for _, e := range level.Entities {
		values, source := draft.Dialect{Target: target.Of(side)}.AsKept(e).Values(), level.Source(e.Key())
		if source != nil && values.State() != agreed.Links[draft.LinkKey(e.Key())].Model {
			elements = append(elements, e.Name, source.Name)
		}
	}
	return elements
}

func uncarriedInTarget(level *draft.Level, reading *backward.Reading, static, dynamic *bsystem.Component) (elements []string) {
	for _, link := range reading.Links {
		if link.Entity == nil {
			continue
		}
		// A merge in git may have left the trace in doubt over what the model has too.
		if values := link.Entity.Values(); values.State() != level.Link(link.Key).Target && values.State() != level.StateOf(level.Model.Entity(link.Key)) {
			elements = append(elements, link.Key.Name, link.TypeConstant)
			for _, c := range link.Carriers {
				elements = append(elements, namesOf(&backward.Clauses(static, dynamic, c.Section)[c.Clause])...)
			}
		}
	}
	for _, pending := range reading.Pending {
		elements = append(elements, pending.Element)
		for _, clause := range backward.Clauses(static, dynamic, pending.Section) {
			if pending.Clause && clause.Origin == pending.Origin {
				elements = append(elements, namesOf(&clause)...)
			}
		}
	}
	return elements
}

// An entityText is how one version of a file says what an entity means.
type entityText struct {
	// elements has what its items are called.
	elements []string
	// notes has what the other side has no place for: the labels and comments of its formulas, or its Horn clause.
	notes []string
	// formulas has their texts. It is nil for a model, whose items tell.
	formulas []string
}

func textInModel(level *forward.Level, key meaning.Key) entityText {
	text := entityText{elements: []string{key.Name}}
	if source := level.Source(key); source != nil {
		text.elements, text.notes = append(text.elements, source.Name), []string{fmt.Sprint(source.Body, source.Head)}
	}
	return text
}

func textInTarget(side trace.Side, link *backward.Link, static, dynamic *bsystem.Component) (text entityText) {
	text.formulas = []string{}
	for _, c := range link.Carriers {
		if c.Implied {
			continue
		}
		clause := &backward.Clauses(static, dynamic, c.Section)[c.Clause]
		text.elements, text.formulas = append(text.elements, namesOf(clause)...), append(text.formulas, clause.Text)
		switch {
		case link.Key.Space != meaning.Names:
		case side == trace.Rodin:
			text.notes = append(text.notes, clause.Label, clause.Comment)
		case !numbered.MatchString(clause.Label):
			// No proof hangs on a label in B text, and an edited conjunct that has none could not be told from another.
			text.formulas = append(text.formulas, clause.Label)
		}
	}
	return text
}

// rewritten names the elements that a save has in other words than the version which it went over, where no conflict
// over their meaning would bring those words back.
func rewritten(latest, saved version) (elements []string) {
	isDisputed := map[string]bool{}
	dispute := func(text entityText) {
		for _, element := range text.elements {
			isDisputed[element] = true
		}
	}
	for key, values := range latest.entities {
		was := latest.textOf(key)
		if _, isSaved := saved.entities[key]; !isSaved {
			dispute(was)
			continue
		}
		switch now := saved.textOf(key); {
		case values != saved.entities[key] && (len(was.notes) != len(now.notes) || slices.Equal(was.notes, now.notes)):
			dispute(was)
		case was.formulas == nil || !slices.Equal(was.formulas, now.formulas) || !slices.Equal(was.notes, now.notes):
			elements = append(append(elements, was.elements...), now.elements...)
		}
	}
	for key := range saved.entities {
		if _, wasThere := latest.entities[key]; !wasThere {
			dispute(saved.textOf(key))
		}
	}
	return slices.DeleteFunc(elements, func(element string) bool { return element == "" || isDisputed[element] })
}

// restarted names the first values of inherited variables that a save has otherwise. While events are carried, the other target speaks for their formulas.
func restarted(level *draft.Level, latest, saved version, carriesEvents bool) (elements []string) {
	inherited := level.Inheritances()
	for name, was := range latest.starts {
		now := saved.starts[name]
		isSame := formula.Same(was.Formula, now.Formula)
		isOwnValue := !carriesEvents && !inherited[name].IsCopy(backward.ActionOn(was.Formula, 0))
		if isSame && (was.Label != now.Label || was.Comment != now.Comment) || !isSame && isOwnValue && saved.inherits[name] {
			elements = slices.Concat(elements, namesOf(&was), namesOf(&now), []string{bsystem.Initialisation})
		}
	}
	return elements
}
