package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
	"kaossync/internal/rules/sieve"
	"kaossync/internal/syntax/diag"
)

// Level is one translated model. It is immutable, and safe to share.
type Level struct {
	Doc    *domainjson.Document
	Name   string
	Parent *Level
	Uses   []*Level
	// Context and Machine are the Rodin components' names, "" for none.
	Context, Machine string
	// Broken says that the level, or one that it depends on, has an error.
	Broken bool
	// Faults has the first error of each entity that has one. An entity that
	// cannot be checked because of a name it uses has that name's error.
	Faults map[meaning.Key]diag.Diagnostic
	// Entities is in the order that they are declared and written. One that
	// has a fault may lack the parts that could not be read.
	Entities []*meaning.Entity
	// Kept lists the inherited variables that are declared again here.
	Kept []string
	// Dropped lists the inherited variables that end here.
	Dropped []string

	visible []*Level
	// inherits has every visible level: true for an ancestor, false for one that is only used.
	inherits map[*Level]bool
	// gap is the error that keeps a model this one needs out of sight.
	gap *diag.Diagnostic
	// flaw is an error in the shape of a file in sight, which may have lost a declaration.
	flaw *diag.Diagnostic
	// needs and implicit are the built-in carrier sets that it mentions and that it declares.
	needs, implicit builtinSets
	// diagnostics are about the level's place among the others, and so are never reused.
	diagnostics []diag.Diagnostic
	systemFault error

	body *body
	// typed is closed once the body's names can be read; changed then lists
	// those that differ from the last translation.
	typed   chan struct{}
	changed []string
}

// body is all that follows from a level's document and the names that it uses.
// It points at no Level, so that a later translation can take it over.
type body struct {
	typeConstants bool
	names         map[string]*symbol
	sieve         sieve.Sieve
	formulas      map[meaning.Key]*unit
	// hasDefinedSets says that some element has a definedBy.
	hasDefinedSets bool
	entities       []*meaning.Entity
	// variables are the level's own, in order.
	variables []string
	dropped   []string
	drops     map[string]bool
	// restarts has the inherited variables whose action is not the abstract machine's.
	restarts  map[string]*formula.Node
	witnesses []Witness
	// demands has, for a variable, the parts of the level's invariants that mention it.
	demands map[string][]*demand
	// recalled records each entity whose state at the last sync was asked for, and the answer.
	recalled    map[meaning.Key]meaning.Values
	assumptions []assumption
	// readers has, for a variable, the level's variables whose type mentions it.
	readers map[string][]*symbol
	// foreign records each name that was looked for in other levels, and the answer.
	foreign map[string]sighting

	diagnostics []diag.Diagnostic
	faults      map[meaning.Key]diag.Diagnostic
	broken      bool
}

// symbol is a declared name.
type symbol struct {
	name string
	// entity is nil for a type constant, and unit for an implicit set.
	entity *meaning.Entity
	unit   *unit
	// declared is the field of the unit's element that gives the name.
	declared field
	typ      *formula.Type
	// closure is the closed set that lists this name, among others distinct from it.
	closure string
	// rank is the index of the entity whose formulas type this name.
	rank int
	// fault is why the name cannot be used.
	fault *diag.Diagnostic
}

func (s *symbol) isVariable() bool { return s.entity != nil && s.entity.Sort == meaning.Variable }

// hasVariable reports whether s is the static set of a variable concept.
func (s *symbol) hasVariable() bool {
	return s.unit != nil && s.unit.variable != nil && s.unit.variable != s && s.unit.main == s
}

// reach says how far a level can use a name.
type reach uint8

const (
	// usable is the reach of a name in scope.
	usable reach = iota
	// ended is a variable that an ancestor dropped: out of scope, but its name stays taken.
	ended
	// private is a variable of a model that is only used.
	private
)

// sighting is the result of looking for a name. Its symbol is nil if there is none.
type sighting struct {
	*symbol
	reach reach
}

func (s sighting) inScope() bool { return s.symbol != nil && s.reach == usable }

