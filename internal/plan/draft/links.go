package draft

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// ID identifies an entity in the whole workspace.
type ID struct {
	Level string
	Key   meaning.Key
}

// ConflictID returns the identity of a conflict over the entity.
func (id ID) ConflictID() finding.ConflictID {
	return finding.ConflictID{Model: id.Level, Key: LinkKey(id.Key)}
}

// SideID is an entity as one target has it.
type SideID struct {
	Side trace.Side
	ID
}

var linkKinds = [...]trace.Kind{meaning.Names: trace.Name, meaning.AxiomLabels: trace.Axiom, meaning.InvariantLabels: trace.Invariant}

// LinkKey returns the key that an entity has in the trace.
func LinkKey(key meaning.Key) trace.Key { return trace.Key{Kind: linkKinds[key.Space], Name: key.Name} }

// EntityKey is the inverse of LinkKey; it fails for a link that is no entity's.
func EntityKey(key trace.Key) (meaning.Key, bool) {
	space := slices.Index(linkKinds[:], key.Kind)
	return meaning.Key{Space: meaning.Space(space), Name: key.Name}, space >= 0
}

// The keys of the links that are no entity's.
var (
	CommentKey   = trace.Key{Kind: trace.Header, Name: "comment"}
	RemovedKey   = trace.Key{Kind: trace.Header, Name: "removed"}
	RenamedKey   = trace.Key{Kind: trace.Header, Name: "renamed"}
	InheritedKey = trace.Key{Kind: trace.Inherited, Name: "variables"}
)

// FittedDefaults, under DefaultsKey, marks a level whose default first values have fitted its invariants since it was first synced.
var (
	DefaultsKey    = trace.Key{Kind: trace.Header, Name: "defaults"}
	FittedDefaults = trace.Link{Origin: trace.Model, Model: fitted, Target: fitted}

	fitted = trace.NewState(trace.Pair{Key: "initial", Value: "fitted"})
)

// HeaderKey returns the key of the link for what a file refines and sees.
func HeaderKey(part trace.Part) trace.Key { return trace.Key{Kind: trace.Header, Name: string(part)} }

// The keys of Link.Labels and Link.Earlier that are no role and no field.
const (
	// TypeConstantLabel holds a type constant that is not named after its relation.
	TypeConstantLabel = "typeConstant"
	// HintLabel holds Rodin's internal name of a carrier set, which has no formula to know it by.
	HintLabel = "hint"
	// ImpliedLabel holds the formula that a typing follows from.
	ImpliedLabel = "implied"
)

// Link returns the agreed state of an entity, which is zero if it has none.
func (l *Level) Link(key meaning.Key) trace.Link { return l.Agreed.Links[LinkKey(key)] }

// IsLinked reports whether an entity has an agreed state.
func (l *Level) IsLinked(key meaning.Key) bool {
	_, linked := l.Agreed.Links[LinkKey(key)]
	return linked
}

// HasAgreedOnAnything reports whether the level has more links than it gets on being opened.
func (l *Level) HasAgreedOnAnything() bool {
	_, isMarked := l.Agreed.Links[DefaultsKey]
	return len(l.Agreed.Links) > 1 || len(l.Agreed.Links) == 1 && !isMarked
}

// SetLink records the agreed state of an entity in a Copy.
func (l *Level) SetLink(key meaning.Key, link trace.Link) { l.Agreed.Links[LinkKey(key)] = link }

// Unlink forgets the agreed state of an entity in a Copy.
func (l *Level) Unlink(key meaning.Key) { delete(l.Agreed.Links, LinkKey(key)) }

// Record stores a link that is no entity's in a Copy; the zero link removes it.
func (l *Level) Record(key trace.Key, link trace.Link) {
	if link == (trace.Link{}) {
		delete(l.Agreed.Links, key)
	} else {
		l.Agreed.Links[key] = link
	}
}

// Recording returns the level with those links recorded; it is copied only if they are news.
func (l *Level) Recording(links map[trace.Key]trace.Link) *Level {
	recorded := l
	for key, link := range links {
		if l.Agreed.Links[key] == link {
			continue
		}
		if recorded == l {
			recorded = l.Copy()
		}
		recorded.Record(key, link)
	}
	return recorded
}

