package backward

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
)

// typeClauses type-checks a section to a fixpoint: a clause that fails is tried
// again when one of its names gets a type.
func (r *reader) typeClauses(section Section) {
	candidates := r.readableClauses(section)
	faults := map[*clause]error{}
	waiting := map[string][]*clause{}
	var try func(c *clause)
	try = func(c *clause) {
		inferred, err := formula.Check(c.Formula, r)
		if err != nil {
			if _, tried := faults[c]; !tried {
				for _, name := range c.names {
					if r.TypeOf(name) == nil {
						waiting[name] = append(waiting[name], c)
					}
				}
			}
			faults[c] = err
			return
		}
		delete(faults, c)
		for name, inferredType := range inferred {
			r.names[name].typ = inferredType
		}
		for _, name := range c.names {
			if inferred[name] == nil {
				continue
			}
			for _, waiter := range waiting[name] {
				if faults[waiter] != nil {
					try(waiter)
				}
			}
		}
	}
	for _, c := range candidates {
		try(c)
	}
	for _, c := range candidates {
		if err := faults[c]; err != nil {
			r.holdClause(section, c.Clause, "it does not type-check: "+err.Error())
			continue
		}
		conjuncts := formula.Conjuncts(c.Formula)
		c.parts = make([]part, len(conjuncts))
		for i, conjunct := range conjuncts {
			c.parts[i] = part{Node: conjunct, clause: c, index: i}
		}
		r.clauses = append(r.clauses, c)
	}
}

// readableClauses returns the clauses that parse and whose names are all in scope.
func (r *reader) readableClauses(section Section) []*clause {
	all := Clauses(r.Static, r.Dynamic, section)
	readable := make([]*clause, 0, len(all))
	labels := make(map[string]bool, len(all))
	room := make([]clause, len(all))
	for i := range all {
		c := &room[i]
		c.Clause, c.section, c.index = &all[i], section, i
		var reason string
		switch {
		case section == Invariants && r.Hints.IsGoalTheorem(c.Clause):
			continue
		case c.Label == "":
			reason = "it has no label"
		case labels[c.Label]:
			reason = "another formula has the same label"
		case c.Formula == nil:
			reason = r.unreadable(c.Clause)
		default:
			c.names = formula.FreeNames(c.Formula)
			reason = r.scopeFault(c)
		}
		labels[c.Label] = true
		if reason != "" {
			r.holdClause(section, c.Clause, reason)
			continue
		}
		readable = append(readable, c)
	}
	return readable
}

func (r *reader) scopeFault(c *clause) string {
	for _, name := range c.names {
		sort := r.Sort(name)
		switch {
		case c.section == Axioms && (sort == meaning.Variable || r.Outer.Inherits(name)):
			return "an axiom cannot mention the variable " + name
		case sort != 0 && SectionOf(sort) == c.section:
			// Only a formula of its own section may type a name.
		case r.TypeOf(name) == nil:
			return r.untypedReason(name)
		}
	}
	return ""
}

const theoryNote = "if it comes from the Theory plug-in, kaossync cannot read its operators"

func (r *reader) isDeclared(name string) bool {
	return r.Sort(name) != 0 || r.Outer.Declares(name) || r.Outer.Inherits(name)
}

func (r *reader) untypedReason(name string) string {
	if r.isDeclared(name) {
		return fmt.Sprintf("it uses %s, which has no type yet", name)
	}
	if r.Static == r.Dynamic {
		return name + " is not declared"
	}
	return fmt.Sprintf("%s is not declared; %s", name, theoryNote)
}

// whyUntyped passes on the reason of the first pending formula that could have typed a name.
func (r *reader) whyUntyped(name string, section Section) string {
	const reason = "no formula gives it a type yet"
	if r.held == nil {
		r.indexHeld()
	}
	if cause, ok := r.held[heldName{section, name}]; ok {
		return fmt.Sprintf("%s; it waits for %s (%s)", reason, cause.Element, cause.Reason)
	}
	return reason + "; add one, or delete the name"
}

type heldName struct {
	section Section
	name    string
}

// indexHeld goes by the words of a formula, since it may not parse.
func (r *reader) indexHeld() {
	r.held = map[heldName]Pending{}
	for _, pending := range slices.Backward(r.Pending) {
		if pending.Element == "" {
			continue
		}
		for _, word := range strings.FieldsFunc(pending.text, notation.IsBreak) {
			r.held[heldName{pending.Section, word}] = pending
		}
	}
}

// unreadable explains a clause that does not parse. An operator of the Theory
// plug-in shows as an undeclared name that is applied.
func (r *reader) unreadable(c *bsystem.Clause) string {
	if r.Static == r.Dynamic {
		return c.Problem
	}
	reason := "it does not parse: " + c.Problem
	pieces := strings.Split(c.Text, "(")
	for _, piece := range pieces[:len(pieces)-1] {
		words := strings.FieldsFunc(piece, notation.IsBreak)
		if len(words) == 0 {
			continue
		}
		word := words[len(words)-1]
		if strings.HasSuffix(strings.TrimSpace(piece), word) && formula.CheckName(word) == nil && !r.isDeclared(word) {
			return fmt.Sprintf("%s (%s is not declared; %s)", reason, word, theoryNote)
		}
	}
	return reason
}

func isName(node *formula.Node, name string) bool {
	return node.Op == formula.Ident && node.Name == name
}
