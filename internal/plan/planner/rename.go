package planner

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// rename renames an identifier, a predicate or a model on every side. The workspace is in step when it starts.
func (a *attempt) rename(request Rename) error {
	isRequest := func(c Change) bool {
		return c.Action == finding.Renamed && c.From == request.From && c.Element == request.To
	}
	found := candidates(a.Models, request)
	switch {
	case diag.HasErrors(a.Models.Faults()):
		return errors.New("the model has errors; `kaossync check` lists them")
	case slices.ContainsFunc(a.changes, isRequest):
		// The user had begun it by hand, and the sync has finished it.
		return nil
	case request.From == request.To:
		return errors.New("the old and the new name are the same")
	case len(found) == 1:
		return a.renameEntity(found[0])
	case len(found) == 2 && found[0].Level == found[1].Level:
		return fmt.Errorf("%s labels both an axiom and an invariant of %s; rename one of them in the model or in Rodin", request.From, found[0].Level)
	case len(found) > 1:
		var choices []string
		for _, r := range found {
			choices = append(choices, r.Level+":"+r.From)
		}
		return fmt.Errorf("several models have a %s; name one of %s", request.From, strings.Join(choices, ", "))
	case a.Models.Level(request.From) == nil:
		return a.unknownName(request.From)
	case a.tree != nil:
		return fmt.Errorf("the goal model may name %s; rename it there and in the model file by hand", request.From)
	default:
		a.levels.Read(a.Models.Levels)
		if err := a.settle(); err != nil {
			return err
		}
		a.levels.Needed[request.To] = true
		return a.settleAfter(apply.RenameModel(a.Workspace, request.From, request.To))
	}
}

func (a *attempt) settleAfter(edited apply.Edited, err error) error {
	if err != nil {
		return err
	}
	a.take(edited)
	return a.settle()
}

func (a *attempt) renameEntity(r draft.Renaming) error {
	renamings, source := []draft.Renaming{r}, a.Models.Level(r.Level).Source(r.FromKey())
	if source == nil {
		return fmt.Errorf("%s is built in, and cannot be renamed", r.From)
	}
	if source.Name == r.From && hasDefaultVariable(source) {
		renamings = append(renamings, draft.Renaming{Level: r.Level, From: meaning.ConceptVariableName(r.From), To: meaning.ConceptVariableName(r.To)})
	}
	for _, r := range renamings {
		if a.levels.ReadForRenaming(a.Models, r) {
			if err := a.settle(); err != nil {
				return err
			}
		}
		if slices.ContainsFunc(slices.Concat(a.found.Conflicts, a.unsettled.Conflicts), func(c Conflict) bool { return c.Model == r.Level && c.Name == r.From }) {
			return fmt.Errorf("%s is in conflict; resolve that first", r.From)
		}
		if err := a.settleAfter(apply.RenameEverywhere(a.Workspace, r)); err != nil {
			return err
		}
	}
	return nil
}

// hasDefaultVariable reports whether an element is a concept whose variable is named after it.
func hasDefaultVariable(el *domainjson.Element) bool {
	return el.Kind == domainjson.Concept && el.IsVariable && !el.VariableOnly && el.VariableName == ""
}

// candidates returns the identifiers of that name, or if there are none the predicates.
func candidates(models draft.Models, request Rename) (found []draft.Renaming) {
	for _, spaces := range [][]meaning.Space{{meaning.Names}, {meaning.AxiomLabels, meaning.InvariantLabels}} {
		for _, level := range models.Levels {
			for _, space := range spaces {
				r := draft.Renaming{Level: level.Name, Space: space, From: request.From, To: request.To}
				if (request.Model == "" || request.Model == level.Name) && level.Entity(r.FromKey()) != nil {
					found = append(found, r)
				}
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}

func (a *attempt) unknownName(name string) error {
	var names []string
	for _, level := range a.Models.Levels {
		if owner := level.Entity(meaning.Key{Name: draft.TypeConstantOwner(name)}); owner != nil && owner.HasTypeConstant() {
			return fmt.Errorf("%s is named after %s; rename that instead", name, owner.Name)
		}
		for _, e := range level.Entities {
			names = append(names, e.Name)
		}
	}
	if a.tree != nil && a.tree.Has(name) {
		return fmt.Errorf("%s is a goal; rename it in %s, and then its events", name, a.in.GoalsPath)
	}
	if nearest := diag.Nearest(name, names); nearest != "" {
		return fmt.Errorf("no model has an element named %s; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("no model has an element named %s", name)
}
