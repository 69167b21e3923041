package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// pullDrops carries to the model the inherited variables that the user took out of a machine, or put back.
func (s *side) pullDrops() (pulled bool) {
	p := s.planner
	for _, v := range s.active() {
		var model *domainjson.Model
		var names []string
		all := v.compareKept()
		for n, i := range all {
			if i.outcome == conflicting {
				p.round.conflicts = append(p.round.conflicts, v.inheritedConflict(i))
			}
			if i.outcome != toModel {
				continue
			}
			if names = append(names, i.name); model == nil {
				model = v.level.Doc.Model().Clone()
			}
			model.Drops = slices.DeleteFunc(model.Drops, func(name string) bool { return name == i.name })
			if all[n].now = kept; !i.declared {
				all[n].now, model.Drops = dropped, append(model.Drops, i.name)
			}
		}
		if model == nil {
			continue
		}
		if err := p.newPull(s).tryModels(p.withDropsBelow(v.level, model)); err != nil {
			for _, name := range names {
				p.round.pending = append(p.round.pending, Pending{name, v.level.Name, "the model cannot follow this machine on whether it keeps the variable: " + err.Error(), diag.Place{File: v.dynamic().file.path}})
			}
			continue
		}
		for n := range all {
			if all[n].needsPush() {
				all[n].now = all[n].was
			}
		}
		v.recordInherited(all)
		for _, name := range names {
			p.changes = append(p.changes, v.modelChange(ruleDrops, name))
		}
		return true
	}
	return false
}

// withDropsBelow adds, to a model that now drops variables, the models below that dropped them so far.
func (p *planner) withDropsBelow(level *forward.Level, model *domainjson.Model) map[*forward.Level]*domainjson.Model {
	models := map[*forward.Level]*domainjson.Model{level: model}
	isDropped := func(name string) bool { return slices.Contains(model.Drops, name) }
	for _, below := range p.seers(level.Name) {
		if below != level && !below.Broken && slices.ContainsFunc(below.Dropped, isDropped) {
			models[below] = below.Doc.Model().Clone()
			models[below].Drops = slices.DeleteFunc(models[below].Drops, isDropped)
		}
	}
	return models
}

func (v *view) inheritedConflict(i inheritedVariable) Conflict {
	word := func(isKept bool) string {
		if isKept {
			return string(kept)
		}
		return string(dropped)
	}
	conflict := Conflict{
		ConflictID: v.inheritedID(i.name), File: v.dynamic().file.path, Users: i.users, Base: absent,
		Reason: "the model and " + v.side.Title() + " disagree on whether this level keeps the variable",
		Sides:  map[trace.Side]string{trace.Model: word(i.wanted), v.side.Side(): word(i.declared)},
	}
	if i.was.isKept() || i.was.isDropped() {
		conflict.Base = word(i.was.isKept())
	}
	if len(i.users) > 0 {
		conflict.Reason = "dropped in the model, but still used by " + strings.Join(i.users, ", ")
	} else if v.isForeign(v.dynamic()) {
		conflict.Reason += ", and another tool generates the machine"
	}
	return conflict
}

func (e *edit) pushInherited(all []inheritedVariable) {
	machine, removed := e.want(e.dynamic()), map[string]bool{}
	for _, i := range all {
		change := Change{To: e.side.Side(), Action: Changed, Rule: "kept variable", Model: e.level.Name, Element: i.name}
		switch {
		case i.outcome == toTarget && i.wanted:
			machine.Variables, change.Action = append(machine.Variables, bsystem.Declaration{Name: i.name}), Added
		case i.outcome == toTarget:
			removed[i.name], change.Action = true, Removed
			e.actions.Remove(i.name)
		}
		e.drops = e.drops || i.unextends
		if i.newAction {
			e.actions.Set(*i.action)
		}
		if i.newWitness {
			e.renewWitness(machine, i.name)
		}
		if i.needsPush() && e.dynamic().file.data != nil {
			change.File = e.dynamic().file.path
			e.side.changes = append(e.side.changes, change)
		}
	}
	if len(removed) > 0 {
		machine.Variables = slices.DeleteFunc(machine.Variables, func(d bsystem.Declaration) bool { return removed[d.Name] })
	}
	e.recordInherited(all)
}

// finishActions stops extending the initialisation above once this level drops or restarts one of its variables.
func (e *edit) finishActions(machine *bsystem.Component) {
	declared := variablesOf(machine)
	start := machine.Event(bsystem.Initialisation)
	if start != nil && start.Extended && (e.drops || slices.ContainsFunc(e.level.Kept, func(name string) bool { return e.actions.On(name) != nil })) {
		start.Extended = false
		for _, name := range e.level.Kept {
			if action := e.modelAction(name); action != nil && declared[name] && e.actions.On(name) == nil {
				e.actions.Set(*action)
			}
		}
	}
	if generated := e.generated[len(e.generated)-1].Event(bsystem.Initialisation); e.drops && start != nil && generated != nil {
		for _, witness := range generated.Witnesses {
			if !slices.ContainsFunc(start.Witnesses, func(w bsystem.Clause) bool { return w.Label == witness.Label }) {
				start.Witnesses = append(start.Witnesses, witness)
			}
		}
	}
	e.actions.Finish(machine, func(variable string) *bsystem.Clause {
		if !declared[variable] {
			return nil
		}
		return e.modelAction(variable)
	})
}
