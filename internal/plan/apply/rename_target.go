package apply

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
	"kaossync/trace"
)

// byHand is the file in which the user made a rename, if in any. It is left to them, unless they ask by command.
type byHand struct {
	file        string
	isRequested bool
}

// renameInTarget applies a renaming to a target's files, and to the links. With an error, nothing is changed.
// The readings stay as they were, for the caller to drop.
func (ed *Edited) renameInTarget(side trace.Side, r draft.Renaming, origin byHand) error {
	s, _ := ed.Side(side)
	holders, err := s.Holders(r)
	if err != nil || len(holders) == 0 {
		return err
	}
	if !r.IsOfName() {
		return ed.renamePredicate(s, r, origin)
	}
	owner, renamings := s.Level(r.Level), []draft.Renaming{r}
	labels, renamed := owner.Link(r.FromKey()).Labels, owner.Reading.Link(r.ToKey())
	hasTypeConstant := labels.Get(string(meaning.RoleDef)) != "" && labels.Get(draft.TypeConstantLabel) == ""
	keepsConstant := origin.file != "" && (renamed == nil || renamed.TypeConstant != r.OfTypeConstant().To)
	if hasTypeConstant && !keepsConstant {
		renamings = append(renamings, r.OfTypeConstant())
	}
	result, before, s := *ed, s.Folder, s.Copy()
	for _, level := range holders {
		level = level.Copy()
		for i := range level.Parts {
			pt := &level.Parts[i]
			if pt.Data == nil || (pt.Name == origin.file && !origin.isRequested) {
				continue
			}
			if data, err := renamedFile(level, pt, renamings); err != nil {
				return err
			} else if !bytes.Equal(data, pt.Data) {
				pt.Data = data
				result.noteRename(side, level.Name(), pt.Path, r)
			}
		}
		if renameLinks(level, r, hasTypeConstant, keepsConstant); level.Name() == r.Level {
			for _, r := range renamings {
				level.RememberRenaming(r)
			}
		}
		s.Put(level)
	}
	if side == trace.BSystem {
		if err := result.renameBeside(s, before, holders, renamings); err != nil {
			return err
		}
	}
	ed.Workspace, ed.Changes = ed.WithSide(s), result.Changes
	return nil
}

// takeBackInTarget undoes a rename that was made by hand. The links still have the old name.
func (ed *Edited) takeBackInTarget(s draft.Side, back draft.Renaming) error {
	holders, err := s.Holders(back)
	s = s.Copy()
	for _, level := range holders {
		level = level.Copy()
		for i := range level.Parts {
			pt := &level.Parts[i]
			if data, err := renamedFile(level, pt, []draft.Renaming{back, back.OfTypeConstant()}); err != nil {
				return err
			} else if pt.Data != nil && !bytes.Equal(data, pt.Data) {
				pt.Data = data
				ed.noteRename(s.Side(), level.Name(), pt.Path, back)
			}
		}
		s.Put(level)
	}
	if err == nil && len(ed.Changes) == 0 {
		return fmt.Errorf("%s is in no file", back.From)
	}
	ed.Workspace = ed.WithSide(s).Unread()
	return err
}

func renamedFile(level *draft.Level, pt *draft.Part, renamings []draft.Renaming) ([]byte, error) {
	data := pt.Data
	for _, r := range renamings {
		if !textfile.MayHold(data, r.From) && btoken.Escape(r.From) == r.From {
			continue
		}
		doc, err := pt.Doc, error(nil)
		if doc == nil || !draft.SameContent(data, pt.ReadFrom) {
			doc, err = level.Target.Open(pt.Path, data, pt.Scope)
		}
		if err == nil {
			data, err = doc.Rename(r.From, r.To)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %s", pt.Path, finding.CauseOf(err))
		}
	}
	if !bytes.Equal(data, pt.Data) && pt.IsForeign() {
		return nil, fmt.Errorf("another tool generates %s", pt.Path)
	}
	return data, nil
}

