package instance

import (
	"slices"
	"strings"
	"sync/atomic"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/verify/instance/encode"
)

// A fact is one predicate of a model. A first value is the predicate that its action makes true.
type fact struct {
	level *forward.Level
	// entity is the one that the line is written for. It is nil in what the search makes up.
	entity *meaning.Entity
	forward.Line
	predicate *formula.Node
	// names has the free names, and the carrier sets in their types; types has the type of each.
	names []string
	types []*formula.Type
	// lemma follows from the premises, and spares the solver from counting one by one.
	lemma    *fact
	premises []*fact

	// compiled is set when first needed, maybe by several examples at once.
	compiled atomic.Pointer[encode.Formula]
	sum      digest
}

// newFact takes further names that the fact is about.
func newFact(level *forward.Level, predicate *formula.Node, besides ...*formula.Node) *fact {
	free := formula.FreeNames(predicate)
	for _, name := range besides {
		free = append(free, name.Name)
	}
	f := &fact{level: level, predicate: predicate, names: make([]string, 0, len(free)+1), types: make([]*formula.Type, 0, len(free)+1)}
	isKnown := map[string]bool{}
	for _, name := range free {
		if !isKnown[name] {
			f.addName(name, level.TypeOf(name), isKnown)
		}
	}
	return f
}

func (f *fact) addName(name string, t *formula.Type, isKnown map[string]bool) {
	isKnown[name], f.names, f.types = true, append(f.names, name), append(f.types, t)
	f.addCarriers(t, isKnown)
}

func (f *fact) addCarriers(t *formula.Type, isKnown map[string]bool) {
	switch {
	case t == nil:
	case t.Kind != formula.GivenType:
		f.addCarriers(t.Left, isKnown)
		f.addCarriers(t.Right, isKnown)
	case !isKnown[t.Name]:
		f.addName(t.Name, formula.CarrierSet(t.Name), isKnown)
	}
}

func (f *fact) addTypesTo(types formula.Types) {
	for i, name := range f.names {
		types[name] = f.types[i]
	}
}

func (f *fact) isStart() bool { return f.Role == meaning.RoleInit }

// subjects are the names whose own fields the fact comes from.
func (f *fact) subjects() (names []string) {
	switch {
	case f.isStart():
		for _, variable := range f.Formula.Vars {
			names = append(names, variable.Name)
		}
	case f.Role == meaning.RoleDef:
		names = []string{meaning.TypeConstantName(f.entity.Name)}
	case f.Role == meaning.RoleMembers:
		names = append([]string{f.entity.Name}, f.entity.Members...)
	case f.Role != meaning.RoleFormula:
		names = []string{f.entity.Name}
	case f.predicate.Op == formula.Equal && f.predicate.Args[0].Op == formula.Ident:
		names = []string{f.predicate.Args[0].Name}
	}
	return names
}

// A theory is a level's own facts.
type theory struct {
	axioms, invariants, starts, theorems []*fact
}

func (r *run) theoryOf(level *forward.Level) *theory {
	if r.theories[level] != nil {
		return r.theories[level]
	}
	t, started := &theory{}, map[*formula.Node]bool{}
	// listed gives the closed set of each individual, whose partition says all that its typing does.
	listed := map[string]string{}
	for _, e := range level.Entities {
		for _, member := range e.Members {
			if e.Sort != meaning.Variable {
				listed[member] = e.Name
			}
		}
	}
	for _, e := range level.Entities {
		var typing []*fact
		for _, line := range level.Lines(e) {
			if line.Role == meaning.RoleInit {
				if !started[line.Formula] {
					started[line.Formula], t.starts = true, append(t.starts, startFact(level, e, line.Label, line.Formula))
				}
				continue
			}
			if line.Role == meaning.RoleType && listed[e.Name] != "" && e.MemberOf != nil && formula.Same(e.MemberOf, formula.Name(listed[e.Name])) {
				continue
			}
			f := newFact(level, line.Formula)
			f.entity, f.Line = e, line
			switch {
			case line.Theorem:
				t.theorems = append(t.theorems, f)
			case line.Dynamic:
				t.invariants = append(t.invariants, f)
			default:
				t.axioms = append(t.axioms, f)
			}
			if slices.Contains(typingRoles, line.Role) {
				typing = append(typing, f)
			}
		}
		addCountingLemma(e, typing)
	}
	r.theories[level] = t
	return t
}

var typingRoles = []meaning.Role{meaning.RoleDef, meaning.RoleType, meaning.RoleDomainCard, meaning.RoleRangeCard}

