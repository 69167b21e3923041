package reconcile

import (
	"slices"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A fieldSet has one bit for each meaning.Field.
type fieldSet uint32

const allFields fieldSet = 1<<meaning.FieldCount - 1

func (s fieldSet) has(f meaning.Field) bool { return s&(1<<f) != 0 }
func (s *fieldSet) add(f meaning.Field)     { *s |= 1 << f }

// A difference is an entity that is not as it was last agreed, in the model or in one target.
type difference struct {
	view *view
	key  meaning.Key
	// model is normal, with what the target keeps of its comment. It, link and target are nil where absent.
	model   *meaning.Entity
	link    *backward.Link
	target  *meaning.Entity
	base    trace.Link
	hasBase bool

	verdict
}

func (d *difference) id() entityID { return entityID{d.view.level.Name, d.key} }

func (d *difference) isOfVariable() bool {
	return (d.model != nil && d.model.Sort == meaning.Variable) || (d.target != nil && d.target.Sort == meaning.Variable)
}

// section is where the target has, had or would have the entity.
func (d *difference) section() backward.Section {
	if d.isOfVariable() || d.key.Space == meaning.InvariantLabels || d.base.Target.Get("sort") == meaning.Variable.String() {
		return backward.Invariants
	}
	return backward.Axioms
}

// compare finds each view's differences, and refreshes the links of all else.
func (s *side) compare() {
	s.planner.changes, s.changes = append(s.planner.changes, s.changes...), nil
	s.parameters = nil
	for _, v := range s.active() {
		s.planner.traceOf(v.level.Name).Targets[s.Side()] = v.base
		v.seesPaused = slices.ContainsFunc(v.level.Visible(), func(l *forward.Level) bool { return s.views[l.Name].state == paused })
		v.compare()
		v.structure = v.compareStructure()
	}
}

func (v *view) compare() {
	v.differences, v.labels = nil, nil
	visit := func(key meaning.Key, model *meaning.Entity, link *backward.Link) {
		base, hasBase := v.base.Links[linkKey(key)]
		d := difference{view: v, key: key, link: link, base: base, hasBase: hasBase}
		if link != nil {
			d.target = link.Entity
		}
		if fields, ok := v.written[key]; ok {
			d.model = v.side.asKept(model)
			d.acceptWritten(fields)
		}
		if hasBase && !base.Disputed && model != nil && d.target != nil && v.side.stateOf(model) == d.base.Model && v.states[d.target] == d.base.Target {
			v.relabel(&d)
			return
		}
		found := d
		found.model = v.side.asKept(model)
		v.differences = append(v.differences, &found)
	}
	for _, link := range v.reading.Links {
		visit(link.Key, v.level.Entity(link.Key), link)
	}
	for _, e := range v.level.Entities {
		if v.reading.Link(e.Key()) == nil && !v.side.isBuiltIn(e) {
			visit(e.Key(), e, nil)
		}
	}
	var gone []trace.Key
	for key := range v.base.Links {
		if entity, ok := entityKey(key); ok && v.level.Entity(entity) == nil && v.reading.Link(entity) == nil {
			gone = append(gone, key)
		}
	}
	for _, key := range slices.SortedFunc(slices.Values(gone), trace.Key.Compare) {
		entity, _ := entityKey(key)
		visit(entity, nil, nil)
	}
	v.written = nil
}
