package merge

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// RenameOutcome is what becomes of a rename.
type RenameOutcome uint8

// The outcomes of a rename.
const (
	// FromTarget carries a rename that was made by hand in a target to the model and the other files.
	FromTarget RenameOutcome = iota
	// FromModel carries a rename in the model to a target.
	FromModel
	// TakenBack gives the model the old name again, and TakenBackInTarget the target.
	TakenBack
	TakenBackInTarget
	// MeetsModelEdit is a rename in a target of what the model deleted or renamed otherwise, and MeetsDeletion one
	// in the model of what the target deleted. Under the new name, the two edits meet as a conflict.
	MeetsModelEdit
	MeetsDeletion
)

// Rename is a rename with its outcome.
type Rename struct {
	match.Rename
	Outcome RenameOutcome
	// IsRequested says that the user asked for it by command, and IsUsed that the target has uses of its own.
	IsRequested, IsUsed bool
}

// Renames is the merge of the renames that were made by hand.
type Renames struct {
	// Carried lists those that may be carried, in the order to try them. Each changes what the others mean.
	Carried []Rename
	// Contested has both names of each that is in conflict.
	Contested map[draft.ID]bool
	// Waiting has both names of each that a target cannot take yet, with the reason.
	Waiting   map[draft.SideID]string
	Conflicts []finding.Conflict
}

// foundRenames has, for each target, what looks like a rename.
type foundRenames struct {
	inTarget, inModel map[trace.Side][]match.Rename
	// users searches a target once, for the names of them all.
	users map[trace.Side]func() map[draft.Renaming][]string
}

func findRenames(in Input) foundRenames {
	all := foundRenames{map[trace.Side][]match.Rename{}, map[trace.Side][]match.Rename{}, map[trace.Side]func() map[draft.Renaming][]string{}}
	var renamings []draft.Renaming
	for _, s := range in.Workspace.Sides {
		side, differences := s.Side(), in.Differences[s.Side()]
		all.inTarget[side], all.inModel[side] = match.RenamesInTarget(s, differences), match.RenamesInModel(s, differences)
		for _, r := range slices.Concat(all.inTarget[side], all.inModel[side]) {
			renamings = append(renamings, r.Renaming())
		}
		all.users[side] = sync.OnceValue(func() map[draft.Renaming][]string { return match.HandWrittenUsers(s, differences, renamings) })
	}
	return all
}

// WeighRenames decides on each rename. A guess never reaches into what the user wrote; a requested one may.
func WeighRenames(in Input, isRequested func(draft.Renaming) bool) Renames {
	result := Renames{Contested: map[draft.ID]bool{}, Waiting: map[draft.SideID]string{}}
	all := findRenames(in)
	var inModel []Rename
	for _, s := range in.Workspace.Sides {
		for _, found := range all.inTarget[s.Side()] {
			if isRequested(found.Renaming()) || !isReplacement(in, all, found) {
				result.weighInTarget(in, all, s, Rename{Rename: found, IsRequested: isRequested(found.Renaming())})
			}
		}
	}
	isDismissed := map[draft.Renaming]bool{}
	for _, s := range in.Workspace.Sides {
		for _, found := range all.inModel[s.Side()] {
			// B text, which comes second, has no comments to tell a replacement by.
			isDismissed[found.Renaming()] = isDismissed[found.Renaming()] || isReplacement(in, all, found)
			if !found.IsSure && !isRequested(found.Renaming()) && (isDismissed[found.Renaming()] || onlyLooksRenamed(in, found)) {
				continue
			}
			users := all.users[s.Side()]()[found.Renaming()]
			r := Rename{found, FromModel, isRequested(found.Renaming()), len(users) > 0}
			if result.contest(in, s, r, users); r.Gone.InTarget != nil && result.waits(in.Workspace.Models, s, r) {
				continue
			}
			inModel = append(inModel, r)
		}
	}
	for _, r := range inModel {
		isPending := r.Gone.InTarget == nil && !r.Gone.IsOfName() && r.Gone.IsBeingEdited
		switch {
		case result.Contested[r.Gone.ID], r.Fresh.InModel.IsKey && slices.ContainsFunc(inModel, r.followsSubject):
			continue
		case r.Gone.InTarget == nil && !isPending:
			r.Outcome = MeetsDeletion
		case !r.Gone.IsOfName() && !isPending && r.Gone.TargetChanged:
			continue
		}
		result.Carried = append(result.Carried, r)
	}
	return result
}

