package forward

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

// maxCycleNames bounds the length of a message about a cycle.
const maxCycleNames = 12

// sorter holds how far through the file the predicates have been hoisted.
type sorter struct {
	nextDefiner, nextPredicate int
	// heldBack says that a predicate stayed behind, which no later theorem may overtake.
	heldBack bool
}

// visit is a unit's state in the search that puts typing before use.
type visit struct {
	open, placed bool
	// waitsFor is an open unit that must be placed first, and via the first step towards it.
	waitsFor, via *unit
}

// place types a unit and appends its entities, after those that it needs. If
// it needs a unit that is still open, it does nothing and returns that one.
func (b *builder) place(u *unit) (waitsFor *unit) {
	switch {
	case u.placed:
		return nil
	case u.open:
		return u
	case u.waitsFor != nil && u.waitsFor.open:
		return u.waitsFor
	case u.definer != nil:
		u.via = u.definer
		return b.place(u.definer)
	}
	u.open = true
	u.waitsFor = b.placeNeeds(u)
	u.open = false
	if u.waitsFor != nil && u.waitsFor != u {
		return u.waitsFor
	}
	switch u.placed = true; {
	case u.Kind == domainjson.Predicate:
		b.emitPredicate(u)
	case u.waitsFor == u:
		via := func(step *unit) *unit { return step.via }
		u.spoil(new(b.reportCycle(u, "the type of "+u.Name+" depends on itself", via, u.via.mentionIn(u))))
		b.appendEntities(u)
	default:
		b.emitNames(u)
	}
	return nil
}

func (b *builder) placeNeeds(u *unit) (waitsFor *unit) {
	if u.Kind == domainjson.Predicate {
		b.readPredicate(u)
	}
	if len(u.defines) > 0 {
		b.hoistBefore(u)
	}
	for _, names := range [...][]string{u.set.names, u.rng.names, u.formula.names} {
		for _, name := range names {
			s := b.names[name]
			if s == nil || s.unit == nil {
				continue
			}
			switch open := b.place(s.unit); {
			case open == nil || open == u && len(u.defines) > 0:
			case !u.mayInfer(open):
				u.via = s.unit
				return open
			default:
				u.via, waitsFor = s.unit, open
			}
		}
	}
	// A predicate that needs the unit itself stays below it.
	for _, ground := range b.grounds(u) {
		if b.place(ground); ground.placed {
			u.grounds = append(u.grounds, ground)
		}
	}
	if waitsFor != nil {
		// It goes ahead of the open unit only if it can type the names that wait for that.
		if _, err := formula.Check(u.formula.node, b); err != nil {
			return waitsFor
		}
	}
	return nil
}

// mayInfer reports whether u can type a name that waits for the open unit. A
// defining predicate types all it can, unless an earlier one is at work.
func (u *unit) mayInfer(open *unit) bool {
	return len(u.defines) > 0 && (len(open.defines) == 0 || open.position >= u.position)
}

// hoistBefore places the predicates that should stay above a defining one,
// which is itself moved up to its first use: earlier definitions, and all
// earlier axioms if it has something to prove.
func (b *builder) hoistBefore(definer *unit) {
	if definer.Theorem || needsProof(definer.formula.node) {
		for b.nextPredicate < definer.position {
			u := b.predicates[b.nextPredicate]
			b.nextPredicate++
			if b.readPredicate(u); !isDynamic(u.predicate) && (u.Theorem && b.heldBack || b.place(u) != nil) {
				b.heldBack = true
			}
		}
	}
	for b.nextDefiner < definer.position {
		u := b.predicates[b.nextDefiner]
		b.nextDefiner++
		if len(u.defines) > 0 {
			b.place(u)
		}
	}
}

// needsProof reports whether a formula has a well-definedness condition.
func needsProof(n *formula.Node) bool {
	if n == nil {
		return false
	}
	switch n.Op {
	case formula.Apply, formula.Card, formula.Min, formula.Max, formula.Div, formula.Mod,
		formula.Power, formula.GenInter, formula.QuantInter:
		return true
	default:
		return slices.ContainsFunc(n.Args, needsProof)
	}
}

// mentionIn returns where the type of user names something that u declares.
func (u *unit) mentionIn(user *unit) field {
	for _, t := range []*text{&user.set, &user.rng} {
		for _, s := range append(slices.Clip(u.symbols), u.typeConstant) {
			if s != nil && slices.Contains(t.names, s.name) {
				return t.placeOf(s.name)
			}
		}
	}
	return nameField
}

func (b *builder) reportCycle(u *unit, what string, next func(*unit) *unit, at field) diag.Diagnostic {
	names := []string{u.Name}
	for step := next(u); step != u && step != nil; step = next(step) {
		if len(names) == maxCycleNames {
			names = append(names, "…")
			break
		}
		names = append(names, step.Name)
	}
	return b.report(u, at, problem{
		code:    codeCycle,
		message: what + ": " + strings.Join(append(names, u.Name), " → "),
		hint:    "remove one of these links",
	})
}

// checkParents finds the relations that include themselves, also by way of a concept.
func (b *builder) checkParents() {
	parentOf := func(u *unit) *unit {
		if s := b.names[u.Parent]; (isRelation(u.Element) || u.Kind == domainjson.Concept) && u.fault == nil && s != nil && s.unit != nil && s.unit.main == s {
			return s.unit
		}
		return nil
	}
	walkOf := map[*unit]*unit{}
	for _, start := range b.units {
		for u := start; u != nil && parentOf(u) != nil; u = parentOf(u) {
			if walk, seen := walkOf[u]; seen {
				if walk == start {
					b.reportCycle(u, u.Name+" is its own parent", parentOf, field{key: "parent"})
				}
				break
			}
			walkOf[u] = start
		}
	}
}