// renameLinks renames in the agreed state of a level's Copy. Where the user renamed a relation, its type constant may have kept its name.
func renameLinks(level *draft.Level, r draft.Renaming, hasTypeConstant, keepsConstant bool) {
	constant := r.OfTypeConstant()
	for key, link := range level.Agreed.Links {
		if events.IsLink(key) {
			if link = events.Renamed(link, r.From, r.To); hasTypeConstant && !keepsConstant {
				link = events.Renamed(link, constant.From, constant.To)
			}
			level.Agreed.Links[key] = link
		}
		if _, isEntity := draft.EntityKey(key); !isEntity || !mayName(link, r.From) {
			continue
		}
		inModel, inTarget := meaning.ValuesOf(link.Model).Rename(r.From, r.To), meaning.ValuesOf(link.Target).Rename(r.From, r.To)
		if hasTypeConstant {
			if inModel = inModel.Rename(constant.From, constant.To); !keepsConstant {
				inTarget = inTarget.Rename(constant.From, constant.To)
			}
		}
		link.Model, link.Target = inModel.State(), inTarget.State()
		level.Agreed.Links[key] = link
	}
	if link := level.Link(r.FromKey()); level.IsLinked(r.FromKey()) && level.Name() == r.Level {
		if hasTypeConstant && keepsConstant {
			link.Labels = trace.NewState(append(link.Labels.Pairs(), trace.Pair{Key: draft.TypeConstantLabel, Value: constant.From})...)
		}
		level.Unlink(r.FromKey())
		level.SetLink(r.ToKey(), link)
	}
	for i, u := range level.Agreed.Unlabelled {
		if text, err := formula.RenameText(u.Text, formula.Predicate, formula.Unicode, r.From, r.To); err == nil {
			level.Agreed.Unlabelled[i].Text = text
		}
	}
	if hasTypeConstant && !keepsConstant {
		renameInherited(level, r, constant)
	} else {
		renameInherited(level, r)
	}
}

// mayName reports whether a link's states may have a name, or its type constant.
func mayName(link trace.Link, name string) bool {
	has := func(pair trace.Pair) bool { return strings.Contains(pair.Value, name) }
	return slices.ContainsFunc(link.Model.Pairs(), has) || link.Target != link.Model && slices.ContainsFunc(link.Target.Pairs(), has)
}

// renameInherited renames in the record of what is inherited, so that our copies of actions and witnesses are still known.
func renameInherited(level *draft.Level, renamings ...draft.Renaming) {
	if level.Dynamic() == nil {
		return
	}
	repeated, renamed := level.FirstValues(), map[string]draft.Inheritance{}
	for name, state := range level.Inheritances() {
		copied, status := repeated[name], draft.Kept
		if witness := draft.WitnessIn(level.Dynamic().Content, name); state.IsDropped() && witness != nil {
			copied, status = witness.Formula, draft.Dropped
		}
		isOurs := slices.ContainsFunc(renamings, func(r draft.Renaming) bool { return copied != nil && formula.Mentions(copied, r.From) }) && state.IsCopy(copied)
		for _, r := range renamings {
			if name == r.From {
				name = r.To
			}
			if isOurs {
				copied = formula.Rename(copied, r.From, r.To)
				state = status.WithCopy(copied)
			}
		}
		renamed[name] = state
	}
	level.Record(draft.InheritedKey, draft.InheritedLink(renamed))
}

func (ed *Edited) renamePredicate(s draft.Side, r draft.Renaming, origin byHand) error {
	level := s.Level(r.Level).Copy()
	if pt := level.PartFor(r.Section()); origin.file == "" {
		if err := relabel(level, pt, map[draft.Label]string{{Section: r.Section(), Name: r.From}: r.To}); err != nil {
			return err
		}
		ed.noteRename(s.Side(), r.Level, pt.Path, r)
	}
	link := level.Link(r.FromKey())
	link.Labels = trace.NewState(trace.Pair{Key: string(meaning.RoleFormula), Value: r.To})
	level.Unlink(r.FromKey())
	level.SetLink(r.ToKey(), link)
	level.RememberRenaming(r)
	ed.Workspace = ed.WithSide(s.With(level))
	return nil
}

// relabel gives formulas in one file of a level's Copy other labels.
func relabel(level *draft.Level, pt *draft.Part, labels map[draft.Label]string) error {
	if pt.IsForeign() {
		return fmt.Errorf("another tool generates %s", pt.Path)
	}
	want := pt.Content.Clone()
	for _, section := range draft.Sections {
		clauses := backward.Clauses(want, want, section)
		for i := range clauses {
			label, ok := labels[draft.Label{Section: section, Name: clauses[i].Label}]
			if ok && slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return c.Label == label }) {
				return fmt.Errorf("%s already has a formula labelled %s", pt.Path, label)
			} else if ok {
				clauses[i].Label = label
			}
		}
	}
	err := level.Write(pt, want)
	level.NoteLabels(pt, want, true)
	return err
}

// generatedLabels maps the labels that were made from a name and a role to those of its new one.
func generatedLabels(link trace.Link, r draft.Renaming) map[draft.Label]string {
	labels := map[draft.Label]string{}
	for _, pair := range link.Labels.Pairs() {
		if label := r.GeneratedLabel(pair.Value); label != pair.Value && strings.HasSuffix(label, "."+pair.Key) {
			for _, section := range draft.Sections {
				labels[draft.Label{Section: section, Name: pair.Value}] = label
			}
		}
	}
	return labels
}
