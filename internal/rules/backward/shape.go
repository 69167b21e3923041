package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// Edit is the new meaning of one entity.
type Edit struct {
	// Entity is normal; nil deletes it.
	Entity *meaning.Entity
	Typing Typing
	// Literal writes a first value as an expression, and a predicate as a formula, where keys would not check.
	Literal bool
	// HasBecomeAxiom marks an invariant whose last variable is now a constant. It must not become an assumption.
	HasBecomeAxiom bool
}

// Request asks for the edits of one level.
type Request struct {
	Level *forward.Level
	Edits map[meaning.Key]Edit
	// Order lists the keys of Edits as the specification does.
	Order []meaning.Key
	// IsDerived reports whether an element only mirrors the specification, and so may take a better form.
	IsDerived func(meaning.Key) bool
	// TypeConstants is the translation.type_constants setting.
	TypeConstants bool
	// Project has the entities of this level and of those that see it, if they are shaped as a whole: on adoption, and to tidy.
	Project []*meaning.Entity
	// Tidies gives the edited elements their best form, though their meaning stays.
	Tidies bool
}

// Applied is one rule's part in an edit.
type Applied struct {
	Key  meaning.Key
	Rule Rule
}

// Shaper turns entities into model elements. It is given the levels
// dependencies first, and remembers what it made of each. The zero value is ready.
type Shaper struct {
	shaped map[*forward.Level]*shaper
	homes  map[*forward.Level]map[string]home
	// moved has the names that went to another kind of element.
	moved map[*forward.Level]map[string]bool
}

type shaper struct {
	*Shaper
	Request
	before, homes map[string]home
	// listedIn maps a member to its closed set, and variables a concept to its variable.
	listedIn, variables map[string]string
	// asKeys has the predicates that are to be written as keys.
	asKeys map[meaning.Key][]statement.Written
	// initials has the first value that each action gives its variables.
	initials map[*formula.Node]domainjson.Initial
	// unedited is the level as it stands. It is made when first needed.
	unedited *shaper
}

// Reaches reports whether an element that the level can see has changed its kind.
func (sh *Shaper) Reaches(level *forward.Level) bool {
	return slices.ContainsFunc(level.Visible(), func(l *forward.Level) bool { return len(sh.moved[l]) > 0 })
}

// Shape returns the level's model with the edits made, and the rules that made them.
func (sh *Shaper) Shape(request Request) (*domainjson.Model, []Applied) {
	if sh.shaped == nil {
		sh.shaped, sh.moved = map[*forward.Level]*shaper{}, map[*forward.Level]map[string]bool{}
	}
	model := request.Level.Doc.Model().Clone()
	s := &shaper{
		Shaper: sh, Request: request, before: homesIn(model),
		homes: map[string]home{}, listedIn: map[string]string{}, variables: map[string]string{},
		initials: map[*formula.Node]domainjson.Initial{},
	}
	if model.TypeConstants != nil {
		s.TypeConstants = *model.TypeConstants
	}
	names := s.names()
	s.place(names)
	sh.shaped[request.Level] = s
	s.chooseKeys()
	stated := statement.Take(model)
	model.Elements = s.elements(model.Elements, names)
	statement.Put(model, s.statements(stated))
	return model, s.applied(names)
}

// names lists the level's names after the edits, the new ones last.
func (s *shaper) names() []string {
	var names []string
	for _, e := range s.Level.Entities {
		if e.Sort.IsName() && s.entity(e.Key()) != nil {
			names = append(names, e.Name)
		}
	}
	for _, key := range s.Order {
		if key.Space == meaning.Names && s.Level.Entity(key) == nil && s.entity(key) != nil {
			names = append(names, key.Name)
		}
	}
	return names
}

