package reconcile

import (
	"bytes"
	"fmt"
	"path"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

type parsedModel struct {
	data        []byte
	doc         *domainjson.Document
	diagnostics []diag.Diagnostic
}

// translate parses the model files that changed, and checks them all.
func (p *planner) translate() {
	files := p.models.present()
	models := make([]*parsedModel, len(files))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range files {
		if known := p.parsed[f.path]; known != nil && f.err == nil && known.data != nil && bytes.Equal(known.data, f.data) {
			models[i] = known
			continue
		}
		group.Go(func() error {
			models[i] = parseModel(f)
			return nil
		})
	}
	_ = group.Wait() // No parse fails: faults are diagnostics.
	p.parsed, p.modelDiagnostics = make(map[string]*parsedModel, len(files)), nil
	docs := make([]*domainjson.Document, len(files))
	for i, model := range models {
		p.parsed[files[i].path], docs[i] = model, model.doc
		p.modelDiagnostics = append(p.modelDiagnostics, model.diagnostics...)
	}
	p.result = p.translator.Translate(docs, forward.Options{TypeConstants: p.in.TypeConstants})
	for _, s := range p.sides {
		for name, v := range s.views {
			if v.level = p.result.Level(name); v.level == nil {
				delete(s.views, name)
			}
		}
	}
}

func parseModel(f *file) *parsedModel {
	if f.err != nil {
		var found findings
		found.fail("unreadable", f.path, f.err)
		return &parsedModel{diagnostics: found.diagnostics}
	}
	doc, diagnostics := domainjson.Parse(f.path, f.data)
	return &parsedModel{f.data, doc, diagnostics}
}

func (p *planner) modelFile(level *forward.Level) *file {
	return p.models.file(path.Base(level.Doc.File()))
}

// editModel changes a level's file. The caller translates afterwards.
func (p *planner) editModel(level *forward.Level, model *domainjson.Model) error {
	data, err := level.Doc.Update(model)
	if err != nil {
		return fmt.Errorf("%s cannot be edited: %w", level.Doc.File(), err)
	}
	p.modelFile(level).data = data
	return nil
}

// A checkpoint is the models at one moment, for taking back a trial edit.
type checkpoint struct {
	data   map[string][]byte
	parsed map[string]*parsedModel
	result *forward.Result
}

func (p *planner) checkpoint() checkpoint {
	c := checkpoint{data: map[string][]byte{}, parsed: p.parsed, result: p.result}
	for name, f := range p.models.files {
		c.data[name] = f.data
	}
	return c
}

func (p *planner) rollBack(c checkpoint) {
	for name, f := range p.models.files {
		f.data = c.data[name]
	}
	p.parsed = c.parsed
	p.translate()
}

// newlyBroken lists the levels that have an error now and had none at the checkpoint.
func (p *planner) newlyBroken(c checkpoint) []*forward.Level {
	return slices.DeleteFunc(slices.Clone(p.result.Levels), func(l *forward.Level) bool {
		before := c.result.Level(l.Name)
		return !l.Broken || (before != nil && before.Broken)
	})
}

// firstError returns the message of an error in one of the levels' files.
func (p *planner) firstError(levels []*forward.Level) string {
	for _, d := range slices.Concat(p.modelDiagnostics, p.result.Diagnostics) {
		if d.Severity == diag.Error && slices.ContainsFunc(levels, func(l *forward.Level) bool { return l.Doc.File() == d.File }) {
			return d.Message
		}
	}
	return "it depends on a model that has an error"
}

// modelStates spares spelling an entity again for each target and round.
type modelStates map[*meaning.Entity]trace.State

// stateOf returns the state of a model's entity as a target would keep it.
func (s *side) stateOf(e *meaning.Entity) trace.State {
	if e == nil {
		return trace.State{}
	}
	if e.Comment != s.Comment(e.Comment) {
		values := s.asKept(e).Values()
		return values.State()
	}
	p := s.planner
	state, ok := p.states[e]
	if !ok {
		if p.states == nil {
			p.states = modelStates{}
		}
		values := e.Normal().Values()
		state = values.State()
		p.states[e] = state
	}
	return state
}

// asKept returns the normal form of a model's entity, with what the target keeps of its comment.
func (s *side) asKept(e *meaning.Entity) *meaning.Entity {
	if e == nil {
		return nil
	}
	if comment := s.Comment(e.Comment); comment != e.Comment {
		return e.Normal().With(meaning.FieldComment, &meaning.Entity{Comment: comment})
	}
	return e.Normal()
}
