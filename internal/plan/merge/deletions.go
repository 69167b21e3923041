package merge

import (
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// holdDeletions stops the deletions that the gate cannot judge, and reports whether there was one:
// of a name that the model still uses, or that a file which cannot be read may use.
func (m *merger) holdDeletions() (stopped bool) {
	for _, s := range m.Workspace.Sides {
		var users map[string][]user
		for _, e := range m.edits {
			if e.Dialect.Side() != s.Side() || !e.IsOfName() {
				continue
			}
			switch {
			case e.Outcome == ToModel && e.Merged == nil && !e.IsAbsorbed:
				if users == nil {
					users = m.usersInModel(s)
				}
				stopped = m.holdWhileUsed(e, users[e.Key.Name]) || stopped
			case e.Outcome == ToTarget && e.takesNameAway():
				if paused := pausedBelow(s, e.Level); paused != nil {
					m.stop(e, "its deletion waits for "+paused.Last().Path+", which is paused and may use it; mend that level first")
					stopped = true
				}
			}
		}
	}
	return stopped
}

func (e *Edit) takesNameAway() bool {
	if e.InModel == nil {
		return e.Dialect.Model.TypeOf(e.Key.Name) == nil
	}
	losesTypeConstant := e.Link != nil && e.Link.TypeConstant != "" && !e.InModel.HasTypeConstant()
	return losesTypeConstant || (e.IsOfVariable() && e.InModel.Sort != meaning.Variable)
}

func pausedBelow(s draft.Side, owner string) *draft.Level {
	for _, level := range s.Levels {
		if level.Status == draft.Paused && len(level.Agreed.Files) > 0 && level.Sees(s.Level(owner)) {
			return level
		}
	}
	return nil
}

// A user is an entity of the model that goes on using a name.
type user struct {
	level *draft.Level
	name  string
	// isHeld marks an edit that would end the use, once it can be made.
	isHeld bool
}

// usersInModel finds, for each name, what uses it in the model once a target's edits are in it.
func (m *merger) usersInModel(s draft.Side) map[string][]user {
	users, edits := map[string][]user{}, map[draft.ID]*Edit{}
	for _, e := range m.edits {
		if e.Dialect.Side() == s.Side() {
			edits[e.ID] = e
		}
	}
	for _, level := range s.Levels {
		for _, entity := range level.Model.Entities {
			e := edits[draft.ID{Level: level.Name(), Key: entity.Key()}]
			if e != nil && e.Outcome == ToModel {
				if entity = e.Merged; entity == nil {
					continue
				}
			}
			u := user{level, entity.Name, e != nil && (e.Outcome == Held || e.Outcome == Waiting) && e.HasBase}
			for _, name := range slices.Compact(slices.Sorted(slices.Values(entity.Uses()))) {
				users[name] = append(users[name], u)
			}
		}
	}
	return users
}

func (m *merger) holdWhileUsed(e *Edit, users []user) (stopped bool) {
	var blocking, held []string
	for _, u := range users {
		switch where := u.name + " in " + u.level.Model.Doc.File(); {
		case !u.level.Sees(m.levelOf(e)):
		case u.isHeld:
			held = append(held, u.name)
		default:
			blocking = append(blocking, where)
		}
	}
	if len(blocking) > 0 {
		e.Verdict = conflictOver(meaning.AllFields, "deleted in "+e.Dialect.Target.Title()+", but the model still uses it: "+strings.Join(blocking, ", ")+"; change that, or take the model to bring it back")
		e.Users = blocking
	} else if len(held) > 0 {
		m.stop(e, "its deletion waits for the pending edit of "+strings.Join(held, ", ")+", which uses it; finish that edit")
	}
	return len(blocking)+len(held) > 0
}

// noteUnconfirmedLoss tells of an entity that a save may have taken away unseen, and that no side is left to dispute.
func (m *merger) noteUnconfirmedLoss(e *Edit) {
	isElsewhere := slices.ContainsFunc(m.edits, func(other *Edit) bool { return other.ID == e.ID && (other.InModel != nil || other.InTarget != nil) })
	if side, _ := draft.UndoneIn(e.Base); side != "" && !isElsewhere && !e.Base.Model.IsZero() && m.Choices.On(e.ConflictID()) == "" {
		m.notices.Report(diag.Info, finding.CodeGoneEverywhere, m.levelOf(e).Model.Doc.File(),
			e.Key.Name+" is now gone from every side, so that is taken as meant; it was "+show(meaning.ValuesOf(e.Base.Model), meaning.AllFields),
			"if your editors did not show it, add it again")
	}
}
