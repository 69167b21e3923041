package events

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// A pair is one event on both sides, either of which may be nil, and its base, which is empty if it has none.
type pair struct {
	*level
	label       string
	rodin, text *event
	base        *agreed
	// reason is that of the first conflict, and shown has what each side says of all that is in conflict.
	reason string
	shown  map[trace.Side][]string
	// choice is the side that the user takes, and winner the side that it has given something to.
	choice, winner trace.Side
	// isOverruled says that the user takes a side although there is no conflict, as after an undo. It then goes for every edit.
	isOverruled bool
}

// weigh applies the table, with Rodin in the model's place.
func (p *pair) weigh(c threeway.Case) threeway.Outcome {
	isHeld := p.IsHeld(p.label) || p.isOverruled
	c.Doubtful, c.Locked, c.Unknown = c.Doubtful || isHeld, c.Locked || isHeld, c.Unknown || p.base.isDisputed
	if threeway.Merge(c) != threeway.Conflict {
		return threeway.Merge(c)
	}
	winner := p.choice
	if winner != "" && winner != trace.Rodin && winner != trace.BSystem {
		// The model has no events, so taking it, or the base, can only take back an edit that is in doubt.
		if winner = ""; !c.Unknown && c.ModelChanged != c.TargetChanged {
			winner = map[bool]trace.Side{true: trace.BSystem, false: trace.Rodin}[c.ModelChanged]
		}
	}
	p.winner, c.Choice = cmp.Or(winner, p.winner), finding.Direction(winner, trace.BSystem)
	return threeway.Merge(c)
}

// baseSide stands for the agreed state among the sides of a conflict.
const baseSide trace.Side = "base"

// dispute notes a conflict, with what the base, Rodin and the B text say.
func (p *pair) dispute(reason, base, rodin, text string) {
	if p.reason == "" {
		p.reason, p.shown = reason, map[trace.Side][]string{}
	}
	for side, says := range map[trace.Side]string{baseSide: base, trace.Rodin: rodin, trace.BSystem: text} {
		p.shown[side] = append(p.shown[side], cmp.Or(says, finding.Absent))
	}
}

// says returns what a side has of all that is in conflict, a line for each, unless it has none of it.
func (p *pair) says(side trace.Side) string {
	if !slices.ContainsFunc(p.shown[side], func(line string) bool { return line != finding.Absent }) {
		return finding.Absent
	}
	return strings.Join(p.shown[side], "\n")
}

// reasonFor says why a case is a conflict.
func (p *pair) reasonFor(c threeway.Case, what string) string {
	const stale = " may have been saved from an older copy, and so undo a change to "
	switch {
	case p.base.isDisputed:
		return what + " differs in Rodin and in B text, after a merge of branches that both changed the event; take rodin or bsystem"
	case c.Unknown:
		return "Rodin and B text each have a body of their own for this event; take rodin or bsystem"
	case c.ModelChanged && c.TargetChanged:
		return what + " was changed both in Rodin and in B text; take rodin or bsystem"
	case c.ModelChanged:
		return "Rodin's file" + stale + what + "; take bsystem to keep that change, or rodin if undoing it was meant"
	}
	return "the B text" + stale + what + "; take rodin to keep that change, or bsystem if undoing it was meant"
}

// A merger combines the parts of an event that both sides have.
type merger struct {
	*pair
	inRodin, inText map[key]*part
	agreed          map[key]*agreedPart
	digests         map[key]string
}

func indexOf(parts []part) map[key]*part {
	index := make(map[key]*part, len(parts))
	for i := range slices.Backward(parts) {
		index[parts[i].id] = &parts[i]
	}
	return index
}

func (p *pair) merger() merger {
	m := merger{pair: p, agreed: map[key]*agreedPart{}, digests: map[key]string{}}
	if p.rodin != nil {
		m.inRodin = indexOf(p.rodin.parts)
	}
	if p.text != nil {
		m.inText = indexOf(p.text.parts)
	}
	for i, part := range p.base.parts {
		m.agreed[part.key()] = &p.base.parts[i]
	}
	for _, mark := range p.base.marks {
		m.digests[key{label: mark.label}] = mark.digest
	}
	return m
}

// keys lists those of both sides and of the base, once each.
func (m merger) keys() (keys []key) {
	listed := map[key]bool{}
	add := func(k key) {
		if !listed[k] {
			keys, listed[k] = append(keys, k), true
		}
	}
	for _, e := range []*event{m.rodin, m.text} {
		for _, p := range cmp.Or(e, &event{}).parts {
			add(p.id)
		}
	}
	for _, p := range m.base.parts {
		add(p.key())
	}
	return keys
}

func (m merger) isSame(k key) bool {
	r, t := m.inRodin[k], m.inText[k]
	if r == nil || t == nil {
		return r == t
	}
	return r.kind == t.kind && (r.kind == Parameter || m.same(r.meaning, t.meaning, m.rodin.types))
}

