package events

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/trace"
)

// isOverwritten reports whether both sides have changed an agreed part alike, though neither editor may have seen it.
// That the sides agree then shows nothing, and only the base still has the part.
func (m merger) isOverwritten(k key) bool {
	return m.Rodin.Unseen.has(m.label, k.label) && m.Text.Unseen.has(m.base.name, k.label, m.digests[k]) && m.isChangedInRodin(k) && m.isSame(k)
}

// overwritten returns those parts, and all the others if the event is gone with them. Taking either side confirms their loss.
func (p *pair) overwritten() (lost []part) {
	if p.base.standing != isWritten || !p.Rodin.Unseen.any(p.label) || p.choice == trace.Rodin || p.choice == trace.BSystem {
		return nil
	}
	m := p.merger()
	for _, was := range p.base.parts {
		lost = append(lost, newPart(was.kind, bsystem.Clause{Label: was.label, Formula: was.meaning()}))
	}
	if p.rodin == nil && p.text == nil && slices.ContainsFunc(idsOf(lost), m.isOverwritten) {
		return lost
	}
	return slices.DeleteFunc(lost, func(q part) bool { return !m.isOverwritten(q.id) })
}

// rescue makes a conflict of what is overwritten. To take it back, it gives that to Rodin, from where the merge carries it on.
func (p *pair) rescue() {
	lost := p.overwritten()
	if len(lost) == 0 {
		return
	}
	e := *cmp.Or(p.rodin, &event{label: p.label, refines: p.base.refines, own: &bsystem.Event{}})
	if p.choice != "" {
		e.parts, e.repeats = arranged(partsByID(slices.Concat(e.parts, lost)), e.parts, p.base.asParts()), false
		p.rodin = &e
		return
	}
	saved := indexOf(e.parts)
	for _, q := range lost {
		p.dispute("Rodin's file and the B text may both have been saved from older copies, and so undo a change to its "+q.String()+
			"; take base to keep that change, or rodin or bsystem if undoing it was meant", q.show(), saved[q.id].show(), saved[q.id].show())
	}
}
