package forward

import (
	"cmp"
	"fmt"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

func isRelation(e *domainjson.Element) bool {
	return e.Kind == domainjson.Relation || e.Kind == domainjson.Attribute
}

// readTyping reads the sets that type an element's names.
func (b *builder) readTyping(u *unit) {
	e := u.main.entity
	switch u.Kind {
	case domainjson.Concept:
		b.readConcept(u)
	case domainjson.Individual:
		u.set = b.read(u, field{key: "concept"}, u.Concept, formula.Expression)
		e.MemberOf = u.set.node
	case domainjson.DataValue:
		u.set = b.read(u, field{key: "type"}, u.Type, formula.Expression)
		e.MemberOf = u.set.node
	case domainjson.Relation, domainjson.Attribute:
		b.readRelation(u)
	}
}

func (b *builder) readConcept(u *unit) {
	if u.Parent != "" {
		u.set = b.read(u, field{key: "parent"}, u.Parent, formula.Expression)
		u.main.entity.SubsetOf = u.set.node
	} else if u.VariableOnly {
		b.report(u, field{key: "variableOnly"}, problem{
			code: codeBadField, message: fmt.Sprintf("%s is a variable subset of nothing", u.Name), hint: `give it a "parent"`,
		})
	}
	if u.NonEmpty {
		b.readNonEmpty(u)
	}
	switch closed := (field{key: "closed"}); {
	case !isClosed(u.Element):
	case len(u.Individuals) == 0 && b.level.flaw == nil:
		b.report(u, closed, problem{code: codeBadField, message: u.Name + " is closed but has no individuals", hint: `list them in "individuals"`})
	case u.VariableOnly:
		b.report(u, closed, problem{code: codeBadField, message: u.Name + " has no static set to close", hint: `remove "closed" or "variableOnly"`})
	}
	if u.VariableOnly {
		// A constant cannot be typed by a variable: the individuals only start in it.
		for _, individual := range u.symbols[1:] {
			individual.entity.MemberOf = u.set.node
		}
	}
}

// readNonEmpty types a concept by C ∈ ℙ1(parent).
func (b *builder) readNonEmpty(u *unit) {
	switch e, at := u.main.entity, (field{key: "nonEmpty"}); {
	case u.Parent == "":
		b.report(u, at, problem{code: codeBadField, message: u.Name + " is a type of its own, which is never empty", hint: `remove "nonEmpty", or give it a "parent"`})
	case isClosed(u.Element):
		b.report(u, at, problem{code: codeBadField, message: u.Name + " is closed, which already says that it has members", hint: `remove "nonEmpty"`})
	case e.SubsetOf != nil:
		e.MemberOf, e.SubsetOf = formula.New(formula.Pow1, e.SubsetOf), nil
	}
}

func (b *builder) readRelation(u *unit) {
	u.set = b.read(u, field{key: "domain"}, u.Domain, formula.Expression)
	u.rng = b.read(u, field{key: "range"}, u.Range, formula.Expression)
	relation := &meaning.Relation{
		Domain: u.set.node, Range: u.rng.node,
		DomainCard: *cmp.Or(u.DomainCardinality, &anyNumber), RangeCard: *cmp.Or(u.RangeCardinality, &anyNumber),
		Flags: flagsOf(u.Element), Parent: u.Parent,
	}
	if u.IsFunctional {
		relation.RangeCard.Max = 1
	}
	if u.IsTotal {
		relation.RangeCard.Min = max(1, relation.RangeCard.Min)
	}
	if u.set.node != nil && u.rng.node != nil {
		u.main.entity.Relation = relation
	}
	wanted := *cmp.Or(u.TypeConstant, b.level.Doc.Model().TypeConstants, &b.options.TypeConstants)
	relation.TypeConstant = wanted && b.level.Context != "" && b.firstVariable(&u.set) == "" && b.firstVariable(&u.rng) == ""
	if relation.TypeConstant {
		u.typeConstant = &symbol{name: meaning.TypeConstantName(u.Name), unit: u, declared: nameField}
		b.register(u.typeConstant)
		b.checkInherited(u.typeConstant)
	}
}

func flagsOf(e *domainjson.Element) (flags meaning.Flags) {
	for _, rule := range flagRules {
		if rule.isSet(e) {
			flags |= rule.flag
		}
	}
	return flags
}

// emitNames types an element's names and appends their entities.
func (b *builder) emitNames(u *unit) {
	if typ := b.typeOfMain(u); typ == nil {
		u.spoil(u.fault)
	} else {
		for _, s := range u.symbols {
			s.typ = typ
			if s != u.main && s != u.variable {
				s.typ = typ.Left
			}
		}
		if u.typeConstant != nil {
			u.typeConstant.typ = powerOf(typ)
		}
	}
	b.appendEntities(u)
}

func (b *builder) appendEntities(u *unit) {
	if u.typeConstant != nil {
		u.typeConstant.rank = len(b.entities)
	}
	for _, s := range u.symbols {
		if s.fault != nil && b.names[s.name] != s {
			continue
		}
		s.rank = len(b.entities)
		b.entities = append(b.entities, s.entity)
		if s.isVariable() {
			b.variables = append(b.variables, s.name)
		}
	}
}

// spoil marks the names of a unit that has no type, so that their uses stay silent.
func (u *unit) spoil(cause *diag.Diagnostic) {
	for _, s := range u.symbols {
		s.fault = cmp.Or(s.fault, cause)
	}
	if u.typeConstant != nil {
		u.typeConstant.fault = cmp.Or(u.typeConstant.fault, cause)
	}
}

// typeOfMain returns the type of the element's own name, or nil after a fault.
func (b *builder) typeOfMain(u *unit) *formula.Type {
	if u.main.entity.Sort == meaning.CarrierSet {
		if u.main.fault != nil {
			b.blame(u, u.main.fault)
			return nil
		}
		return formula.CarrierSet(u.Name)
	}
	member := b.memberType(u, &u.set)
	if isRelation(u.Element) {
		image := b.memberType(u, &u.rng)
		if member == nil || image == nil {
			return nil
		}
		b.checkFlagTypes(u, member, image)
		return powerOf(&formula.Type{Kind: formula.ProductType, Left: member, Right: image})
	}
	if member == nil || u.Kind != domainjson.Concept {
		return member
	}
	return powerOf(member)
}

// memberType returns the type of the members of a set that types u, or nil after a fault.
func (b *builder) memberType(u *unit, set *text) *formula.Type {
	if !b.resolve(u, set) {
		return nil
	}
	for _, s := range u.symbols {
		if !s.isVariable() {
			b.checkStatic(u, set, s.name)
			break
		}
	}
	typ, err := b.typeOf(set.node)
	switch {
	case err != nil:
		b.reportError(u, set, codeType, err)
	case typ.Kind != formula.PowerType:
		b.report(u, set.at, problem{
			code:    codeType,
			message: fmt.Sprintf("%q must be a set, but %s has the type %s", set.at.key, set.node, typ),
			hint:    fmt.Sprintf("name a concept or a data set, or write {%s}", set.node),
		})
	default:
		return typ.Left
	}
	return nil
}

func (b *builder) typeOf(expression *formula.Node) (*formula.Type, error) {
	if expression.Op == formula.Ident {
		if typ := b.TypeOf(expression.Name); typ != nil {
			return typ, nil
		}
	}
	return formula.TypeOf(expression, b)
}

func powerOf(member *formula.Type) *formula.Type {
	return &formula.Type{Kind: formula.PowerType, Left: member}
}

func (b *builder) checkFlagTypes(u *unit, domain, rng *formula.Type) {
	var keys []string
	for _, rule := range flagRules {
		if rule.isSet(u.Element) {
			keys = append(keys, rule.key)
		}
	}
	if len(keys) > 0 && !domain.Equal(rng) {
		b.report(u, field{key: keys[0]}, problem{
			code:    codeFlagTypes,
			message: fmt.Sprintf("%s cannot be %s: it relates %s to %s", u.Name, strings.Join(keys, " or "), domain, rng),
			hint:    "a flag needs a domain and a range of one type",
		})
	}
}

// checkStaticSets warns of a constant that ranges over all that a variable concept could ever hold.
func (b *builder) checkStaticSets(u *unit) {
	if !isRelation(u.Element) || u.variable != nil {
		return
	}
	for _, set := range [...]*text{&u.set, &u.rng} {
		if set.node.Op == formula.Ident && b.symbol(set.node.Name).hasVariable() {
			b.report(u, set.at, problem{
				warning: true, code: codeStaticSet,
				message: fmt.Sprintf("the constant %s is over the static set %s, not over its current members", u.Name, set.node),
				hint:    fmt.Sprintf("to follow them, make %s variable and use the concept's variable", u.Name),
			})
			return
		}
	}
}
