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

// An edition gathers the edits of one file's events.
type edition struct {
	// replaced has what takes the place of an event, nil to remove it. Added has the new events, by label.
	replaced map[*bsystem.Event]*bsystem.Event
	added    map[string]*bsystem.Event
}

func newEdition() edition {
	return edition{map[*bsystem.Event]*bsystem.Event{}, map[string]*bsystem.Event{}}
}

// set says what becomes of an event. Either may be nil. It returns what that does, or "".
func (ed edition) set(label string, old, want *bsystem.Event) finding.Action {
	switch {
	case isSameEvent(old, want):
		return ""
	case old == nil:
		ed.added[label] = want
		return finding.Added
	case want == nil:
		ed.replaced[old] = nil
		return finding.Removed
	}
	ed.replaced[old] = want
	return finding.Changed
}

// apply returns the edited component, or nil. A new event follows the one that it follows on the other side.
func (ed edition) apply(m Machine, own view, order []string) *bsystem.Component {
	if len(ed.replaced)+len(ed.added) == 0 {
		return nil
	}
	following := map[*bsystem.Event][]bsystem.Event{}
	predecessor := m.Event(bsystem.Initialisation)
	for _, label := range order {
		if added := ed.added[label]; added != nil {
			following[predecessor] = append(following[predecessor], *added)
			delete(ed.added, label)
		} else if e := own.byLabel[label]; e != nil && e.own != nil {
			predecessor = e.own
		}
	}
	events := following[nil]
	for i := range m.Events {
		old := &m.Events[i]
		if want, isReplaced := ed.replaced[old]; !isReplaced {
			events = append(events, *old)
		} else if want != nil {
			events = append(events, *want)
		}
		events = append(events, following[old]...)
	}
	for _, label := range slices.Sorted(maps.Keys(ed.added)) {
		events = append(events, *ed.added[label])
	}
	return m.withEvents(events)
}

func (v view) labels() []string {
	labels := make([]string, len(v.order))
	for i, e := range v.order {
		labels[i] = e.label
	}
	return labels
}

// A carrier holds the edits of all the events of a level.
type carrier struct {
	*level
	inRodin, inText edition
	// isLive has the names in B text of the events that are not to be closed.
	isLive map[string]bool
}

func (l *level) carryEvents() {
	c := carrier{l, newEdition(), newEdition(), map[string]bool{}}
	isDone := map[string]bool{}
	for _, label := range slices.Concat(l.rodin.labels(), l.text.labels(), l.above.text.labels(), slices.Sorted(maps.Keys(l.agreed))) {
		if !isDone[label] {
			isDone[label] = true
			c.carry(l.pairOf(label))
		}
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
	isEdit := c.write(p, w)
	if !isEdit && d.differs && d.rodin != nil {
		return errors.New("the two sides' texts do not read as the same event; write it alike on both")
	}
	c.note(p, w, isEdit)
	return nil
}

func (c carrier) isUnreadable(p *pair) bool {
	for _, e := range []*event{p.text, p.rodin} {
		if e == nil || !e.isUnread {
			continue
		}
		if e.own != nil {
			c.postpone(p, e.fault)
		}
		return true
	}
	return false
}

// waitsForAbstraction reports whether an event builds on one that the sides disagree on.
func (c carrier) waitsForAbstraction(p *pair) bool {
	var open []string
	if p.rodin != nil && p.rodin.own.Extended {
		open = p.rodin.refines
	} else if p.rodin == nil && p.text != nil {
		open = p.text.refines
	}
	if p.base.standing == isInherited {
		// Its base is the event above, so it has none while that is open.
		open = append(slices.Clip(open), p.label)
	}
	at := slices.IndexFunc(open, func(label string) bool { return c.above.isOpen[label] })
	if at < 0 {
		return false
	}
	if p.reason = ""; p.text != nil && p.text.own != nil || p.rodin != nil && !p.rodin.repeats {
		c.postpone(p, "it waits for the event "+open[at]+" that it refines")
	}
	return true
}

// postpone lists an event on the side that has a fault in it, or else on the one that has changed it.
func (c carrier) postpone(p *pair, reason string) {
	hasText := p.text != nil && p.text.own != nil
	pending := Pending{Event: p.label, Reason: "it is not carried to Rodin: " + reason, Side: trace.BSystem}
	if p.rodin != nil && (!hasText || !p.text.isUnread && (p.rodin.fault != "" || p.text.fault == "" && !p.isEditedInText())) {
		pending = Pending{p.label, "it is not carried to B text: " + reason, trace.Rodin, p.rodin.own.Origin}
	} else if hasText {
		pending.Origin = p.text.own.Origin
	}
	c.result.Pending = append(c.result.Pending, pending)
}

func (p *pair) isEditedInText() bool {
	m := p.merger()
	return slices.ContainsFunc(m.keys(), m.isChangedInText)
}

// leave keeps an event as it is on both sides, and lists its conflict if it has one.
func (c carrier) leave(p *pair) {
	name := cmp.Or(p.base.name, p.label)
	if p.text != nil {
		name, c.isLive[p.text.name] = p.text.name, true
	}
	c.result.Settled.isOpen[p.label], c.result.Settled.isOpen[name] = true, true
	if p.reason != "" {
		c.result.Conflicts = append(c.result.Conflicts, Conflict{p.label, name, p.reason, p.says(baseSide), p.says(trace.Rodin), p.says(trace.BSystem)})
	}
}

// write notes the edits that give each file its part of a rewriting, and reports whether there are any.
func (c carrier) write(p *pair, w rewriting) (isEdit bool) {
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
	for _, change := range []Change{{To: trace.Rodin, Action: toRodin, Event: p.label, Obligations: relabellings(inRodin, w.rodin)}, {To: trace.BSystem, Action: toText, Event: p.label}} {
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

// close ends the abstract events that Rodin does not go on with, as B text would inherit them.
// It removes a closure whose event is gone from above, which would now be an event of its own.
func (c carrier) close() {
	for _, abstract := range c.above.text.order {
		if c.isLive[abstract.name] || c.closures[abstract.name] != nil {
			continue
		}
		closure := &bsystem.Event{Label: abstract.name, Body: closingBody}
		if e := c.text.byLabel[abstract.label]; e != nil && e.own != nil && e.name == abstract.name && c.inText.replaced[e.own] == nil {
			closure.Origin, c.inText.replaced[e.own] = e.own.Origin, closure
			continue
		}
		c.inText.added[labelEnd+abstract.label] = closure
		c.result.Changes = append(c.result.Changes, Change{To: trace.BSystem, Action: finding.Added, Event: abstract.label, Closes: true})
	}
	for _, label := range slices.Sorted(maps.Keys(c.agreed)) {
		a := c.agreed[label]
		_, isAbove := c.above.labels[a.name]
		if closure := c.closures[a.name]; a.standing == isClosed && closure != nil && !isAbove && !closure.hasRemarks && !c.isLive[a.name] {
			c.inText.set(label, closure.own, nil)
			c.change(trace.BSystem, finding.Removed, label, "")
		}
	}
}
