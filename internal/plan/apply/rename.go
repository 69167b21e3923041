package apply

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/read"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/textfile"
	"kaossync/trace"
)

// Rename carries a rename that was made by hand. With an error, the two names are left to the merge of entities.
func Rename(w draft.Workspace, r merge.Rename) (Edited, error) {
	ed, renaming := Edited{Workspace: w}, r.Renaming()
	s, _ := w.Side(r.Gone.Dialect.Side())
	var err error
	switch r.Outcome {
	case merge.TakenBack:
		err = ed.renameInModels(renaming.Reversed())
	case merge.TakenBackInTarget:
		err = ed.takeBackInTarget(s, renaming.Reversed())
	case merge.MeetsDeletion:
		level, link := s.Level(renaming.Level).Copy(), r.Gone.Base
		link.Model = withFormerName(link.Model, renaming.From)
		level.Unlink(renaming.FromKey())
		level.SetLink(renaming.ToKey(), link)
		ed.Workspace = w.WithSide(s.With(level))
	case merge.FromModel:
		err = ed.renameFromModel(s.Side(), r)
	case merge.MeetsModelEdit:
		level, link := s.Level(renaming.Level).Copy(), r.Gone.Base
		link.Target = withFormerName(link.Target, renaming.From)
		level.SetLink(renaming.FromKey(), link)
		ed.Workspace = w.WithSide(s.With(level))
		fallthrough
	case merge.FromTarget:
		err = ed.renameFromTarget(s.Side(), r)
		ed.Changes = comingFrom(s.Side(), ed.Changes)
	}
	return ed, err
}

// withFormerName makes an agreed state differ from any that a side can have.
func withFormerName(state trace.State, name string) trace.State {
	values := meaning.ValuesOf(state)
	values[meaning.FieldFormerName] = name
	return values.State()
}

func (ed *Edited) renameFromTarget(side trace.Side, r merge.Rename) error {
	renaming := r.Renaming()
	var followed []trace.Side
	if r.Gone.InModel != nil {
		if err := ed.renameInModels(renaming); err != nil {
			return err
		}
		for _, other := range ed.Sides {
			switch level := other.Level(renaming.Level); {
			case other.Side() == side:
			case hasOnlyOldName(level, renaming):
				// Where it fails, the other target sees a rename in the model.
				if ed.renameInTarget(other.Side(), renaming, byHand{}) == nil {
					followed = append(followed, other.Side())
				}
			case level.Status == draft.Open && level.Link(renaming.FromKey()).Disputed && !level.IsLinked(renaming.ToKey()):
				// Whether that target has deleted it is still the question, under the new name.
				level = level.Copy()
				level.SetLink(renaming.ToKey(), level.Link(renaming.FromKey()))
				level.Unlink(renaming.FromKey())
				ed.Workspace = ed.WithSide(other.With(level))
			}
		}
	}
	s, _ := ed.Side(side)
	if ed.renameInTarget(side, renaming, byHand{s.Level(renaming.Level).PartFor(r.Fresh.Section()).Name, r.IsRequested}) != nil {
		level := s.Level(renaming.Level).Copy()
		renameLinks(level, renaming, false, true)
		ed.Workspace = ed.WithSide(s.With(level))
	}
	ed.Workspace = ed.Unread()
	for _, other := range followed {
		if r.IsBeingTyped() && !r.IsRequested {
			ed.renameLabels(other, renaming)
		}
	}
	return nil
}

// hasOnlyOldName reports whether a level has had the old name since it was last agreed, and has not yet the new one.
func hasOnlyOldName(level *draft.Level, r draft.Renaming) bool {
	return level.Status == draft.Open && level.IsLinked(r.FromKey()) && level.Reading.Link(r.FromKey()) != nil && level.Reading.Link(r.ToKey()) == nil
}

// renameFromModel edits a target in place. Labels that were made from the old name follow it, unless events use the name.
func (ed *Edited) renameFromModel(side trace.Side, r merge.Rename) error {
	renaming := r.Renaming()
	if err := ed.renameInTarget(side, renaming, byHand{}); err != nil {
		return err
	}
	if ed.Workspace = ed.Unread(); renaming.IsOfName() && !r.IsUsed {
		ed.renameLabels(side, renaming)
	} else if renaming.IsOfName() {
		return ed.keepLabels(side, renaming)
	}
	return nil
}

