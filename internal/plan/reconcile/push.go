package reconcile

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// push carries the model to the targets, parents first.
func (p *planner) push() (busy bool) {
	for _, s := range p.sides {
		for _, v := range s.active() {
			for _, d := range v.differences {
				if d.outcome == toTarget {
					d.linkAsWritten()
				}
			}
		}
	}
	p.eachSide(func(s *side) {
		// B text spells out types, also in levels that have nothing else to write.
		isRetyped := false
		for _, v := range s.active() {
			isRetyped = isRetyped || (s.Side() == trace.BSystem && slices.ContainsFunc(v.differences, (*difference).retypes))
			v.push(isRetyped)
		}
	})
	for _, s := range p.sides {
		busy = busy || slices.ContainsFunc(s.active(), func(v *view) bool { return v.isOutdated || v.writeFault != nil || v.written != nil })
		p.changes, s.changes = append(p.changes, s.changes...), nil
	}
	return busy
}

// linkAsWritten records the state that the push is about to bring.
func (d *difference) linkAsWritten() {
	v := d.view
	e := v.level.Entity(d.key)
	if e == nil {
		v.forget(d.key)
		if d.target != nil {
			v.rememberUnder(removedKey, removal(d.key))
		}
		return
	}
	link := d.base
	if link.Origin == "" {
		link.Origin, link.Rule = v.side.planner.originOf(d.id())
	}
	link.Derived, link.Disputed = false, false
	link.Model = v.side.stateOf(e)
	link.Target = link.Model
	if d.target != nil {
		inModel, inTarget := d.model.Values(), d.target.Values()
		for f := range meaning.FieldFormerName {
			if d.pushed.has(f) {
				link.Earlier = remember(link.Earlier, trace.Pair{Key: f.String(), Value: digest(inTarget[f])})
				inTarget[f] = inModel[f]
			}
		}
		link.Target, link.Labels = inTarget.State(), labelsOf(d.link)
	}
	v.base.Links[linkKey(d.key)] = link
	if v.written == nil {
		v.written = make(map[meaning.Key]fieldSet, len(v.differences))
	}
	v.written[d.key] = d.pushed
}

// originOf returns where an entity was first written, and the rule that brought it from there.
func (p *planner) originOf(id entityID) (trace.Side, string) {
	for _, s := range p.sides {
		if base := s.views[id.level].base; base != nil {
			if link := base.Links[linkKey(id.key)]; link.Origin == s.Side() {
				return link.Origin, link.Rule
			}
		}
	}
	return trace.Model, ""
}

// An edit is a level's components while they are being changed.
type edit struct {
	*view
	wanted  []*bsystem.Component
	actions *patch.Actions
	// drops says that the machine lets go of an inherited variable.
	drops bool
}

func (e *edit) want(pt *part) *bsystem.Component {
	if pt == nil {
		return nil
	}
	return e.wanted[slices.Index(e.parts, pt)]
}

// retypes reports whether a push gives a name another type.
func (d *difference) retypes() bool {
	return d.outcome == toTarget && d.model != nil && d.target != nil && d.key.Space == meaning.Names &&
		!d.view.level.TypeOf(d.key.Name).Equal(d.view.reading.Types[d.key.Name])
}

func (v *view) push(isRetyped bool) {
	keys := make(map[meaning.Key]bool, len(v.differences))
	former := map[meaning.Key]trace.State{}
	for _, d := range v.differences {
		if d.outcome == toTarget {
			if keys[d.key] = true; d.hasBase {
				former[d.key] = d.base.Labels
			}
		}
	}
	inherited := v.compareInherited()
	if len(keys) == 0 && !isRetyped && !v.structure.needsPush() && !slices.ContainsFunc(inherited, inheritedVariable.needsPush) {
		v.recordInherited(inherited)
		return
	}
	e := &edit{view: v}
	for _, pt := range v.parts {
		e.wanted = append(e.wanted, pt.component.Clone())
	}
	e.pushStructure()
	machine := e.want(v.dynamic())
	e.actions = patch.NewActions(machine, v.reservedActionLabels())
	e.pushInherited(inherited)
	if len(keys) > 0 {
		patch.Entities(patch.Level{
			Model: v.level, Static: e.want(v.static()), Dynamic: machine, Reading: v.reading, Actions: e.actions,
			StaysLast: v.hints().IsGoalTheorem, FormerLabel: func(key meaning.Key, role meaning.Role) string { return former[key].Get(string(role)) },
		}, keys)
	}
	if machine != nil {
		e.finishActions(machine)
		v.variables = variablesOf(machine)
	}
	for _, d := range v.differences {
		if d.outcome == toTarget {
			v.side.changes = append(v.side.changes, d.change())
		}
	}
	for i, pt := range v.parts {
		if err := v.write(pt, e.wanted[i]); err != nil {
			v.writeFault = err
		}
	}
}

// reservedActionLabels lists the labels of the initialisations above and below, which extension would make clash.
func (v *view) reservedActionLabels() []string {
	var labels []string
	if v.side.Side() != trace.Rodin || !slices.ContainsFunc(v.differences, (*difference).isOfVariable) {
		return nil
	}
	for _, other := range v.side.active() {
		below, above := other, v
		if v.sees(other) {
			below, above = v, other
		}
		if other != v && below.extendsInitialisationOf(above) {
			for _, action := range other.clauses(backward.Actions) {
				labels = append(labels, action.Label)
			}
		}
	}
	return labels
}

func (d *difference) change() Change {
	v := d.view
	change := Change{To: v.side.Side(), Action: Changed, Rule: ruleDeletion, Model: v.level.Name, Element: d.key.Name, File: v.partFor(d.section()).file.path}
	if d.model == nil {
		change.Action = Removed
		return change
	}
	if d.target == nil {
		change.Action = Added
	}
	change.Rule = ForwardRule(v.level.Entity(d.key), v.level.Source(d.key))
	return change
}

// ForwardRule names the forward rule that gives an entity, after its element.
func ForwardRule(e *meaning.Entity, source *domainjson.Element) string {
	switch {
	case source == nil:
		return domainjson.DataSet.String()
	case source.Name == e.Name:
		return source.Kind.String()
	case e.Sort == meaning.Variable:
		return "variable concept"
	case source.Kind == domainjson.DataSet:
		return "enumeration item"
	default:
		return domainjson.Individual.String()
	}
}