// followsSubject reports whether r, of a key, is only its default label changing with the rename of its subject, which decides on that label.
func (r Rename) followsSubject(subject Rename) bool {
	name := subject.Renaming()
	return name.IsOfName() && name.GeneratedLabel(r.Gone.Key.Name) == r.Fresh.Key.Name
}

// isReplacement reports whether a faint rename would keep nothing of the user's. As a deletion and an addition, no
// edit that a stale save makes to the old element can land on the new one.
func isReplacement(in Input, all foundRenames, found match.Rename) bool {
	return found.IsFaint && !slices.ContainsFunc(in.Workspace.Sides, func(s draft.Side) bool {
		return len(all.users[s.Side()]()[found.Renaming()]) > 0 || match.HasOwnFirstValue(s, found.Renaming())
	})
}

// onlyLooksRenamed reports whether there is a better account of a name that has left the model, and of one like it that has come:
// the user has just chosen to delete the one, or a target that has neither name, or a target has added the other.
func onlyLooksRenamed(in Input, found match.Rename) bool {
	r := found.Renaming()
	isChosenDeletion := in.Decided[found.Gone.ID].Winner != "" && in.Decided[found.Fresh.ID].Winner == ""
	if chosen, isTarget := in.Workspace.Side(in.Choices.On(found.Gone.ConflictID())); isTarget {
		level := chosen.Level(r.Level)
		isChosenDeletion = isChosenDeletion || level.Status == draft.Open && level.Reading.Link(r.FromKey()) == nil && level.Reading.Link(r.ToKey()) == nil
	}
	// B text follows Rodin, which has done with the old name and has yet to get the new one.
	if rodin, isOn := in.Workspace.Side(trace.Rodin); isOn && found.Gone.Dialect.Side() != trace.Rodin {
		level := rodin.Level(r.Level)
		if level.Status == draft.Open && level.HasAgreedOnAnything() && !level.IsLinked(r.FromKey()) && !level.IsLinked(r.ToKey()) {
			return true
		}
	}
	return isChosenDeletion || slices.ContainsFunc(in.Workspace.Sides, func(s draft.Side) bool {
		level := s.Level(r.Level)
		return level.Link(r.ToKey()).Origin == s.Side() && !slices.Contains(level.Renamings(), r)
	})
}

func (result *Renames) weighInTarget(in Input, all foundRenames, s draft.Side, r Rename) {
	renaming := r.Renaming()
	// Going back to a former name may be a stale save.
	if r.Gone.MayBeStale() && slices.Contains(s.Level(renaming.Level).Renamings(), renaming.Reversed()) {
		return
	}
	// Nor is it a rename to take back a deletion which the model's rename had met.
	if meaning.ValuesOf(r.Gone.Base.Model)[meaning.FieldFormerName] == renaming.To || result.waits(in.Workspace.Models, s, r) {
		return
	}
	sides := map[trace.Side]string{trace.Model: renaming.From, s.Side(): renaming.To}
	switch winner := in.Choices.On(r.Gone.ConflictID()); {
	case in.Choices.Holds(r.Gone.ConflictID()) && winner != s.Side() && !r.IsRequested:
		if winner == "" {
			result.raise(in.Choices, s, r, s.Title(), nil, sides)
		}
		return
	case r.Gone.InModel == nil && r.Fresh.InModel == nil:
		r.Outcome = MeetsModelEdit
	case r.Gone.InModel == nil:
		// The model has made the same rename.
	case r.Fresh.InModel != nil:
		return
	case !r.IsSure && !r.IsRequested:
		var users []string
		for _, other := range in.Workspace.Sides {
			users = append(users, all.users[other.Side()]()[renaming]...)
		}
		// The name may only have been replaced by another. Taking this side makes it a deletion and an addition.
		chosen, isTarget := in.Workspace.Side(winner)
		switch {
		case len(users) == 0 && !r.IsOnlyAlike:
		case winner == "":
			if len(users) == 0 {
				sides[s.Side()] += ", and " + renaming.From + " " + finding.Absent
			}
			result.raise(in.Choices, s, r, s.Title(), users, sides)
			return
		case isTarget && chosen.Level(renaming.Level).Status == draft.Open && chosen.Level(renaming.Level).Reading.Link(renaming.FromKey()) == nil:
			return
		default:
			r.Outcome = TakenBackInTarget
		}
	}
	result.Carried = append(result.Carried, r)
}

