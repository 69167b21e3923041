package recall

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/store/gitmerge"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Settled is the files once the user's choices about losses are carried out.
type Settled struct {
	Folders map[trace.Side]draft.Folder
	// Goals is the goal file to plan with. It still has what the user has yet to confirm the loss of.
	Goals []byte
	// Losses has, for each file, those that still stand.
	Losses map[history.Key][]history.Loss
	// Restored names, by their conflict, the elements that a file has just got back.
	Restored map[finding.ConflictID][]string
	Changes  []finding.Change
	Found    finding.Findings
}

// LossID identifies the conflict over what stale saves took from a file.
func LossID(file string) finding.ConflictID {
	return finding.ConflictID{Model: strings.TrimSuffix(file, path.Ext(file)), Key: trace.Key{Kind: trace.Header, Name: file}}
}

// IsOverLosses reports whether a conflict is a LossID of one of the files. To take the base there is to bring the changes back.
func (s Saves) IsOverLosses(id finding.ConflictID) bool {
	return id == LossID(id.Name) && slices.ContainsFunc(slices.Collect(maps.Values(s.Folders)), func(f draft.Folder) bool { return f.Has(id.Name) })
}

// SettleLosses reports what stale saves took from the things that only their files have, or brings it back if the user says so.
func (s Saves) SettleLosses(choices finding.Choices) Settled {
	result := Settled{Folders: maps.Clone(s.Folders), Losses: map[history.Key][]history.Loss{}, Restored: map[finding.ConflictID][]string{}}
	for _, side := range slices.Sorted(maps.Keys(s.Folders)) {
		for _, name := range s.Folders[side].Names() {
			data := s.Folders[side].Files[name].Data
			if losses := s.standingLosses(side, name, choices); len(losses) > 0 {
				data = s.settle(&result, side, name, losses, choices)
			}
			if side == history.Goals {
				result.Goals = data
			}
			if names := s.Files[history.KeyOf(side, name)].Overwritten; len(names) > 0 {
				result.Found.Report(diag.Info, finding.CodeReplacesUnseen, s.Folders[side].PathOf(name),
					"this save changes "+strings.Join(names, ", ")+" again, after a change that was made elsewhere; that is taken as meant",
					"if your editor did not show that change, `kaossync undo` takes this sync back")
			}
		}
	}
	return result
}

// standingLosses leaves out the items that the user has since brought back. Any other edit may come from the same stale editor.
func (s Saves) standingLosses(side trace.Side, name string, choices finding.Choices) []history.Loss {
	losses, key := slices.Clone(s.Past(side, name).Losses), history.KeyOf(side, name)
	for id := range choices.Held {
		if id == finding.HeaderID(id.Model, name) && choices.Holds(id) && len(choices.Held[id].Only) == 0 && s.Files[key].IsCertain {
			losses = slices.Concat(s.History.Files[key].Losses, s.Files[key].unmerged)
		}
	}
	if len(losses) == 0 {
		return nil
	}
	now := itemsOf(side, name, s.Folders[side].Files[name].Data)
	for i := range losses {
		losses[i].Items = maps.Clone(losses[i].Items)
		replaced := itemsOf(side, name, s.Content(side, name, losses[i].Replaced))
		maps.DeleteFunc(losses[i].Items, func(at, value string) bool {
			return now != nil && now[at].value != value && (replaced == nil || now[at].value == replaced[at].value)
		})
	}
	return slices.DeleteFunc(losses, func(l history.Loss) bool { return len(l.Items) == 0 })
}

// carriedOver returns losses as they stand in what a sync writes, so that its own edit of an item does not pass for the user's.
func carriedOver(losses []history.Loss, side trace.Side, name string, written []byte) []history.Loss {
	if len(losses) == 0 {
		return losses
	}
	losses, now := slices.Clone(losses), itemsOf(side, name, written)
	for i := range losses {
		losses[i].Items = maps.Clone(losses[i].Items)
		for at := range losses[i].Items {
			losses[i].Items[at] = now[at].value
		}
	}
	return losses
}

