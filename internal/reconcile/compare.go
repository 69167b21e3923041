package reconcile

import (
	"slices"

	"kaossync/internal/backward"
	"kaossync/internal/meaning"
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
	for _, v := range s.active() {
		s.planner.traceOf(v.level.Name).Targets[s.Side()] = v.base
		v.compare()
		v.structure = v.compareStructure()
	}
}

func (v *view) compare() {
	v.differences, v.labels, v.known = nil, nil, nil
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

// acceptWritten takes what the target reads back for fields just written as their agreed state.
func (d *difference) acceptWritten(fields fieldSet) {
	v := d.view
	if d.target == nil || d.model == nil {
		if d.model != nil {
			v.unwritten = append(v.unwritten, d.key)
		}
		return
	}
	if v.states[d.target] == d.base.Target {
		return
	}
	read, agreed := d.target.Values(), meaning.ValuesOf(d.base.Target)
	for f := range meaning.FieldCount {
		if (!fields.has(f) && f < meaning.FieldFormerName) || read[f] == agreed[f] {
			continue
		}
		// B text has other words for some formulas, whose meaning the printer vouches for.
		if isReworded := v.parts[0].Part == trace.System && d.model.Node(f) != nil && d.target.Node(f) != nil; !isReworded && !d.same(f) {
			v.unwritten = append(v.unwritten, d.key)
		}
		agreed[f] = read[f]
	}
	d.base.Target = agreed.State()
	v.base.Links[linkKey(d.key)] = d.base
}

// noteUnwritten reports whether a write did not read back as the model has it. The plan then starts again without it.
func (p *planner) noteUnwritten() (found bool) {
	for _, s := range p.sides {
		for _, v := range s.active() {
			for _, key := range v.unwritten {
				id := sideEntity{s.Side(), entityID{v.level.Name, key}}
				if _, known := p.unwritable[id]; !known {
					p.unwritable[id], found = "it would not mean the same there"+v.firstPendingReason(), true
				}
			}
			v.unwritten = nil
		}
	}
	return found
}

// noteWriteFaults reports whether a target refused an edit. The plan then starts
// again without the formulas that it has no words for, or else without that level.
func (p *planner) noteWriteFaults() (found bool) {
	for _, s := range p.sides {
		for _, v := range s.ordered() {
			if v.writeFault == nil {
				continue
			}
			if found = true; !v.noteUnwritable() {
				p.unwritable[sideEntity{s.Side(), entityID{level: v.level.Name}}] = causeOf(v.writeFault)
			}
			// The levels below may have failed only for this one's sake.
			break
		}
	}
	return found
}

func (v *view) noteUnwritable() (found bool) {
	for _, d := range v.differences {
		if d.outcome != toTarget || d.model == nil {
			continue
		}
		for _, line := range v.level.Lines(v.level.Entity(d.key)) {
			if err := v.side.Writable(line.Formula, v.level); err != nil {
				v.side.planner.unwritable[sideEntity{v.side.Side(), d.id()}], found = err.Error(), true
			}
		}
	}
	return found
}

func (v *view) firstPendingReason() string {
	if len(v.reading.Pending) == 0 {
		return ""
	}
	return " (" + v.reading.Pending[0].Element + ": " + v.reading.Pending[0].Reason + ")"
}

// The keys of Link.Labels that are no role.
const (
	// typeConstantLabel holds a type constant that is not named after its relation.
	typeConstantLabel = "typeConstant"
	// hintLabel holds Rodin's internal name of a carrier set, which has no formula to know it by.
	hintLabel = "hint"
	// impliedLabel holds the formula that a typing follows from.
	impliedLabel = "implied"
)

func labelsOf(link *backward.Link) trace.State {
	var buffer [8]trace.Pair
	pairs := buffer[:0]
	for _, c := range link.Carriers {
		pair := trace.Pair{Key: string(c.Role), Value: c.Label}
		if c.Implied {
			pair.Key = impliedLabel
		}
		if !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	if link.TypeConstant != "" && link.TypeConstant != meaning.TypeConstantName(link.Key.Name) {
		pairs = append(pairs, trace.Pair{Key: typeConstantLabel, Value: link.TypeConstant})
	}
	return trace.NewState(pairs...)
}

// relabel follows a formula that the user gave another label.
func (v *view) relabel(d *difference) {
	if labels := labelsOf(d.link); labels != d.base.Labels && !v.isBroken(d) {
		d.base.Labels = labels
		v.base.Links[linkKey(d.key)] = d.base
	}
	v.noteHint(d.link)
}

// noteHint remembers the first internal name that a carrier set is seen under.
func (v *view) noteHint(link *backward.Link) {
	if link.Entity.Sort != meaning.CarrierSet || link.Declaration.Origin.Hint == "" {
		return
	}
	if base := v.base.Links[linkKey(link.Key)]; base.Earlier.Get(hintLabel) == "" {
		base.Earlier = trace.NewState(append(base.Earlier.Pairs(), trace.Pair{Key: hintLabel, Value: link.Declaration.Origin.Hint})...)
		v.base.Links[linkKey(link.Key)] = base
	}
}

// A labelIndex says which labels a level's files have, and which of those are pending.
type labelIndex map[sectionLabel]labelStatus

type sectionLabel struct {
	section backward.Section
	label   string
}

type labelStatus uint8

const (
	labelGone labelStatus = iota
	labelRead
	labelPending
)

func (v *view) labelStatus(section backward.Section, label string) labelStatus {
	if v.labels == nil {
		v.labels = labelIndex{}
		for _, in := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
			for _, clause := range v.clauses(in) {
				if clause.Label != "" {
					v.labels[sectionLabel{in, clause.Label}] = labelRead
				}
			}
		}
		for _, pending := range v.reading.Pending {
			if pending.Clause {
				v.labels[sectionLabel{pending.Section, pending.Element}] = labelPending
			}
		}
	}
	return v.labels[sectionLabel{section, label}]
}

// lostLabel returns a formula that said something of the entity, says it no more, and now has that status.
func (d *difference) lostLabel(status labelStatus) (label string, found bool) {
	for _, pair := range d.base.Labels.Pairs() {
		role, section := meaning.Role(pair.Key), d.section()
		switch pair.Key {
		case typeConstantLabel:
			continue
		case impliedLabel:
			role = meaning.RoleType
		case string(meaning.RoleDef):
			section = backward.Axioms
		case string(meaning.RoleInit):
			section = backward.Actions
		}
		// Another formula may have taken over the role, unless this one is only being edited.
		isReplaced := d.link != nil && slices.ContainsFunc(d.link.Carriers, func(c backward.Carrier) bool {
			return c.Role == role && (c.Label == pair.Value || (status == labelGone && (!c.Implied || pair.Key == impliedLabel)))
		})
		if !isReplaced && d.view.labelStatus(section, pair.Value) == status {
			return pair.Value, true
		}
	}
	return "", false
}

// isBroken reports whether one of the entity's formulas is in the middle of an edit.
func (v *view) isBroken(d *difference) bool {
	if len(v.reading.Pending) == 0 {
		return false
	}
	_, broken := d.lostLabel(labelPending)
	return broken
}

// maxRemembered bounds each list of earlier values in the trace.
const maxRemembered = 32

var (
	removedKey = trace.Key{Kind: trace.Header, Name: "removed"}
	renamedKey = trace.Key{Kind: trace.Header, Name: "renamed"}
)

func (v *view) forget(key meaning.Key) { delete(v.base.Links, linkKey(key)) }

// remember adds to a link's list of earlier values.
func remember(earlier trace.State, pairs ...trace.Pair) trace.State {
	all := slices.DeleteFunc(earlier.Pairs(), func(pair trace.Pair) bool { return slices.Contains(pairs, pair) })
	all = append(all, pairs...)
	return trace.NewState(all[max(0, len(all)-maxRemembered):]...)
}

func (v *view) rememberUnder(key trace.Key, pairs ...trace.Pair) {
	link := v.base.Links[key]
	link.Earlier = remember(link.Earlier, pairs...)
	v.base.Links[key] = link
}
