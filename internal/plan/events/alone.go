package events

import (
	"bytes"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// StandsAlone reports whether the links have agreed on an event that refines none, and has its label as its name in B text.
// While its header stays as it is, and its level drops no variable, nothing above has a say in its body.
func StandsAlone(links map[trace.Key]trace.Link, label string) bool {
	link := links[trace.Key{Kind: EventLink, Name: label}]
	return label != bsystem.Initialisation && !link.Disputed && standing(link.Target.Get(standingKey)) == isWritten &&
		link.Target.Get(nameKey) == "" && link.Target.Get(refKey) == "" && link.Model.Get(refinesKey) == ""
}

// MergeAlone is Merge for the bodies of some events that stand alone, in a level where all else is as it was agreed. It needs no Above.
// If that comes to more than edits of those bodies, it reports false, and the result is not to be used.
func MergeAlone(in Input, labels map[string]bool) (_ Result, isContained bool) {
	l := newLevel(in, func(label string) bool { return labels[label] })
	l.carryEvents()
	for key := range l.result.Links {
		if !labels[key.Name] || !StandsAlone(l.result.Links, key.Name) {
			return Result{}, false
		}
	}
	for _, c := range l.result.Changes {
		if c.Action != finding.Changed {
			return Result{}, false
		}
	}
	return l.result, len(l.result.Pending)+len(l.result.Conflicts)+len(l.unsaid()) == 0
}

// maxSought is how many labels are worth a search through a trace.
const maxSought = 16

// MayBuildOn is BuildsOn for the file of a trace, and spares decoding most. A label that the file would escape is not sought.
func MayBuildOn(file []byte, labels map[string]bool) bool {
	isEscaped := func(r rune) bool { return r < ' ' || r == '\\' || r == '|' }
	for label := range labels {
		if len(labels) > maxSought || strings.ContainsFunc(label, isEscaped) || bytes.Contains(file, []byte(refinesKey+"="+label)) {
			return true
		}
	}
	return bytes.Contains(file, []byte(standingKey+"="+string(isClosed)))
}

// BuildsOn reports whether a level does more with any of some events above than inherit them on both sides.
func BuildsOn(links map[trace.Key]trace.Link, labels map[string]bool) bool {
	for key, link := range links {
		if key.Kind != EventLink || standing(link.Target.Get(standingKey)) == isInherited {
			continue
		}
		a := agreedIn(key.Name, link)
		if a.standing == isClosed && labels[key.Name] || slices.ContainsFunc(a.refines, func(label string) bool { return labels[label] }) {
			return true
		}
	}
	return false
}
