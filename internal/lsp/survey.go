package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"kaossync/internal/lsp/index"
	"kaossync/internal/plan/planner"
	"kaossync/internal/report/view"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

const (
	// typingPause is how long after an edit the slow work starts.
	typingPause = 150 * time.Millisecond
	// surveyPatience is how long a request waits for a project's first survey.
	surveyPatience = 2 * time.Second

	codeConflict = "conflict"
	codePending  = "pending"
)

// A survey is what the plan of a sync says. It may be a few edits old.
type survey struct {
	// view is nil if there is no plan.
	view  *view.View
	notes []note
}

// A note is a finding to show. Its place may be in an earlier text.
type note struct {
	diag.Diagnostic
	conflict *view.Conflict
}

func notesOf(diagnostics []diag.Diagnostic) (notes []note) {
	for _, d := range diagnostics {
		notes = append(notes, note{Diagnostic: d})
	}
	return notes
}

// pause reports false if an edit comes first.
func pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(typingPause):
		return true
	}
}

func (p *project) surveyor() func(context.Context) {
	isFirst := true
	return func(ctx context.Context) {
		if !isFirst && !pause(ctx) {
			return
		}
		found := p.snapshot().takeSurvey(ctx)
		// One that an edit has overtaken is still newer than the last, unless it was cut short.
		if found.view == nil && ctx.Err() != nil {
			return
		}
		p.survey.Store(found)
		p.publishing.Ask()
		if isFirst {
			isFirst = false
			close(p.surveyed)
		}
	}
}

// view returns the latest, or nil. Only the first is waited for.
func (p *project) view() *view.View {
	select {
	case <-p.surveyed:
	case <-time.After(surveyPatience):
	}
	return p.survey.Load().view
}

func (p *project) searcher() func(context.Context) {
	var searcher instance.Searcher
	return func(ctx context.Context) {
		if !pause(ctx) {
			return
		}
		files := p.snapshot().reader()
		_, levels := files.Models()
		result := searcher.Search(ctx, levels)
		if result.Weigh(ctx, files.Specifications); ctx.Err() == nil {
			p.searched.Store(new(notesOf(result.Diagnostics())))
			p.publishing.Ask()
		}
	}
}

// A surveying is the making of one survey.
type surveying struct {
	*snapshot
	survey
	// fs has the files that were planned.
	fs disk.Reader
}

// takeSurvey plans as if the edits were saved. While the models have an error it plans the saved files,
// since a sync would only pause, and the conflicts and formulas would go out of sight.
func (s *snapshot) takeSurvey(ctx context.Context) *survey {
	edits := s.contents(unsaved)
	if diag.HasErrors(s.faults) {
		edits = nil
	}
	files, fs := s.forPlan.Suppose(edits)
	outcome, err := s.forPlan.Inspect(ctx)
	if err != nil {
		return &survey{notes: []note{{Diagnostic: diag.Diagnostic{Severity: diag.Error, Code: "refused", Message: "the sides cannot be compared: " + err.Error()}}}}
	}
	su := &surveying{snapshot: s, survey: survey{view: view.Gather(files, fs, outcome)}, fs: fs}
	checked, _ := s.forPlan.Models()
	for _, d := range slices.Concat(outcome.Notices(), outcome.Diagnostics) {
		// The snapshot has the faults of the models, and newer.
		isChecked := slices.ContainsFunc(checked, func(c diag.Diagnostic) bool { return c.Code == d.Code && c.File == d.File && c.Message == d.Message })
		if !isChecked && !planner.IsPassing(d) {
			su.notes = append(su.notes, note{Diagnostic: d})
		}
	}
	for _, conflict := range su.view.Conflicts {
		d := diag.Diagnostic{Severity: diag.Error, Code: codeConflict, Message: conflictText(conflict)}
		su.add(note{d, &conflict}, conflict.Model, conflict.Subject, view.Place{File: conflict.File})
	}
	for _, pending := range su.view.Pending {
		d := diag.Diagnostic{Severity: diag.Warning, Code: codePending, Message: fmt.Sprintf("%s is pending: %s", pending.Element, pending.Reason)}
		su.add(note{Diagnostic: d}, pending.Model, pending.Subject, pending.At)
	}
	return &su.survey
}

func conflictText(c view.Conflict) string {
	lines := []string{fmt.Sprintf("conflict over %s: %s", c.Name, c.Reason)}
	if c.Base != "" {
		lines = append(lines, "last agreed: "+c.Base)
	}
	for _, side := range c.Choices() {
		if version, ok := c.Sides[side]; ok {
			lines = append(lines, view.SideTitle(side)+": "+version)
		}
	}
	for _, user := range c.Users {
		lines = append(lines, "used by "+user)
	}
	return strings.Join(lines, "\n")
}

// add puts a note once in each file that has its element, which may be nil. In a model that lacks the element, it stands on the model's name.
func (su *surveying) add(n note, model string, e *view.Element, at view.Place) {
	isDone := map[string]bool{}
	put := func(file string, place diag.Place) {
		if n.Place = place; file != "" && !isDone[file] {
			n.File, isDone[file] = file, true
			su.notes = append(su.notes, n)
		}
	}
	onLine := func(place view.Place) {
		if place.Line > 0 && !isDone[place.File] {
			_, source := newText(readText(su.fs, su.absolute(place.File))).line(place.Line - 1)
			put(place.File, diag.Place{Line: place.Line, Source: source})
		}
	}
	onDeclarations := func(symbol index.Symbol, isWanted func(*index.File) bool) {
		for _, m := range su.Declarations(symbol) {
			if isWanted(m.File) {
				put(m.File.Path, su.textOf(m.File.Path).placeOf(m.Start))
			}
		}
	}
	if f := su.File(at.File); f == nil || f.Format == index.BText || e == nil {
		onLine(at)
	}
	if e != nil {
		onDeclarations(symbolOf(e), func(*index.File) bool { return true })
		for _, line := range e.Lines {
			onLine(line.Place)
		}
	}
	onDeclarations(index.Symbol{Kind: index.Level, Name: model}, func(f *index.File) bool { return f.Format == index.Model || f.Path == at.File })
	if len(isDone) == 0 {
		su.notes = append(su.notes, n)
	}
}

func symbolOf(e *view.Element) index.Symbol {
	switch e.Kind {
	case trace.Name:
		return index.Symbol{Kind: index.Name, Level: e.Level.Name, Name: e.Name}
	case trace.Goal:
		return index.Symbol{Kind: index.Event, Name: e.Name}
	}
	return index.Symbol{Kind: index.Label, Level: e.Level.Name, Name: e.Name}
}

// elementOf returns what a view, which may be nil, knows of a symbol, or nil.
func elementOf(v *view.View, symbol index.Symbol) *view.Element {
	if v == nil {
		return nil
	}
	if level := v.Level(symbol.Level); level != nil && symbol.Kind == index.Name {
		return level.Resolve(symbol.Name)
	}
	for _, level := range v.Levels {
		for _, e := range level.Elements {
			if symbolOf(e) == symbol {
				return e
			}
		}
	}
	return nil
}
