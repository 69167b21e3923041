package reconcile

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// wakeReached wakes the sleeping levels that a difference found in this round may reach.
func (p *planner) wakeReached() (woke bool) {
	if len(p.awake) >= len(p.result.Levels) {
		return false
	}
	for _, s := range p.sides {
		for _, v := range s.ordered() {
			if v.state == asleep {
				continue
			}
			names, all := v.reachBelow()
			reached := slices.DeleteFunc(p.seers(v.level.Name), func(l *forward.Level) bool {
				return p.awake[l.Name] || (!all && !slices.ContainsFunc(names, l.DependsOn) && !v.mayNameParameterOf(l))
			})
			woke = p.wake(reached...) || woke
			// Such an edit also has to know the events and actions above, which extension brings down.
			if all && v.state == active {
				woke = p.wake(v.level.Visible()...) || woke
			}
		}
	}
	return woke
}

// mayNameParameterOf reports whether a name that is new to Rodin may stand in a sleeping level's machine.
func (v *view) mayNameParameterOf(level *forward.Level) bool {
	if v.side.Side() != trace.Rodin || level.Machine == "" {
		return false
	}
	machine := v.side.views[level.Name].dynamic().file.data
	return slices.ContainsFunc(v.differences, func(d *difference) bool {
		return d.key.Space == meaning.Names && d.target == nil && target.MayMention(machine, d.key.Name)
	})
}

// wakeAboveStaleSaves wakes the levels whose renames a stale save may have missed.
func (p *planner) wakeAboveStaleSaves() (woke bool) {
	for _, s := range p.sides {
		for _, v := range s.active() {
			if slices.ContainsFunc(v.parts, func(pt *part) bool { return pt.stale != nil }) {
				woke = p.wake(v.level.Visible()...) || woke
			}
		}
	}
	return woke
}

// reachBelow says which of the levels below may read differently for what this one
// has to settle: those that depend on one of the names, or all.
func (v *view) reachBelow() (names []string, all bool) {
	if v.state == paused || v.structureDiffers() {
		return nil, true
	}
	for _, pending := range v.reading.Pending {
		switch {
		case pending.Clause:
			// If it said anything before, that shows as a difference.
		case pending.Section == backward.Invariants:
			return nil, true
		default:
			names = append(names, pending.Element)
		}
	}
	for _, d := range v.differences {
		if d.key.Space != meaning.Names {
			continue
		}
		isNewAndStatic := !d.hasBase && !d.isOfVariable() && (d.model == nil || d.link == nil) && d.key.Name != "STRING" && d.key.Name != "FLOAT"
		if !isNewAndStatic && !d.isContained() {
			return nil, true
		}
		names = append(names, d.key.Name, meaning.TypeConstantName(d.key.Name))
	}
	return names, false
}

// isContained reports whether one side alone has edited a name, and left it its sort, its type and its first value.
func (d *difference) isContained() bool {
	v := d.view
	if !d.hasBase || d.base.Disputed || d.model == nil || d.target == nil || (d.isModelChanged() && v.states[d.target] != d.base.Target) {
		return false
	}
	return d.model.Sort == d.target.Sort && v.level.TypeOf(d.key.Name).Equal(v.reading.Types[d.key.Name]) && formula.Same(d.model.Init, d.target.Init)
}
