package simulation

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/goals"
	"kaossync/rodinxml"
)

// A specification is what a Rodin project says, worked out without the backward
// rules: for each file, its names with their types and its conjuncts.
type specification map[string]map[string]bool

// specification checks the project as Rodin does, one formula at a time in
// file order, which is law 6 as far as it can be told without Rodin.
func (w *world) specification() specification {
	components := map[string]*bsystem.Component{}
	for _, name := range w.filesIn("rodin") {
		doc, err := rodinxml.Parse(name, []byte(w.get(name)))
		w.must(err)
		components[path.Base(name)] = doc.Component()
	}
	c := checker{world: w, components: components, types: map[string]formula.Types{}, says: specification{}}
	for _, file := range slices.Sorted(maps.Keys(components)) {
		c.check(file)
	}
	return c.says
}

type checker struct {
	*world
	components map[string]*bsystem.Component
	types      map[string]formula.Types
	says       specification
}

func (c checker) check(file string) formula.Types {
	if c.types[file] != nil {
		return c.types[file]
	}
	component := c.components[file]
	c.require(component != nil, "law 6: %s is missing", file)
	types, says := formula.Types{}, map[string]bool{}
	for _, seen := range component.Sees {
		maps.Copy(types, c.check(seen+".buc"))
	}
	var abstract []bsystem.Declaration
	if component.Refines != "" {
		above := c.check(component.Refines + ".bum")
		abstract = c.components[component.Refines+".bum"].Variables
		for _, variable := range abstract {
			types[variable.Name] = above[variable.Name]
		}
	}
	declarations := slices.Concat(component.Sets, component.Constants, component.Variables)
	declared := map[string]bool{}
	for _, d := range declarations {
		isKept := slices.ContainsFunc(abstract, func(a bsystem.Declaration) bool { return a.Name == d.Name })
		c.require(!declared[d.Name] && (types[d.Name] == nil || isKept), "law 6: %s declares %s again", file, d.Name)
		declared[d.Name] = true
	}
	for _, set := range component.Sets {
		types[set.Name] = formula.CarrierSet(set.Name)
	}
	labels := map[string]bool{}
	for _, clause := range slices.Concat(component.Axioms, component.Invariants) {
		c.require(clause.Formula != nil && !labels[clause.Label], "law 6: %s in %s is unreadable or not unique", clause.Label, file)
		labels[clause.Label] = true
		inferred, err := formula.Check(clause.Formula, types)
		c.require(err == nil, "law 6: %s in %s: %v", clause.Label, file, err)
		for name, inferredType := range inferred {
			c.require(declared[name], "law 6: %s in %s uses the undeclared %s", clause.Label, file, name)
			types[name] = inferredType
		}
		for _, conjunct := range formula.Conjuncts(clause.Formula) {
			if !goals.Stamped(clause) {
				addConjunct(says, conjunct, clause.Theorem)
			}
		}
	}
	for _, d := range declarations {
		c.require(types[d.Name] != nil, "law 6: %s in %s has no type", d.Name, file)
		says[d.Name+" has type "+types[d.Name].String()] = true
	}
	c.checkInitialisation(file, types, says)
	c.types[file], c.says[file] = types, says
	return types
}

func (c checker) checkInitialisation(file string, types formula.Types, says map[string]bool) {
	assigned := map[string]bool{}
	for at := c.components[file]; at != nil && at.Event(bsystem.Initialisation) != nil; at = c.components[at.Refines+".bum"] {
		start := at.Event(bsystem.Initialisation)
		for _, action := range start.Actions {
			c.require(action.Formula != nil, "law 6: %s in %s is unreadable", action.Label, file)
			inferred, err := formula.Check(action.Formula, types)
			c.require(err == nil && len(inferred) == 0, "law 6: %s in %s: %v %v", action.Label, file, err, inferred)
			for _, v := range action.Formula.Vars {
				isDeclared := slices.ContainsFunc(c.components[file].Variables, func(d bsystem.Declaration) bool { return d.Name == v.Name })
				c.require(isDeclared && !assigned[v.Name], "law 6: %s initialises %s twice, or without declaring it", file, v.Name)
				assigned[v.Name] = true
			}
			said := *plain(action.Formula)
			if said.Op == formula.BecomesSuchThat {
				// The order of its variables says nothing.
				said.Vars = slices.SortedFunc(slices.Values(said.Vars), func(a, b *formula.Node) int { return strings.Compare(a.Name, b.Name) })
			}
			says["starts "+said.String()] = true
		}
		if !start.Extended {
			break
		}
	}
}

// addConjunct adds a conjunct in a form that its usual rewordings share.
func addConjunct(says map[string]bool, p *formula.Node, isTheorem bool) {
	switch p = plain(p); {
	case p.Op == formula.In && p.Args[1].Op == formula.Pow:
		addConjunct(says, formula.New(formula.SubsetEq, p.Args[0], p.Args[1].Args[0]), isTheorem)
	case p.Op == formula.SubsetEq && p.Args[1].Op == formula.Product:
		addConjunct(says, formula.New(formula.In, p.Args[0], formula.New(formula.Rel, p.Args[1].Args...)), isTheorem)
	default:
		says[fmt.Sprint(p, " theorem=", isTheorem)] = true
	}
	if p.Op == formula.Partition {
		for _, part := range p.Args[1:] {
			if part.Op == formula.SetExtension && len(part.Args) == 1 {
				addConjunct(says, formula.New(formula.In, part.Args[0], p.Args[0]), isTheorem)
			}
		}
	}
}

func height(n *formula.Node) (h int) {
	for _, arg := range n.Args {
		h = max(h, 1+height(arg))
	}
	return h
}

// plain sorts the lists whose order has no meaning, and numbers the bound names.
func plain(n *formula.Node) *formula.Node {
	sorted := *n
	sorted.Args = nil
	bound := map[string]*formula.Node{}
	if n.Op.Category() != formula.Assignment {
		sorted.Vars = nil
		for i, variable := range n.Vars {
			renamed := *variable
			renamed.Name = fmt.Sprint("bound", height(n), "_", i)
			sorted.Vars, bound[variable.Name] = append(sorted.Vars, &renamed), formula.Name(renamed.Name)
		}
	}
	for _, arg := range n.Args {
		sorted.Args = append(sorted.Args, plain(formula.Substitute(arg, bound)))
	}
	byText := func(a, b *formula.Node) int { return strings.Compare(a.String(), b.String()) }
	switch n.Op {
	case formula.SetExtension:
		slices.SortFunc(sorted.Args, byText)
	case formula.Partition:
		slices.SortFunc(sorted.Args[1:], byText)
	}
	return &sorted
}

// afresh returns a workspace generated from this one's models alone.
func (w *world) afresh() *world {
	fresh := w.fork("model/")
	_, err := fresh.run(planner.Request{})
	w.must(err)
	return fresh
}

// requireSameMeaning is law 4: two projects have the same names, types and formulas.
func (w *world) requireSameMeaning(ours, theirs specification, complaint string) {
	for _, pair := range [][2]specification{{ours, theirs}, {theirs, ours}} {
		for _, file := range slices.Sorted(maps.Keys(pair[0])) {
			for _, statement := range slices.Sorted(maps.Keys(pair[0][file])) {
				w.require(pair[1][file][statement], "law 4: %s: only one %s says %s", complaint, file, statement)
			}
		}
	}
}
