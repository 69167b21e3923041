package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

func (p *planner) readGoals() {
	if p.in.Goals.Err != nil {
		p.lasting.fail("unreadable", p.in.GoalsPath, p.in.Goals.Err)
	}
	if p.in.Goals.Data == nil {
		return
	}
	tree, diagnostics := goals.Parse(p.in.GoalsPath, p.in.Goals.Data)
	// A model that cannot be read is no reason to doubt the goals that name it.
	if tree != nil && diag.HasErrors(p.modelDiagnostics) {
		tree = nil
	}
	if tree != nil {
		diagnostics = append(diagnostics, tree.Check(func(name string) (parent string, hasMachine, exists bool) {
			level := p.result.Level(name)
			if level == nil {
				return "", false, false
			}
			return level.Doc.Model().Parent, level.Machine != "", true
		})...)
	}
	if p.lasting.diagnostics = append(p.lasting.diagnostics, diagnostics...); !diag.HasErrors(diagnostics) {
		p.tree = tree
	}
}

func (v *view) goalLinks() []goals.Link {
	var links []goals.Link
	for key, link := range v.base.Links {
		if key.Kind == trace.Goal {
			kind, label, _ := strings.Cut(key.Name, " ")
			links = append(links, goals.Link{
				Level: v.level.Name, Kind: kind, Label: label,
				Written: link.Model.Get("written"), Comment: link.Model.Get("comment"), Kept: link.Model.Get("kept"),
			})
		}
	}
	slices.SortFunc(links, func(a, b goals.Link) int { return strings.Compare(a.Kind+a.Label, b.Kind+b.Label) })
	return links
}

func (v *view) storeGoalLinks(old, now []goals.Link) {
	key := func(link goals.Link) trace.Key {
		return trace.Key{Kind: trace.Goal, Name: link.Kind + " " + link.Label}
	}
	for _, link := range old {
		if link.Level == v.level.Name {
			delete(v.base.Links, key(link))
		}
	}
	for _, link := range now {
		if link.Level == v.level.Name {
			pairs := []trace.Pair{{Key: "written", Value: link.Written}, {Key: "comment", Value: link.Comment}, {Key: "kept", Value: link.Kept}}
			state := trace.NewState(slices.DeleteFunc(pairs, func(pair trace.Pair) bool { return pair.Value == "" })...)
			v.base.Links[key(link)] = trace.Link{Origin: trace.Model, Model: state, Target: state}
		}
	}
}

// keepGoals gives new machines their parent's events, and keeps skeletons and theorems up to date.
func (p *planner) keepGoals() (busy bool) {
	machines := map[trace.Side][]goals.Machine{}
	for _, s := range p.sides {
		var changed bool
		machines[s.Side()], changed = s.keepGoals()
		busy = busy || changed
	}
	if p.tree != nil && !busy {
		p.round.diagnostics = append(p.round.diagnostics, goals.Notices(p.tree, machines[trace.Rodin], machines[trace.BSystem])...)
	}
	return busy
}

func (s *side) keepGoals() (machines []goals.Machine, changed bool) {
	p := s.planner
	in, inherits := goals.Input{Tree: p.tree}, map[string]bool{}
	components := map[string]*bsystem.Component{}
	if p.tree == nil && !slices.ContainsFunc(s.active(), func(v *view) bool { return v.inheritsEvents }) {
		return nil, false
	}
	for _, v := range s.ordered() {
		if v.level.Machine == "" || len(v.parts) == 0 {
			continue
		}
		machine := goals.Machine{Level: v.level.Name, File: v.dynamic().file.path, Env: v.level, Fresh: v.dynamic().created}
		if above := target.Abstraction(v.level); above != nil {
			machine.Parent = above.Name
		}
		if v.state == active {
			machine.Component = v.dynamic().component.Clone()
			machine.Component.Generated = v.isForeign(v.dynamic())
			components[machine.Level], in.Links = machine.Component, append(in.Links, v.goalLinks()...)
			if parent := components[machine.Parent]; v.inheritsEvents && parent != nil {
				count := len(machine.Component.Events)
				goals.Inherit(machine.Component, parent)
				inherits[machine.Level] = len(machine.Component.Events) > count
			}
			v.inheritsEvents = false
		}
		in.Machines = append(in.Machines, machine)
	}
	out := s.reconcileGoals(in)
	for _, v := range s.active() {
		v.storeGoalLinks(in.Links, out.Links)
		if inherits[v.level.Name] || slices.Contains(out.Changed, v.level.Name) {
			v.spellEventTargets(components[v.level.Name])
			if err := v.write(v.dynamic(), components[v.level.Name]); err != nil {
				v.writeFault = err
			}
			changed = changed || v.isOutdated || v.writeFault != nil
		}
	}
	s.reportGoals(out)
	return in.Machines, changed
}

// spellEventTargets names the abstract event of each new one as the machine above spells it.
func (v *view) spellEventTargets(machine *bsystem.Component) {
	above := v.abstraction()
	for _, event := range machine.Events {
		for i, label := range event.Refines {
			if event.Origin.ID == 0 && above != nil {
				event.Refines[i] = above.dynamic().doc.EventTarget(label)
			}
		}
	}
}

func (s *side) goalID(level, element string) ConflictID {
	return ConflictID{level, trace.Key{Kind: trace.Goal, Name: element}}
}

// reconcileGoals runs the goal rules, and again if the user has decided any of their conflicts.
func (s *side) reconcileGoals(in goals.Input) goals.Output {
	out := goals.Reconcile(in)
	in.Links, in.Decisions = out.Links, map[string]goals.Decision{}
	for _, c := range out.Conflicts {
		switch winner := s.planner.decisionOn(s.goalID(c.Level, c.Element)); winner {
		case "":
		case trace.Model:
			in.Decisions[c.Element] = goals.TakeModel
		default:
			in.Decisions[c.Element] = goals.TakeTarget
		}
	}
	if len(in.Decisions) == 0 {
		return out
	}
	again := goals.Reconcile(in)
	again.Changed, again.Changes = append(out.Changed, again.Changed...), append(out.Changes, again.Changes...)
	return again
}

func (s *side) reportGoals(out goals.Output) {
	p := s.planner
	file := func(level string) string { return s.views[level].dynamic().file.path }
	for _, c := range out.Changes {
		action := Changed
		for _, a := range []Action{Added, Removed, Moved} {
			if strings.HasPrefix(c.What, string(a)) {
				action = a
			}
		}
		p.changes = append(p.changes, Change{To: s.Side(), Action: action, Rule: c.Rule, Model: c.Level, Element: c.Element, File: file(c.Level)})
	}
	for _, pending := range out.Pending {
		p.round.pending = append(p.round.pending, Pending{pending.Element, pending.Level, pending.Reason, diag.Place{File: file(pending.Level)}})
	}
	for _, c := range out.Conflicts {
		conflict := Conflict{ConflictID: s.goalID(c.Level, c.Element), Reason: fmt.Sprintf("in %s, %s", s.Title(), c.Reason), File: file(c.Level)}
		p.round.conflicts = append(p.round.conflicts, conflict)
	}
	p.round.diagnostics = append(p.round.diagnostics, out.Diagnostics...)
}
