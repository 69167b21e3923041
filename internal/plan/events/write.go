package events

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/trace"
)

// closingBody is how B text says that an abstract event ends here.
const closingBody = "SELECT 1=0 THEN skip END"

// A rewriting is what each file should hold of one event. Nil is nothing: in B text, that may inherit it.
type rewriting struct {
	rodin, text *bsystem.Event
	// inherits says that B text is to have the event from above.
	inherits bool
}

var errIllFormed = errors.New("the two sides' changes do not fit together")

// rewrite spells a decision for both files, or says why it cannot be carried.
func (p *pair) rewrite(d decision) (w rewriting, err error) {
	if d.rodin == nil {
		if closed := p.level.rodin.byLabel[p.label]; closed != nil && closed.isClosed {
			w.rodin = closed.own
		}
		return w, nil
	}
	types := p.typesIfUnchanged(d)
	if types == nil {
		if types, err = p.checked(&d); err != nil {
			return w, err
		}
	}
	if w.rodin, err = p.inRodin(d.rodin); err != nil {
		return w, err
	}
	repeats := w.rodin.Extended && d.rodin.refinesItsNamesake() && len(partsOf(w.rodin)) == 0
	// A copy that the user has written of an event that Rodin only extends stays theirs.
	isSpare := p.text == nil || p.text.own == nil || d.differs && !p.text.hasRemarks && !p.base.repeats && p.rodin != nil && p.rodin.repeats
	if w.inherits = repeats && isSpare && p.above.text.byLabel[p.label] != nil; !w.inherits {
		w.text, err = p.inText(d, types)
	}
	return w, err
}

// typesIfUnchanged spares checking an event on which the sides agree: an error in it is not for this package to list.
func (p *pair) typesIfUnchanged(d decision) formula.Types {
	if d.differs || !slices.Equal(idsOf(d.rodin.parts), idsOf(byKind(slices.Clone(p.rodin.parts)))) {
		return nil
	}
	return p.text.types
}

// checked returns the types of a merged event's parameters, once it is well-formed on both sides.
func (p *pair) checked(d *decision) (formula.Types, error) {
	_, fault := p.abstractions(d.rodin)
	if fault != "" {
		return nil, errors.New(fault)
	}
	types, fault := p.check(d.rodin, p.Rodin, nil)
	if fault != "" && p.text != nil && p.text.fault == "" && (p.rodin == nil || p.rodin.fault == "") {
		typed := p.withTypings(d.rodin, p.text.types)
		d.rodin.parts, d.text.parts = typed, arranged(partsByID(typed), d.text.parts, typed)
		types, fault = p.check(d.rodin, p.Rodin, nil)
	}
	if fault == "" {
		_, fault = p.check(d.text, p.Text, types)
	}
	switch {
	case fault == "":
		return types, nil
	case p.isEditedOnBothSides():
		return nil, fmt.Errorf("%w (%s)", errIllFormed, fault)
	}
	return nil, errors.New(fault)
}

// isEditedOnBothSides reports whether each side has made changes that are well-formed there.
func (p *pair) isEditedOnBothSides() bool {
	if p.rodin == nil || p.text == nil || !p.hasBase() || p.rodin.fault != "" || p.text.fault != "" {
		return false
	}
	m := p.merger()
	return slices.ContainsFunc(m.keys(), m.isChangedInRodin) && slices.ContainsFunc(m.keys(), m.isChangedInText)
}

func partsByID(parts []part) map[key]part {
	index := make(map[key]part, len(parts))
	for _, p := range parts {
		index[p.id] = p
	}
	return index
}

// inRodin returns the Rodin event that says e. It extends the abstract event if it did, or is new, and still has all of that.
func (p *pair) inRodin(e *event) (*bsystem.Event, error) {
	old := cmp.Or(p.level.rodin.byLabel[p.label], &event{own: &bsystem.Event{Label: p.label, Extended: true}})
	want, parts := *old.own, e.parts
	abstract, _ := p.abstractions(e)
	want.Refines, want.Extended = e.refines, len(abstract) == 1 && (want.Extended || e.repeats || p.mayExtendAgain(old, abstract[0]))
	if want.Extended {
		parts, want.Extended = p.beyond(abstract[0], e)
	}
	if old.own.Origin.ID == 0 && len(abstract) > 0 && abstract[0].own.Convergence == bsystem.Anticipated {
		want.Convergence = bsystem.Anticipated
	}
	isNew := old.own.Origin.ID == 0 || p.Returns.isWholeIn(trace.Rodin, p.label) && want.Convergence == bsystem.Ordinary
	if _, hasVariant := p.Links[variantKey]; hasVariant && (isNew || !sameLabels(old.refines, e.refines)) {
		// In B, every new event decreases the variant, and no other has to.
		if want.Convergence = bsystem.Ordinary; len(e.refines) == 0 {
			want.Convergence = bsystem.Convergent
		}
	}
	present := indexOf(old.parts)
	tieRenamedParameters(present, old.parts, parts)
	parts = slices.Clone(parts)
	for i, part := range parts {
		was := cmp.Or(present[part.id], &part)
		parts[i].Clause = was.Clause
		if parts[i].Label = part.Label; was == &part {
			parts[i].Origin, parts[i].Comment = bsystem.Origin{}, ""
		}
		if was == &part || was.spelling != part.spelling {
			parts[i].Text, parts[i].Formula = "", part.meaning
		}
		if part.kind != was.kind && rankOfKind[part.kind] != rankOfKind[was.kind] {
			parts[i].Origin = bsystem.Origin{}
		}
	}
	setParts(&want, parts)
	want.Witnesses = withUnsaid(want.Witnesses, old)
	if isSameEvent(&want, old.own) && old.own.Origin.ID != 0 {
		return old.own, nil
	}
	return &want, p.mayEdit(old.own, &want)
}

