package bsystem

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// declareNames spells the new names, and refuses those that B's single name space cannot hold.
func (e *editor) declareNames() error {
	names := allNames(e.want)
	wanted := make(map[string]bool, len(names))
	for _, name := range names {
		word := e.spelling.knownWord(name)
		if word == "" {
			word = spellDeclared(name)
		}
		if wanted[name] || e.definitions.has(word) && e.names.declared[name] == "" {
			return fmt.Errorf("%s would name two things: B has one name space for the component and all that it declares", name)
		}
		wanted[name], e.spelling.declared[name] = true, word
	}
	for _, it := range e.parameters.items {
		if !it.isInherited && !wanted[btoken.Unescape(it.name.Text)] {
			return fmt.Errorf("%s is a parameter of the machine, which only an edit of its B text can take away", it.name.Text)
		}
	}
	return nil
}

func allNames(c *Component) []string {
	names := append(make([]string, 0, 1+len(c.Sets)+len(c.Constants)+len(c.Variables)+len(c.Events)), c.Name)
	for declaration := range c.declarations() {
		names = append(names, declaration.Name)
	}
	for _, event := range c.Events {
		if event.Label != Initialisation {
			names = append(names, event.Label)
		}
	}
	return names
}

// byName indexes the items of some lists by the name that each declares.
func byName(lists ...[]*item) map[string]*item {
	items := slices.Concat(lists...)
	index := make(map[string]*item, len(items))
	for _, it := range items {
		index[btoken.Unescape(it.name.Text)] = it
	}
	return index
}

// in returns a test for the items of some sections.
func (e *editor) in(slots ...slot) func(*item) bool {
	return func(it *item) bool {
		return slices.ContainsFunc(slots, func(s slot) bool { return e.bySlot[s] != nil && it.list == &e.bySlot[s].list })
	}
}

// wordFor keeps the identifier of an item that still has that name.
func (e *editor) wordFor(name string, old *item) string {
	if old != nil && btoken.Unescape(old.name.Text) == name {
		return old.name.Text
	}
	return e.spelling.Spell(name)
}

// planDeclarations plans the sections of names, and returns the axioms that SETS does not say.
func (e *editor) planDeclarations() []Clause {
	if e.want.Refines != "" {
		e.planReferences(slotRefines, []string{e.want.Refines})
	}
	e.planReferences(slotSees, slices.DeleteFunc(slices.Clone(e.want.Sees), func(seen string) bool {
		return (slices.Contains(e.component.Includes, seen) || slices.Contains(e.included, seen)) && !slices.Contains(e.component.Sees, seen)
	}))
	free := e.withoutParameters(e.want.Constants)
	constants := make(map[string]*Declaration, len(free))
	for i := range free {
		constants[free[i].Name] = &free[i]
	}
	members := map[string][]*Declaration{}
	for _, set := range e.withoutParameters(e.want.Sets) {
		members[set.Name] = nil
	}
	axioms := slices.DeleteFunc(slices.Clone(e.want.Axioms), func(axiom Clause) bool {
		return takeMembers(axiom, constants, members)
	})
	sets := byName(e.itemsOf(slotSets))
	for _, set := range e.withoutParameters(e.want.Sets) {
		old := e.claim(set.Origin, sets[set.Name], e.in(slotSets))
		e.plan[slotSets] = append(e.plan[slotSets], entry{old: old, text: e.setText(set.Name, members[set.Name], old)})
	}
	e.planNames(slotConstants, slotAbstractConstants, free, func(name string) bool { return constants[name] != nil })
	implicit := e.implicitVariables()
	e.planNames(slotVariables, slotConcreteVariables, e.want.Variables, func(name string) bool {
		return len(implicit) == 0 || !slices.Contains(implicit, e.spelling.Spell(name))
	})
	return axioms
}

// takeMembers moves constants to the members of a set, if axiom can be spelt in SETS.
func takeMembers(axiom Clause, constants map[string]*Declaration, members map[string][]*Declaration) bool {
	f := axiom.Formula
	if !axiom.Enumerates || axiom.Theorem || f == nil || f.Op != formula.Partition || len(f.Args) < 2 {
		return false
	}
	set := f.Args[0].Name
	if already, isSet := members[set]; !isSet || already != nil {
		return false
	}
	var taken []*Declaration
	for _, part := range f.Args[1:] {
		if part.Op != formula.SetExtension || len(part.Args) != 1 {
			break
		}
		constant, free := constants[part.Args[0].Name]
		if !free {
			break
		}
		taken = append(taken, constant)
		delete(constants, constant.Name)
	}
	if len(taken) < len(f.Args)-1 {
		for _, constant := range taken {
			constants[constant.Name] = constant
		}
		return false
	}
	members[set] = taken
	return true
}

func (e *editor) setText(name string, members []*Declaration, old *item) string {
	word := e.wordFor(name, old)
	oldMembers := &list{}
	if old != nil && old.members != nil {
		oldMembers = old.members
	}
	named := byName(oldMembers.items)
	entries := make([]entry, len(members))
	for i, member := range members {
		it := e.claim(member.Origin, named[member.Name], func(it *item) bool { return it.list == oldMembers })
		entries[i] = entry{old: it, text: e.wordFor(member.Name, it)}
	}
	switch {
	case len(members) == 0 && old != nil:
		return e.replacing(old.start, old.end, word)
	case len(members) == 0:
		return word
	case e.isUnchanged(oldMembers.items, entries):
		return word + e.text[old.name.End():old.end]
	}
	le := e.newListEditor(oldMembers, ",", "    ")
	if len(oldMembers.items) == 0 {
		le.writeAll(entries)
		return word + " = {" + le.out.String() + "}"
	}
	return word + e.text[old.name.End():oldMembers.start] + le.edit(entries) + "}"
}

// planNames leaves each listed name in its section; a new one goes to the usual one.
func (e *editor) planNames(usual, other slot, declarations []Declaration, isListed func(name string) bool) {
	named, fits := byName(e.itemsOf(usual), e.itemsOf(other)), e.in(usual, other)
	e.plan[usual] = make([]entry, 0, len(declarations))
	for _, declaration := range declarations {
		if !isListed(declaration.Name) {
			continue
		}
		old, to := e.claim(declaration.Origin, named[declaration.Name], fits), usual
		if old != nil && e.in(other)(old) {
			to = other
		}
		e.plan[to] = append(e.plan[to], entry{old: old, text: e.wordFor(declaration.Name, old)})
	}
	for _, s := range [...]slot{usual, other} {
		for _, it := range e.itemsOf(s) {
			if it.isInherited && !it.isClaimed {
				e.plan[s] = slices.Insert(e.plan[s], min(it.index, len(e.plan[s])), entry{old: it, text: e.source(it)})
			}
		}
	}
}

func (e *editor) planReferences(s slot, components []string) {
	for _, component := range components {
		// A machine may be seen twice, under two prefixes.
		var old *item
		for _, it := range e.itemsOf(s) {
			if old == nil && btoken.Unescape(it.name.Text) == component {
				old = e.claim(Origin{}, it, e.in(s))
			}
		}
		want := entry{old: old, text: e.spelling.Spell(component)}
		if old != nil {
			want.text = e.source(old)
		}
		e.plan[s] = append(e.plan[s], want)
	}
}