// LabelsOf returns the labels of the formulas that say something of an entity, by role.
func LabelsOf(link *backward.Link) trace.State {
	var buffer [8]trace.Pair
	pairs := buffer[:0]
	for _, c := range link.Carriers {
		pair := trace.Pair{Key: string(c.Role), Value: c.Label}
		if c.Implied {
			pair.Key = ImpliedLabel
		}
		if !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	if link.TypeConstant != "" && link.TypeConstant != meaning.TypeConstantName(link.Key.Name) {
		pairs = append(pairs, trace.Pair{Key: TypeConstantLabel, Value: link.TypeConstant})
	}
	return trace.NewState(pairs...)
}

// WithHint adds to a carrier set's link the first internal name that it is seen under.
func WithHint(agreed trace.Link, link *backward.Link) trace.Link {
	if link.Entity.Sort == meaning.CarrierSet && link.Declaration.Origin.Hint != "" && agreed.Earlier.Get(HintLabel) == "" {
		agreed.Earlier = trace.NewState(append(agreed.Earlier.Pairs(), trace.Pair{Key: HintLabel, Value: link.Declaration.Origin.Hint})...)
	}
	return agreed
}

// maxRemembered bounds each list of earlier values in the trace.
const maxRemembered = 32

// Remember adds to a link's list of earlier values.
func Remember(earlier trace.State, pair trace.Pair) trace.State {
	all := append(slices.DeleteFunc(earlier.Pairs(), func(other trace.Pair) bool { return other == pair }), pair)
	return trace.NewState(all[max(0, len(all)-maxRemembered):]...)
}

// RememberUnder adds to the earlier values of one of a Copy's links.
func (l *Level) RememberUnder(key trace.Key, pair trace.Pair) {
	link := l.Agreed.Links[key]
	link.Earlier = Remember(link.Earlier, pair)
	l.Agreed.Links[key] = link
}

// undoneLabel holds the side on which a save undid a change, and in which fields.
const undoneLabel = "undone"

// Undone returns a link that is disputed, because a save on one side has undone changes to some fields.
func Undone(link trace.Link, side trace.Side, fields meaning.Fields) trace.Link {
	if _, earlier := UndoneIn(link); link.Disputed && earlier == 0 {
		return link
	} else if link.Disputed {
		fields |= earlier
	}
	link = Undisputed(link)
	link.Origin, link.Disputed = cmp.Or(link.Origin, trace.Model), true
	link.Earlier = Remember(link.Earlier, trace.Pair{Key: undoneLabel, Value: string(side) + " " + fields.String()})
	return link
}

// Contested returns a link that is disputed in the fields, if any, that both a stale save and the changes which it missed have edited.
// So the conflict lasts until the sides agree, whatever else their editors put back.
func Contested(link trace.Link, fields meaning.Fields) trace.Link {
	if fields == 0 {
		return link
	}
	side, _ := UndoneIn(link)
	return Undone(link, side, fields)
}

// Agreed returns the state in which the model last agreed on an entity with the fullest target that has it, and that target.
func (w Workspace) Agreed(id ID) (trace.State, Side) {
	for _, side := range byFullness {
		s, isOn := w.Side(side)
		if level := s.Level(id.Level); isOn && level.Status == Open && !level.Link(id.Key).Model.IsZero() {
			return level.Link(id.Key).Model, s
		}
	}
	return trace.State{}, Side{}
}

// UndoneIn is the inverse of Undone. The side is "" for a link that is only contested, and the fields are none for any other.
func UndoneIn(link trace.Link) (trace.Side, meaning.Fields) {
	if !link.Disputed {
		return "", 0
	}
	side, fields, _ := strings.Cut(link.Earlier.Get(undoneLabel), " ")
	return trace.Side(side), meaning.ParseFields(fields)
}

// Undisputed returns a link whose agreed state is known again.
func Undisputed(link trace.Link) trace.Link {
	if link.Disputed {
		link.Disputed = false
		link.Earlier = trace.NewState(slices.DeleteFunc(link.Earlier.Pairs(), func(pair trace.Pair) bool { return pair.Key == undoneLabel || pair.Key == doubtLabel })...)
	}
	return link
}

// Removal is how the trace remembers that an entity was deleted.
func Removal(key meaning.Key) trace.Pair {
	return trace.Pair{Key: string(LinkKey(key).Kind), Value: key.Name}
}

// ReferencesOf spells what a component refines and sees.
func ReferencesOf(c *bsystem.Component) trace.State {
	var pairs []trace.Pair
	if c.Refines != "" {
		pairs = append(pairs, trace.Pair{Key: "refines", Value: c.Refines})
	}
	for _, name := range slices.Sorted(slices.Values(c.Sees)) {
		pairs = append(pairs, trace.Pair{Key: "sees", Value: name})
	}
	return trace.NewState(pairs...)
}

// TypeConstantOwner returns the relation that a constant is named after, or "".
func TypeConstantOwner(constant string) string {
	if owner, ok := strings.CutPrefix(constant, meaning.TypeConstantName("")); ok {
		return owner
	}
	return ""
}

// GoalLinks returns the level's links to the goal model.
func (l *Level) GoalLinks() []goals.Link {
	var links []goals.Link
	for key, link := range l.Agreed.Links {
		if key.Kind == trace.Goal {
			kind, label, _ := strings.Cut(key.Name, " ")
			links = append(links, goals.Link{
				Level: l.Name(), Kind: kind, Label: label,
				Written: link.Model.Get("written"), Comment: link.Model.Get("comment"), Kept: link.Model.Get("kept"),
			})
		}
	}
	slices.SortFunc(links, func(a, b goals.Link) int { return strings.Compare(a.Kind+a.Label, b.Kind+b.Label) })
	return links
}

// GoalTheorems returns the test for the invariants of a level that come from the goal model.
func (s Side) GoalTheorems(level *Level) func(*bsystem.Clause) bool {
	owned := goals.Owned(s.Goals, level.GoalLinks())
	return func(invariant *bsystem.Clause) bool {
		return invariant.Theorem && goals.Stamped(*invariant) || owned.IsTheorem(level.Name(), invariant.Label)
	}
}
