package backward

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/sieve"
)

// A clause is an axiom or an invariant that type-checks.
type clause struct {
	*bsystem.Clause
	section Section
	index   int
	names   []string
	parts   []part
}

// A part is one conjunct of a clause. Once a field expresses it, it is taken.
type part struct {
	*formula.Node
	clause *clause
	index  int
	taken  bool
}

func (p *part) carrier(role meaning.Role) Carrier {
	return Carrier{Role: role, Section: p.clause.section, Clause: p.clause.index, Conjunct: p.index, Label: p.clause.Label}
}

type reader struct {
	Input
	*Reading
	clauses []*clause
	// mentions counts the conjuncts that mention each name. It is filled when first needed.
	mentions map[string]int
	// distinct has the inequalities and sizes among the axioms, by subject. It is filled when first needed.
	distinct map[string][]distinction
	// held has the first pending formula that mentions each name. It is filled when first needed.
	held map[heldName]Pending
}

// Read classifies one level. The order of its formulas does not matter.
func Read(in Input) *Reading {
	static, dynamic := cmp.Or(in.Static, &bsystem.Component{}), cmp.Or(in.Dynamic, &bsystem.Component{})
	count := len(static.Sets) + len(static.Constants)
	r := &reader{Input: in, Reading: &Reading{Links: make([]*Link, 0, count), names: make(map[string]*Link, count), formulas: map[meaning.Key]*Link{}}}
	r.declare(static.Sets, meaning.CarrierSet)
	r.declare(static.Constants, meaning.Constant)
	r.declare(dynamic.Variables, meaning.Variable)
	r.typeClauses(Axioms)
	r.typeClauses(Invariants)
	r.chooseTypings()
	r.takeCharacteristics()
	r.takeInitialisation()
	r.keepPredicates()
	for _, link := range r.names {
		link.own = nil
	}
	r.sieve = sieve.Of(r.names)
	return r.Reading
}

func (r *reader) declare(declarations []bsystem.Declaration, sort meaning.Sort) {
	for i := range declarations {
		d := &declarations[i]
		switch err := formula.CheckName(d.Name); {
		case sort == meaning.Variable && r.Outer.Inherits(d.Name):
		case err != nil:
			r.holdName(d, sort, err.Error())
		case r.Sort(d.Name) != 0:
			r.holdName(d, sort, "it is declared twice; delete one of the two")
		case r.Outer.Declares(d.Name):
			r.holdName(d, sort, "a level above already declares that name; rename one of the two")
			r.add(&Link{Key: meaning.Key{Name: d.Name}, Declaration: d})
		default:
			link := &Link{Key: meaning.Key{Name: d.Name}, Declaration: d, sort: sort}
			if r.add(link); sort == meaning.CarrierSet {
				link.typ = formula.CarrierSet(d.Name)
			}
		}
	}
}

func (r *reader) add(link *Link) {
	if r.Links = append(r.Links, link); link.Key.Space == meaning.Names {
		r.names[link.Key.Name] = link
	} else {
		r.formulas[link.Key] = link
	}
}

func (r *reader) holdName(d *bsystem.Declaration, sort meaning.Sort, reason string) {
	r.Pending = append(r.Pending, Pending{Element: d.Name, Reason: reason, Section: SectionOf(sort), Origin: d.Origin})
}

func (r *reader) holdClause(section Section, c *bsystem.Clause, reason string) {
	r.Pending = append(r.Pending, Pending{Element: c.Label, Reason: reason, Clause: true, Section: section, Origin: c.Origin, text: c.Text})
}

// TypeOf implements formula.Env.
func (r *reader) TypeOf(name string) *formula.Type {
	if link := r.declared(name); link.sort != 0 {
		return link.typ
	}
	return r.Outer.TypeOf(name)
}

// own returns a name that the level declares and types, with its candidate typings, or nil.
func (r *reader) own(identifier string) *name { return r.declared(identifier).own }

// lookup returns the entity of an own or a visible name, or nil.
func (r *reader) lookup(name string) *meaning.Entity {
	if own := r.own(name); own != nil {
		return own.link.Entity
	}
	return r.Outer.Lookup(name)
}

// mayTake reports whether a field may express the part.
func (r *reader) mayTake(p *part) bool {
	return !p.taken && !r.Hints.IsPredicate(PredicateKey(p.clause.section, p.clause.Label), p.Node)
}

// keepPredicates makes a free-standing formula of what no field took from each clause.
func (r *reader) keepPredicates() {
	for _, c := range r.clauses {
		var rest []*formula.Node
		var carriers []Carrier
		for i := range c.parts {
			if p := &c.parts[i]; !p.taken {
				rest, carriers = append(rest, p.Node), append(carriers, p.carrier(meaning.RoleFormula))
			}
		}
		if len(rest) == 0 {
			continue
		}
		entity := &meaning.Entity{Sort: meaning.Axiom, Name: c.Label, Comment: c.Comment, Theorem: c.Theorem, Formula: c.Formula}
		if c.section == Invariants {
			entity.Sort = meaning.Invariant
		}
		if len(rest) < len(c.parts) {
			entity.Formula = formula.Conjoin(rest...)
		} else if r.Static != r.Dynamic {
			entity.Spelling = c.Text
		}
		r.add(&Link{Key: entity.Key(), Entity: entity, Carriers: carriers})
	}
}

// takeInitialisation gives each own variable its action.
func (r *reader) takeInitialisation() {
	actions := Clauses(r.Static, r.Dynamic, Actions)
	for i := range actions {
		action := &actions[i]
		if action.Formula != nil && !slices.ContainsFunc(action.Formula.Vars, func(v *formula.Node) bool { return !r.Outer.Inherits(v.Name) }) {
			continue
		}
		if reason := r.actionFault(action); reason != "" {
			r.holdClause(Actions, action, reason)
			continue
		}
		for position, variable := range action.Formula.Vars {
			own := r.own(variable.Name)
			if own == nil {
				continue
			}
			if own.link.Entity.Init != nil {
				r.holdClause(Actions, action, variable.Name+" is initialised twice")
				continue
			}
			own.link.Entity.Init = ActionOn(action.Formula, position)
			own.link.Carriers = append(own.link.Carriers, Carrier{Role: meaning.RoleInit, Section: Actions, Clause: i, Label: action.Label})
		}
	}
}

// ActionOn returns what an action does to the variable at one position of its left side.
func ActionOn(action *formula.Node, position int) *formula.Node {
	if action.Op != formula.BecomesEqual || len(action.Vars) == 1 {
		return action
	}
	return formula.Bind(formula.BecomesEqual, []string{action.Vars[position].Name}, action.Args[position])
}

func (r *reader) actionFault(action *bsystem.Clause) string {
	if action.Formula == nil {
		return r.unreadable(action)
	}
	for _, name := range formula.FreeNames(action.Formula) {
		if r.TypeOf(name) == nil {
			return r.untypedReason(name)
		}
	}
	for _, variable := range action.Formula.Vars {
		if !r.isVariable(variable.Name) {
			return variable.Name + " is not a variable"
		}
	}
	for _, operand := range action.Formula.Args {
		for _, name := range formula.FreeNames(operand) {
			if r.isVariable(name) {
				return fmt.Sprintf("it reads %s, which has no value yet", name)
			}
		}
	}
	if _, err := formula.Check(action.Formula, r); err != nil {
		return "it does not type-check: " + err.Error()
	}
	return ""
}

func (r *reader) isVariable(name string) bool {
	return r.Sort(name) == meaning.Variable || r.Outer.Inherits(name)
}
