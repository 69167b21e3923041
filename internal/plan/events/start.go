package events

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// firstValues is a level's initialisation on both sides. The model carries those of the level's own variables;
// what a refinement does to the inherited ones goes from side to side.
type firstValues struct {
	// actions are Rodin's, with those that it extends.
	actions []bsystem.Clause
	// rodin and text have what each side does to a variable.
	rodin, text map[string]*formula.Node
}

func (l *level) firstValues() firstValues {
	var start firstValues
	own := cmp.Or(l.Rodin.Event(bsystem.Initialisation), &bsystem.Event{})
	if own.Extended {
		start.actions = l.above.start.actions
	}
	start.actions = slices.Concat(start.actions, own.Actions)
	start.rodin, start.text = draft.FirstValuesIn(start.actions), draft.FirstValuesIn(backward.Clauses(nil, l.Text.Component, backward.Actions))
	return start
}

// kept lists the inherited variables that both sides give a first value.
func (l *level) kept() (names []string) {
	start := l.result.Settled.start
	for _, variable := range l.Rodin.Component.Variables {
		if name := variable.Name; l.above.variables[name] && l.Text.Variables[name] && start.rodin[name] != nil && start.text[name] != nil {
			names = append(names, name)
		}
	}
	return names
}

// isRepeated reports whether both sides only repeat what they do above, so that a difference is that level's.
func (l *level) isRepeated(variable string) bool {
	start, above := l.result.Settled.start, l.above.start
	return formula.Same(start.rodin[variable], above.rodin[variable]) && formula.Same(start.text[variable], above.text[variable])
}

// differInFirstValue reports whether both sides give a variable one, and this level has to make them agree.
func (l *level) differInFirstValue(variable string) bool {
	r, t := l.result.Settled.start.rodin[variable], l.result.Settled.start.text[variable]
	return r != nil && t != nil && !l.same(r, t, nil) && !l.isRepeated(variable)
}

// leftOpen lists the inherited variables whose first value Rodin stops setting here. B text has to give them one.
func (l *level) leftOpen() (names []string) {
	for _, variable := range l.Rodin.Component.Variables {
		if start := l.result.Settled.start; l.above.start.rodin[variable.Name] != nil && start.rodin[variable.Name] == nil && start.text[variable.Name] != nil {
			names = append(names, variable.Name)
		}
	}
	return names
}

var startKey = trace.Key{Kind: EventLink, Name: bsystem.Initialisation}

// firstValues returns, by variable, those that the link of the initialisation has on record.
func (a *agreed) firstValues() map[string]*formula.Node {
	actions := make([]bsystem.Clause, len(a.parts))
	for i, part := range a.parts {
		actions[i].Formula = part.meaning()
	}
	return draft.FirstValuesIn(actions)
}

// carryFirstValues merges variable by variable. Only a value other than the model's is on record.
func (l *level) carryFirstValues() {
	start := l.result.Settled.start
	p := &pair{level: l, label: bsystem.Initialisation, choice: l.Choice(bsystem.Initialisation), base: agreedIn(bsystem.Initialisation, l.Links[startKey])}
	recorded := p.base.firstValues()
	if p.rescueFirstValues(recorded); l.result.HasEdits() {
		return
	}
	p.isOverruled = l.IsNamed(p.label) && !slices.ContainsFunc(l.kept(), func(name string) bool {
		c := l.caseOfFirstValue(name, cmp.Or(recorded[name], cmp.Or(l.FirstValue(name), &bsystem.Clause{}).Formula))
		return l.differInFirstValue(name) && threeway.Merge(c) == threeway.Conflict
	})
	now, carried := &agreed{standing: isWritten, name: p.label, origin: trace.Rodin}, map[threeway.Outcome][]string{}
	// To leave a value open is no edit that B text could follow, but it may undo one.
	undone := slices.DeleteFunc(l.leftOpen(), func(name string) bool {
		return !l.Rodin.Unseen.has(p.label, name) || !l.same(recorded[name], start.text[name], nil)
	})
	for _, name := range slices.Concat(l.kept(), undone) {
		r, t, byModel := start.rodin[name], start.text[name], cmp.Or(l.FirstValue(name), &bsystem.Clause{}).Formula
		if l.same(r, t, nil) && !formula.Same(r, byModel) {
			now.parts = append(now.parts, agreedPart{Action, "", r.String()})
		}
		if r != nil && !l.differInFirstValue(name) {
			continue
		}
		base := cmp.Or(recorded[name], byModel)
		c := l.caseOfFirstValue(name, base)
		outcome := p.weigh(c)
		if r == nil && outcome == threeway.ToTarget {
			continue
		}
		if carried[outcome] = append(carried[outcome], name); outcome == threeway.Conflict {
			p.dispute(p.reasonFor(c, "the first value of "+name), spell(base), spell(r), spell(t))
		}
	}
	switch c := (carrier{level: l}); {
	case p.reason != "":
		c.leave(p)
	case len(carried[threeway.ToModel])+len(carried[threeway.ToTarget]) > 0:
		l.writeFirstValues(carried[threeway.ToModel], carried[threeway.ToTarget])
	case len(now.parts) > 0:
		l.record(p.label, now)
	default:
		l.record(p.label, nil)
	}
}

func spell(f *formula.Node) string {
	if f == nil {
		return ""
	}
	return f.String()
}

