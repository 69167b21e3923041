package apply

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// withInherited returns a level with the state of its inherited variables recorded.
func withInherited(level *draft.Level, all []merge.Inherited) *draft.Level {
	// A skimmed level has on record all that it was.
	if !level.IsSkimmed || slices.ContainsFunc(all, func(i merge.Inherited) bool { return i.Now != i.Was }) {
		level = level.Recording(map[trace.Key]trace.Link{draft.InheritedKey: inheritedLink(all)})
	}
	if ownsFormerlyInherited(all) {
		return level.Unread()
	}
	return level
}

func inheritedLink(all []merge.Inherited) trace.Link {
	known := make(map[string]draft.Inheritance, len(all))
	for _, i := range all {
		known[i.Name] = i.Now
	}
	return draft.InheritedLink(known)
}

// ownsFormerlyInherited reports whether a variable is no longer inherited, and stays declared. It has to be read as the level's own.
func ownsFormerlyInherited(all []merge.Inherited) bool {
	return slices.ContainsFunc(all, func(i merge.Inherited) bool { return i.Now == "" && i.Was.IsKept() && i.Declared })
}

func (ed *editor) editInherited(machine *bsystem.Component, actions *patch.Actions, all []merge.Inherited) {
	removed := map[string]bool{}
	for _, i := range all {
		change := finding.Change{
			To: ed.side.Side(), Action: finding.Changed, Rule: finding.RuleKept, Model: ed.level.Name(), Element: i.Name, File: ed.level.Dynamic().Path,
			Edit: merge.InheritedID(ed.level.Name(), i.Name),
		}
		switch {
		case i.Outcome == threeway.ToTarget && i.Wanted:
			machine.Variables, change.Action = append(machine.Variables, bsystem.Declaration{Name: i.Name}), finding.Added
		case i.Outcome == threeway.ToTarget:
			removed[i.Name], change.Action = true, finding.Removed
			actions.Remove(i.Name)
		}
		if i.NewAction != nil {
			actions.Set(*i.NewAction)
		}
		if i.NewWitness {
			ed.renewWitness(machine, i.Name)
		}
		if i.EditsTarget() && ed.level.Dynamic().Data != nil {
			ed.changes = append(ed.changes, change)
		}
	}
	if len(removed) > 0 {
		machine.Variables = slices.DeleteFunc(machine.Variables, func(d bsystem.Declaration) bool { return removed[d.Name] })
	}
}

func (ed *editor) machineFrame() *bsystem.Component { return ed.level.Frame(len(ed.wanted) - 1) }

func (ed *editor) renewWitness(machine *bsystem.Component, variable string) {
	start := machine.Event(bsystem.Initialisation)
	switch want, has := draft.WitnessIn(ed.machineFrame(), variable), draft.WitnessIn(machine, variable); {
	case want == nil:
		start.Witnesses = slices.DeleteFunc(start.Witnesses, func(w bsystem.Clause) bool { return w.Label == variable+"'" })
	case has == nil:
		start.Witnesses = append(start.Witnesses, *want)
	default:
		has.Text, has.Formula = "", want.Formula
	}
}

// finishActions stops extending the initialisation above once the level drops or restarts one of its variables.
func (ed *editor) finishActions(machine *bsystem.Component, actions *patch.Actions, drops bool) {
	declared, kept, modelAction := draft.VariablesOf(machine), ed.level.Model.Kept, ed.level.ModelActions()
	start := machine.Event(bsystem.Initialisation)
	if start != nil && start.Extended && (drops || slices.ContainsFunc(kept, func(name string) bool { return actions.On(name) != nil })) {
		start.Extended = false
		for _, name := range kept {
			if action := modelAction(name); action != nil && declared[name] && actions.On(name) == nil {
				actions.Set(*action)
			}
		}
	}
	if generated := ed.machineFrame().Event(bsystem.Initialisation); drops && start != nil && generated != nil {
		for _, witness := range generated.Witnesses {
			if !slices.ContainsFunc(start.Witnesses, func(w bsystem.Clause) bool { return w.Label == witness.Label }) {
				start.Witnesses = append(start.Witnesses, witness)
			}
		}
	}
	actions.Finish(machine, func(variable string) *bsystem.Clause {
		if !declared[variable] {
			return nil
		}
		return modelAction(variable)
	})
}

// reservedActionLabels lists the labels of the initialisations above and below, which extension would make clash.
func (ed *editor) reservedActionLabels(entities []*merge.Edit) (labels []string) {
	if ed.side.Side() != trace.Rodin || !slices.ContainsFunc(entities, (*merge.Edit).IsOfVariable) {
		return nil
	}
	add := func(level *draft.Level) {
		for _, action := range level.Clauses(backward.Actions) {
			labels = append(labels, action.Label)
		}
	}
	for above := ed.extended(ed.level); above != nil; above = ed.extended(above) {
		add(above)
	}
	isHeir := map[string]bool{ed.level.Name(): true}
	for _, below := range ed.side.Open() {
		if above := ed.extended(below); above != nil && isHeir[above.Name()] {
			isHeir[below.Name()] = true
			add(below)
		}
	}
	return labels
}

// extended returns the open level whose initialisation an open one extends, or will once it has a machine, or nil.
func (ed *editor) extended(level *draft.Level) *draft.Level {
	pt, above := level.Dynamic(), ed.side.Abstraction(level)
	if pt == nil || above == nil || above.Status != draft.Open {
		return nil
	}
	if start := pt.Content.Event(bsystem.Initialisation); pt.Data != nil && (start == nil || !start.Extended) {
		return nil
	}
	return above
}
