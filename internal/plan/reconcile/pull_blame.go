package reconcile

import (
	"errors"
	"maps"
	"slices"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// A refusal says which entities the model cannot take, and why.
type refusal map[entityID]string

func (r refusal) Error() string {
	return r[slices.MinFunc(slices.Collect(maps.Keys(r)), func(a, b entityID) int { return linkKey(a.key).Compare(linkKey(b.key)) })]
}

// refuse sets aside the entities that an error names, or else all.
func (p *planner) refuse(pulled []*difference, err error) {
	if named, ok := errors.AsType[refusal](err); ok {
		maps.Copy(p.refused, named)
		return
	}
	for _, d := range pulled {
		p.refused[d.id()] = err.Error()
	}
}

// blame finds the pulled entities behind the errors of the models.
func (pl *pull) blame(broken []*forward.Level) error {
	direct, suspects := refusal{}, map[string]string{}
	for _, level := range broken {
		for _, key := range slices.SortedFunc(maps.Keys(level.Faults), func(a, b meaning.Key) int { return linkKey(a).Compare(linkKey(b)) }) {
			fault, id := level.Faults[key], entityID{level.Name, key}
			if pl.isWanted(id) {
				direct[id] = fault.Message
			}
			suspects[key.Name] = fault.Message
			if was := pl.before.result.Level(level.Name).Entity(key); was != nil {
				for _, name := range was.Uses() {
					suspects[name] = key.Name + " would break: " + fault.Message
				}
			}
		}
	}
	if len(direct) == 0 {
		for id := range pl.wanted {
			if cause, ok := suspects[id.key.Name]; ok {
				direct[id] = cause
			}
		}
	}
	if len(direct) == 0 {
		return errors.New(pl.firstError(broken))
	}
	return direct
}

func (pl *pull) blameDeviations(edits map[entityID]backward.Edit) error {
	const cause = "no element of the model has exactly that meaning"
	named := refusal{}
	for id := range edits {
		if pl.isWanted(id) {
			named[id] = cause
		}
	}
	if len(named) == 0 {
		return errors.New(cause)
	}
	return named
}
