package apply

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
	"kaossync/internal/rules/forward"
)

// RenameEverywhere renames an identifier or a predicate on every side of a workspace that is in step.
func RenameEverywhere(w draft.Workspace, r draft.Renaming) (Edited, error) {
	ed := Edited{Workspace: w}
	if err := checkRenaming(w, r); err != nil {
		return ed, err
	}
	if err := ed.renameInModels(r); err != nil {
		return ed, err
	}
	for _, s := range w.Sides {
		if level := s.Level(r.Level); level.Status == draft.Open && level.Link(r.FromKey()).Origin != "" {
			if err := ed.renameInTarget(s.Side(), r, byHand{}); err != nil {
				return ed, err
			}
		}
	}
	ed.Workspace = ed.Unread()
	return ed, nil
}

func checkRenaming(w draft.Workspace, r draft.Renaming) error {
	if err := formula.CheckName(r.To); r.IsOfName() && err != nil {
		return err
	}
	if r.IsOfName() && formula.IsASCIIKeyword(r.To) {
		return fmt.Errorf("%s is a keyword of Rodin's editor", r.To)
	}
	for _, s := range w.Sides {
		if s.Paused {
			return fmt.Errorf("%s is paused", s.Title())
		}
		holders, err := s.Holders(r)
		if err != nil {
			return err
		}
		for _, level := range holders {
			if r.IsOfName() && read.IsVisible(s, level, r.To) {
				return fmt.Errorf("%s of %s already declares %s", s.Title(), level.Name(), r.To)
			}
		}
	}
	return nil
}

// RenameModel renames a model. Its Rodin components keep their names, to which their proofs are tied.
func RenameModel(w draft.Workspace, from, to string) (Edited, error) {
	level, edited := w.Models.Level(from), map[*forward.Level]*domainjson.Model{}
	for _, l := range w.Models.Seers(from) {
		model := l.Doc.Model().Clone()
		if edited[l] = model; l == level {
			model.Name, model.Context, model.Machine = to, &level.Context, &level.Machine
		}
		if model.Parent == from {
			model.Parent = to
		}
		if i := slices.Index(model.Uses, from); i >= 0 {
			model.Uses[i] = to
		}
	}
	ed := Edited{Workspace: w.Recorded()}
	ed.renameComponentBeside(from, to)
	if err := ed.editModels(edited, draft.Renaming{From: from, To: to}); err != nil {
		return ed, err
	}
	ed.Traces = ed.Traces.Moved(from, to)
	return ed, nil
}

// RenameInModels renames an identifier in the models alone.
func RenameInModels(w draft.Workspace, r draft.Renaming) (Edited, error) {
	ed := Edited{Workspace: w}
	err := ed.renameInModels(r)
	return ed, err
}
