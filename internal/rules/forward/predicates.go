package forward

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/horn"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
)

// readPredicate parses a predicate, once, and decides its side.
func (b *builder) readPredicate(u *unit) {
	if u.predicate != nil {
		return
	}
	if u.Formula == "" && len(u.Head) > 0 {
		b.readClause(u)
	} else {
		u.formula = b.read(u, field{key: "formula"}, u.Formula, formula.Predicate)
	}
	u.predicate = &meaning.Entity{Sort: meaning.Axiom, Name: u.Name, Comment: u.Comment, Formula: u.formula.node, Theorem: u.Theorem}
	if u.Invariant || b.firstVariable(&u.formula) != "" {
		u.predicate.Sort = meaning.Invariant
	}
}

func (b *builder) readClause(u *unit) {
	u.formula.clause = &horn.Clause{Body: u.Body, Head: u.Head}
	parse := func(text string, c formula.Category) (*formula.Node, error) {
		reading, err := notation.Read(text, c, b.inScope)
		return reading.Node, err
	}
	node, errs := u.formula.clause.Formula(parse, b.inScope)
	for _, err := range errs {
		b.reportError(u, &u.formula, codeSyntax, err)
	}
	if node != nil {
		u.formula.node, u.formula.names = node, formula.FreeNames(node)
	}
}

// linkDefiners ties each defined data set to its predicate. Of two with one label, the axiom is meant.
func (b *builder) linkDefiners() {
	var labelled map[string][]*unit
	for _, u := range b.units {
		if u.Kind != domainjson.DataSet || u.DefinedBy == "" {
			continue
		}
		if labelled == nil {
			labelled = map[string][]*unit{}
			for _, p := range b.predicates {
				labelled[p.Name] = append(labelled[p.Name], p)
			}
		}
		var definer *unit
		for _, p := range labelled[u.DefinedBy] {
			if b.readPredicate(p); definer == nil || isDynamic(definer.predicate) && !isDynamic(p.predicate) {
				definer = p
			}
		}
		if b.checkDefiner(u, definer) {
			u.definer, definer.defines = definer, append(definer.defines, u)
		}
	}
}

func (b *builder) checkDefiner(u, definer *unit) bool {
	at, p := field{key: "definedBy"}, problem{code: codeBadField}
	switch {
	case len(u.Elements) > 0 || definer == nil && b.level.flaw != nil:
		b.blame(u, b.level.flaw)
		return false
	case definer == nil:
		p.code, p.message = codeUnknownName, fmt.Sprintf("this model has no predicate %s", u.DefinedBy)
		p.hint = didYouMean(u.DefinedBy, b.labels(), fmt.Sprintf("add one that says what %s is", u.Name))
	case definer.formula.node == nil:
		b.blame(u, definer.fault)
		return false
	case !slices.Contains(definer.formula.names, u.Name):
		p.message = fmt.Sprintf("the predicate %s does not mention %s", u.DefinedBy, u.Name)
		p.hint = fmt.Sprintf("a defining predicate gives the set its type, as in %s = 1..9", u.Name)
	case !b.checkStatic(definer, &definer.formula, u.Name):
		b.blame(u, definer.fault)
		return false
	case definer.Invariant:
		p.message, p.hint = fmt.Sprintf("the invariant %s cannot define the constant %s", u.DefinedBy, u.Name), `remove its "invariant"`
	default:
		return true
	}
	b.report(u, at, p)
	return false
}

func (b *builder) labels() (labels []string) {
	if b.hints++; b.hints <= maxHints {
		for _, u := range b.predicates {
			labels = append(labels, u.Name)
		}
	}
	return labels
}

// emitPredicate appends a predicate, after the data sets that it defines and types.
func (b *builder) emitPredicate(u *unit) {
	var inferred formula.Types
	if len(u.defines) > 0 && u.fault == nil {
		inferred = b.typeCheck(u)
	}
	for _, set := range u.defines {
		set.placed = true
		if set.main.typ = inferred[set.Name]; set.main.typ == nil {
			b.blame(set, cmp.Or(set.main.fault, u.fault))
			set.spoil(set.fault)
		}
		b.appendEntities(set)
	}
	for _, set := range u.defines {
		set.main.rank = len(b.entities)
	}
	b.entities = append(b.entities, u.predicate)
}