// keepLabels writes into the models each label that a key's formula has by default of its subject's old name.
func (ed *Edited) keepLabels(side trace.Side, r draft.Renaming) error {
	s, _ := ed.Side(side)
	edited := map[*forward.Level]*domainjson.Model{}
	for _, level := range ed.Models.Seers(r.Level) {
		if model := forward.KeepLabels(level, r.From, r.To, s.Level(level.Name).IsLinked); model != nil {
			edited[level] = model
		}
	}
	if len(edited) == 0 {
		return nil
	}
	return ed.editModels(edited, r)
}

// renameLabels makes the labels that were made from an old name follow a renaming that a target has just had.
func (ed *Edited) renameLabels(side trace.Side, renaming draft.Renaming) {
	s, _ := ed.Side(side)
	if s = read.Side(s); s.Level(renaming.Level).Status == draft.Open {
		level := s.Level(renaming.Level).Copy()
		for i := range level.Parts {
			// Where the new label is taken, the old one will do.
			_ = relabel(level, &level.Parts[i], generatedLabels(level.Link(renaming.ToKey()), renaming))
		}
		s = s.With(level)
	}
	for _, below := range s.Open() {
		labels := map[draft.Label]string{}
		for _, action := range below.Clauses(backward.Actions) {
			// A number follows where the level above has the label too.
			if strings.HasPrefix(action.Label, renaming.From+"."+string(meaning.RoleInit)) && below.Inheritances()[renaming.To].IsKept() {
				labels[draft.Label{Section: backward.Actions, Name: action.Label}] = renaming.GeneratedLabel(action.Label)
			}
		}
		if len(labels) > 0 {
			below = below.Copy()
			_ = relabel(below, below.Dynamic(), labels)
			s = s.With(below)
		}
	}
	ed.Workspace = ed.WithSide(s)
}

// renameInModels applies a renaming to the models, and to the type constant that goes with it.
func (ed *Edited) renameInModels(r draft.Renaming) error {
	owner, edited := ed.Models.Level(r.Level), map[*forward.Level]*domainjson.Model{}
	for _, level := range ed.Models.Seers(r.Level) {
		if level.Broken {
			return fmt.Errorf("%s has errors", level.Doc.File())
		}
		// JSON may spell any letter as \u and its number.
		if data := ed.Models.Folder.Files[draft.FileOf(level)].Data; level != owner && !textfile.MayHold(data, r.From) && !bytes.Contains(data, []byte(`\u`)) {
			continue
		}
		var err error
		if edited[level], err = renamedModel(level, r, owner.Entity(r.FromKey())); err != nil {
			return err
		}
	}
	return ed.editModels(edited, r)
}

// editModels replaces some models for a renaming, unless one would not check.
func (ed *Edited) editModels(edited map[*forward.Level]*domainjson.Model, r draft.Renaming) error {
	models, err := ed.Models.Edit(edited)
	if err != nil {
		return err
	}
	if broken := models.BrokenSince(ed.Models); len(broken) > 0 {
		return fmt.Errorf("the model would not check: %s", models.FirstError(broken))
	}
	written := models.Folder.ChangedSince(ed.Models.Folder)
	for _, level := range models.Levels {
		if slices.Contains(written, draft.FileOf(level)) {
			ed.noteRename(trace.Model, level.Name, level.Doc.File(), r)
		}
	}
	ed.Workspace = ed.WithModels(models)
	return nil
}

func (ed *Edited) noteRename(to trace.Side, level, file string, r draft.Renaming) {
	ed.Changes = append(slices.Clip(ed.Changes), finding.Change{
		To: to, Action: finding.Renamed, Rule: finding.RuleRename, Model: level, Element: r.To, From: r.From, File: file,
		Edit: draft.ID{Level: r.Level, Key: r.FromKey()}.ConflictID(),
	})
}

func renamedModel(level *forward.Level, r draft.Renaming, e *meaning.Entity) (*domainjson.Model, error) {
	model := level.Doc.Model()
	if !r.IsOfName() {
		if level.Name != r.Level {
			return model, nil
		}
		return forward.Relabel(level, r.FromKey(), r.To), nil
	}
	// A level that only uses this one has its own variables, which may share the name.
	if _, owner := level.Lookup(r.From); owner == nil || owner.Name != r.Level {
		return model, nil
	}
	model, err := forward.Rename(model, r.From, r.To)
	if constant := r.OfTypeConstant(); err == nil && e.HasTypeConstant() {
		model, err = forward.Rename(model, constant.From, constant.To)
	}
	return model, err
}