// addCountingLemma states that a relation has no fewer pairs than one end needs, and no more than the other allows.
func addCountingLemma(e *meaning.Entity, typing []*fact) {
	r := e.Relation
	if r == nil || e.Theorem || len(typing) == 0 {
		return
	}
	var bounds []*formula.Node
	add := func(needing *formula.Node, least int, allowing *formula.Node, most int) {
		if least == 0 || most == domainjson.Unbounded {
			return
		}
		pairs := func(set *formula.Node, each int) *formula.Node {
			return formula.New(formula.Mul, formula.Number(each), formula.New(formula.Card, set))
		}
		bounds = append(bounds, formula.New(formula.Implies, formula.New(formula.Finite, allowing), formula.New(formula.And,
			formula.New(formula.Finite, needing), formula.New(formula.LessEq, pairs(needing, least), pairs(allowing, most)))))
	}
	add(r.Domain, r.RangeCard.Min, r.Range, r.DomainCard.Max)
	add(r.Range, r.DomainCard.Min, r.Domain, r.RangeCard.Max)
	if len(bounds) > 0 {
		last := typing[len(typing)-1]
		// A set such as ∅ has no type on its own.
		if lemma := newFact(last.level, formula.Conjoin(bounds...)); lemma.compile() == nil {
			last.lemma, last.premises = lemma, typing
		}
	}
}

// madeTrue returns what holds after an action of INITIALISATION. A predicate is taken for a witness.
func madeTrue(n *formula.Node) *formula.Node {
	switch n.Op {
	case formula.BecomesEqual:
		var parts []*formula.Node
		for i, variable := range n.Vars {
			parts = append(parts, formula.New(formula.Equal, variable, n.Args[i]))
		}
		return formula.Conjoin(parts...)
	case formula.BecomesMember:
		return formula.New(formula.In, n.Vars[0], n.Args[0])
	case formula.BecomesSuchThat:
		return unprimed(n.Args[0])
	}
	return unprimed(n)
}

func startFact(level *forward.Level, e *meaning.Entity, label string, action *formula.Node) *fact {
	f := newFact(level, madeTrue(action), action.Vars...)
	f.entity, f.Line = e, forward.Line{Role: meaning.RoleInit, Label: label, Formula: action, Dynamic: true}
	return f
}

// unprimed writes x for x', which is safe where no variable has a value yet.
func unprimed(predicate *formula.Node) *formula.Node {
	plain := map[string]*formula.Node{}
	for _, name := range formula.FreeNames(predicate) {
		if variable, isPrimed := strings.CutSuffix(name, "'"); isPrimed {
			plain[name] = formula.Name(variable)
		}
	}
	return formula.Substitute(predicate, plain)
}

// chain returns a level's ancestors, the first one first, and then the level.
func chain(level *forward.Level) []*forward.Level {
	if level == nil {
		return nil
	}
	return append(chain(level.Parent), level)
}

// inSight returns the levels whose axioms a level sees, and then the level.
func inSight(level *forward.Level) []*forward.Level {
	return append(slices.Clone(level.Visible()), level)
}

func (r *run) axiomsOf(level *forward.Level) (facts []*fact) {
	for _, visible := range inSight(level) {
		facts = append(facts, r.theoryOf(visible).axioms...)
	}
	return facts
}

func (r *run) invariantsOf(level *forward.Level) (facts []*fact) {
	for _, ancestor := range chain(level) {
		facts = append(facts, r.theoryOf(ancestor).invariants...)
	}
	return facts
}

// factsOf returns all that holds in a level's first state: the axioms, the invariants and then the first values.
func (r *run) factsOf(level *forward.Level) []*fact {
	facts := slices.Concat(r.axiomsOf(level), r.invariantsOf(level))
	for _, ancestor := range chain(level) {
		facts = append(facts, r.theoryOf(ancestor).starts...)
	}
	return facts
}

// initialisationOf returns the actions of a level's INITIALISATION, with those that it inherits.
func (r *run) initialisationOf(level *forward.Level) (facts []*fact) {
	if level == nil {
		return nil
	}
	_, machine := level.Frames()
	if machine == nil {
		return r.initialisationOf(level.Parent)
	}
	event := machine.Event(bsystem.Initialisation)
	if event.Extended {
		facts = r.initialisationOf(level.Parent)
	}
	own := map[*formula.Node]*fact{}
	for _, f := range r.theoryOf(level).starts {
		own[f.Formula] = f
	}
	for _, action := range event.Actions {
		f := own[action.Formula]
		if f == nil {
			e, _ := level.Lookup(action.Formula.Vars[0].Name)
			f = startFact(level, e, action.Label, action.Formula)
		}
		facts = append(facts, f)
	}
	return facts
}

// droppedStarts returns what INITIALISATION knows of the variables that end at a level: a witness, or else their one value.
func (r *run) droppedStarts(level *forward.Level) (facts []*fact) {
	if len(level.Dropped) == 0 {
		return nil
	}
	_, machine := level.Frames()
	for _, witness := range machine.Event(bsystem.Initialisation).Witnesses {
		e, _ := level.Lookup(strings.TrimSuffix(witness.Label, "'"))
		facts = append(facts, startFact(level, e, witness.Label, formula.Bind(formula.BecomesSuchThat, []string{e.Name}, witness.Formula)))
	}
	for _, f := range r.initialisationOf(level.Parent) {
		if f.Formula.Op == formula.BecomesEqual && slices.ContainsFunc(f.subjects(), func(name string) bool { return slices.Contains(level.Dropped, name) }) {
			facts = append(facts, f)
		}
	}
	return facts
}
