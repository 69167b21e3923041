package events

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// isCut reports whether an edit takes away a part of a Rodin event, or its extension.
func isCut(old, want *bsystem.Event) bool {
	if old == nil || want == nil || old == want {
		return false
	}
	stays := indexOf(partsOf(want))
	return old.Extended != want.Extended || slices.ContainsFunc(partsOf(old), func(p part) bool { return stays[p.id] == nil })
}

func (p *pair) isCutInText(d decision, w rewriting) bool {
	if p.text == nil || p.text.own == nil {
		return false
	} else if w.text == nil {
		return true
	}
	stays := indexOf(d.text.parts)
	return slices.ContainsFunc(p.text.parts, func(q part) bool { return stays[q.id] == nil })
}

// A want is what an edit is to make of an event in one side's file.
type want struct {
	*pair
	side trace.Side
	// name is the event's in that file. Has is the event as it is there, or nil, and decided as it is to be.
	name         string
	has, decided *event
}

// offers returns, for each side, the newest old text for some of what it is about to get.
func (p *pair) offers(d decision, w rewriting) (offers []offer) {
	if d.rodin == nil {
		return nil
	}
	var wants []want
	if has := p.level.rodin.byLabel[p.label]; has == nil || !isSameEvent(has.own, w.rodin) {
		wants = append(wants, want{p, trace.Rodin, p.label, has, d.rodin})
	}
	if w.text != nil {
		wants = append(wants, want{p, trace.BSystem, w.text.Label, cmp.Or(p.text, p.closures[w.text.Label]), d.text})
	}
	for _, each := range wants {
		if o, isFound := each.offer(); isFound {
			offers = append(offers, o)
		}
	}
	return offers
}

func (w want) offer() (_ offer, isFound bool) {
	isWhole := w.has == nil || w.has.own == nil || w.side == trace.BSystem && w.has.isClosed || w.side == trace.Rodin && w.has.repeats && w.base.standing != isWritten
	if !isWhole && (w.has.isClosed || len(w.missing()) == 0) {
		return offer{}, false
	}
	for file := range w.machine(w.side).Earlier(w.label) {
		o := offer{source: source{file, w.label}, returned: returned{w.side, isWhole, w.isOverruled}, old: file.Component().Event(w.name)}
		if o.old == nil || w.Returns.tried[o.source] {
			continue
		}
		if old := w.read(file, o.old); old.isUnread || old.isClosed {
			continue
		} else if isWhole {
			o.without, isFound = w.stub(o.old), w.isLike(old)
		} else {
			o.without, isFound = w.withoutMissing(file, old)
		}
		if isFound {
			return o, true
		}
	}
	return offer{}, false
}

func (w want) read(file *File, own *bsystem.Event) *event {
	if w.side == trace.Rodin {
		return w.rodinEvent(own)
	}
	earlier := *w.level
	earlier.Document = target.BDocument(file.Document)
	return earlier.textEvent(own, w.label)
}

// missing lists the parts that the file is to get.
func (w want) missing() []part {
	has := indexOf(w.has.parts)
	return slices.DeleteFunc(slices.Clone(w.decided.parts), func(p part) bool { return has[p.id] != nil })
}

// says reports whether an old part is one of some others. One that has no label in B text may have any.
func (w want) says(old *event, was part, parts []part) bool {
	return slices.ContainsFunc(parts, func(p part) bool {
		switch {
		case p.kind != was.kind, p.Label != was.Label && !p.isUnlabelled && !was.isUnlabelled:
			return false
		case p.spelling == was.spelling:
			return true
		case w.side == trace.Rodin:
			return w.same(was.meaning, p.meaning, old.types)
		}
		return w.same(p.meaning, was.meaning, old.types)
	})
}

// isLike reports whether an old event is the one that is wanted. If the other side has a text to correct it by, half will do.
func (w want) isLike(old *event) bool {
	shared := 0
	for _, was := range old.parts {
		if w.says(old, was, w.decided.parts) {
			shared++
		}
	}
	other := w.level.rodin.hasText(w.label)
	if w.side == trace.Rodin {
		other = w.level.text.hasText(w.label)
	}
	most := max(len(old.parts), len(w.decided.parts))
	isExact := shared == most && sameLabels(old.refines, w.decided.refines)
	return !slices.ContainsFunc(old.parts, w.isLabelTaken) && (isExact || other && shared > 0 && 2*shared >= most)
}

// isLabelTaken reports whether a Rodin event below, which would inherit an old part, has since used its label.
func (w want) isLabelTaken(was part) bool {
	return w.side == trace.Rodin && was.id.space == "" && w.LabelsBelow(w.label)[was.Label]
}

// stub returns an old event as the file has it now, where it is only closed or extended, or nil if it has none.
func (w want) stub(old *bsystem.Event) *bsystem.Event {
	if w.has == nil || w.has.own == nil {
		return nil
	}
	stub := *old
	setParts(&stub, nil)
	stub.Body, stub.Refines, stub.Extended = w.has.own.Body, w.has.own.Refines, w.has.own.Extended
	return &stub
}

// withoutMissing returns an old event less the parts that the file is to get, and whether it has any of those.
func (w want) withoutMissing(file *File, old *event) (_ *bsystem.Event, hasAny bool) {
	missing, isUsed := w.missing(), map[key]bool{}
	for _, p := range w.has.parts {
		isUsed[keyOf(p.kind, p.Label)] = true
	}
	own := slices.DeleteFunc(slices.Clone(old.parts), func(p part) bool { return p.isInherited })
	left := slices.DeleteFunc(slices.Clone(own), func(was part) bool { return !isUsed[was.id] && w.says(old, was, missing) && !w.isLabelTaken(was) })
	if len(left) == len(own) {
		return nil, false
	}
	without := *old.own
	if w.side == trace.Rodin {
		setParts(&without, left)
		without.Witnesses = withUnsaid(without.Witnesses, old)
		return &without, true
	}
	body := bsystem.Event{Origin: without.Origin}
	setParts(&body, left)
	text, err := target.BDocument(file.Document).BodyOf(body, old.types)
	without.Body = text
	return &without, err == nil
}

// wasExtended reports whether Rodin's event extended the one above before it last lost something.
func (l *level) wasExtended(label string) bool {
	for file := range l.Rodin.Earlier(label) {
		if old := file.Component().Event(label); old != nil && old.Extended {
			return true
		}
	}
	return false
}

// mayExtendAgain reports whether an edit takes back the one that made an event stop extending another. Its copies must have no comments of their own.
func (p *pair) mayExtendAgain(old, abstract *event) bool {
	if !p.wasExtended(p.label) || old.isClosed {
		return false
	}
	inherited := indexOf(abstract.heritage())
	isCommented := func(q part) bool {
		from := inherited[keyOf(q.kind, q.Label)]
		return from != nil && q.Comment != "" && q.Comment != from.Comment
	}
	_, couldExtend := p.beyond(abstract, old)
	return (!couldExtend || len(old.refines) == 0) && !slices.ContainsFunc(old.parts, isCommented)
}

// wasClosed reports whether B text closed an inherited event until that was deleted above.
func (p *pair) wasClosed() bool {
	for file := range p.Text.Earlier(p.label) {
		old := file.Component().Event(p.text.name)
		return old != nil && want{pair: p, side: trace.BSystem}.read(file, old).isClosed
	}
	return false
}

// hadOwnName reports whether an event was called by its label in B text, until a set, a constant or a variable took that.
func (l *level) hadOwnName(label string) bool {
	for file := range l.Text.Earlier(label) {
		return file.Component().Event(label) != nil
	}
	return false
}