func (s *shaper) place(names []string) {
	for _, name := range names {
		e := s.entity(meaning.Key{Name: name})
		for _, member := range e.Members {
			s.listedIn[member] = name
		}
		if e.Sort != meaning.Variable || e.SubsetOf == nil || e.SubsetOf.Op != formula.Ident || e.Theorem {
			continue
		}
		// A concept keeps its variable; of several new ones, it takes the one named after it.
		concept := e.SubsetOf.Name
		if before := s.before[name]; (before.place == asVariable && before.owner == concept) ||
			(before.place == nowhere && name == meaning.ConceptVariableName(concept) && s.variables[concept] == "") {
			s.variables[concept] = name
		}
	}
	moved := map[string]bool{}
	for _, name := range names {
		if h, before := s.homeOf(name), s.before[name]; before.place != nowhere && h.kind != before.kind {
			moved[name] = true
		}
	}
	s.moved[s.Level] = moved
}

func (s *shaper) applied(names []string) []Applied {
	var applied []Applied
	for _, key := range s.Order {
		e := s.Edits[key].Entity
		if e == nil {
			continue
		}
		rules := s.rulesFor(e)
		if len(rules) == 0 && e.Sort.IsName() && len(s.changedFields(e)) > 0 && !s.gainsMembers(e) {
			rules = []Rule{s.homeOf(e.Name).rule}
		}
		for _, rule := range rules {
			applied = append(applied, Applied{key, rule})
		}
	}
	for _, name := range names {
		key := meaning.Key{Name: name}
		if _, edited := s.Edits[key]; !edited && !s.homes[name].isAt(s.before[name]) {
			applied = append(applied, Applied{key, s.homes[name].rule})
		}
	}
	return applied
}

// gainsMembers reports whether names move into e's list, which their own rules then report.
func (s *shaper) gainsMembers(e *meaning.Entity) bool {
	return slices.ContainsFunc(e.Members, func(member string) bool { return !s.before[member].isAt(s.homes[member]) })
}

// entity returns the normal entity of this level after the edits, or nil.
func (s *shaper) entity(key meaning.Key) *meaning.Entity {
	if edit, ok := s.Edits[key]; ok {
		return edit.Entity
	}
	if e := s.Level.Entity(key); e != nil {
		return e.Normal()
	}
	return nil
}

// declarer returns the other level that declares a visible name after the edits, or nil.
func (s *shaper) declarer(name string) *forward.Level {
	for _, level := range s.Level.Visible() {
		if s.entityOf(level, name) != nil {
			return level
		}
	}
	return nil
}

func (sh *Shaper) entityOf(level *forward.Level, name string) *meaning.Entity {
	if shaped := sh.shaped[level]; shaped != nil {
		return shaped.entity(meaning.Key{Name: name})
	}
	return level.Entity(meaning.Key{Name: name})
}

// visible returns the entity of a name of this or another level, or nil.
func (s *shaper) visible(name string) *meaning.Entity {
	if e := s.entity(meaning.Key{Name: name}); e != nil {
		return e
	}
	if level := s.declarer(name); level != nil {
		return s.entityOf(level, name)
	}
	return nil
}

func (sh *Shaper) homesOf(level *forward.Level) map[string]home {
	if shaped := sh.shaped[level]; shaped != nil {
		return shaped.homes
	}
	if level != nil && sh.homes[level] == nil {
		if sh.homes == nil {
			sh.homes = map[*forward.Level]map[string]home{}
		}
		sh.homes[level] = homesIn(level.Doc.Model())
	}
	return sh.homes[level]
}

// changedFields lists the fields in which e differs from the model as it stands.
func (s *shaper) changedFields(e *meaning.Entity) []meaning.Field {
	var was meaning.Values
	before := s.Level.Entity(e.Key())
	if before != nil {
		before = before.Normal()
		was = before.Values()
	}
	now := e.Values()
	var changed []meaning.Field
	for f := range meaning.FieldCount {
		if was[f] != now[f] && (before == nil || !meaning.SameField(f, before, e)) {
			changed = append(changed, f)
		}
	}
	return changed
}
