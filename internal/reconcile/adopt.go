package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/diag"
	"kaossync/internal/layering"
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
	for _, f := range s.unbound() {
		if doc, err := s.open(f, bsystem.Scope{}); err == nil {
			components = append(components, doc.Component())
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
