package static

import (
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/sieve"
)

// Digest is a comparable summary of some content.
type Digest [16]byte

func digestOf(data []byte) Digest { return xxh3.Hash128(data).Bytes() }

type role uint8

const (
	carrierSet role = iota
	constant
	variable
	parameter
	// droppedVariable is a variable of some abstraction that the component does not have.
	droppedVariable
	// The other roles are those of B text alone.
	member
	abstractConstant
	droppedConstant
	concreteVariable
	// included is any name that comes with an included machine.
	included
	eventName
	ownName
)

func (r role) String() string {
	return [...]string{"a carrier set", "a constant", "a variable", "a parameter", "a dropped variable",
		"a member of a set", "an abstract constant", "a dropped constant", "a variable", "an included name", "an event", "the name"}[r]
}

// name is a declaration that has passed the check. Its type is nil if it is not known.
type name struct {
	text string
	role role
	typ  *formula.Type
}

// exports is what a component passes on to those that depend on it. It never changes once its check has ended.
type exports struct {
	component string
	// partial says that there may be more, in a file that cannot be read.
	partial bool
	// fixesOperations marks a machine of classical B whose operations are all its own.
	fixesOperations bool
	// takesAll marks one that copies the names of another, or has to give each a value, whether or not it mentions them.
	takesAll bool
	// inherited has the keys of the other components whose lineage comes with this one's names.
	inherited []string
	// sees has the components that one of B text sees.
	sees   []string
	names  []name
	events []passedEvent

	indexOnce sync.Once
	index     map[string]*name
	sieve     sieve.Sieve
}

// passedEvent is an event as its refinements see it, with all that it has inherited.
type passedEvent struct {
	label      string
	parameters []name
	// labels are those of the guards and actions.
	labels []string
	// uses has the variables in them, and mentions those in formulas that could not be checked.
	uses, mentions []string
	// assigned has the variables that the actions set, and chosen those set by :∈ or :∣.
	assigned, chosen []string
	// actions is a sum of digests, equal for events that have the same actions in any order.
	actions uint64
	// closed says that a guard is ⊥, and partial that it extends an event that is not known.
	closed, partial bool
}

func (e *exports) find(text string) *name { return e.findHashed(text, sieve.HashOf(text)) }

// findHashed is for a search through many components.
func (e *exports) findHashed(text string, hash sieve.Hash) *name {
	e.indexOnce.Do(func() {
		e.index = make(map[string]*name, len(e.names))
		for i := range e.names {
			e.index[e.names[i].text] = &e.names[i]
		}
		e.sieve = sieve.Of(e.index)
	})
	if e.sieve.Lacks(hash) {
		return nil
	}
	return e.index[text]
}

func (e *passedEvent) parameter(text string) *name {
	if i := slices.IndexFunc(e.parameters, func(p name) bool { return p.text == text }); i >= 0 {
		return &e.parameters[i]
	}
	return nil
}

// result is the outcome of checking one component.
type result struct {
	faults []Fault
	// encoded holds the exports, which a result from a stored Memo decodes only when they are needed.
	encoded string
	exports func() *exports
	// outward digests the exports, with those that they inherit.
	outward Digest
	cyclic  bool
}

func (p *Project) newResult(faults []Fault, passed *exports) *result {
	const bytesPerName = 64
	e := encoder{make([]byte, 0, bytesPerName*len(passed.names))}
	e.exports(passed)
	size := len(e.data)
	for _, key := range slices.Concat(passed.inherited, passed.sees) {
		e.digest(p.resultOf(key).outward)
	}
	return &result{faults: faults, encoded: string(e.data[:size]), exports: func() *exports { return passed }, outward: digestOf(e.data)}
}

// unknownResult stands for a component that cannot be checked.
func unknownResult(cyclic bool) *result {
	r := new(Project).newResult(nil, &exports{partial: true})
	r.cyclic = cyclic
	return r
}
