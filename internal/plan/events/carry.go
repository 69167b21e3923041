package events

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// A carrier holds the edits of all the events of a level.
type carrier struct {
	*level
	inRodin, inText edition
	// isLive has the names in B text of the events that are not to be closed.
	isLive map[string]bool
	// offers has the old texts that could take the place of some edits.
	offers *[]offer
}

func (l *level) carryEvents() {
	c := carrier{l, newEdition(), newEdition(), map[string]bool{}, new([]offer)}
	isDone := map[string]bool{}
	for _, label := range slices.Concat(l.rodin.labels(), l.text.labels(), l.above.text.labels(), slices.Sorted(maps.Keys(l.agreed))) {
		if !isDone[label] {
			isDone[label] = true
			c.carry(l.pairOf(label))
		}
	}
	if l.undelete(*c.offers) {
		return
	}
	c.close()
	l.result.Rodin, l.result.Text = c.inRodin.apply(l.Rodin, l.rodin, l.text.labels()), c.inText.apply(l.Text, l.text, l.rodin.labels())
}

func (c carrier) carry(p *pair) {
	if p.isInheritedOnBothSides() && len(p.overwrittenParts()) == 0 {
		c.isLive[p.text.name], c.result.Settled.isOpen[p.label] = true, c.above.isOpen[p.label]
		c.record(p.label, &agreed{standing: isInherited, name: p.label, origin: c.above.origins[p.label]})
		return
	}
	if c.isUnreadable(p) {
		c.leave(p)
		return
	}
	p.identify()
	unchosen := *p
	unchosen.choice = ""
	p.isOverruled = c.isOverruled(unchosen)
	err := c.settle(p)
	if err != nil && p.winner != "" {
		// A choice that cannot be carried out leaves the conflict as it was.
		*p = unchosen
		err = c.settle(p)
	}
	if err != nil && p.reason == "" && !errors.Is(err, errWaits) {
		c.postpone(p, err.Error())
	}
	if err != nil {
		c.leave(p)
	}
}

// isOverruled reports whether the user has named an event that is in no conflict.
func (c carrier) isOverruled(unchosen pair) bool {
	if back, isBack := c.Returns.events[unchosen.label]; isBack || !c.IsNamed(unchosen.label) {
		return back.isOverruled
	}
	unchosen.rescue()
	unchosen.decide()
	return unchosen.reason == ""
}

// errWaits is that of an event which is listed already, or need not be.
var errWaits = errors.New("it waits")

// settle merges an event and notes its edits, or says why it stays as it is.
func (c carrier) settle(p *pair) error {
	p.rescue()
	d := p.decide()
	if d.differs && c.waitsForAbstraction(p) || p.reason != "" {
		return errWaits
	}
	w, err := p.rewrite(d)
	// A choice that was made over single parts must not take the others with it.
	if errors.Is(err, errIllFormed) && p.winner == "" {
		if p.choice == trace.Rodin || p.choice == trace.BSystem {
			p.winner, d = p.choice, p.take(p.choice)
			w, err = p.rewrite(d)
		} else {
			p.dispute(err.Error()+"; take rodin or bsystem", p.base.show(), p.rodin.show(), p.text.show())
		}
	}
	if err == nil {
		err = p.fitsOperations(d, w)
	}
	if err == nil && w.rodin == nil && p.rodin != nil {
		err = c.mayEdit(p.rodin.own, nil)
	}
	if err != nil {
		return err
	}
	isEdit := c.write(p, d, w)
	if !isEdit && d.differs && d.rodin != nil {
		return errors.New("the two sides' texts do not read as the same event; write it alike on both")
	}
	if isEdit {
		*c.offers = append(*c.offers, p.offers(d, w)...)
	}
	c.note(p, w, isEdit)
	return nil
}

// write notes the edits that give each file its part of a rewriting, and reports whether there are any.
func (c carrier) write(p *pair, d decision, w rewriting) (isEdit bool) {
	inRodin, inText := cmp.Or(c.rodin.byLabel[p.label], &event{}).own, cmp.Or(p.text, &event{}).own
	name := c.above.names[p.label]
	if w.text != nil {
		name = w.text.Label
	}
	if closure := c.closures[name]; closure != nil && inText == nil && (w.text != nil || w.inherits) {
		if inText = closure.own; w.text != nil {
			w.text.Origin = inText.Origin
		}
	}
	toRodin, toText := c.inRodin.set(p.label, inRodin, w.rodin), c.inText.set(p.label, inText, w.text)
	c.isLive[name] = c.isLive[name] || w.text != nil || w.inherits
	if toRodin == finding.Removed {
		c.result.Sequel = c.result.Sequel.removing(c.rodin.byLabel[p.label])
	}
	if p.text == nil && toText != "" {
		toText = finding.Added
	} else if toText == finding.Added || toText == finding.Removed && w.inherits {
		toText = finding.Changed
	}
	for _, change := range []Change{
		{To: trace.Rodin, Action: toRodin, Event: p.label, Obligations: relabellings(inRodin, w.rodin), Deletes: isCut(inRodin, w.rodin)},
		{To: trace.BSystem, Action: toText, Event: p.label, Deletes: p.isCutInText(d, w)},
	} {
		if change.Action != "" {
			c.result.Changes, isEdit = append(c.result.Changes, change), true
		}
	}
	return isEdit
}

// relabellings returns the starts of the names of obligations that change with the labels in a Rodin event.
func relabellings(old, want *bsystem.Event) map[string]string {
	if old == nil || want == nil || old == want {
		return nil
	}
	labels, changes := map[int]string{}, map[string]string{}
	for _, clause := range slices.Concat(old.Guards, old.Actions) {
		labels[clause.Origin.ID] = clause.Label
	}
	for _, clause := range slices.Concat(want.Guards, want.Actions) {
		if was := labels[clause.Origin.ID]; was != "" && was != clause.Label {
			changes[old.Label+"/"+was+"/"] = old.Label + "/" + clause.Label + "/"
		}
	}
	return changes
}

// note records what is agreed. Of an event that is still being edited, it records only where it comes from, and its name.
func (c carrier) note(p *pair, w rewriting, isEdit bool) {
	var a *agreed
	switch closure := c.closures[c.above.names[p.label]]; {
	case c.inRodin.added[p.label] != nil:
		a = &agreed{standing: isNew, name: p.label, origin: trace.BSystem}
	case isEdit && p.base.standing == isWritten && w.text != nil && w.text.Label != p.base.name:
		a = new(*p.base)
		a.name, a.refs, a.refines = w.text.Label, w.text.Refines, w.rodin.Refines
	case isEdit:
		return
	case p.rodin != nil && p.text != nil:
		a = agreement(p.rodin, p.text)
		a.origin = cmp.Or(c.originOf(p.label), trace.Rodin)
	case closure != nil && c.above.text.byLabel[p.label] != nil:
		a = &agreed{standing: isClosed, name: closure.name, origin: trace.Rodin}
	}
	c.record(p.label, a)
}

func (l *level) originOf(label string) trace.Side { return cmp.Or(l.agreed[label], &agreed{}).origin }
