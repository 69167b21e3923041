package apply

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// WithGoals is a target whose events and theorems follow the goal model.
type WithGoals struct {
	Written
	// Machines is what the goal rules were given, as they left it.
	Machines []goals.Machine
	// Found is what stands, and Told what is said once, of this edit.
	Found, Told finding.Findings
	// Proofs are the stored proofs that have to follow their obligations.
	Proofs []ProofMove
}

// Goals gives new machines their parent's events, and keeps skeletons and goal machines up to date.
// Saved has the levels whose edits in Rodin this plan has carried to the model.
func Goals(s draft.Side, choices finding.Choices, saved map[string]bool) WithGoals {
	result := WithGoals{Written: Written{Side: s}}
	if s.Goals == nil && len(goalMachines(s)) == 0 && !slices.ContainsFunc(s.Open(), func(l *draft.Level) bool { return l.InheritsEvents }) {
		return result
	}
	in, components, inherits := goalInput(s, saved)
	out := reconcileGoals(in, choices, s.Side())
	result.Side, result.Machines = s.Copy(), in.Machines
	if s.Side() == trace.Rodin {
		out = result.oblige(in, out)
	}
	for _, level := range s.Open() {
		level = level.Copy()
		level.InheritsEvents = false
		storeGoalLinks(level, in.Links, out.Links)
		if machine := components[level.Name()]; inherits[level.Name()] || slices.Contains(out.Changed, level.Name()) {
			SpellEventTargets(machine, s.Abstraction(level))
			if err := level.Write(level.Dynamic(), machine); err != nil {
				result.Unwritable = unwritable(level, nil, err)
				return result
			}
		}
		result.Side.Put(level)
	}
	result.report(out)
	return result
}

// goalInput also returns each open level's machine, to be edited, and says which of them have just got their parent's events.
func goalInput(s draft.Side, saved map[string]bool) (in goals.Input, components map[string]*bsystem.Component, inherits map[string]bool) {
	in, components, inherits = goals.Input{Tree: s.Goals}, map[string]*bsystem.Component{}, map[string]bool{}
	for _, level := range s.Levels {
		if level.Model.Machine == "" || len(level.Parts) == 0 {
			continue
		}
		pt := level.Dynamic()
		machine := goals.Machine{Level: level.Name(), File: pt.Path, Env: level.Model, Fresh: level.Status == draft.Open && pt.IsNew() && level.InheritsEvents}
		if above := s.Abstraction(level); above != nil {
			machine.Parent = above.Name()
		}
		if level.Status == draft.Open {
			machine.Component = pt.Content.Clone()
			machine.Component.Generated = pt.IsForeign()
			machine.Saved = saved[level.Name()] && s.Side() == trace.Rodin
			machine.Goals, machine.GoalsTaken = goalMachineOf(s, level.Name())
			components[machine.Level], in.Links = machine.Component, append(in.Links, level.GoalLinks()...)
			if parent := components[machine.Parent]; level.InheritsEvents && parent != nil {
				goals.Inherit(machine.Component, parent)
				inherits[machine.Level] = len(machine.Component.Events) > len(pt.Content.Events)
			}
		}
		in.Machines = append(in.Machines, machine)
	}
	return in, components, inherits
}

func storeGoalLinks(level *draft.Level, old, now []goals.Link) {
	key := func(link goals.Link) trace.Key {
		return trace.Key{Kind: trace.Goal, Name: link.Kind + " " + link.Label}
	}
	for _, link := range old {
		if link.Level == level.Name() {
			delete(level.Agreed.Links, key(link))
		}
	}
	for _, link := range now {
		if link.Level == level.Name() {
			pairs := []trace.Pair{{Key: "written", Value: link.Written}, {Key: "comment", Value: link.Comment}, {Key: "kept", Value: link.Kept}}
			state := trace.NewState(slices.DeleteFunc(pairs, func(pair trace.Pair) bool { return pair.Value == "" })...)
			level.Record(key(link), trace.Link{Origin: trace.Model, Model: state, Target: state})
		}
	}
}

// SpellEventTargets names the abstract event of each new one as the machine above spells it.
func SpellEventTargets(machine *bsystem.Component, above *draft.Level) {
	if above == nil || above.Status != draft.Open {
		return
	}
	for _, event := range machine.Events {
		for i, label := range event.Refines {
			if event.Origin.ID == 0 {
				event.Refines[i] = above.Dynamic().Doc.EventTarget(label)
			}
		}
	}
}

func goalID(level, element string) finding.ConflictID {
	return finding.ConflictID{Model: level, Key: trace.Key{Kind: trace.Goal, Name: element}}
}

// reconcileGoals runs the goal rules, and again if the user has decided any of their conflicts.
func reconcileGoals(in goals.Input, choices finding.Choices, side trace.Side) goals.Output {
	in.Kept = map[string]bool{}
	for id, winner := range choices.Named {
		if id.Kind == trace.Goal && winner != trace.Model {
			in.Kept[id.Name] = true
		}
	}
	out := goals.Reconcile(in)
	in.Links, in.Choices = out.Links, map[string]threeway.Outcome{}
	for _, c := range out.Conflicts {
		if winner := choices.On(goalID(c.Level, c.Element)); winner != "" {
			in.Choices[c.Element] = finding.Direction(winner, side)
		}
	}
	if len(in.Choices) == 0 {
		return out
	}
	again := goals.Reconcile(in)
	again.Changed, again.Changes = append(out.Changed, again.Changed...), append(out.Changes, again.Changes...)
	return again
}

func (g *WithGoals) report(out goals.Output) {
	s := g.Side
	file := func(level string) string { return s.Level(level).Dynamic().Path }
	for _, c := range out.Changes {
		action := finding.Changed
		for _, a := range []finding.Action{finding.Added, finding.Removed} {
			if strings.HasPrefix(c.What, string(a)) {
				action = a
			}
		}
		change := finding.Change{To: s.Side(), Action: action, Rule: c.Rule, Model: c.Level, Element: c.Element, File: file(c.Level), Edit: goalID(c.Level, c.Element)}
		if c.InGoals {
			change.File = s.Folder.PathOf(draft.GoalMachineFile(c.Level))
		}
		g.Changes = append(g.Changes, change)
	}
	for _, pending := range out.Pending {
		g.Found.Pending = append(g.Found.Pending, finding.Pending{Element: pending.Element, Model: pending.Level, Reason: pending.Reason, Place: diag.Place{File: file(pending.Level)}})
	}
	for _, c := range out.Conflicts {
		g.Found.Conflicts = append(g.Found.Conflicts, finding.Conflict{ConflictID: goalID(c.Level, c.Element), Reason: fmt.Sprintf("in %s, %s", s.Title(), c.Reason), File: file(c.Level)})
	}
	g.Found.Diagnostics = append(g.Found.Diagnostics, out.Diagnostics...)
}