// contest raises a conflict for what looks like a rename in the model, if the target has uses of its own.
func (result *Renames) contest(in Input, s draft.Side, r Rename, users []string) {
	winner, renaming := in.Choices.On(r.Gone.ConflictID()), r.Renaming()
	if chosen, isTarget := in.Workspace.Side(winner); isTarget && hasOnlyNewName(chosen.Level(renaming.Level), renaming) {
		winner = trace.Model
	}
	isFree := len(users) == 0 && !in.Choices.Holds(r.Gone.ConflictID())
	if isFree || r.Gone.InTarget == nil || winner == trace.Model || r.IsRequested || result.Contested[r.Gone.ID] {
		return
	}
	if winner != "" {
		r.Outcome = TakenBack
		result.Carried = append(result.Carried, r)
	}
	result.raise(in.Choices, s, r, "the model", users, map[trace.Side]string{trace.Model: renaming.To, s.Side(): renaming.From})
}

func hasOnlyNewName(level *draft.Level, r draft.Renaming) bool {
	return level.Status == draft.Open && level.Reading.Link(r.FromKey()) == nil && level.Reading.Link(r.ToKey()) != nil
}

// waits reports whether a file that may use the name cannot be edited now. A deletion and an addition would lose its labels.
func (result *Renames) waits(models draft.Models, s draft.Side, r Rename) bool {
	_, err := s.Holders(r.Renaming())
	if err == nil && r.Gone.IsOfName() && !models.AreReadable() {
		err = errors.New("a model cannot be read")
	}
	if err != nil && !r.Gone.MayBeStale() {
		reason := fmt.Sprintf("the rename of %s to %s waits, since %v and may use it; mend that level first", r.Gone.Key.Name, r.Fresh.Key.Name, err)
		result.Waiting[r.Gone.SideID()], result.Waiting[r.Fresh.SideID()] = reason, reason
	}
	return err != nil
}

func (result *Renames) raise(choices finding.Choices, s draft.Side, r Rename, where string, users []string, sides map[trace.Side]string) {
	if result.Contested[r.Gone.ID] {
		return
	}
	from, to := r.Gone.Key.Name, r.Fresh.Key.Name
	result.Contested[r.Gone.ID], result.Contested[r.Fresh.ID] = true, true
	doubt := "still used by " + strings.Join(users, ", ")
	if len(users) == 0 {
		doubt = "the model has a comment or x- keys for it"
	}
	result.Conflicts = append(result.Conflicts, choices.Explain(finding.Conflict{
		ConflictID: r.Gone.ConflictID(), Aliases: []string{to}, File: r.Gone.Place(s.Level(r.Gone.Level)).File, Base: from, Users: users, Sides: sides,
		Reason: fmt.Sprintf("deleted or renamed to %s in %s, but %s; `kaossync rename %s %s` renames it there too", to, where, doubt, from, to),
	}))
}