// tieRenamedParameters takes a new parameter, right where an old one is gone, for that one, so that it keeps its comment.
func tieRenamedParameters(present map[key]*part, old, now []part) {
	own := func(parts []part) []part {
		return slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return p.kind != Parameter || p.isInherited })
	}
	before, after := own(old), own(now)
	if len(before) != len(after) {
		return
	}
	stays := indexOf(now)
	for i, p := range after {
		if present[p.id] == nil && stays[before[i].id] == nil {
			present[p.id] = &before[i]
		}
	}
}

// beyond returns what an event adds to an abstract one. If it lacks or changes any of that, it returns all its parts, and false.
func (p *pair) beyond(abstract, e *event) (parts []part, extends bool) {
	inherited := indexOf(abstract.heritage())
	for _, part := range e.parts {
		k := keyOf(part.kind, part.Label)
		switch from := inherited[k]; {
		case from == nil:
			parts = append(parts, part)
		case from.kind != part.kind, part.kind != Parameter && !p.same(from.meaning, part.meaning, abstract.types),
			slices.ContainsFunc(formula.FreeNames(from.meaning), func(name string) bool { return p.dropped[name] }):
			return e.parts, false
		}
		delete(inherited, k)
	}
	if len(inherited) > 0 {
		return e.parts, false
	}
	return parts, true
}

func (e *event) hasUnsaid(label string) bool {
	return slices.ContainsFunc(e.unsaid, func(w bsystem.Clause) bool { return w.Label == label })
}

// withUnsaid puts back the witnesses that B cannot say, where they stood.
func withUnsaid(witnesses []bsystem.Clause, old *event) []bsystem.Clause {
	for i, w := range old.own.Witnesses {
		if old.hasUnsaid(w.Label) && !slices.ContainsFunc(witnesses, func(other bsystem.Clause) bool { return other.Label == w.Label }) {
			witnesses = slices.Insert(witnesses, min(i, len(witnesses)), w)
		}
	}
	return witnesses
}

func isSameEvent(a, b *bsystem.Event) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Label == b.Label && a.Body == b.Body && a.Extended == b.Extended && a.Convergence == b.Convergence && slices.Equal(a.Refines, b.Refines) &&
		slices.Equal(a.Parameters, b.Parameters) && slices.Equal(a.Guards, b.Guards) && slices.Equal(a.Witnesses, b.Witnesses) && slices.Equal(a.Actions, b.Actions)
}

// mayEdit says why a Rodin event cannot become want, which is nil to delete it.
func (l *level) mayEdit(old, want *bsystem.Event) error {
	kept := map[bsystem.Clause]bool{}
	for _, p := range partsOf(cmp.Or(want, &bsystem.Event{})) {
		kept[p.Clause] = true
	}
	if l.Rodin.IsForeign || old.Generated || slices.ContainsFunc(partsOf(old), func(p part) bool { return p.Generated && !kept[p.Clause] }) {
		return errors.New("another tool generates it in Rodin; make the change in that tool")
	}
	return nil
}

// inText returns the event of B text that says a decision.
func (p *pair) inText(d decision, types formula.Types) (*bsystem.Event, error) {
	old := p.text
	if old == nil || old.own == nil {
		old = &event{own: &bsystem.Event{}}
	}
	want := *old.own
	want.Label = p.nameFor(d.text, old.name)
	refs, missing := p.refsFor(d.text, want.Label)
	if missing != "" && !d.differs {
		return old.own, nil
	} else if missing != "" {
		return nil, fmt.Errorf("it refines %s, which the B text above lacks", missing)
	}
	if !sameLabels(refs, want.Refines) {
		want.Refines = refs
	}
	parts, isChanged := p.textParts(d.text.parts, old)
	if !isChanged && old.own.Origin.ID != 0 {
		return &want, nil
	}
	body := bsystem.Event{Origin: want.Origin}
	setParts(&body, parts)
	var err error
	if want.Body, err = p.Document.BodyOf(body, types); want.Body == "skip" {
		want.Body = ""
	}
	return &want, err
}

// textParts ties each part to its old text, and leaves that alone where it still says the part.
func (p *pair) textParts(merged []part, old *event) (parts []part, isChanged bool) {
	present, own := indexOf(old.parts), slices.DeleteFunc(slices.Clone(old.parts), func(q part) bool { return q.isInherited })
	for _, part := range merged {
		was, clause := present[part.id], bsystem.Clause{Label: part.Label, Formula: part.meaning}
		if was != nil && was.isInherited {
			continue
		}
		if was != nil && was.kind.category() == part.kind.category() {
			if clause.Origin = was.Origin; was.spelling == part.spelling || p.same(part.meaning, was.meaning, old.types) {
				clause.Text, clause.Formula = was.Text, was.Formula
			}
		}
		isChanged = isChanged || was == nil || was.kind != part.kind || was.Formula != clause.Formula || was.Label != part.Label && !was.isUnlabelled
		part.Clause = clause
		parts = append(parts, part)
	}
	return parts, isChanged || len(parts) != len(own) || isReordered(parts, idsOf(own))
}
