package draft

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Inheritance is what was last agreed for a variable of the level above. A kept one may go on with
// digests of its repeated action, as written and as read back, and a dropped one with that of its witness.
type Inheritance string

// The agreed states of an inherited variable.
const (
	Kept    Inheritance = "kept"
	Dropped Inheritance = "dropped"
	// Unwitnessed is a dropped variable whose first value needs no witness.
	Unwitnessed = Dropped + ":none"
	// Undeclared is a variable that an adopted machine lacked before the model had it.
	Undeclared Inheritance = "undeclared"
	// Disputed is one that the sides disagreed on when there was no trace.
	Disputed Inheritance = "disputed"
)

// IsKept reports whether the variable was agreed to be declared again.
func (i Inheritance) IsKept() bool { return strings.HasPrefix(string(i), string(Kept)) }

// IsDropped reports whether the variable was agreed to end here.
func (i Inheritance) IsDropped() bool { return strings.HasPrefix(string(i), string(Dropped)) }

// WithCopy notes an action or a witness that kaossync wrote.
func (i Inheritance) WithCopy(f *formula.Node) Inheritance {
	if digest := formulaDigest(f); !strings.Contains(string(i), digest) {
		return i + Inheritance(digest)
	}
	return i
}

// IsCopy reports whether an action or a witness is the one that kaossync last wrote.
func (i Inheritance) IsCopy(f *formula.Node) bool {
	return f != nil && strings.Contains(string(i), formulaDigest(f))
}

func formulaDigest(f *formula.Node) string { return ":" + Digest(f.String())[:8] }

// Inheritances returns the agreed state of each inherited variable, in a new map.
func (l *Level) Inheritances() map[string]Inheritance {
	pairs := l.Agreed.Links[InheritedKey].Model.Pairs()
	known := make(map[string]Inheritance, len(pairs))
	for _, pair := range pairs {
		known[pair.Key] = Inheritance(pair.Value)
	}
	return known
}

// InheritedLink returns the link that records the inherited variables; it is zero if there are none.
func InheritedLink(known map[string]Inheritance) trace.Link {
	pairs := make([]trace.Pair, 0, len(known))
	for _, name := range slices.Sorted(maps.Keys(known)) {
		if known[name] != "" {
			pairs = append(pairs, trace.Pair{Key: name, Value: string(known[name])})
		}
	}
	if len(pairs) == 0 {
		return trace.Link{}
	}
	state := trace.NewState(pairs...)
	return trace.Link{Origin: trace.Model, Model: state, Target: state}
}

// FirstValues returns what the level's initialisation does to each variable.
func (l *Level) FirstValues() map[string]*formula.Node {
	return FirstValuesIn(l.Clauses(backward.Actions))
}

// FirstValuesIn returns what some actions do to each variable.
func FirstValuesIn(actions []bsystem.Clause) map[string]*formula.Node {
	values := make(map[string]*formula.Node, len(actions))
	for _, action := range actions {
		if action.Formula != nil {
			for at, variable := range action.Formula.Vars {
				values[variable.Name] = backward.ActionOn(action.Formula, at)
			}
		}
	}
	return values
}

// ModelActions returns how the model starts each variable here if the initialisation is not extended; nil for any other name.
func (l *Level) ModelActions() func(variable string) *bsystem.Clause {
	generated := sync.OnceValue(func() map[string]*bsystem.Clause {
		actions := backward.Clauses(nil, l.Frame(len(l.Parts)-1), backward.Actions)
		byVariable := make(map[string]*bsystem.Clause, len(actions))
		for i := range actions {
			for _, assigned := range actions[i].Formula.Vars {
				byVariable[assigned.Name] = &actions[i]
			}
		}
		return byVariable
	})
	return func(variable string) *bsystem.Clause {
		if action := generated()[variable]; action != nil {
			return action
		}
		if e, _ := l.Model.Lookup(variable); e != nil && e.Sort == meaning.Variable && !slices.Contains(l.Model.Dropped, variable) {
			return new(l.Model.KeptAction(variable))
		}
		return nil
	}
}

// WitnessIn returns the initialisation's witness for a variable, or nil.
func WitnessIn(machine *bsystem.Component, variable string) *bsystem.Clause {
	if start := machine.Event(bsystem.Initialisation); start != nil {
		if i := slices.IndexFunc(start.Witnesses, func(w bsystem.Clause) bool { return w.Label == variable+"'" }); i >= 0 {
			return &start.Witnesses[i]
		}
	}
	return nil
}
