package forward

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/sieve"
	"kaossync/internal/syntax/diag"
)

// builder makes one level's body.
type builder struct {
	*body
	level   *Level
	options Options
	// units are the elements that declare names, by kind and then in file order.
	units      []*unit
	predicates []*unit
	sorter
	starter *starter
	// extents has what is known of each named set that a maplet was held against.
	extents map[string]*extent
	// hints counts the searches for a nearest name, each of which reads all of known.
	hints int
	known []string
	// misusedSets has the carrier sets that formulas treat as sets of sets.
	misusedSets map[string]*diag.Diagnostic
	// givers has the predicates that state each fact, once a formula has needed one.
	givers map[gift][]*unit
	// usedAsMembers has each set whose members were taken for those of a concept's variable, with that variable.
	usedAsMembers map[[2]string]bool
}

// unit is an element, and what has been read from it.
type unit struct {
	*domainjson.Element
	// symbols are the names that it declares. main is the element's own name.
	symbols        []*symbol
	main, variable *symbol
	typeConstant   *symbol
	// set is the parent, concept, type or domain; rng is the range.
	set, rng text
	// initial is the checked text of a variable's initial key.
	initial *formula.Node
	// maplets is their checked set. partners are the variables of a shared initialSuchThat.
	maplets  *formula.Node
	partners []*symbol

	predicate *meaning.Entity
	formula   text
	// stated are the statements of a predicate that keys give.
	stated []Stated
	// position is a predicate's index in the file.
	position int
	// definer is a data set's predicate, and defines a predicate's data sets.
	definer *unit
	defines []*unit
	// grounds are the predicates that were put above it to make it well defined.
	grounds []*unit

	visit
	fault *diag.Diagnostic
}

// newBuilder declares the level's names, which needs no other level.
func newBuilder(l *Level, o Options) *builder {
	m := l.Doc.Model()
	l.body = &body{
		typeConstants: o.TypeConstants,
		names:         make(map[string]*symbol, len(m.Elements)*3/2),
		formulas:      map[meaning.Key]*unit{},
		entities:      make([]*meaning.Entity, 0, len(m.Elements)*3/2),
		foreign:       map[string]sighting{},
	}
	b := &builder{body: l.body, level: l, options: o, units: make([]*unit, 0, len(m.Elements))}
	units := make([]unit, len(m.Elements))
	for i := range units {
		u := &units[i]
		u.Element = withDefinition(&m.Elements[i])
		b.hasDefinedSets = b.hasDefinedSets || u.DefinedBy != ""
		if u.Kind == domainjson.Predicate {
			b.predicates = append(b.predicates, u)
		} else if u.Kind.Declares() {
			b.units = append(b.units, u)
			b.declare(u)
		}
	}
	slices.SortStableFunc(b.units, func(u, v *unit) int { return cmp.Compare(u.Kind, v.Kind) })
	return b
}

// typeNames does all that other levels can see. No symbol changes after it.
func (b *builder) typeNames() {
	implicit := b.declareImplicitSets()
	b.readDrops()
	for _, u := range b.units {
		b.checkInherited(u.symbols...)
	}
	for _, u := range b.units {
		b.readTyping(u)
	}
	b.readStatements()
	b.linkDefiners()
	for _, u := range b.units {
		b.place(u)
	}
	b.entities = append(b.entities, implicit...)
	for _, u := range b.predicates {
		b.place(u)
	}
	for _, u := range b.units {
		b.readValues(u)
	}
	b.initialise()
	b.sieve = sieve.Of(b.names)
}

// verify does the checks that no other level waits for.
func (b *builder) verify() {
	for _, u := range b.predicates {
		b.checkPredicate(u)
	}
	b.checkLabels()
	b.checkSpellings()
	b.checkParents()
	for _, u := range b.units {
		if u.fault == nil {
			b.checkStaticSets(u)
			b.checkValues(u)
			b.checkDistinct(u)
			b.checkLegibility(u, &u.set, u.variable == u.main && u.typeConstant == nil)
			b.checkLegibility(u, &u.rng, u.variable == u.main && u.typeConstant == nil)
		}
	}
	b.checkComponents()
	b.collectFaults()
}

// find looks a name up, and records that the body depends on the answer.
func (b *builder) find(name string) sighting {
	if s := b.names[name]; s != nil {
		return sighting{symbol: s}
	}
	found, asked := b.foreign[name]
	if !asked {
		found, _ = b.level.search(name)
		b.foreign[name] = found
	}
	return found
}

// symbol returns a name in scope, or nil.
func (b *builder) symbol(name string) *symbol {
	if found := b.find(name); found.inScope() {
		return found.symbol
	}
	return nil
}

func (b *builder) inScope(name string) bool { return b.symbol(name) != nil }

// TypeOf implements formula.Env.
func (b *builder) TypeOf(name string) *formula.Type {
	if s := b.symbol(name); s != nil {
		return s.typ
	}
	return nil
}

// report records a problem of an element, or of the model if u is nil.
func (b *builder) report(u *unit, at field, p problem) diag.Diagnostic {
	id := 0
	if u != nil {
		id = u.ID
	}
	d := p.at(b.level.Doc, at.spot(id))
	if at.offset += at.length; at.length > 0 {
		d.Length = b.level.Doc.Place(at.spot(id)).Column - d.Column
	}
	b.diagnostics = append(b.diagnostics, *d)
	if d.Severity == diag.Error {
		b.blame(u, d)
	}
	return *d
}

// blame marks an element as faulty because of an error that is already reported.
func (b *builder) blame(u *unit, cause *diag.Diagnostic) {
	b.broken = true
	if u != nil && u.fault == nil {
		u.fault = cause
	}
}

func (b *builder) collectFaults() {
	if !b.broken {
		return
	}
	b.faults = orEmpty(b.faults)
	for _, u := range b.units {
		for _, s := range u.symbols {
			if fault := cmp.Or(s.fault, u.fault); fault != nil {
				b.faults[s.entity.Key()] = *fault
			}
		}
	}
	for _, u := range slices.Backward(b.predicates) {
		if u.fault != nil {
			b.faults[u.predicate.Key()] = *u.fault
		}
	}
}

// checkComponents finds the entities that "rodin" leaves no file for.
func (b *builder) checkComponents() {
	var reported [2]*diag.Diagnostic
	for _, e := range b.entities {
		side, key, component := 0, "context", b.level.Context
		if isDynamic(e) {
			side, key, component = 1, "machine", b.level.Machine
		}
		// An unread predicate has no known side, and a nameless model no component.
		if component != "" || b.level.Name == "" || !e.Sort.IsName() && e.Formula == nil {
			continue
		}
		if reported[side] == nil {
			reported[side] = new(b.report(nil, field{key: "rodin." + key}, problem{
				code:    codeMissingComponent,
				message: fmt.Sprintf("%q is null, but %s needs a %s", key, e.Name, key),
				hint:    fmt.Sprintf("name the %s, or move %s to a model that has one", key, e.Name),
			}))
			b.faults = orEmpty(b.faults)
		}
		b.faults[e.Key()] = *reported[side]
	}
}

func orEmpty[K comparable, V any](m map[K]V) map[K]V {
	if m == nil {
		return map[K]V{}
	}
	return m
}

func isDynamic(e *meaning.Entity) bool {
	return e.Sort == meaning.Variable || e.Sort == meaning.Invariant
}
