package reconcile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A renaming changes one identifier, or one predicate's label, of a level.
type renaming struct {
	level    string
	space    meaning.Space
	from, to string
}

func (r renaming) fromKey() meaning.Key { return meaning.Key{Space: r.space, Name: r.from} }
func (r renaming) toKey() meaning.Key   { return meaning.Key{Space: r.space, Name: r.to} }

// pair is the renaming as the trace remembers it. Neither a name nor a trimmed label holds a line break.
func (r renaming) pair() trace.Pair {
	return trace.Pair{Key: string(linkKinds[r.space]), Value: r.from + "\n" + r.to}
}

func (r renaming) reversed() renaming { return renaming{r.level, r.space, r.to, r.from} }

func (r renaming) section() backward.Section {
	if r.space == meaning.InvariantLabels {
		return backward.Invariants
	}
	return backward.Axioms
}

// renamings lists the level's latest renames, oldest first.
func (v *view) renamings() []renaming {
	var all []renaming
	for _, pair := range v.base.Links[renamedKey].Earlier.Pairs() {
		from, to, _ := strings.Cut(pair.Value, "\n")
		if key, ok := entityKey(trace.Key{Kind: trace.Kind(pair.Key)}); ok {
			all = append(all, renaming{v.level.Name, key.Space, from, to})
		}
	}
	return all
}

// ofTypeConstant is the renaming that keeps a relation's type constant named after it.
func (r renaming) ofTypeConstant() renaming {
	return renaming{r.level, r.space, meaning.TypeConstantName(r.from), meaning.TypeConstantName(r.to)}
}

// renameInModels applies a renaming to the models, and to the type constant that goes with it.
func (p *planner) renameInModels(r renaming) error {
	before := p.checkpoint()
	e := p.result.Level(r.level).Entity(r.fromKey())
	for _, level := range p.seers(r.level) {
		if level.Broken {
			return fmt.Errorf("%s has errors", level.Doc.File())
		}
		model, err := renamedModel(level, r, e)
		if err == nil {
			err = p.editModel(level, model)
		}
		if err != nil {
			p.rollBack(before)
			return err
		}
	}
	p.translate()
	if broken := p.newlyBroken(before); len(broken) > 0 {
		cause := p.firstError(broken)
		p.rollBack(before)
		return fmt.Errorf("the model would not check: %s", cause)
	}
	p.changes = append(p.changes, Change{To: trace.Model, Action: Renamed, Rule: ruleRename, Model: r.level, Element: r.to, From: r.from, File: p.result.Level(r.level).Doc.File()})
	return nil
}

func renamedModel(level *forward.Level, r renaming, e *meaning.Entity) (*domainjson.Model, error) {
	model := level.Doc.Model()
	if r.space != meaning.Names {
		if level.Name != r.level {
			return model, nil
		}
		model = model.Clone()
		for i := range model.Elements {
			el := &model.Elements[i]
			if el.ID == level.Source(r.fromKey()).ID {
				el.Name = r.to
			} else if el.DefinedBy == r.from && r.space == meaning.AxiomLabels {
				el.DefinedBy = r.to
			}
		}
		return model, nil
	}
	// A level that only uses this one has its own variables, which may share the name.
	if _, owner := level.Lookup(r.from); owner == nil || owner.Name != r.level {
		return model, nil
	}
	model, err := forward.Rename(model, r.from, r.to)
	if err == nil && e.HasTypeConstant() {
		constant := r.ofTypeConstant()
		model, err = forward.Rename(model, constant.from, constant.to)
	}
	return model, err
}

// seers returns the views in which a level's name may stand, or an error if one of them cannot be edited now.
func (s *side) seers(r renaming) ([]*view, error) {
	var views []*view
	for _, level := range s.planner.seers(r.level) {
		v := s.views[level.Name]
		switch {
		case r.space != meaning.Names && level.Name != r.level:
		case v.state == active && (level.Name == r.level || v.reading.Sort(r.from) == 0):
			views = append(views, v)
		case v.state != active && v.base != nil && len(v.base.Files) > 0:
			return nil, fmt.Errorf("%s of %s is paused", s.Title(), level.Name)
		}
	}
	return views, nil
}

// rename applies a renaming to a target's files, and to the links. The file that it was made in
// is left to its user, unless they ask. With an error, nothing is changed.
func (s *side) rename(r renaming, origin *part) error {
	views, err := s.seers(r)
	if err != nil || len(views) == 0 {
		return err
	}
	if r.space != meaning.Names {
		return views[0].renamePredicate(r, origin)
	}
	renamings := []renaming{r}
	owner := s.views[r.level].base.Links[linkKey(r.fromKey())]
	hasTypeConstant := owner.Labels.Get(string(meaning.RoleDef)) != "" && owner.Labels.Get(typeConstantLabel) == ""
	renamed := s.views[r.level].reading.Link(r.toKey())
	keepsConstant := origin != nil && (renamed == nil || renamed.TypeConstant != r.ofTypeConstant().to)
	if hasTypeConstant && !keepsConstant {
		renamings = append(renamings, r.ofTypeConstant())
	}
	contents := map[*part][]byte{}
	for _, v := range views {
		for _, pt := range v.parts {
			if (pt == origin && !s.planner.isRequested(r)) || pt.file.data == nil {
				continue
			}
			if contents[pt], err = v.renamedFile(pt, renamings); err != nil {
				return err
			}
		}
	}
	for _, v := range views {
		v.renameLinks(r, hasTypeConstant, keepsConstant)
	}
	for _, r := range renamings {
		s.views[r.level].rememberUnder(renamedKey, r.pair())
	}
	for _, v := range views {
		for _, pt := range v.parts {
			if data := contents[pt]; data != nil && !bytes.Equal(data, pt.file.data) {
				v.replace(pt, data)
				pt.needsStamp = true
				s.planner.changes = append(s.planner.changes, Change{To: s.Side(), Action: Renamed, Rule: ruleRename, Model: v.level.Name, Element: r.to, From: r.from, File: pt.file.path})
			}
		}
	}
	s.planner.readAgain()
	return nil
}

