package reconcile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// renameOnRequest renames an identifier, a predicate or a model on every side. The workspace is in step when it starts.
func (p *planner) renameOnRequest(request Rename) error {
	if diag.HasErrors(slices.Concat(p.modelDiagnostics, p.result.Diagnostics)) {
		return errors.New("the model has errors; `kaossync check` lists them")
	}
	if slices.ContainsFunc(p.changes, func(c Change) bool { return c.Action == Renamed && c.From == request.From && c.Element == request.To }) {
		// The user had begun it by hand, and the sync has finished it.
		return nil
	}
	if request.From == request.To {
		return errors.New("the old and the new name are the same")
	}
	found := p.candidates(request)
	switch {
	case len(found) == 0 && p.result.Level(request.From) != nil:
		return p.renameModel(p.result.Level(request.From), request.To)
	case len(found) == 0:
		return p.unknownName(request.From)
	case len(found) == 2 && found[0].level == found[1].level:
		return fmt.Errorf("%s labels both an axiom and an invariant of %s; rename one of them in the model or in Rodin", request.From, found[0].level)
	case len(found) > 1:
		var choices []string
		for _, r := range found {
			choices = append(choices, r.level+":"+r.from)
		}
		return fmt.Errorf("several models have a %s; name one of %s", request.From, strings.Join(choices, ", "))
	}
	r := found[0]
	renamings := []renaming{r}
	source := p.result.Level(r.level).Source(r.fromKey())
	if source == nil {
		return fmt.Errorf("%s is built in, and cannot be renamed", r.from)
	}
	if source.Kind == domainjson.Concept && source.Name == r.from && source.IsVariable && !source.VariableOnly && source.VariableName == "" {
		renamings = append(renamings, renaming{r.level, r.space, meaning.ConceptVariableName(r.from), meaning.ConceptVariableName(r.to)})
	}
	for _, r := range renamings {
		if err := p.renameEverywhere(r); err != nil {
			return err
		}
	}
	return nil
}

// candidates returns the identifiers of that name, or if there are none the predicates.
func (p *planner) candidates(request Rename) []renaming {
	var found []renaming
	for _, spaces := range [][]meaning.Space{{meaning.Names}, {meaning.AxiomLabels, meaning.InvariantLabels}} {
		for _, level := range p.result.Levels {
			for _, space := range spaces {
				r := renaming{level.Name, space, request.From, request.To}
				if (request.Model == "" || request.Model == level.Name) && level.Entity(r.fromKey()) != nil {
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

func (p *planner) unknownName(name string) error {
	var names []string
	for _, level := range p.result.Levels {
		if owner := level.Entity(meaning.Key{Name: typeConstantOwner(name)}); owner != nil && owner.HasTypeConstant() {
			return fmt.Errorf("%s is named after %s; rename that instead", name, owner.Name)
		}
		for _, e := range level.Entities {
			names = append(names, e.Name)
		}
	}
	if p.tree != nil && p.tree.Has(name) {
		return fmt.Errorf("%s is a goal; rename it in %s, and then its events", name, p.in.GoalsPath)
	}
	if nearest := diag.Nearest(name, names); nearest != "" {
		return fmt.Errorf("no model has a %s; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("no model has a %s", name)
}

func (p *planner) renameEverywhere(r renaming) error {
	if err := formula.CheckName(r.to); r.space == meaning.Names && err != nil {
		return err
	}
	if r.space == meaning.Names && formula.IsASCIIKeyword(r.to) {
		return fmt.Errorf("%s is a keyword of Rodin's editor", r.to)
	}
	for _, c := range slices.Concat(p.lasting.conflicts, p.round.conflicts) {
		if c.Model == r.level && c.Name == r.from {
			return fmt.Errorf("%s is in conflict; resolve that first", r.from)
		}
	}
	for _, s := range p.sides {
		if s.paused {
			return fmt.Errorf("%s is paused", s.Title())
		}
		views, err := s.seers(r)
		if err != nil {
			return err
		}
		for _, v := range views {
			if r.space == meaning.Names && (v.reading.Sort(r.to) != 0 || v.outer().Declares(r.to)) {
				return fmt.Errorf("%s of %s already declares %s", s.Title(), v.level.Name, r.to)
			}
		}
	}
	if err := p.renameInModels(r); err != nil {
		return err
	}
	for _, s := range p.sides {
		if v := s.views[r.level]; v.state == active && v.base.Links[linkKey(r.fromKey())].Origin != "" {
			if err := s.rename(r, nil); err != nil {
				return err
			}
		}
	}
	return p.settle()
}

// renameModel keeps the Rodin components' names, to which their proofs are tied.
func (p *planner) renameModel(level *forward.Level, to string) error {
	if p.tree != nil {
		return fmt.Errorf("the goal model may name %s; rename it there and in the model file by hand", level.Name)
	}
	before, from := p.checkpoint(), level.Name
	for _, l := range p.seers(from) {
		model := l.Doc.Model().Clone()
		if l == level {
			model.Name, model.Context, model.Machine = to, &level.Context, &level.Machine
		}
		if model.Parent == from {
			model.Parent = to
		}
		if i := slices.Index(model.Uses, from); i >= 0 {
			model.Uses[i] = to
		}
		if err := p.editModel(l, model); err != nil {
			return err
		}
	}
	p.translate()
	if broken := p.newlyBroken(before); len(broken) > 0 {
		return fmt.Errorf("the model would not check: %s", p.firstError(broken))
	}
	p.moveTrace(from, to)
	p.awake[to] = true
	p.changes = append(p.changes, Change{To: trace.Model, Action: Renamed, Rule: ruleRename, Model: to, Element: to, From: from, File: level.Doc.File()})
	return nil
}
