package view

import (
	"slices"
	"strings"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/trace"
)

// A gatherer is the state of one Gather.
type gatherer struct {
	*View
	files files
	// writes has the outstanding writes by path.
	writes map[string]planner.Write
	// escaped has the names that B spells in another way, by that spelling.
	escaped map[string]string
	goals   map[string]*Element
	// lineNow gives, for each file that a sync would write, the present line of what it would put on a line.
	lineNow map[string]map[int]int
}

// Gather builds the view of a preview that was made with Request.Inspect. The workspace was opened on fs.
func Gather(w *workspace.Workspace, fs disk.Reader, preview workspace.Outcome) *View {
	plan := preview.Plan
	g := &gatherer{
		View: &View{Interrupted: preview.Interrupted}, files: files{w, fs}, writes: map[string]planner.Write{},
		escaped: map[string]string{}, goals: map[string]*Element{}, lineNow: map[string]map[int]int{},
	}
	g.noteWrites(plan.Writes)
	g.addModels(plan.Model)
	g.addGoals(plan.Goals)
	read := map[trace.Side][]string{}
	// A level's uses lead only to itself and to those before it, so its formulas are let go before the next is read.
	for bindings := range plan.Bindings {
		var specifications []*specification
		for _, binding := range bindings {
			specifications = append(specifications, g.link(binding))
		}
		for _, s := range specifications {
			s.addUses()
			s.addProofs()
			for _, f := range s.allFiles() {
				read[s.binding.Side] = append(read[s.binding.Side], f.path)
			}
		}
	}
	var models []string
	for _, level := range g.Levels {
		level.addModelUses()
		models = append(models, level.Doc.File())
	}
	g.sort(slices.Concat(models, read[trace.Rodin], read[trace.BSystem]))
	g.Targets = slices.DeleteFunc([]trace.Side{trace.Rodin, trace.BSystem}, func(side trace.Side) bool { return read[side] == nil })
	g.addFindings(plan)
	return g.View
}

func (g *gatherer) noteWrites(writes []planner.Write) {
	for _, write := range writes {
		if write.Side == "" {
			g.TraceIsOutstanding = true
			continue
		}
		path := g.files.pathOf(write)
		g.writes[path], g.Outstanding = write, append(g.Outstanding, path)
	}
}

func (g *gatherer) addModels(result *forward.Result) {
	if result == nil {
		return
	}
	all := map[string]*Level{}
	for _, translated := range result.Levels {
		level := &Level{Level: translated, Files: map[trace.Side][]string{}, byKey: map[trace.Key]*Element{}, all: all}
		all[level.Name], g.Levels = level, append(g.Levels, level)
		places := g.modelPlaces(level.Doc)
		for _, entity := range level.Entities {
			e := level.element(linkKey(entity.Key()))
			e.Entity, e.Source = entity, level.Source(entity.Key())
			e.Rule, e.Comment = apply.ForwardRule(entity, e.Source), strings.TrimSpace(entity.Comment)
			e.Definition, e.Place = define(e), places.of(e)
			e.Fault = level.Faults[entity.Key()].Message
			if entity.Sort.IsName() {
				g.addAlias(e, e.Name)
			}
			if entity.Relation != nil && entity.Relation.TypeConstant {
				g.addAlias(e, meaning.TypeConstantName(e.Name))
			}
		}
	}
}

// addAlias makes an identifier, and B's spelling of it, stand for an element.
func (g *gatherer) addAlias(e *Element, name string) {
	spelling := spellInB(name)
	if spelling != name {
		g.escaped[spelling] = name
	}
	for _, alias := range []string{name, spelling} {
		if alias != e.Name && !slices.Contains(e.aliases, alias) {
			e.aliases = append(e.aliases, alias)
		}
	}
}

// element returns the level's own element with that key, adding it if need be.
func (l *Level) element(key trace.Key) *Element {
	e := l.byKey[key]
	if e == nil {
		e = &Element{Level: l, Key: key}
		l.byKey[key], l.Elements = e, append(l.Elements, e)
	}
	return e
}

// Resolve returns the element that an identifier stands for in this level, or nil.
func (l *Level) Resolve(name string) *Element {
	if e := l.resolveName(name); e != nil {
		return e
	}
	if relation, ok := strings.CutPrefix(name, meaning.TypeConstantName("")); ok {
		if e := l.resolveName(relation); e != nil && slices.Contains(e.aliases, name) {
			return e
		}
	}
	return nil
}

func (l *Level) resolveName(name string) *Element {
	key := trace.Key{Kind: trace.Name, Name: name}
	if e := l.byKey[key]; e != nil {
		return e
	}
	if _, owner := l.Lookup(name); owner != nil {
		return l.all[owner.Name].byKey[key]
	}
	return nil
}

func linkKey(key meaning.Key) trace.Key {
	kinds := [...]trace.Kind{meaning.Names: trace.Name, meaning.AxiomLabels: trace.Axiom, meaning.InvariantLabels: trace.Invariant}
	return trace.Key{Kind: kinds[key.Space], Name: key.Name}
}

func (g *gatherer) addFindings(plan *planner.Plan) {
	for _, pending := range plan.Pending {
		e := g.subject(pending.Model, pending.Element, trace.Name, trace.Axiom, trace.Invariant, trace.Goal)
		if e != nil && !slices.Contains(e.Pending, pending.Reason) {
			e.Pending = append(e.Pending, pending.Reason)
		}
		at := Place{File: pending.Place.File, Line: pending.Place.Line}
		if _, isWritten := g.writes[at.File]; isWritten {
			at.Line = g.lineNow[at.File][at.Line]
		}
		g.Pending = append(g.Pending, Pending{pending, e, at})
	}
	for _, conflict := range plan.Conflicts {
		e := g.subject(conflict.Model, conflict.Name, conflict.Kind)
		if e != nil {
			e.Conflicts = append(e.Conflicts, conflict.Reason)
		}
		g.Conflicts = append(g.Conflicts, Conflict{conflict, e})
	}
	g.Diagnostics = plan.Diagnostics
}

// subject returns the element that a finding names, trying each kind in turn.
func (g *gatherer) subject(model, name string, kinds ...trace.Kind) *Element {
	level := g.Level(model)
	if level == nil {
		return nil
	}
	for _, kind := range kinds {
		if e := level.byKey[trace.Key{Kind: kind, Name: name}]; e != nil {
			return e
		}
	}
	if slices.Contains(kinds, trace.Goal) {
		return g.goals[name]
	}
	return nil
}
