package events

import (
	"cmp"
	"slices"

	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// A decision is what becomes of one event. With a conflict or a reason to wait, both sides stay as they are.
type decision struct {
	// rodin and text are what each side should have, with the parts in its own order. Nil is no event.
	rodin, text *event
	// differs says that the sides do not yet mean the same.
	differs bool
}

func (l *level) pairOf(label string) *pair {
	p := &pair{level: l, label: label, choice: l.Choice(label), rodin: l.rodin.byLabel[label].live(), text: l.text.byLabel[label], base: cmp.Or(l.agreed[label], &agreed{})}
	abstractInRodin, abstractInText := l.above.rodin.byLabel[label].live(), l.above.text.byLabel[label]
	if p.base.standing == isInherited && abstractInRodin != nil && abstractInText != nil && !p.isInheritedOnBothSides() {
		origin := p.base.origin
		p.base = agreement(abstractInRodin.heir(), abstractInText.heir())
		p.base.standing, p.base.origin = isInherited, origin
	}
	return p
}

func (p *pair) isInheritedOnBothSides() bool {
	return p.rodin != nil && p.rodin.repeats && p.text != nil && p.text.own == nil
}

// identify finds each part's counterparts.
func (p *pair) identify() {
	counterpart := p.rodin
	if p.rodin != nil {
		identifyInRodin(p.rodin, p.base)
	}
	if p.text == nil || p.text.own == nil {
		return
	}
	if counterpart == nil {
		counterpart = &event{}
		if abstract, _ := p.abstractions(p.text); len(abstract) > 0 {
			counterpart = abstract[0].heir()
		}
	}
	p.identifyInText(p.text, p.base, counterpart)
}

func (p *pair) decide() decision {
	switch {
	case p.rodin == nil && p.text == nil:
		return decision{}
	case p.rodin == nil:
		return p.whole(p.caseOfTextAlone())
	case p.text == nil || p.text.own == nil:
		return p.whole(p.caseOfRodinAlone())
	case p.Returns.events[p.label].isWhole && !p.isSame():
		// Its old text has only just been put back, so what differs is news from the other side.
		return p.take(otherSide(p.Returns.events[p.label].to))
	case !p.hasBase() && p.text.isSkeleton() && !p.isSame():
		return p.take(trace.Rodin)
	case !p.hasBase() && p.rodin.isSkeleton() && !p.isSame() && p.textHasAllOfRodin():
		return p.take(trace.BSystem)
	}
	if !p.hasBase() {
		p.base = &agreed{}
	}
	m := p.merger()
	refines := m.mergeRefines()
	merged, differs := m.mergeParts()
	d := decision{
		&event{label: p.label, refines: refines, parts: arranged(merged, p.rodin.parts, p.text.parts)},
		&event{label: p.label, refines: refines, parts: arranged(merged, p.text.parts, p.rodin.parts)}, differs,
	}
	m.placeReturned(d, merged)
	m.mergeOrder(d)
	return d
}

// hasBase reports whether the event was there when the sides last agreed.
func (p *pair) hasBase() bool { return p.base.standing == isWritten || p.base.standing == isInherited }

func (p *pair) isSame() bool {
	m := p.merger()
	return sameLabels(p.rodin.refines, p.text.refines) && !slices.ContainsFunc(m.keys(), func(k key) bool { return !m.isSame(k) })
}

// textHasAllOfRodin reports whether B text has every part of the Rodin event, those that it inherits included.
func (p *pair) textHasAllOfRodin() bool {
	m := p.merger()
	return !slices.ContainsFunc(p.rodin.parts, func(q part) bool { return !m.isSame(q.id) })
}

// take makes one side's event that of both.
func (p *pair) take(side trace.Side) decision {
	source := p.rodin
	if side == trace.BSystem {
		source = p.text
	}
	if source == nil {
		return decision{differs: true}
	}
	taken := &event{label: p.label, refines: source.refines, parts: byKind(slices.Clone(source.parts)), repeats: source.repeats}
	return decision{taken, new(*taken), true}
}

// whole weighs an event that only one side has a text for.
func (p *pair) whole(c threeway.Case, reason string) decision {
	switch p.weigh(c) {
	case threeway.ToModel:
		return p.take(trace.BSystem)
	case threeway.Conflict:
		base := ""
		if p.hasBase() && !p.base.isDisputed {
			base = p.base.show()
		}
		p.dispute(cmp.Or(reason, p.reasonFor(c, "the event")), base, p.rodin.show(), p.text.show())
	}
	return p.take(trace.Rodin)
}

// caseOfTextAlone is that of an event which Rodin lacks, or has closed.
func (p *pair) caseOfTextAlone() (c threeway.Case, reason string) {
	c.Locked, c.Doubtful = p.Rodin.Unseen.any(p.label), p.Text.Unseen.any(p.text.name)
	switch {
	case p.Rodin.IsNew, !p.hasBase() && p.text.own != nil:
		c.TargetChanged = true
	case p.base.standing == isClosed:
		// While its closure stands, B text only inherits it because it has another name above.
		c.TargetChanged = p.closures[p.base.name] == nil
		c.ModelChanged = !c.TargetChanged
	case !p.hasBase():
		// B text inherits it. Rodin is to do so too if the event above has come from there, and nothing here refines it.
		c.TargetChanged = p.above.origins[p.label] == trace.BSystem && !p.Text.IsNew && !p.isRefined[p.label] && !p.wasClosed()
		c.ModelChanged = !c.TargetChanged
	case p.base.former != "":
		c.ModelChanged, c.TargetChanged = true, true
		reason = "renamed from " + p.base.former + " in B text, and deleted or renamed otherwise in Rodin; take rodin or bsystem"
	default:
		m := p.merger()
		c.ModelChanged = true
		c.TargetChanged = p.text.own != nil && (!sameLabels(p.text.refines, p.base.refines) || slices.ContainsFunc(m.keys(), m.isChangedInText))
		if c.TargetChanged {
			reason = "deleted in Rodin, and changed in B text; take rodin or bsystem"
		} else if p.text.hasRemarks && !p.MayDelete {
			c.Locked, reason = true, "deleted in Rodin, but it holds your comments in B text; take rodin to delete it there too, or bsystem to bring it back"
		}
	}
	return c, reason
}

// caseOfRodinAlone is that of an event which B text lacks, has closed, or only inherits.
func (p *pair) caseOfRodinAlone() (c threeway.Case, reason string) {
	c.Locked, c.Doubtful = p.Rodin.Unseen.any(p.label), p.Text.Unseen.any(cmp.Or(p.base.name, p.label))
	isClosedInText := p.text == nil && p.closures[p.nameFor(p.rodin, p.base.name)] != nil
	switch {
	case p.base.standing == "" && isClosedInText:
		c.Unknown, reason = true, "B text closes this event, and Rodin does not; take rodin or bsystem"
	case !p.hasBase(), p.base.standing == isInherited && !isClosedInText:
		c.ModelChanged = true
	case p.base.former != "":
		c.ModelChanged, c.TargetChanged = true, true
		reason = "renamed from " + p.base.former + " in Rodin, and deleted or renamed otherwise in B text; take rodin or bsystem"
	default:
		m := p.merger()
		c.TargetChanged = true
		c.ModelChanged = !sameLabels(p.rodin.refines, p.base.refines) || slices.ContainsFunc(m.keys(), m.isChangedInRodin)
		if c.ModelChanged {
			reason = "deleted in B text, and changed in Rodin; take rodin or bsystem"
		} else if !p.rodin.repeats && !p.MayDelete && !c.Doubtful {
			c.Doubtful, reason = true, "deleted in B text; take bsystem to delete it in Rodin too, or rodin to bring it back"
		}
	}
	return c, reason
}
