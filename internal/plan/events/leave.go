package events

import (
	"cmp"
	"slices"

	"kaossync/trace"
)

func (c carrier) isUnreadable(p *pair) bool {
	for _, e := range []*event{p.text, p.rodin} {
		if e == nil || !e.isUnread {
			continue
		}
		if e.own != nil && p.label != "" {
			c.postpone(p, e.fault)
		}
		return true
	}
	mayBeUntold := func(v view) bool { return v.hasUntold && !v.hasText(p.label) }
	return p.base.standing == isWritten && (mayBeUntold(c.rodin) || mayBeUntold(c.text))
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
	return slices.ContainsFunc(m.keys(), func(k key) bool { return m.isChangedInText(k) || isRelabelled(m.inText[k]) })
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
