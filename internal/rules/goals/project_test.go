package goals

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/threeway"
)

// project is a chain of machines m0, m1 and m2, with integer variables x, y and z and a function f.
type project struct {
	t        testing.TB
	machines []Machine
	tree     *Tree
	links    []Link
	// moved has the theorems that have left the invariants.
	moved []string
}

func newProject(t testing.TB, kind bsystem.Kind, goals string) *project {
	p := &project{t: t}
	integer := &formula.Type{Kind: formula.IntegerType}
	relation := &formula.Type{Kind: formula.PowerType, Left: &formula.Type{Kind: formula.ProductType, Left: integer, Right: integer}}
	parent := ""
	for _, name := range []string{"m0", "m1", "m2"} {
		p.machines = append(p.machines, Machine{
			Level: name, Parent: parent, File: name + ".bum",
			Env: formula.Types{"x": integer, "y": integer, "z": integer, "f": relation},
			Component: &bsystem.Component{
				Name: name, Kind: kind, Refines: parent, Events: []bsystem.Event{{Label: bsystem.Initialisation}},
				Variables: []bsystem.Declaration{{Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "f"}},
			},
		})
		parent = name
	}
	p.setGoals(goals)
	return p
}

// synced returns a Rodin project after its first sync.
func synced(t testing.TB, goals string) *project {
	p := newProject(t, bsystem.Machine, goals)
	p.sync()
	return p
}

// setGoals takes the root goals as JSON, with ' for ".
func (p *project) setGoals(goals string) {
	p.t.Helper()
	text := `{"version": 1, "levels": ["m0", "m1", "m2"], "goals": [` + strings.ReplaceAll(goals, "'", `"`) + `]}`
	tree, problems := Parse("goals.json", []byte(text))
	if tree == nil {
		p.t.Fatal(problems)
	}
	p.tree = tree
}

func (p *project) sync() Output { p.t.Helper(); return p.resolve(nil) }

// run does what a sync does with the goal rules, and keeps their results.
func (p *project) run(choices map[string]threeway.Outcome) Output {
	in := Input{Tree: p.tree, Machines: p.machines, Links: p.links, Choices: choices}
	out := Reconcile(in)
	in.Links = out.Links
	obliged := Oblige(in)
	for i, m := range p.machines {
		if machine, isWritten := obliged.Machines[m.Level]; isWritten {
			p.machines[i].Goals = machine
		}
		p.moved = append(p.moved, obliged.Moved[m.Level]...)
		p.machines[i].Fresh, p.machines[i].Saved = false, false
	}
	p.links, out.Links = obliged.Links, obliged.Links
	out.Changed, out.Changes = append(out.Changed, obliged.Changed...), append(out.Changes, obliged.Changes...)
	out.Pending, out.Diagnostics = append(out.Pending, obliged.Pending...), append(out.Diagnostics, obliged.Diagnostics...)
	return out
}

// resolve syncs, and checks that the next sync then has nothing to do.
func (p *project) resolve(choices map[string]threeway.Outcome) Output {
	p.t.Helper()
	before := p.snapshot()
	out := p.run(choices)
	after := p.snapshot()
	for i, m := range p.machines {
		if differs := !reflect.DeepEqual(before[i], after[i]); differs && !slices.Contains(out.Changed, m.Level) {
			p.t.Fatalf("%s was edited, but Changed is %v", m.Level, out.Changed)
		}
	}
	again := p.run(nil)
	if len(again.Changes) > 0 || !slices.Equal(again.Links, out.Links) || !reflect.DeepEqual(after, p.snapshot()) {
		p.t.Fatalf("a second sync is not quiet: %v\nlinks %v\nthen  %v", again.Changes, out.Links, again.Links)
	}
	return out
}

func (p *project) snapshot() []*bsystem.Component {
	components := make([]*bsystem.Component, len(p.machines))
	for i, m := range p.machines {
		if m.Component != nil {
			components[i] = m.Component.Clone()
		}
	}
	return components
}

func (p *project) at(depth int) *bsystem.Component { return p.machines[depth].Component }

func clause(label, text string, category formula.Category) bsystem.Clause {
	parsed, err := formula.Parse(text, category, formula.ASCII)
	if err != nil {
		return bsystem.Clause{Label: label, Text: text, Problem: err.Error()}
	}
	return bsystem.Clause{Label: label, Text: text, Formula: parsed}
}

// write gives an event a body: "parameters # guard ;; guard # action ;; action".
func (p *project) write(depth int, label, body string) {
	p.t.Helper()
	event := p.at(depth).Event(label)
	if event == nil {
		p.t.Fatalf("m%d has no event %s", depth, label)
	}
	parts := strings.Split(body, " # ")
	event.Parameters, event.Guards, event.Actions = nil, nil, nil
	for name := range strings.FieldsSeq(parts[0]) {
		event.Parameters = append(event.Parameters, bsystem.Declaration{Name: name})
	}
	list := func(prefix, texts string, category formula.Category) (clauses []bsystem.Clause) {
		for i, text := range strings.Split(texts, ";;") {
			if strings.TrimSpace(text) != "" {
				clauses = append(clauses, clause(fmt.Sprintf("%s%d%d", prefix, depth, i), text, category))
			}
		}
		return clauses
	}
	event.Guards, event.Actions = list("grd", parts[1], formula.Predicate), list("act", parts[2], formula.Assignment)
}

func (p *project) deleteEvent(depth int, label string) {
	p.at(depth).Events = slices.DeleteFunc(p.at(depth).Events, func(e bsystem.Event) bool { return e.Label == label })
}

// drop ends a variable at a depth.
func (p *project) drop(depth int, name string) {
	for i := depth; i < len(p.machines); i++ {
		p.at(i).Variables = slices.DeleteFunc(p.at(i).Variables, func(v bsystem.Declaration) bool { return v.Name == name })
		if i > depth {
			types := maps.Clone(p.machines[i].Env.(formula.Types))
			delete(types, name)
			p.machines[i].Env = types
		}
	}
}

// obligations returns those of m1.
func (p *project) obligations() []bsystem.Event { return newLevel(p.machines[1], nil).storedEvents() }

func (p *project) theorem(label string) bsystem.Clause {
	p.t.Helper()
	event, found := byLabel(p.obligations())[label]
	if !found {
		p.t.Fatalf("m1 has no obligation %s", label)
	}
	return event.Guards[len(event.Guards)-1]
}

func (p *project) wantObligations(want string) {
	p.t.Helper()
	same(p.t, "obligations of m1", join(p.obligations(), func(e bsystem.Event) string { return e.Label }), want)
}

func (p *project) wantEvents(depth int, want string) {
	p.t.Helper()
	l := newLevel(p.machines[depth], nil)
	var events []string
	for _, event := range l.order[1:] {
		events = append(events, fmt.Sprintf("%s (%s)", event.Label, l.headerOf(event)))
	}
	same(p.t, fmt.Sprint("events of m", depth), strings.Join(events, "; "), want)
}

func (p *project) wantInvariants(want string) {
	p.t.Helper()
	same(p.t, "invariants of m1", join(p.at(1).Invariants, func(c bsystem.Clause) string { return c.Label }), want)
}

func same(t testing.TB, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func join[T any](list []T, text func(T) string) string {
	var texts []string
	for _, item := range list {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, " ")
}

func changed(out Output) string { return join(out.Changes, func(c Change) string { return c.Element }) }
func pending(out Output) string {
	return join(out.Pending, func(p Pending) string { return p.Element })
}
func conflicts(out Output) string {
	return join(out.Conflicts, func(c Conflict) string { return c.Element })
}
