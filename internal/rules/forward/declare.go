package forward

import (
	"cmp"
	"fmt"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
)

var nameField = field{key: "name"}

// declare gives an element its names, each with an entity of the right sort.
func (b *builder) declare(u *unit) {
	u.main = b.add(u, u.Name, mainSort(u.Element), nameField)
	u.main.entity.Comment = u.Comment
	u.main.entity.Theorem = u.TypeIsTheorem && u.main.entity.Sort != meaning.CarrierSet && u.DefinedBy == ""
	if u.main.isVariable() {
		u.variable = u.main
	}
	switch u.Kind {
	case domainjson.Concept:
		b.declareMembers(u, "individuals", u.Individuals, isClosed(u.Element))
		if name := conceptVariable(u.Element); name != "" {
			at := field{key: "variableName"}
			if u.VariableName == "" {
				at.key = "isVariable"
			}
			u.variable = b.add(u, name, meaning.Variable, at)
			u.variable.entity.SubsetOf = formula.Name(u.Name)
		}
	case domainjson.DataSet:
		b.declareMembers(u, "elements", u.Elements, true)
	}
}

func mainSort(e *domainjson.Element) meaning.Sort {
	switch {
	case e.Kind == domainjson.Concept && e.VariableOnly:
		return meaning.Variable
	case e.Kind == domainjson.Concept && e.Parent == "", e.Kind == domainjson.DataSet && e.DefinedBy == "":
		return meaning.CarrierSet
	case e.Kind != domainjson.Concept && e.IsVariable:
		return meaning.Variable
	default:
		return meaning.Constant
	}
}

func isClosed(concept *domainjson.Element) bool {
	if concept.Closed != nil {
		return *concept.Closed
	}
	return len(concept.Individuals) > 0 && !concept.IsVariable && !concept.VariableOnly
}

// conceptVariable returns the variable that a concept has beside its static set, or "".
func conceptVariable(e *domainjson.Element) string {
	if e.Kind != domainjson.Concept || !e.IsVariable || e.VariableOnly {
		return ""
	}
	return cmp.Or(e.VariableName, meaning.ConceptVariableName(e.Name))
}

func (b *builder) declareMembers(u *unit, key string, members []string, closed bool) {
	if len(members) == 0 {
		return
	}
	set := formula.Name(u.Name)
	for i, name := range members {
		member := b.add(u, name, meaning.Constant, item(key, i))
		member.entity.MemberOf = set
		if closed {
			member.closure = u.Name
		}
	}
	if closed {
		u.main.entity.Members = members
	}
}

func (b *builder) add(u *unit, name string, sort meaning.Sort, at field) *symbol {
	s := &symbol{name: name, unit: u, declared: at, entity: &meaning.Entity{Sort: sort, Name: name, Comment: u.Comments[name]}}
	u.symbols = append(u.symbols, s)
	b.register(s)
	return s
}

// register enters a name. One that is illegal or taken is faulty, and so is
// the first of its spelling, which keeps its uses from raising more errors.
func (b *builder) register(s *symbol) {
	if b.followsFaultyName(s) {
		s.fault = s.unit.main.fault
	} else if err := formula.CheckName(s.name); err != nil {
		s.fault = new(b.report(s.unit, s.declared, problem{code: codeBadName, message: err.Error(), hint: "choose another name"}))
	} else if notation.IsSpecial(s.name) {
		b.report(s.unit, s.declared, problem{
			warning: true, code: codeKeywordName,
			message: fmt.Sprintf("the name %s is also a keyword, which it hides", s.name),
			hint:    "rename it, or spell that keyword in Unicode wherever the name is visible",
		})
	}
	first := b.names[s.name]
	if first == nil {
		b.names[s.name] = s
		return
	}
	if s.fault == nil {
		b.reportClash(s, first, b.level)
	}
	first.fault = cmp.Or(first.fault, s.fault)
}

// followsFaultyName reports whether s is made from a name that has its own error.
func (b *builder) followsFaultyName(s *symbol) bool {
	return s.isGenerated() && s.unit.main.fault != nil
}

