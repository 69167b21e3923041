// Package merge answers, from the agreed state and the sides, which edits are to be made and which are in conflict.
// Names, formulas, inherited variables and structure all go through the table of package threeway.
package merge

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Input is what one round has found, and what the user and earlier rounds have decided.
type Input struct {
	Workspace   draft.Workspace
	Differences map[trace.Side]match.Differences
	Choices     finding.Choices
	// Decided has the conflicts between entities that the user has ended.
	Decided map[draft.ID]Decision
	// Refused has the entities that the model cannot take, and Unwritable those that a target cannot, each with the cause.
	Refused    map[draft.ID]string
	Unwritable map[draft.SideID]string
	// Contested has both names of each rename that is in conflict, and Waiting those of each that has to wait, with the reason.
	Contested          map[draft.ID]bool
	Waiting            map[draft.SideID]string
	PropagateDeletions bool
	// Overwritten has the names and labels under which a save has replaced a value that its editor may not have seen.
	Overwritten map[string]bool
}

// Edit is a difference with its verdict.
type Edit struct {
	*match.Difference
	Verdict
}

// Result is the merge of all entities.
type Result struct {
	// Workspace records what is agreed now, and what is disputed.
	Workspace draft.Workspace
	// Edits has every difference that is left, by side and then by level.
	Edits []*Edit
	// Stuck has the entities that nothing may build on.
	Stuck Stuck
	// Decided has the conflicts that the user's choices have just ended. They call for another merge.
	Decided map[draft.ID]Decision
	Found   finding.Findings
	// Notices are of what this merge has settled, so no later one repeats them.
	Notices finding.Findings
}

// A merger is one merge of entities. It changes only its own copies of the levels.
type merger struct {
	Input
	edits []*Edit
	// rivals has, by entity, the edits that may clash with those of the other target.
	rivals map[draft.ID][]*Edit
	// gone has the entities that the model and one target both lack.
	gone []*Edit
	// oneSided has, once it is needed, the edits that may be halves of a move.
	oneSided map[meaning.Key][]*Edit
	copies   map[*draft.Level]*draft.Level
	// isTakenInRodin has the new entities whose label another formula has there.
	isTakenInRodin map[draft.ID]bool
	found, notices finding.Findings
}

// Entities gives every difference its verdict.
func Entities(in Input) Result {
	m := merger{Input: in, rivals: map[draft.ID][]*Edit{}, copies: map[*draft.Level]*draft.Level{}}
	m.Decided, m.isTakenInRodin = map[draft.ID]Decision{}, labelsTaken(in.Differences[trace.Rodin])
	maps.Copy(m.Decided, in.Decided)
	for _, s := range in.Workspace.Sides {
		for _, level := range s.Open() {
			for _, d := range in.Differences[s.Side()][level.Name()] {
				m.weigh(level, followingMembers(d, m.Decided))
			}
		}
	}
	for _, group := range m.rivals {
		m.weighTargets(group)
	}
	m.disputeNamed()
	stuck := m.holdBack()
	for _, e := range m.gone {
		// While the other target disputes a deletion, it is still this side's edit, which may yet meet another.
		if stuck[draft.SideID{ID: e.ID}] == "" {
			e.Agree(m.copyOf(m.levelOf(e)), e.Base)
			m.noteUnconfirmedLoss(e)
		}
	}
	m.report()
	maps.DeleteFunc(m.Decided, func(id draft.ID, d Decision) bool { return in.Decided[id] == d })
	return Result{m.workspace(), m.edits, stuck, m.Decided, m.found, m.notices}
}

func (m *merger) sideOf(e *Edit) draft.Side {
	s, _ := m.Workspace.Side(e.Dialect.Side())
	return s
}

func (m *merger) levelOf(e *Edit) *draft.Level { return m.sideOf(e).Level(e.Level) }

func (m *merger) copyOf(level *draft.Level) *draft.Level {
	if m.copies[level] == nil {
		m.copies[level] = level.Copy()
	}
	return m.copies[level]
}