func (b *builder) typeCheck(u *unit) formula.Types {
	if !b.resolve(u, &u.formula) {
		return nil
	}
	inferred, err := formula.Check(u.formula.node, b)
	if err != nil && !b.blameCarrierSet(u) {
		b.reportError(u, &u.formula, codeType, err)
	}
	return inferred
}

// checkPredicate checks a predicate once every name has its type. A defining
// one is checked again, since it may have inferred what a later typing says.
func (b *builder) checkPredicate(u *unit) {
	if u.fault != nil {
		return
	}
	if b.typeCheck(u); u.fault != nil {
		return
	}
	b.checkLegibility(u, &u.formula, isDynamic(u.predicate))
	b.checkMembersUsed(u)
	if u.Gluing && !slices.ContainsFunc(u.formula.names, b.isInherited) {
		b.report(u, field{key: "gluing"}, problem{
			code:    codeGluing,
			message: fmt.Sprintf("the gluing predicate %s mentions nothing of an ancestor", u.Name),
			hint:    `relate it to an inherited variable, or remove "gluing"`,
		})
	}
}

// hiding is an environment without one name.
type hiding struct {
	formula.Env
	name string
}

func (h hiding) TypeOf(name string) *formula.Type {
	if name == h.name {
		return nil
	}
	return h.Env.TypeOf(name)
}

// blameCarrierSet explains a type error by a parentless concept that the
// formula treats as a set of sets. That is one mistake, however many formulas share it.
func (b *builder) blameCarrierSet(u *unit) bool {
	for _, name := range u.formula.names {
		if cause := b.misusedSets[name]; cause != nil {
			b.blame(u, cause)
			return true
		}
	}
	for _, name := range u.formula.names {
		s := b.symbol(name)
		if s.entity == nil || s.entity.Sort != meaning.CarrierSet || s.unit == nil || len(s.entity.Members) > 0 {
			continue
		}
		inferred, err := formula.Check(u.formula.node, hiding{b, name})
		typ := inferred[name]
		if err != nil || typ == nil || typ.Kind != formula.PowerType || typ.Left.Kind != formula.PowerType ||
			formula.Mentions(typ.Set(), name) {
			continue
		}
		superset, key := typ.Left.Set(), "parent"
		if n := u.formula.node; n.Op == formula.SubsetEq && n.Args[0].Name == name {
			superset = n.Args[1]
		}
		hint := fmt.Sprintf("give it %q: %q", key, PrintSet(superset, formula.ASCII))
		if s.unit.Kind == domainjson.DataSet {
			key, hint = "definedBy", fmt.Sprintf(`give it "definedBy": %q`, u.Name)
		}
		b.misusedSets = orEmpty(b.misusedSets)
		b.misusedSets[name] = new(b.report(u, u.formula.placeOf(name), problem{
			code:    codeType,
			message: fmt.Sprintf("%s has no %q, so it is a type of its own, but here its members have the type %s", name, key, typ.Left),
			hint:    hint,
		}))
		return true
	}
	return false
}

// checkLabels enters each predicate under its label, and takes a second of one label out again.
func (b *builder) checkLabels() {
	repeated := map[*meaning.Entity]bool{}
	for _, u := range b.predicates {
		key, p := u.predicate.Key(), problem{code: codeBadLabel, hint: "choose another name"}
		first := b.formulas[key]
		switch {
		case strings.TrimSpace(u.Name) == "":
			p.message = "a predicate's name is its label, and cannot be blank"
		case strings.ContainsFunc(u.Name, unicode.IsControl):
			p.message = fmt.Sprintf("the label %q holds a control character", u.Name)
		case u.Name == bsystem.Initialisation && isDynamic(u.predicate):
			p.message = "an invariant cannot have the label of the event " + u.Name
		case first != nil && first.formula.node != nil && u.formula.node != nil:
			line := b.level.Doc.Place(nameField.spot(first.ID)).Line
			p.code, p.message = codeNameClash, fmt.Sprintf("the label %s is already used on line %d", u.Name, line)
		}
		if p.message != "" {
			b.report(u, nameField, p)
		}
		if first == nil {
			b.formulas[key] = u
		} else {
			repeated[u.predicate] = true
		}
	}
	if len(repeated) > 0 {
		b.entities = slices.DeleteFunc(b.entities, func(e *meaning.Entity) bool { return repeated[e] })
	}
}