func (l *level) changesOfFirstValue(name string, base *formula.Node) threeway.Case {
	start := l.result.Settled.start
	return threeway.Case{
		ModelChanged: !formula.Same(base, start.rodin[name]), TargetChanged: !l.same(base, start.text[name], nil),
		Locked: l.Rodin.Unseen.has(bsystem.Initialisation, name), Doubtful: l.Text.Unseen.has(bsystem.Initialisation, name),
	}
}

func (l *level) caseOfFirstValue(name string, base *formula.Node) threeway.Case {
	start, c := l.result.Settled.start, l.changesOfFirstValue(name, base)
	// A side that is new, or only follows the level above, has made no choice of its own.
	followsInRodin, followsInText := formula.Same(start.rodin[name], l.above.start.rodin[name]), formula.Same(start.text[name], l.above.start.text[name])
	switch {
	case l.Rodin.IsNew, c.TargetChanged && c.ModelChanged && followsInRodin && l.Rodin.Event(bsystem.Initialisation).Extended:
		c.ModelChanged, c.TargetChanged = false, true
	case l.Text.IsNew, c.TargetChanged && c.ModelChanged && followsInText:
		c.ModelChanged, c.TargetChanged = true, false
	}
	return c
}

func (l *level) writeFirstValues(toRodin, toText []string) {
	start := l.result.Settled.start
	var faults []string
	write := func(m Machine, side trace.Side, names []string, values map[string]*formula.Node) *bsystem.Component {
		want, fault := l.withFirstValues(m, names, values)
		if fault != "" {
			faults = append(faults, fault)
		} else if want != nil {
			isCut := isCut(m.Event(bsystem.Initialisation), want.Event(bsystem.Initialisation))
			l.result.Changes = append(l.result.Changes, Change{To: side, Action: finding.Changed, Event: bsystem.Initialisation, Deletes: isCut})
		}
		return want
	}
	l.result.Rodin, l.result.Text = write(l.Rodin, trace.Rodin, toRodin, start.text), write(l.Text, trace.BSystem, toText, start.rodin)
	if len(faults) > 0 {
		l.result.Settled.isOpen[bsystem.Initialisation] = true
		l.result.Pending = append(l.result.Pending, Pending{
			bsystem.Initialisation, "it differs in Rodin and in B text: " + strings.Join(faults, "; "), trace.BSystem, l.Text.Event(bsystem.Initialisation).Origin,
		})
	}
}

// withFirstValues returns one side with the other's first values for some variables, or says why that cannot be.
func (l *level) withFirstValues(m Machine, names []string, values map[string]*formula.Node) (_ *bsystem.Component, fault string) {
	if len(names) == 0 {
		return nil, ""
	}
	want := m.Clone()
	start := want.Event(bsystem.Initialisation)
	if m.IsForeign || start.Generated {
		return nil, "another tool generates it in Rodin"
	}
	if start.Extended {
		start.Extended, start.Actions = false, slices.Clone(l.result.Settled.start.actions)
		for i := range start.Actions[:len(l.above.start.actions)] {
			start.Actions[i].Origin, start.Actions[i].Generated = bsystem.Origin{}, false
		}
	}
	actions := patch.NewActions(want, slices.Collect(maps.Keys(l.LabelsBelow(bsystem.Initialisation))))
	for _, name := range names {
		action := newPart(Action, bsystem.Clause{Label: name + ".init", Formula: values[name]})
		if _, fault := l.check(&event{parts: []part{action}}, m, nil); fault != "" {
			return nil, fault
		}
		actions.Set(action.Clause)
	}
	actions.Finish(want, func(variable string) *bsystem.Clause {
		if values[variable] == nil {
			return l.FirstValue(variable)
		}
		return &bsystem.Clause{Label: variable + ".init", Formula: values[variable]}
	})
	if m.Kind != bsystem.System {
		l.takeBackFirstValues(start, m.Event(bsystem.Initialisation).Extended)
	}
	return want, ""
}

// takeBackFirstValues gives each new action of Rodin's initialisation the text that it has had, and extends the one above again if it did.
func (l *level) takeBackFirstValues(start *bsystem.Event, isExtended bool) {
	for i := range start.Actions {
		if action := &start.Actions[i]; action.Text == "" {
			l.takeBackAction(action, start.Actions)
		}
	}
	above := l.above.start.actions
	own := slices.DeleteFunc(slices.Clone(start.Actions), func(action bsystem.Clause) bool {
		return slices.ContainsFunc(above, func(from bsystem.Clause) bool {
			return from.Label == action.Label && from.Comment == action.Comment && formula.Same(from.Formula, action.Formula)
		})
	})
	if !isExtended && len(own)+len(above) == len(start.Actions) && l.wasExtended(bsystem.Initialisation) {
		start.Extended, start.Actions = true, own
	}
}

func (l *level) takeBackAction(action *bsystem.Clause, all []bsystem.Clause) {
	for file := range l.Rodin.Earlier(bsystem.Initialisation) {
		for _, old := range backward.Clauses(nil, file.Component(), backward.Actions) {
			if !l.same(old.Formula, action.Formula, nil) {
				continue
			}
			isTaken := l.LabelsBelow(bsystem.Initialisation)[old.Label] || slices.ContainsFunc(all, func(c bsystem.Clause) bool { return c.Label == old.Label })
			if action.Text, action.Formula, action.Comment = old.Text, old.Formula, cmp.Or(old.Comment, action.Comment); !isTaken {
				action.Label = old.Label
			}
			return
		}
	}
}
