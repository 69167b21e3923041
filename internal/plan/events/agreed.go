package events

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem/formula"
	"kaossync/trace"
)

// The kinds of link that this package keeps. All but UnseenLink are in the trace of the B text.
const (
	// EventLink has what both sides last said of one event, or of the first values of inherited variables.
	EventLink trace.Kind = "event"
	// VariantLink has the variant.
	VariantLink trace.Kind = "variant"
	// UnseenLink has the parts of an event that a side's editor may not have seen as they were agreed.
	UnseenLink trace.Kind = "unseen"
)

// standing says how B text had an event when it was last agreed.
type standing string

const (
	isWritten   standing = "written"
	isInherited standing = "inherited"
	isClosed    standing = "closed"
	// isNew is an event that has just been written to Rodin, and has yet to be read back.
	isNew standing = "new"
)

// agreed is an event as both sides last had it.
type agreed struct {
	standing standing
	// origin is the side that last added or renamed it.
	origin     trace.Side
	isDisputed bool
	// former is the label under which it was agreed, if one side has renamed it and the other no longer has it.
	former string
	// refines, repeats and parts are Rodin's.
	refines []string
	repeats bool
	parts   []agreedPart
	// name, refs and marks are those of the B text.
	name  string
	refs  []string
	marks []mark
}

type agreedPart struct {
	kind            Kind
	label, spelling string
}

func (p agreedPart) key() key { return keyOf(p.kind, p.label) }

func (p agreedPart) meaning() *formula.Node {
	f, _ := formula.Parse(p.spelling, p.kind.category(), formula.Unicode) // A spelling that does not parse equals no formula.
	return f
}

// A mark knows a guard or an action of B text by its text, since it may have no label there, and its meaning hangs on types.
type mark struct{ label, digest string }

func digestOf(text string) string {
	return fmt.Sprintf("%06x", xxh3.HashString(strings.Join(strings.Fields(text), ""))>>40)
}

// agreement returns the state of an event that both sides have alike.
func agreement(rodin, text *event) *agreed {
	a := &agreed{standing: isWritten, refines: rodin.refines, repeats: rodin.repeats, name: text.name}
	if text.own != nil {
		a.refs = text.own.Refines
	}
	labels := make(map[key]string, len(rodin.parts))
	for _, p := range rodin.parts {
		a.parts, labels[p.id] = append(a.parts, agreedPart{p.kind, p.Label, p.spelling}), p.Label
	}
	for _, p := range text.parts {
		if p.id.space == "" {
			a.marks = append(a.marks, mark{labels[p.id], digestOf(p.Text)})
		}
	}
	return a
}

// The keys of a link's states, beside the kinds of part.
const (
	standingKey = "text"
	refinesKey  = "refines"
	repeatsKey  = "repeats"
	nameKey     = "name"
	formerKey   = "former"
	refKey      = "ref"
	markKey     = "at"
	// labelEnd parts a label from what follows it. No label has one.
	labelEnd = "\n"
)

func (a *agreed) link(label string) trace.Link {
	var inRodin []trace.Pair
	for _, abstract := range a.refines {
		inRodin = append(inRodin, trace.Pair{Key: refinesKey, Value: abstract})
	}
	if a.repeats {
		inRodin = append(inRodin, trace.Pair{Key: repeatsKey, Value: label})
	}
	for _, p := range a.parts {
		inRodin = append(inRodin, trace.Pair{Key: string(p.kind), Value: strings.TrimSuffix(p.label+labelEnd+p.spelling, labelEnd)})
	}
	inText := []trace.Pair{{Key: standingKey, Value: string(a.standing)}}
	if a.name != label {
		inText = append(inText, trace.Pair{Key: nameKey, Value: a.name})
	}
	if a.former != "" {
		inText = append(inText, trace.Pair{Key: formerKey, Value: a.former})
	}
	for _, ref := range a.refs {
		inText = append(inText, trace.Pair{Key: refKey, Value: ref})
	}
	for _, m := range a.marks {
		inText = append(inText, trace.Pair{Key: markKey, Value: m.digest + " " + m.label})
	}
	return trace.Link{Origin: a.origin, Disputed: a.isDisputed, Model: trace.NewState(inRodin...), Target: trace.NewState(inText...)}
}

// agreedIn is the inverse of link. Of a link that a merge of branches has left in dispute, only the name is of use.
func agreedIn(label string, link trace.Link) *agreed {
	a := &agreed{standing: standing(link.Target.Get(standingKey)), origin: link.Origin, name: cmp.Or(link.Target.Get(nameKey), label)}
	if a.isDisputed = link.Disputed; a.isDisputed {
		a.standing = isWritten
		return a
	}
	for _, pair := range slices.Concat(link.Model.Pairs(), link.Target.Pairs()) {
		switch pair.Key {
		case standingKey, nameKey:
		case refinesKey:
			a.refines = append(a.refines, pair.Value)
		case formerKey:
			a.former = pair.Value
		case repeatsKey:
			a.repeats = true
		case refKey:
			a.refs = append(a.refs, pair.Value)
		case markKey:
			digest, label, _ := strings.Cut(pair.Value, " ")
			a.marks = append(a.marks, mark{label, digest})
		default:
			label, spelling, _ := strings.Cut(pair.Value, labelEnd)
			a.parts = append(a.parts, agreedPart{Kind(pair.Key), label, spelling})
		}
	}
	return a
}

// IsLink reports whether a link is one that this package keeps for the B text.
func IsLink(key trace.Key) bool { return key.Kind == EventLink || key.Kind == VariantLink }

// Renamed returns one of this package's links as it reads once a set, a constant or a variable is renamed.
func Renamed(link trace.Link, from, to string) trace.Link {
	pairs := link.Model.Pairs()
	for i, pair := range pairs {
		label, spelling, hasFormula := strings.Cut(pair.Value, labelEnd)
		if !hasFormula || !strings.Contains(spelling, from) {
			continue
		}
		category := Kind(pair.Key).category()
		if pair.Key == string(VariantLink) {
			category = formula.Expression
		}
		if f, err := formula.Parse(spelling, category, formula.Unicode); err == nil {
			pairs[i].Value = label + labelEnd + formula.Rename(f, from, to).String()
		}
	}
	link.Model = trace.NewState(pairs...)
	return link
}