// search looks for a name in the other levels, nearest first.
func (l *Level) search(name string) (found sighting, owner *Level) {
	hash := sieve.HashOf(name)
	for _, other := range slices.Backward(l.visible) {
		if other.Lacks(hash) {
			continue
		}
		s := other.body.names[name]
		switch {
		case s == nil:
		case !s.isVariable():
			return sighting{s, usable}, other
		case !l.inherits[other]:
			found, owner = sighting{s, private}, other
		case l.dropperOf(name, other) != nil:
			return sighting{s, ended}, other
		default:
			return sighting{s, usable}, other
		}
	}
	return found, owner
}

// Lacks reports whether the level certainly does not declare a name itself.
func (l *Level) Lacks(name sieve.Hash) bool { return l.body.sieve.Lacks(name) }

// dropperOf returns the ancestor below owner that drops the variable, or nil.
func (l *Level) dropperOf(variable string, owner *Level) *Level {
	for ancestor := l.Parent; ancestor != owner; ancestor = ancestor.Parent {
		if ancestor.body.drops[variable] {
			return ancestor
		}
	}
	return nil
}

// resolve returns the symbol of a name in scope, and its level.
func (l *Level) resolve(name string) (*symbol, *Level) {
	if s := l.body.names[name]; s != nil {
		return s, l
	}
	if found, owner := l.search(name); found.inScope() {
		return found.symbol, owner
	}
	return nil, nil
}

// Entity returns the level's own entity with that key, or nil.
func (l *Level) Entity(k meaning.Key) *meaning.Entity {
	if k.Space != meaning.Names {
		if u := l.body.formulas[k]; u != nil {
			return u.predicate
		}
	} else if s := l.body.names[k.Name]; s != nil {
		return s.entity
	}
	return nil
}

// Lookup returns the entity of any name in scope, and the level that declares
// it. A type constant is no entity: TypeOf knows it, and Lookup does not.
func (l *Level) Lookup(name string) (*meaning.Entity, *Level) {
	if s, owner := l.resolve(name); s != nil && s.entity != nil {
		return s.entity, owner
	}
	return nil, nil
}

// TypeOf implements formula.Env. It knows type constants, and the variables dropped here.
func (l *Level) TypeOf(name string) *formula.Type {
	if s, _ := l.resolve(name); s != nil {
		return s.typ
	}
	return nil
}

// Source returns the element that declares the level's own entity. It is nil
// for an implicit STRING or FLOAT.
func (l *Level) Source(k meaning.Key) *domainjson.Element {
	if u := l.unitOf(k); u != nil {
		return u.Element
	}
	return nil
}

// DefinedBy returns the predicate that defines one of the level's own sets, or "".
func (l *Level) DefinedBy(set string) string {
	if l.body.hasDefinedSets {
		if source := l.Source(meaning.Key{Name: set}); source != nil && source.Name == set {
			return source.DefinedBy
		}
	}
	return ""
}

func (l *Level) unitOf(k meaning.Key) *unit {
	if s := l.body.names[k.Name]; k.Space == meaning.Names && s != nil {
		return s.unit
	}
	return l.body.formulas[k]
}

// Visible returns the other levels whose static part is in scope, dependencies first.
func (l *Level) Visible() []*Level { return l.visible }

// Parse reads text as this level's model would: a declared name wins over a keyword.
func (l *Level) Parse(text string, c formula.Category) (*formula.Node, error) {
	reading, err := notation.Read(text, c, l.declares)
	if err != nil {
		return nil, err
	}
	return reading.Node, nil
}

func (l *Level) declares(name string) bool {
	s, _ := l.resolve(name)
	return s != nil
}

// abstractMachine returns the nearest ancestor that has a machine, or nil.
func (l *Level) abstractMachine() *Level {
	ancestor := l.Parent
	for ancestor != nil && ancestor.Machine == "" {
		ancestor = ancestor.Parent
	}
	return ancestor
}

// PrintSet writes a set as a model does, with NATURAL for ℕ and INTEGER for ℤ.
func PrintSet(set *formula.Node, s formula.Syntax) string { return notation.PrintSet(set, s) }
