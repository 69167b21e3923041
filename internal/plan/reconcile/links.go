package reconcile

import (
	"slices"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// The keys of Link.Labels that are no role.
const (
	// typeConstantLabel holds a type constant that is not named after its relation.
	typeConstantLabel = "typeConstant"
	// hintLabel holds Rodin's internal name of a carrier set, which has no formula to know it by.
	hintLabel = "hint"
	// impliedLabel holds the formula that a typing follows from.
	impliedLabel = "implied"
)

func labelsOf(link *backward.Link) trace.State {
	var buffer [8]trace.Pair
	pairs := buffer[:0]
	for _, c := range link.Carriers {
		pair := trace.Pair{Key: string(c.Role), Value: c.Label}
		if c.Implied {
			pair.Key = impliedLabel
		}
		if !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	if link.TypeConstant != "" && link.TypeConstant != meaning.TypeConstantName(link.Key.Name) {
		pairs = append(pairs, trace.Pair{Key: typeConstantLabel, Value: link.TypeConstant})
	}
	return trace.NewState(pairs...)
}

// relabel follows a formula that the user gave another label.
func (v *view) relabel(d *difference) {
	if labels := labelsOf(d.link); labels != d.base.Labels && !v.isBroken(d) {
		d.base.Labels = labels
		v.base.Links[linkKey(d.key)] = d.base
	}
	v.noteHint(d.link)
}

// noteHint remembers the first internal name that a carrier set is seen under.
func (v *view) noteHint(link *backward.Link) {
	if link.Entity.Sort != meaning.CarrierSet || link.Declaration.Origin.Hint == "" {
		return
	}
	if base := v.base.Links[linkKey(link.Key)]; base.Earlier.Get(hintLabel) == "" {
		base.Earlier = trace.NewState(append(base.Earlier.Pairs(), trace.Pair{Key: hintLabel, Value: link.Declaration.Origin.Hint})...)
		v.base.Links[linkKey(link.Key)] = base
	}
}

// A labelIndex says which labels a level's files have, and which of those are pending.
type labelIndex map[sectionLabel]labelStatus

type sectionLabel struct {
	section backward.Section
	label   string
}

type labelStatus uint8

const (
	labelGone labelStatus = iota
	labelRead
	labelPending
)

func (v *view) labelStatus(section backward.Section, label string) labelStatus {
	if v.labels == nil {
		v.labels = labelIndex{}
		for _, in := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
			for _, clause := range v.clauses(in) {
				if clause.Label != "" {
					v.labels[sectionLabel{in, clause.Label}] = labelRead
				}
			}
		}
		for _, pending := range v.reading.Pending {
			if pending.Clause {
				v.labels[sectionLabel{pending.Section, pending.Element}] = labelPending
			}
		}
	}
	return v.labels[sectionLabel{section, label}]
}

// lostLabel returns a formula that said something of the entity, says it no more, and now has that status.
func (d *difference) lostLabel(status labelStatus) (label string, found bool) {
	for _, pair := range d.base.Labels.Pairs() {
		role, section := meaning.Role(pair.Key), d.section()
		switch pair.Key {
		case typeConstantLabel:
			continue
		case impliedLabel:
			role = meaning.RoleType
		case string(meaning.RoleDef):
			section = backward.Axioms
		case string(meaning.RoleInit):
			section = backward.Actions
		}
		// Another formula may have taken over the role, unless this one is only being edited.
		isReplaced := d.link != nil && slices.ContainsFunc(d.link.Carriers, func(c backward.Carrier) bool {
			return c.Role == role && (c.Label == pair.Value || (status == labelGone && (!c.Implied || pair.Key == impliedLabel)))
		})
		if !isReplaced && d.view.labelStatus(section, pair.Value) == status {
			return pair.Value, true
		}
	}
	return "", false
}

// isBroken reports whether one of the entity's formulas is in the middle of an edit.
func (v *view) isBroken(d *difference) bool {
	if len(v.reading.Pending) == 0 {
		return false
	}
	_, broken := d.lostLabel(labelPending)
	return broken
}

// maxRemembered bounds each list of earlier values in the trace.
const maxRemembered = 32

var (
	removedKey = trace.Key{Kind: trace.Header, Name: "removed"}
	renamedKey = trace.Key{Kind: trace.Header, Name: "renamed"}
)

func (v *view) forget(key meaning.Key) { delete(v.base.Links, linkKey(key)) }

// remember adds to a link's list of earlier values.
func remember(earlier trace.State, pairs ...trace.Pair) trace.State {
	all := slices.DeleteFunc(earlier.Pairs(), func(pair trace.Pair) bool { return slices.Contains(pairs, pair) })
	all = append(all, pairs...)
	return trace.NewState(all[max(0, len(all)-maxRemembered):]...)
}

func (v *view) rememberUnder(key trace.Key, pairs ...trace.Pair) {
	link := v.base.Links[key]
	link.Earlier = remember(link.Earlier, pairs...)
	v.base.Links[key] = link
}
