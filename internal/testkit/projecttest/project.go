package projecttest

import (
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/rodinxml"
)

// A Name is a declaration in one file. Kind is set, constant or variable.
type Name struct{ File, Kind, Identifier string }

// A unit is a component, with the types of all that it can see.
type unit struct {
	*bsystem.Component
	file  string
	types formula.Types
	// carriers has the carrier sets in sight, and contexts the contexts.
	carriers, contexts map[string]bool
	above              *unit
	// rejected has the labels of the formulas that Rodin would mark.
	rejected []string
}

// Components parses a project's contexts and machines, by file. It leaves out those that do not load.
func Components(files Files) map[string]*bsystem.Component {
	components := map[string]*bsystem.Component{}
	for file, text := range files {
		if ext := path.Ext(file); (ext != ".buc" && ext != ".bum") || strings.Contains(file, "/") {
			continue
		}
		if doc, err := rodinxml.Parse(file, []byte(text)); err == nil {
			components[file] = doc.Component()
		}
	}
	return components
}

// Types returns each declaration's type as Rodin finds it, going through the formulas once, in order.
func Types(files Files) map[Name]string {
	types := map[Name]string{}
	for _, u := range load(files, false) {
		maps.Copy(types, u.declarations())
	}
	return types
}

// load types a project. With anyOrder, a formula may come before the typing that it needs.
func load(files Files, anyOrder bool) map[string]*unit {
	components, units := Components(files), map[string]*unit{}
	var visit func(file string) *unit
	visit = func(file string) *unit {
		if units[file] != nil || components[file] == nil {
			return units[file]
		}
		u := &unit{Component: components[file], file: file, types: formula.Types{}, carriers: map[string]bool{}, contexts: map[string]bool{}}
		units[file] = u
		if u.above = visit(u.Refines + ".bum"); u.above != nil {
			for _, variable := range u.above.Variables {
				u.types[variable.Name] = u.above.types[variable.Name]
			}
		}
		for _, name := range u.Sees {
			if seen := visit(name + ".buc"); seen != nil {
				maps.Copy(u.types, seen.types)
				maps.Copy(u.carriers, seen.carriers)
				maps.Copy(u.contexts, seen.contexts)
				u.contexts[name] = true
			}
		}
		u.check(anyOrder)
		return u
	}
	for file := range components {
		visit(file)
	}
	return units
}

func (u *unit) clauses() []bsystem.Clause { return slices.Concat(u.Axioms, u.Invariants) }

func (u *unit) check(anyOrder bool) {
	for _, set := range u.Sets {
		u.types[set.Name], u.carriers[set.Name] = formula.CarrierSet(set.Name), true
	}
	declared := map[string]bool{}
	for _, d := range slices.Concat(u.Constants, u.Variables) {
		declared[d.Name] = true
	}
	accept := func(c bsystem.Clause) bool {
		if c.Formula == nil {
			return false
		}
		inferred, err := formula.Check(c.Formula, u.types)
		if err != nil || slices.ContainsFunc(slices.Collect(maps.Keys(inferred)), func(name string) bool { return !declared[name] }) {
			return false
		}
		maps.Copy(u.types, inferred)
		return true
	}
	left := slices.DeleteFunc(u.clauses(), accept)
	for before := -1; anyOrder && len(left) != before; {
		before, left = len(left), slices.DeleteFunc(left, accept)
	}
	for _, c := range left {
		u.rejected = append(u.rejected, c.Label)
	}
}

func (u *unit) declarations() map[Name]string {
	types := map[Name]string{}
	for kind, list := range map[string][]bsystem.Declaration{"set": u.Sets, "constant": u.Constants, "variable": u.Variables} {
		for _, d := range list {
			types[Name{u.file, kind, d.Name}] = u.types[d.Name].String()
		}
	}
	return types
}

// actionOn returns what the machine's own initialisation does to one variable, or nil.
func (u *unit) actionOn(variable string) *formula.Node {
	event := u.Event(bsystem.Initialisation)
	if event == nil {
		return nil
	}
	for _, action := range event.Actions {
		node := action.Formula
		if node == nil {
			continue
		}
		if at := slices.IndexFunc(node.Vars, func(v *formula.Node) bool { return v.Name == variable }); at >= 0 {
			if node.Op == formula.BecomesEqual {
				return formula.Bind(node.Op, []string{variable}, node.Args[at])
			}
			return node
		}
	}
	return nil
}

func (u *unit) inherits(variable string) bool {
	return u.above != nil && slices.ContainsFunc(u.above.Variables, func(d bsystem.Declaration) bool { return d.Name == variable })
}