func (m *merger) workspace() draft.Workspace {
	w := m.Workspace
	for _, s := range w.Sides {
		s = s.Copy()
		for _, level := range s.Levels {
			s.Put(cmp.Or(m.copies[level], level))
		}
		w = w.WithSide(s)
	}
	return w
}

func (m *merger) weigh(level *draft.Level, d *match.Difference) {
	e := &Edit{d, Weigh(d, m.Decided[d.ID], m.PropagateDeletions)}
	if e.Outcome == Agreed && e.InModel == nil {
		m.gone = append(m.gone, e)
		return
	} else if e.Outcome == Agreed {
		e.Agree(m.copyOf(level), d.Base)
		return
	}
	if e.Outcome == ToModel && e.InModel == nil && e.Merged != nil {
		e.Merged = m.withUnshownComment(e)
	}
	if m.checkDestination(level, e); m.Contested[d.ID] {
		e.Outcome, e.Reason = Held, heldByOwnConflict
	} else if reason := m.Waiting[d.SideID()]; reason != "" {
		e.Outcome, e.Reason = Held, reason
	}
	m.edits = append(m.edits, e)
	if e.Outcome != ToTarget || d.HasBase {
		m.rivals[d.ID] = append(m.rivals[d.ID], e)
	}
}

// withUnshownComment gives an entity that the model is about to get the comment that the other target has or had, and its own cannot show.
func (m *merger) withUnshownComment(e *Edit) *meaning.Entity {
	for _, s := range m.Workspace.Sides {
		if level := s.Level(e.Level); level.Status == draft.Open && s.Side() != e.Dialect.Side() {
			comment := meaning.ValuesOf(level.Link(e.Key).Model)[meaning.FieldComment]
			if link := level.Reading.Link(e.Key); link != nil && link.Entity != nil {
				comment = link.Entity.Comment
			}
			if comment != "" && e.Dialect.Target.Comment(comment) == "" {
				return e.Merged.With(meaning.FieldComment, &meaning.Entity{Comment: comment})
			}
		}
	}
	return e.Merged
}

// Agree records in a level's Copy the present state of both sides, but for the fields that have yet to go to the target.
func (e *Edit) Agree(level *draft.Level, link trace.Link) {
	model := level.Model.Entity(e.Key)
	if model == nil || e.InTarget == nil {
		// A type constant that is left behind still has to go.
		if e.Link == nil || e.Link.TypeConstant == "" || e.Link.Declaration != nil {
			level.Unlink(e.Key)
		}
		return
	}
	inModel, inTarget := level.AsKept(model).Values(), e.InTarget.Values()
	wasInModel, wasInTarget := meaning.ValuesOf(link.Model), meaning.ValuesOf(link.Target)
	for f := range meaning.FieldCount {
		if e.ToTarget.Has(f) && e.ToModel.Has(f) {
			inModel[f] = inTarget[f]
		} else if e.ToTarget.Has(f) {
			inModel[f], inTarget[f] = wasInModel[f], wasInTarget[f]
		}
	}
	link = draft.Undisputed(link)
	link.Origin = cmp.Or(link.Origin, trace.Model)
	link.Labels, link.Model, link.Target = draft.LabelsOf(e.Link), inModel.State(), inTarget.State()
	level.SetLink(e.Key, draft.WithHint(link, e.Link))
}

