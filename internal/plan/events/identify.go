package events

import (
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
)

// An identifier finds which parts of one side's event are those that were agreed on, though relabelled or without a label.
type identifier struct {
	parts []part
	// open has the indexes of the guards and actions that are not identified yet.
	open    []int
	claimed map[key]bool
}

// newIdentifier settles the parts whose label was agreed on. Of two with one label, the second counts as having none.
func newIdentifier(e *event, base *agreed) *identifier {
	id := &identifier{parts: e.parts, claimed: map[key]bool{}}
	isAgreed, labels := map[key]bool{}, map[string]bool{}
	for _, p := range base.parts {
		isAgreed[p.key()] = true
	}
	isMislabelled := base.mislabelled(e.parts)
	for i := range id.parts {
		p := &id.parts[i]
		if isMislabelled[i] {
			id.open = append(id.open, i)
			continue
		}
		if p.id.space == "" && labels[p.Label] && e.name != "" {
			p.Label, p.isUnlabelled = "", true
		}
		if p.id.space != "" || p.Label != "" && isAgreed[p.id] {
			id.claimed[p.id] = true
		} else {
			id.open = append(id.open, i)
		}
		labels[p.Label] = labels[p.Label] || p.id.space == ""
	}
	return id
}

// mislabelled marks each agreed part that now has the label of another, while that one is still there: the label is being typed.
func (a *agreed) mislabelled(parts []part) map[int]bool {
	owners := map[string][]string{}
	for _, p := range a.parts {
		owners[p.spelling] = append(owners[p.spelling], p.label)
	}
	for _, m := range a.marks {
		owners[m.digest] = append(owners[m.digest], m.label)
	}
	ownersOf := func(p part) []string { return slices.Concat(owners[p.spelling], owners[digestOf(p.Text)]) }
	found := map[int]bool{}
	for i, p := range parts {
		if labels := ownersOf(p); p.id.space == "" && p.Label != "" && len(labels) > 0 && !slices.Contains(labels, p.Label) {
			found[i] = slices.ContainsFunc(parts, func(q part) bool {
				return (q.Label == p.Label || q.Label == "") && slices.Contains(ownersOf(q), p.Label)
			})
		}
	}
	return found
}

// match gives each open part the first free label that is proposed for it. Only with mayRelabel does that go for a labelled one.
func (id *identifier) match(mayRelabel bool, propose func(i int) []string) {
	id.open = slices.DeleteFunc(id.open, func(i int) bool {
		p := &id.parts[i]
		if p.Label != "" && !mayRelabel {
			return false
		}
		for _, label := range propose(i) {
			if k := (key{label: label}); !id.claimed[k] {
				if p.id, id.claimed[k] = k, true; p.Label == "" {
					p.Label = label
				}
				return true
			}
		}
		return false
	})
}

// by matches the parts that have some feature in common with one of the candidates.
func (id *identifier) by(mayRelabel bool, candidates []part, feature func(part) string) {
	if len(id.open) == 0 {
		return
	}
	labels := map[string][]string{}
	for _, c := range candidates {
		if f := feature(c); f != "" && c.id.space == "" {
			labels[f] = append(labels[f], c.id.label)
		}
	}
	id.match(mayRelabel, func(i int) []string { return labels[feature(id.parts[i])] })
}

func spellingOf(p part) string { return p.spelling }

func firstAssigned(p part) string {
	if p.kind != Action || p.meaning == nil {
		return ""
	}
	return p.meaning.Vars[0].Name
}

func (a *agreed) asParts() []part {
	parts := make([]part, len(a.parts))
	for i, p := range a.parts {
		parts[i] = part{kind: p.kind, id: p.key(), spelling: p.spelling}
		if p.kind == Action {
			parts[i].meaning = p.meaning()
		}
	}
	return parts
}

// identifyInRodin finds the parts that were relabelled.
func identifyInRodin(e *event, base *agreed) {
	if id := newIdentifier(e, base); len(id.open) > 0 {
		id.by(true, base.asParts(), spellingOf)
	}
}

// identifyInText gives every part of an event in B text a label. One that has none in the file is known by its
// text, its meaning, its variable or its place; rodin is the event's counterpart, or the one that it refines.
func (l *level) identifyInText(e *event, base *agreed, rodin *event) {
	id := newIdentifier(e, base)
	if len(id.open) == 0 {
		return
	}
	byDigest := map[string][]string{}
	for _, m := range base.marks {
		byDigest[m.digest] = append(byDigest[m.digest], m.label)
	}
	id.match(true, func(i int) []string { return byDigest[digestOf(e.parts[i].Text)] })
	agreed := base.asParts()
	id.by(true, agreed, spellingOf)
	for _, i := range id.open {
		id.claimed[e.parts[i].id] = true
	}
	id.by(false, rodin.parts, spellingOf)
	id.match(false, func(i int) (labels []string) {
		for _, p := range rodin.parts {
			if p.id.space == "" && !id.claimed[p.id] && l.same(p.meaning, e.parts[i].meaning, rodin.types) {
				labels = append(labels, p.id.label)
			}
		}
		return labels
	})
	id.by(false, slices.Concat(agreed, rodin.parts), firstAssigned)
	id.byPlace(base)
	id.byNumber(slices.Concat(agreed, rodin.parts), l.LabelsBelow(e.label))
}

// byPlace takes a new guard, right where an old one went missing, for an edit of that.
func (id *identifier) byPlace(base *agreed) {
	isAction := map[string]bool{}
	for _, p := range base.parts {
		isAction[p.label] = isAction[p.label] || p.kind == Action
	}
	after, previous := map[string][]string{}, ""
	for _, m := range base.marks {
		if !isAction[m.label] {
			after[previous], previous = []string{m.label}, m.label
		}
	}
	id.match(false, func(i int) []string {
		if id.parts[i].kind == Action {
			return nil
		}
		if i == 0 || id.parts[i-1].kind == Parameter {
			return after[""]
		}
		return after[id.parts[i-1].id.label]
	})
}

var labelPrefixes = map[Kind]string{Guard: "grd", Theorem: "thm", Action: "act"}

// byNumber counts labels up as Rodin does, past those that other parts have, and the events below that would inherit them.
func (id *identifier) byNumber(others []part, below map[string]bool) {
	for _, p := range others {
		id.claimed[p.id], id.claimed[key{label: p.Label}] = true, true
	}
	for _, p := range id.parts {
		id.claimed[key{label: p.Label}] = true
	}
	numbers := map[Kind]int{}
	id.match(false, func(i int) []string {
		for kind := id.parts[i].kind; ; {
			numbers[kind]++
			if label := labelPrefixes[kind] + strconv.Itoa(numbers[kind]); !id.claimed[key{label: label}] && !below[label] {
				return []string{label}
			}
		}
	})
}

// same reports whether B text says what Rodin does, as far as it can.
func (l *level) same(inRodin, inText *formula.Node, parameters formula.Types) bool {
	if inRodin == nil || inText == nil {
		return false
	}
	return formula.Same(inRodin, inText) || formula.Same(bsystem.ReadBack(inRodin, draft.Environments{parameters, l.Text.Types}), inText)
}