func (m merger) isChangedInRodin(k key) bool {
	was, r := m.agreed[k], m.inRodin[k]
	if was == nil || r == nil {
		return was != nil || r != nil
	}
	return r.kind != was.kind || r.spelling != was.spelling
}

func (m merger) isChangedInText(k key) bool {
	was, t := m.agreed[k], m.inText[k]
	switch {
	case was == nil || t == nil:
		return was != nil || t != nil
	case t.kind != was.kind:
		return true
	case t.spelling == was.spelling, m.text.fault != "" && digestOf(t.Text) == m.digests[k]:
		// Text that has lost its meaning with a name or a type is no edit.
		return false
	}
	return !m.same(was.meaning(), t.meaning, m.text.types)
}

func isRelabelled(p *part) bool { return p != nil && p.Label != p.id.label }

func (m merger) caseOf(k key) threeway.Case {
	r, t := m.inRodin[k], m.inText[k]
	c := threeway.Case{Same: m.isSame(k), Unknown: m.base.standing == ""}
	if c.Same {
		return c
	}
	c.ModelChanged, c.TargetChanged = m.isChangedInRodin(k) || t == nil && isRelabelled(r), m.isChangedInText(k) || r == nil && isRelabelled(t)
	// A witness that B cannot say is still Rodin's.
	c.ModelChanged = c.ModelChanged || k.space == Witness && r == nil && m.rodin.hasUnsaid(k.label) && c.TargetChanged
	c.Locked, c.Doubtful = m.Rodin.Unseen.has(m.label, k.label), m.Text.Unseen.has(m.text.name, k.label, m.digests[k])
	c.Doubtful = c.Doubtful || t != nil && m.Text.Unseen.has(m.text.name, digestOf(t.Text))
	return c
}

// mergeParts returns what the event should be, by key, and whether the sides differ. It notes each conflict.
func (m merger) mergeParts() (merged map[key]part, differs bool) {
	merged = map[key]part{}
	for _, k := range m.keys() {
		r, t, c := m.inRodin[k], m.inText[k], m.caseOf(k)
		chosen := r
		switch m.weigh(c) {
		case threeway.ToModel:
			chosen = t
		case threeway.Conflict:
			m.dispute(m.reasonFor(c, "its "+cmp.Or(r, t).String()), m.agreed[k].show(), r.show(), t.show())
		}
		if differs = differs || !c.Same; chosen == nil {
			continue
		}
		result := *chosen
		if r != nil && t != nil {
			result.Label = m.mergeLabel(r, t)
			differs = differs || r.Label != t.Label && !t.isUnlabelled
		}
		merged[k] = result
	}
	return merged, differs
}

func (m merger) mergeLabel(r, t *part) string {
	c := threeway.Case{
		Same: r.Label == t.Label || t.isUnlabelled, ModelChanged: isRelabelled(r), TargetChanged: isRelabelled(t),
		Locked: m.Rodin.Unseen.has(m.label, r.id.label), Doubtful: m.Text.Unseen.has(m.text.name, r.id.label),
	}
	switch m.weigh(c) {
	case threeway.ToModel:
		return t.Label
	case threeway.Conflict:
		m.dispute(m.reasonFor(c, "the label of its "+r.String()), m.agreed[r.id].show(), r.show(), t.show())
	}
	return r.Label
}

func sameLabels(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func (m merger) mergeRefines() []string {
	r, t := m.rodin.refines, m.text.refines
	c := threeway.Case{
		Same: sameLabels(r, t), ModelChanged: !sameLabels(r, m.base.refines), TargetChanged: !sameLabels(t, m.base.refines), Unknown: m.base.standing == "",
		Locked: m.Rodin.Unseen.has(m.label, headerKey), Doubtful: m.Text.Unseen.has(m.text.name, headerKey),
	}
	switch m.weigh(c) {
	case threeway.ToModel:
		return t
	case threeway.Conflict:
		m.dispute(m.reasonFor(c, "what it refines"), showRefines(m.base.refines), showRefines(r), showRefines(t))
	}
	return r
}

func showRefines(labels []string) string {
	return "refines " + cmp.Or(strings.Join(labels, ", "), "nothing")
}

func (p *part) show() string {
	if p == nil {
		return ""
	}
	return (&agreedPart{p.kind, p.Label, p.spelling}).show()
}

func (p *agreedPart) show() string {
	if p == nil {
		return ""
	}
	return strings.TrimSuffix(string(p.kind)+" "+p.label+": "+p.spelling, ": ")
}

// show spells a whole event, which may be nil.
func (e *event) show() string {
	if e == nil {
		return ""
	}
	return agreement(e, &event{}).show()
}

func (a *agreed) show() string {
	var lines []string
	if len(a.refines) > 0 {
		lines = append(lines, showRefines(a.refines))
	}
	for _, p := range a.parts {
		lines = append(lines, p.show())
	}
	return cmp.Or(strings.Join(lines, "\n"), "skip")
}