func (s *symbol) isGenerated() bool { return s.entity == nil || s.declared.key == "isVariable" }

// checkInherited finds the names that another level in sight has taken.
func (b *builder) checkInherited(symbols ...*symbol) {
	for _, s := range symbols {
		found, owner := b.level.search(s.name)
		switch {
		case s.fault != nil || found.symbol == nil || found.reach == private:
		case b.followsFaultyName(s):
			s.fault = s.unit.main.fault
		default:
			b.reportClash(s, found.symbol, owner)
		}
	}
}

func (b *builder) reportClash(s, first *symbol, owner *Level) {
	p := problem{code: codeNameClash, hint: "rename one of them: names are unique along a chain of models"}
	subject := s.name
	switch {
	case s.entity == nil:
		subject = fmt.Sprintf("%s, the type constant of %s,", s.name, s.unit.Name)
		p.hint = `rename one of them, or set "typeConstant": false`
	case s.isGenerated():
		subject = fmt.Sprintf("%s, the variable of %s,", s.name, s.unit.Name)
		p.hint = `rename one of them, or set "variableName"`
	case s.declared.key == "elements" && first.declared.key == "elements" && s.unit != first.unit:
		p.hint = fmt.Sprintf("an item belongs to one enumeration: call this one %s_%s, for example", s.unit.Name, s.name)
	case owner != b.level && first.isVariable():
		p.hint = "rename it: an inherited variable is kept without being declared, and a dropped one never comes back"
	}
	p.message = fmt.Sprintf("%s is already %s", subject, first.describe(owner))
	s.fault = new(b.report(s.unit, s.declared, p))
}

// describe says what a name is, and where.
func (s *symbol) describe(owner *Level) string {
	if s.unit == nil {
		return "a built-in set, declared in " + owner.Name
	}
	var what string
	switch {
	case s.entity == nil:
		what = "the type constant of " + s.unit.Name
	case s.declared == nameField:
		what = fmt.Sprintf("the name of the %s", s.unit.Kind)
	case s.isVariable():
		what = "the variable of " + s.unit.Name
	case s.unit.Kind == domainjson.DataSet:
		what = "an item of " + s.unit.Name
	default:
		what = "an individual of " + s.unit.Name
	}
	place := owner.Doc.Place(s.declared.spot(s.unit.ID))
	return fmt.Sprintf("%s at %s:%d", what, place.File, place.Line)
}

func (b *builder) declareImplicitSets() (sets []*meaning.Entity) {
	for i, name := range builtinNames {
		if b.level.implicit[i] == builtinDeclared {
			set := &meaning.Entity{Sort: meaning.CarrierSet, Name: name}
			b.names[name] = &symbol{name: name, entity: set, typ: formula.CarrierSet(name)}
			sets = append(sets, set)
		}
	}
	return sets
}

func (b *builder) readDrops() {
	for i, name := range b.level.Doc.Model().Drops {
		found, _ := b.level.search(name)
		b.foreign[name] = found
		p := problem{code: codeBadDrop}
		switch {
		case found.symbol == nil && cmp.Or(b.level.gap, b.level.flaw) != nil:
			b.broken = true
			continue
		case found.symbol == nil || !found.isVariable() || found.reach == private:
			p.message = fmt.Sprintf("%s is not an inherited variable", name)
			p.hint = didYouMean(name, b.inheritedVariables(), "only a variable of an ancestor can be dropped")
		case found.reach == ended || b.drops[name]:
			p.message, p.hint = fmt.Sprintf("%s is already dropped", name), "remove it from this list"
		case b.level.Machine == "":
			p.message, p.hint = fmt.Sprintf("%s cannot end in a model that has no machine", name), "drop it in a model that has one"
		default:
			b.drops = orEmpty(b.drops)
			b.drops[name] = true
			b.dropped = append(b.dropped, name)
			continue
		}
		b.report(nil, item("drops", i), p)
	}
}

func (b *builder) inheritedVariables() (names []string) {
	for ancestor := b.level.Parent; ancestor != nil; ancestor = ancestor.Parent {
		names = append(names, ancestor.body.variables...)
	}
	return names
}
