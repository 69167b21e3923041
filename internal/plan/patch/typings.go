package patch

import (
	"cmp"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// passTypings puts a new formula below those that type its names: the first to mention each, as Rodin types in order.
func (ed *editor) passTypings(s *section, line forward.Line) {
	if len(s.rows) == 0 {
		return
	}
	for _, name := range formula.FreeNames(line.Formula) {
		link := ed.Reading.Link(meaning.Key{Name: name})
		if first, isMentioned := s.firstMention(name); isMentioned && link != nil && link.Entity != nil && link.Carrier(meaning.RoleType) == nil {
			s.pass(first)
		}
	}
}

// keepTyped states the type of each name that only followed from a formula which has now changed.
func (ed *editor) keepTyped(written map[meaning.Key]bool) (typed []string) {
	for _, link := range ed.Reading.Links {
		if link.Entity == nil || link.Carrier(meaning.RoleType) != nil {
			continue
		}
		want := ed.Model.Entity(link.Key)
		if want == nil || !want.Sort.IsName() {
			continue
		}
		s := ed.sections[backward.SectionOf(want.Sort)]
		if !s.unsettled[want.Name] || isStillImplied(s, link) || (written[link.Key] && s.added(want.Name, meaning.RoleType)) || ed.isListed(want) || isTypedByPairs(link, want) {
			continue
		}
		if line := lineOf(ed.Model.Lines(want), meaning.RoleType); line.Formula != nil {
			s.add(want.Name, line, "")
			typed = append(typed, want.Name)
		}
	}
	return typed
}

// isStillImplied reports whether the conjunct that a name's typing follows from still gives it.
func isStillImplied(s *section, link *backward.Link) bool {
	for _, c := range link.Carriers {
		if c.Implied && c.Section == backward.SectionOf(link.Entity.Sort) {
			return s.isUntouched(c.Clause, c.Conjunct)
		}
	}
	// Its type was inferred, from the first formula that mentions it.
	first, isMentioned := s.firstMention(link.Key.Name)
	if !isMentioned {
		return false
	}
	r := s.rows[first]
	return !r.isTouched() || slices.EqualFunc(formula.Conjuncts(r.Formula), r.conjuncts, isSameButForNumbers)
}

// isSameButForNumbers reports whether an edit, which gives nil for a removal, cannot have changed what a formula says of any type.
func isSameButForNumbers(was, now *formula.Node) bool {
	if now == nil || was.Op != now.Op || was.Op != formula.Int && was.Name != now.Name {
		return false
	}
	return was.OfType.Equal(now.OfType) && slices.EqualFunc(was.Vars, now.Vars, isSameButForNumbers) && slices.EqualFunc(was.Args, now.Args, isSameButForNumbers)
}

// isTypedByPairs reports whether r = {a ↦ b} typed a relation, and still gives it pairs.
func isTypedByPairs(link *backward.Link, want *meaning.Entity) bool {
	pairs := link.Carrier(meaning.RoleMaplets)
	return pairs != nil && want.Value != nil && slices.ContainsFunc(link.Carriers, func(c backward.Carrier) bool {
		return c.Implied && c.Clause == pairs.Clause && c.Conjunct == pairs.Conjunct
	})
}

func (ed *editor) isListed(e *meaning.Entity) bool {
	source := ed.Model.Source(e.Key())
	if source == nil || source.Name == e.Name || e.Sort != meaning.Constant {
		return false
	}
	return len(ed.Model.Entity(meaning.Key{Name: source.Name}).Members) > 0
}

// typings maps each name of the level to the row that has to come before its other uses.
func (ed *editor) typings(in backward.Section) map[string]*row {
	s := ed.sections[in]
	if !s.isTouched() {
		return nil
	}
	typings := make(map[string]*row, len(s.rows)+len(s.additions))
	rowOf := func(name string, role meaning.Role) *row {
		if added := s.additions[addition{name, role}]; added != nil {
			return added
		}
		if link := ed.Reading.Link(meaning.Key{Name: name}); link != nil {
			for _, c := range link.Carriers {
				if c.Role == role && c.Section == in && !s.rows[c.Clause].isEmpty() {
					return s.rows[c.Clause]
				}
			}
		}
		return nil
	}
	for _, e := range ed.Model.Entities {
		source := ed.Model.Source(e.Key())
		if !e.Sort.IsName() || source == nil {
			continue
		}
		if e.HasTypeConstant() {
			typings[meaning.TypeConstantName(e.Name)] = rowOf(e.Name, meaning.RoleDef)
		}
		typing := rowOf(e.Name, meaning.RoleType)
		switch {
		case typing != nil && e.Theorem && ed.Reading.Sort(e.Name) != meaning.CarrierSet && s.isFirstMentionedAbove(e.Name, typing):
			// A theorem stays below the formula that defines its name, which its proof needs. No formula defines what was a carrier set.
			first, _ := s.firstMention(e.Name)
			typing = s.rows[first]
		case typing != nil:
		case source.Name != e.Name:
			typing = rowOf(source.Name, meaning.RoleMembers)
		case source.DefinedBy != "" && in == backward.Axioms:
			typing = s.labelled(source.DefinedBy)
		}
		if typing != nil {
			typings[e.Name] = typing
		}
	}
	ed.linkGrounds(in, typings)
	return typings
}

// linkGrounds gives each typing and predicate the rows that it may need above it to be well defined.
func (ed *editor) linkGrounds(in backward.Section, typings map[string]*row) {
	s := ed.sections[in]
	for _, e := range ed.Model.Entities {
		for _, key := range ed.Model.Grounds(e.Key()) {
			r, ground := cmp.Or(typings[meaning.TypeConstantName(e.Name)], typings[e.Name]), s.labelled(key.Name)
			if !e.Sort.IsName() {
				r = s.labelled(e.Name)
			}
			if key == backward.PredicateKey(in, key.Name) && r != nil && ground != nil && ground != r && !ground.isEmpty() && !ground.Theorem {
				r.grounds = append(r.grounds, ground)
			}
		}
	}
}
