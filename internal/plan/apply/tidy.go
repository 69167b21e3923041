package apply

import (
	"fmt"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// Tidy writes each predicate of some levels that keys can say as those keys, and gives each element that only mirrors
// a target the form that adoption would. No entity changes, so the trace and the targets stay as they are.
func Tidy(w draft.Workspace, levels map[string]bool) (Edited, error) {
	sh := shaper{before: w.Models, wanted: wishes{}, tidies: true}
	for _, level := range w.Models.Levels {
		if !levels[level.Name] {
			continue
		}
		for _, e := range level.Entities {
			id := draft.ID{Level: level.Name, Key: e.Key()}
			if typing, isMirror := mirroredTyping(w, id); isMirror || (!e.Sort.IsName() && !e.IsKey) {
				sh.wanted.add(id, backward.Edit{Entity: e.Normal(), Typing: typing})
			}
		}
	}
	models, _, err := sh.carry()
	if err != nil {
		return Edited{}, fmt.Errorf("the models cannot be tidied: %w", err)
	}
	var changes []finding.Change
	for _, level := range models.Levels {
		for _, e := range level.Entities {
			if was := w.Models.Level(level.Name); hasMoved(was, level, e.Key()) || (e.IsKey && !was.Entity(e.Key()).IsKey) {
				changes = append(changes, modelChange(level, finding.RuleTidy, e.Name))
			}
		}
	}
	return Edited{w.WithModels(models).Unread(), changes}, nil
}

// mirroredTyping returns how a target types a name that the model only mirrors.
func mirroredTyping(w draft.Workspace, id draft.ID) (_ backward.Typing, isMirror bool) {
	at := slices.IndexFunc(w.Sides, func(s draft.Side) bool {
		level := s.Level(id.Level)
		return id.Key.Space == meaning.Names && level.Status == draft.Open && level.Link(id.Key).Derived && level.Reading.Link(id.Key) != nil
	})
	if at < 0 {
		return backward.Stated, false
	}
	return w.Sides[at].Level(id.Level).Reading.Link(id.Key).Typing, true
}
