package events

import (
	"cmp"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// isOverwritten reports whether both sides have changed a part, a first value or the variant alike, though neither editor
// may have seen it. That the sides agree then shows nothing, and only the base still has it. Taking either side confirms the loss.
func (p *pair) isOverwritten(c threeway.Case) bool {
	isConfirmed := p.choice == trace.Rodin || p.choice == trace.BSystem
	isUnseen := c.Locked && c.Doubtful
	return c.Same && c.ModelChanged && isUnseen && !isConfirmed && !p.base.isDisputed
}

// disputeOverwritten notes the conflict. Any choice but a side ends it by giving the base to Rodin, from where the merge carries it on.
func (p *pair) disputeOverwritten(what, base, rodin, text string) {
	p.dispute("Rodin's file and the B text may both have been saved from older copies, and so undo a change to "+what+
		"; take base to keep that change, or rodin or bsystem if undoing it was meant", base, rodin, text)
}

// overwrittenParts returns those of an event, and all the others if the event is gone with them.
func (p *pair) overwrittenParts() (lost []part) {
	if p.base.standing != isWritten || !p.Rodin.Unseen.any(p.label) {
		return nil
	}
	m := p.merger()
	isLost := func(k key) bool {
		return p.isOverwritten(threeway.Case{
			Same: m.isSame(k), ModelChanged: m.isChangedInRodin(k),
			Locked: p.Rodin.Unseen.has(p.label, k.label), Doubtful: p.Text.Unseen.has(p.base.name, k.label, m.digests[k]),
		})
	}
	for _, was := range p.base.parts {
		lost = append(lost, newPart(was.kind, bsystem.Clause{Label: was.label, Formula: was.meaning()}))
	}
	if p.rodin == nil && p.text == nil && slices.ContainsFunc(idsOf(lost), isLost) {
		return lost
	}
	return slices.DeleteFunc(lost, func(q part) bool { return !isLost(q.id) })
}

// rescue makes a conflict of the overwritten parts, or takes them back.
func (p *pair) rescue() {
	lost := p.overwrittenParts()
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
		p.disputeOverwritten("its "+q.String(), q.show(), saved[q.id].show(), saved[q.id].show())
	}
}

// rescueFirstValues does the same for the values on record.
func (p *pair) rescueFirstValues(recorded map[string]*formula.Node) {
	start := p.result.Settled.start
	lost := slices.DeleteFunc(slices.Sorted(maps.Keys(recorded)), func(name string) bool {
		c := p.changesOfFirstValue(name, recorded[name])
		c.Same = !p.differInFirstValue(name)
		return !p.isOverwritten(c) || !c.TargetChanged || p.FirstValue(name) == nil
	})
	if len(lost) > 0 && p.choice != "" {
		if p.result.Rodin, _ = p.withFirstValues(p.Rodin, lost, recorded); p.result.Rodin != nil {
			p.change(trace.Rodin, finding.Changed, p.label, "")
			return
		}
	}
	for _, name := range lost {
		p.disputeOverwritten("the first value of "+name, spell(recorded[name]), spell(start.rodin[name]), spell(start.text[name]))
	}
}