// settle returns the content to plan with.
func (s Saves) settle(result *Settled, side trace.Side, name string, losses []history.Loss, choices finding.Choices) []byte {
	folder, own, other := s.Folders[side], side, trace.Model
	if side == trace.Model || side == history.Goals {
		own, other = trace.Model, trace.Rodin
	}
	data := folder.Files[name].Data
	restored, names, err := s.restore(side, name, losses)
	id := LossID(name)
	switch winner := choices.On(id); {
	case winner == own:
		return data
	case winner != "" && err == nil:
		result.Folders[side], result.Restored[id] = result.Folders[side].Copy(), names
		result.Folders[side].Put(name, restored)
		result.Changes = append(result.Changes, finding.Change{
			To: own, Action: finding.Restored, Rule: finding.RuleStaleSave, Model: id.Model, Element: strings.Join(names, ", "), File: folder.PathOf(name), Edit: id,
		})
		if edited := s.displaced(side, name, losses, restored); len(edited) > 0 {
			result.Found.Report(diag.Warning, finding.CodeStaleSave, folder.PathOf(name), "your own edits of "+strings.Join(edited, ", ")+" gave way to the changes that are back",
				"make them again; `kaossync undo` brings back the file as you saved it")
		}
		return restored
	}
	conflict := finding.Conflict{
		ConflictID: id, Aliases: names, File: folder.PathOf(name), Sides: map[trace.Side]string{own: "as saved", other: "as before that save"},
		Reason: fmt.Sprintf("a save undid changes to %s that its editor may not have seen; take %s to bring them back, or %s if it was meant", strings.Join(names, ", "), other, own),
	}
	if slices.Contains(names, events.Variant) {
		// Scripts for earlier releases spell it so.
		conflict.Aliases = append(conflict.Aliases, "variant")
	}
	result.Losses[history.KeyOf(side, name)], result.Found.Conflicts = losses, append(result.Found.Conflicts, choices.Explain(conflict))
	if err != nil {
		return data
	}
	return restored
}

// displaced names the elements in which a file has something of the user's own that its restoration lacks.
func (s Saves) displaced(side trace.Side, name string, losses []history.Loss, restored []byte) []string {
	own, after, isFormula := itemsOf(side, name, s.Folders[side].Files[name].Data), itemsOf(side, name, restored), map[string]bool{}
	for _, it := range after {
		isFormula[it.value] = isFormula[it.value] || it.formula != nil
	}
	// A formula may stand under another label now.
	edits := slices.DeleteFunc(slices.Collect(maps.Keys(own)), func(at string) bool {
		return after[at].value == own[at].value || own[at].isPlace || own[at].formula != nil && isFormula[own[at].value]
	})
	for _, loss := range losses {
		seen := itemsOf(side, name, s.Content(side, name, loss.Seen))
		edits = slices.DeleteFunc(edits, func(at string) bool { return seen[at].value == own[at].value })
	}
	return elementsOf(edits, own)
}

// restore applies again what some saves undid, and names the elements.
func (s Saves) restore(side trace.Side, name string, losses []history.Loss) (data []byte, names []string, err error) {
	data = s.Folders[side].Files[name].Data
	for _, loss := range losses {
		seen, replaced := s.Content(side, name, loss.Seen), s.Content(side, name, loss.Replaced)
		lost := elementsOf(slices.Collect(maps.Keys(loss.Items)), itemsOf(side, name, seen), itemsOf(side, name, replaced))
		if names = append(names, lost...); seen == nil || replaced == nil {
			err = fmt.Errorf("the earlier versions of %s are gone", name)
		} else if err == nil {
			data, err = withOwnChanges(side, name, gitmerge.Versions{Base: seen, Ours: data, Theirs: replaced}, lost)
		}
	}
	return data, slices.Compact(slices.Sorted(slices.Values(names))), err
}