func (v *view) renamedFile(pt *part, renamings []renaming) ([]byte, error) {
	data := pt.file.data
	for _, r := range renamings {
		doc, err := v.side.Open(pt.file.path, data, pt.scope)
		if err == nil {
			data, err = doc.Rename(r.from, r.to)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %s", pt.file.path, causeOf(err))
		}
	}
	if !bytes.Equal(data, pt.file.data) && v.isForeign(pt) {
		return nil, fmt.Errorf("another tool generates %s", pt.file.path)
	}
	return data, nil
}

// renameLinks renames in the agreed state. Where the user renamed a relation, its type constant may have kept its name.
func (v *view) renameLinks(r renaming, hasTypeConstant, keepsConstant bool) {
	constant := r.ofTypeConstant()
	for key, link := range v.base.Links {
		if _, isEntity := entityKey(key); !isEntity {
			continue
		}
		inModel, inTarget := meaning.ValuesOf(link.Model).Rename(r.from, r.to), meaning.ValuesOf(link.Target).Rename(r.from, r.to)
		if hasTypeConstant {
			if inModel = inModel.Rename(constant.from, constant.to); !keepsConstant {
				inTarget = inTarget.Rename(constant.from, constant.to)
			}
		}
		link.Model, link.Target = inModel.State(), inTarget.State()
		v.base.Links[key] = link
	}
	if link, ok := v.base.Links[linkKey(r.fromKey())]; ok && v.level.Name == r.level {
		if hasTypeConstant && keepsConstant {
			link.Labels = trace.NewState(append(link.Labels.Pairs(), trace.Pair{Key: typeConstantLabel, Value: constant.from})...)
		}
		v.forget(r.fromKey())
		v.base.Links[linkKey(r.toKey())] = link
	}
	for i, u := range v.base.Unlabelled {
		if text, err := formula.RenameText(u.Text, formula.Predicate, formula.Unicode, r.from, r.to); err == nil {
			v.base.Unlabelled[i].Text = text
		}
	}
	if hasTypeConstant && !keepsConstant {
		v.renameInherited(r, constant)
	} else {
		v.renameInherited(r)
	}
}

func (v *view) renamePredicate(r renaming, origin *part) error {
	section := r.section()
	if pt := v.partFor(section); origin == nil {
		if err := v.relabelClauses(pt, map[sectionLabel]string{{section, r.from}: r.to}); err != nil {
			return err
		}
		v.side.planner.changes = append(v.side.planner.changes, Change{To: v.side.Side(), Action: Renamed, Rule: ruleRename, Model: r.level, Element: r.to, From: r.from, File: pt.file.path})
	}
	link := v.base.Links[linkKey(r.fromKey())]
	link.Labels = trace.NewState(trace.Pair{Key: string(meaning.RoleFormula), Value: r.to})
	v.forget(r.fromKey())
	v.base.Links[linkKey(r.toKey())] = link
	v.rememberUnder(renamedKey, r.pair())
	v.isOutdated = true
	return nil
}

func (v *view) relabelClauses(pt *part, labels map[sectionLabel]string) error {
	if v.isForeign(pt) {
		return fmt.Errorf("another tool generates %s", pt.file.path)
	}
	want := pt.component.Clone()
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
		clauses := backward.Clauses(want, want, section)
		for i := range clauses {
			label, ok := labels[sectionLabel{section, clauses[i].Label}]
			if ok && slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return c.Label == label }) {
				return fmt.Errorf("%s already has a formula labelled %s", pt.file.path, label)
			} else if ok {
				clauses[i].Label = label
			}
		}
	}
	err := v.write(pt, want)
	v.noteLabels(pt, want, true)
	return err
}

// generatedLabel returns a label that was made from the old name as it is made from the new one, and any other as it is.
func (r renaming) generatedLabel(label string) string {
	for _, r := range []renaming{r, r.ofTypeConstant()} {
		if role, ok := strings.CutPrefix(label, r.from+"."); ok {
			return r.to + "." + role
		}
	}
	return label
}

// generatedLabels maps the labels that were made from a name and a role to those of its new one.
func generatedLabels(link trace.Link, r renaming) map[sectionLabel]string {
	labels := map[sectionLabel]string{}
	for _, pair := range link.Labels.Pairs() {
		if label := r.generatedLabel(pair.Value); label != pair.Value && strings.HasSuffix(label, "."+pair.Key) {
			for _, section := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
				labels[sectionLabel{section, pair.Value}] = label
			}
		}
	}
	return labels
}
