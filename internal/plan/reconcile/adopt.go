package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/layering"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// ModelExtension ends the name of each model file.
const ModelExtension = ".json"

// adopt starts an empty model for each Rodin component that has none. The rounds then fill them, as they would for any addition.
func (p *planner) adopt() {
	s := p.side(trace.Rodin)
	if s == nil || s.paused || diag.HasErrors(p.modelDiagnostics) {
		return
	}
	var components []*bsystem.Component
	for changed := true; changed; {
		if changed = s.followRename(); !changed {
			components = s.readable(s.unbound())
			changed = s.joinContext(components)
		}
	}
	taken := func(name string) bool {
		return slices.ContainsFunc(p.models.present(), func(f *file) bool { return strings.EqualFold(f.name, name+ModelExtension) })
	}
	models := layering.Models(components, p.result.Levels, taken)
	for _, model := range models {
		f := p.models.file(model.Name + ModelExtension)
		data, err := domainjson.New(f.path).Update(model)
		if err != nil {
			p.lasting.fail("adopt", f.path, err)
			continue
		}
		f.data = data
	}
	p.translate()
	p.dropBrokenAdoptions(models)
	for _, f := range s.unbound() {
		if p.unadoptable[f.name] == "" {
			p.unadoptable[f.name] = "it sees one name declared in two contexts, which Rodin rejects too"
		}
	}
}

// readable returns the components of those files that load.
func (s *side) readable(files []*file) (components []*bsystem.Component) {
	for _, f := range files {
		if doc, err := s.open(f, bsystem.Scope{}); err == nil {
			components = append(components, doc.Component())
		}
	}
	return components
}

// followRename keeps a renamed component from being adopted as a new one.
func (s *side) followRename() (changedModel bool) {
	for _, level := range s.planner.result.Levels {
		v := &view{side: s, level: level, base: s.planner.traceOf(level.Name).Targets[s.Side()]}
		for _, f := range s.Files(level) {
			if v.base != nil && !level.Broken && v.followRenamedFile(&part{File: f, file: s.folder.file(f.Name)}) {
				return true
			}
		}
	}
	return false
}

// afterRenames returns a component's references as the renames followed so far leave them.
func (p *planner) afterRenames(references trace.State) trace.State {
	var c bsystem.Component
	for _, pair := range references.Pairs() {
		name := pair.Value
		for _, change := range p.changes {
			if change.To == trace.Model && change.Action == Renamed && change.Rule == ruleComponent && change.From == pair.Value {
				name = change.Element
			}
		}
		if pair.Key == "refines" {
			c.Refines = name
		} else {
			c.Sees = append(c.Sees, name)
		}
	}
	return referencesOf(&c)
}

// joinContext gives a new context to the level of the machine that it was made for.
func (s *side) joinContext(unbound []*bsystem.Component) (changedModel bool) {
	p := s.planner
	join, ok := layering.NextJoin(unbound, p.result.Levels, func(level *forward.Level) (sees []string) {
		for _, f := range s.Files(level) {
			for _, c := range s.readable([]*file{s.folder.file(f.Name)}) {
				sees = append(sees, c.Sees...)
			}
		}
		return sees
	})
	if !ok {
		return false
	}
	model := join.Level.Doc.Model().Clone()
	if model.Context = &join.Context; p.tryModel(join.Level, model) != nil {
		return false
	}
	p.adopted[model.Name] = true
	p.changes = append(p.changes, Change{To: trace.Model, Action: Added, Rule: ruleComponent, Model: model.Name, Element: join.Context, File: join.Level.Doc.File()})
	return true
}

// dropBrokenAdoptions leaves out the components that no valid model can stand for.
func (p *planner) dropBrokenAdoptions(models []*domainjson.Model) {
	s := p.side(trace.Rodin)
	for _, model := range models {
		level := p.result.Level(model.Name)
		if level != nil && !level.Broken {
			p.adopted[model.Name] = true
			p.changes = append(p.changes, Change{To: trace.Model, Action: Added, Rule: ruleComponent, Model: model.Name, Element: model.Name, File: level.Doc.File()})
			continue
		}
		p.models.file(model.Name + ModelExtension).data = nil
		if level != nil {
			for _, f := range s.Files(level) {
				p.unadoptable[f.Name] = p.firstError(append(slices.Clone(level.Visible()), level))
			}
		}
	}
	p.translate()
}