// checkDestination stops an edit that its destination cannot take.
func (m *merger) checkDestination(level *draft.Level, e *Edit) {
	title := level.Target.Title()
	if e.Outcome == ToModel || e.Outcome == ToTarget {
		m.checkGate(level, e)
	}
	if e.Outcome == Held {
		m.stop(e, e.Reason)
	}
	if cause, ok := m.Refused[e.ID]; ok && e.Outcome == ToModel {
		m.stop(e, "the model cannot take it: "+cause+"; change that in the model, or change this edit in "+title)
	}
	if e.Outcome == ToModel && lacksFirstValueInB(level, e) {
		m.stop(e, "Atelier B refuses a variable that INITIALISATION does not set; give it a first value")
	}
	if e.Outcome != ToTarget {
		return
	}
	if cause, ok := m.Unwritable[e.SideID()]; ok {
		m.stop(e, fmt.Sprintf("it cannot be written to %s: %s", title, cause))
	} else if e.Dialect.Side() != trace.Rodin && m.isRefusedByRodin(e.ID) {
		// B has fewer words than Rodin, so only Rodin's refusal is every target's.
		m.stop(e, "it waits until it can be written to Rodin too")
	} else if e.isForeign(level) {
		e.Verdict = conflictOver(e.ToTarget, "edited in the model, but another tool generates that part of "+e.Place(level).File+"; make the edit in that tool, or take it back")
	}
}

func (m *merger) isRefusedByRodin(id draft.ID) bool {
	_, isUnwritable := m.Unwritable[draft.SideID{Side: trace.Rodin, ID: id}]
	return isUnwritable || (id.Key.Space != meaning.Names && m.isTakenInRodin[id])
}

func labelsTaken(all match.Differences) map[draft.ID]bool {
	taken := map[draft.ID]bool{}
	for _, differences := range all {
		for _, d := range differences {
			if d.IsLabelTaken && !d.HasBase {
				taken[d.ID] = true
			}
		}
	}
	return taken
}

// checkGate makes a conflict of an edit that the gate objects to, until the user has decided on it.
func (m *merger) checkGate(level *draft.Level, e *Edit) {
	hold, isHeld := m.Choices.Held[e.ConflictID()]
	switch {
	case !isHeld || (m.Decided[e.ID].Winner != "" && !hold.IsFirm):
	case e.InModel == nil && e.InTarget == nil:
		// The type constant of a deleted relation has found another use, and is read as a set of its own from now on.
		m.copyOf(level).Unlink(e.Key)
		e.Outcome, m.copyOf(level).Reading = Held, nil
	default:
		e.Verdict = conflictOver(e.ToModel|e.ToTarget, hold.Reason)
		e.Users = hold.Users
	}
}

// Retypes reports whether an edit gives a name another type in its level.
func (e *Edit) Retypes(level *draft.Level) bool {
	isInBoth := e.IsOfName() && e.InModel != nil && e.InTarget != nil
	return e.Outcome == ToTarget && isInBoth && !level.Model.TypeOf(e.Key.Name).Equal(level.Reading.TypeOf(e.Key.Name))
}

// stop holds an edit back. If it was to end a conflict, that conflict stands.
func (m *merger) stop(e *Edit, reason string) {
	e.Outcome, e.Reason = Held, reason
	if decided := m.Decided[e.ID]; decided.Winner != "" && reason != heldByOwnConflict {
		e.Verdict = conflictOver(decided.Fields, "that side cannot be taken as the files stand, since "+reason)
	}
}

// isForeign reports whether the edit would change what another tool owns.
func (e *Edit) isForeign(level *draft.Level) bool {
	const comment, init = meaning.Fields(1 << meaning.FieldComment), meaning.Fields(1 << meaning.FieldInit)
	writesType := e.Link == nil || e.ToTarget&^(init|comment) != 0
	switch {
	case level.PartFor(e.Section()).IsForeign(), writesType && e.InModel != nil && e.InModel.HasTypeConstant() && level.Static().IsForeign():
		return true
	case e.Link == nil:
		return false
	case e.Link.Declaration != nil && e.Link.Declaration.Generated && (e.ToTarget.Has(meaning.FieldSort) || e.ToTarget.Has(meaning.FieldComment)):
		return true
	case e.IsOfName() && e.ToTarget == comment:
		return false
	}
	return slices.ContainsFunc(e.Link.Carriers, func(c backward.Carrier) bool {
		isEdited := (c.Role == meaning.RoleInit && e.ToTarget.Has(meaning.FieldInit)) || (c.Role != meaning.RoleInit && e.ToTarget != init)
		return isEdited && !c.Implied && level.Clauses(c.Section)[c.Clause].Generated
	})
}
