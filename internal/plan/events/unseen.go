package events

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/trace"
)

// Unseen has, by event, the parts that a file's editor may not have seen as they were last agreed. A change to one of
// them may only be a stale save, so it is a conflict. A part goes by its label, or without one by its text's digest.
type Unseen map[string]map[string]bool

const (
	// headerKey stands for the event itself, and for what it refines. ClosedKey stands for a body that only closes it.
	headerKey = "="
	closedKey = "⊥"
	// orderKey stands for the order of the guards.
	orderKey = "<"
	// dutyKey stands for what a variant asks of new events. An editor that had not seen the variant leaves those ordinary.
	dutyKey = "↓"
)

func (u Unseen) any(event string) bool { return len(u[event]) > 0 }

func (u Unseen) has(event string, keys ...string) bool {
	return slices.ContainsFunc(keys, func(k string) bool { return u[event][k] })
}

// allowsRename reports whether an event may pass for another under a new name: it is itself not in doubt, and no doubt is left behind.
func (u Unseen) allowsRename(from, to string) bool {
	return !u[from][headerKey] && !slices.ContainsFunc(slices.Collect(maps.Keys(u[from])), func(k string) bool { return !u[to][k] })
}

func (u Unseen) add(event, k string) {
	if u[event] == nil {
		u[event] = map[string]bool{}
	}
	u[event][k] = true
}

// Version is the texts of the events in one version of a file, by event and part. It takes no types to tell.
type Version map[string]map[string]string

// VersionOf reads a component. Document is its B text, or nil for Rodin's.
func VersionOf(c *bsystem.Component, document *bsystem.Document) Version {
	v := Version{}
	for _, own := range c.Events {
		texts := map[string]string{headerKey: "refines " + strings.Join(own.Refines, " ")}
		if v[own.Label] = texts; own.Extended {
			texts[headerKey] += " extended"
		}
		if own.Label == bsystem.Initialisation {
			for name, action := range draft.FirstValuesIn(own.Actions) {
				texts[name] = action.String()
			}
			continue
		}
		if document != nil {
			own = document.Behaviour(own, nil).Event
		}
		if isClosing(partsOf(&own)) {
			texts[closedKey] = closedKey
			continue
		}
		for _, p := range partsOf(&own) {
			k := cmp.Or(p.Label, digestOf(p.Text))
			if texts[k] += string(p.kind) + digestOf(p.Text); p.kind == Guard || p.kind == Theorem {
				texts[orderKey] += k + labelEnd
			}
		}
	}
	variants := c.Variants
	if document != nil && document.Variant() != nil {
		variants = []bsystem.Clause{*document.Variant()}
	}
	if len(variants) > 0 {
		v[Variant] = map[string]string{headerKey: digestOf(variants[0].Text)}
	}
	return v
}

// Missed adds the parts that changed from seen to latest, and that saved does not have as they are in latest.
func (u Unseen) Missed(seen, latest, saved Version) {
	seen = maps.Clone(seen)
	for former, event := range latest.successors(seen, seen) {
		// The save has that rename, or was given it by its repair.
		if saved[event] != nil && saved[former] == nil {
			seen[event] = maps.Clone(seen[former])
			seen[event][headerKey] = latest[event][headerKey]
			delete(seen, former)
		}
	}
	if seen[Variant] == nil && latest[Variant] != nil && saved[Variant] != nil {
		u.add(Variant, dutyKey)
	}
	successors := saved.successors(seen, latest)
	for _, v := range []Version{seen, latest} {
		for event, texts := range v {
			name := cmp.Or(successors[event], event)
			for k := range texts {
				// An event that the save has renamed was there for its editor, and what it refines may go with its name.
				isRenamed := k == headerKey && name != event && latest[event] != nil
				if now := latest[event][k]; differ(k, seen[event][k], now) && differ(k, saved[name][k], now) && !isRenamed {
					u.add(event, k)
					u.add(name, k)
				}
			}
		}
	}
}

// differ compares two texts of a part. Orders differ only if some guards that both have stand otherwise.
func differ(k, a, b string) bool {
	if k != orderKey || a == b {
		return a != b
	}
	var earlier []key
	var guards []part
	for label := range strings.Lines(a) {
		earlier = append(earlier, key{label: label})
	}
	for label := range strings.Lines(b) {
		guards = append(guards, part{kind: Guard, id: key{label: label}})
	}
	return isReordered(guards, earlier)
}

// successors returns the new name of each event that v may have renamed: one that is new in v has a formula of its.
func (v Version) successors(seen, latest Version) map[string]string {
	newWith, successors := map[string]string{}, map[string]string{}
	for _, event := range slices.Sorted(maps.Keys(v)) {
		for k, text := range v[event] {
			if seen[event] == nil && latest[event] == nil && !slices.Contains([]string{headerKey, closedKey, orderKey}, k) && !strings.HasPrefix(text, string(Parameter)) {
				newWith[text] = event
			}
		}
	}
	for _, earlier := range []Version{seen, latest} {
		for event, texts := range earlier {
			for _, text := range texts {
				if newWith[text] != "" && (v[event] == nil || v[event][closedKey] != "") {
					successors[event] = max(successors[event], newWith[text])
				}
			}
		}
	}
	return successors
}

// Late adds the parts that a file still has, or lacks, as it did before the links came from elsewhere: it may be yet to arrive.
// With no earlier version, those are the agreed parts that it lacks.
func (u Unseen) Late(before, saved Version, links map[trace.Key]trace.Link) {
	doubt := func(event string, keys ...string) {
		for _, k := range keys {
			if before[event][k] == saved[event][k] {
				u.add(event, k)
			}
		}
	}
	for event, texts := range before {
		doubt(event, slices.Collect(maps.Keys(texts))...)
	}
	doubt(Variant, headerKey)
	for key, link := range links {
		if key.Kind != EventLink {
			continue
		}
		a := agreedIn(key.Name, link)
		if key == startKey {
			doubt(key.Name, slices.Collect(maps.Keys(a.firstValues()))...)
		}
		for _, event := range []string{key.Name, a.name} {
			doubt(event, headerKey)
			for _, p := range a.parts {
				doubt(event, p.label)
			}
		}
	}
}

// UnseenIn returns what a side's links have on record.
func UnseenIn(links map[trace.Key]trace.Link) Unseen {
	u := Unseen{}
	for key, link := range links {
		if key.Kind == UnseenLink {
			for _, pair := range link.Earlier.Pairs() {
				u.add(key.Name, pair.Value)
			}
		}
	}
	return u
}

// Links is the inverse of UnseenIn.
func (u Unseen) Links() map[trace.Key]trace.Link {
	links := make(map[trace.Key]trace.Link, len(u))
	for event, keys := range u {
		var pairs []trace.Pair
		for _, k := range slices.Sorted(maps.Keys(keys)) {
			pairs = append(pairs, trace.Pair{Key: "part", Value: k})
		}
		links[trace.Key{Kind: UnseenLink, Name: event}] = trace.Link{Origin: trace.Model, Earlier: trace.NewState(pairs...)}
	}
	return links
}
