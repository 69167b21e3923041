package apply

import (
	"errors"
	"maps"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// A refusal says which entities the model cannot take, and why.
type refusal map[draft.ID]string

func byLinkKey(a, b meaning.Key) int { return draft.LinkKey(a).Compare(draft.LinkKey(b)) }

func (r refusal) Error() string {
	return r[slices.MinFunc(slices.Collect(maps.Keys(r)), func(a, b draft.ID) int { return byLinkKey(a.Key, b.Key) })]
}

// blame finds the wanted entities behind the errors of the models.
func (sh shaper) blame(models draft.Models, broken []*forward.Level) error {
	direct, suspects := refusal{}, map[string]string{}
	for _, level := range broken {
		for _, key := range slices.SortedFunc(maps.Keys(level.Faults), byLinkKey) {
			fault := level.Faults[key]
			if sh.wanted.has(level.Name, key) {
				direct[draft.ID{Level: level.Name, Key: key}] = fault.Message
			}
			suspects[key.Name] = fault.Message
			if was := sh.before.Level(level.Name).Entity(key); was != nil {
				for _, name := range was.Uses() {
					suspects[name] = key.Name + " would break: " + fault.Message
				}
			}
		}
	}
	if len(direct) > 0 {
		return direct
	}
	return sh.refuse(models.FirstError(broken), func(id draft.ID) string { return suspects[id.Key.Name] })
}

// refuse names each wanted entity that has a cause, or else fails as a whole.
func (sh shaper) refuse(whole string, causeOf func(draft.ID) string) error {
	named := refusal{}
	for level, request := range sh.wanted {
		for _, key := range request.Order {
			if id := (draft.ID{Level: level, Key: key}); causeOf(id) != "" {
				named[id] = causeOf(id)
			}
		}
	}
	if len(named) == 0 {
		return errors.New(whole)
	}
	return named
}
