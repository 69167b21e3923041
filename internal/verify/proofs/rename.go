package proofs

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

const prime = "'"

// Rename is the change of an identifier. One that the components do not show is passed over.
type Rename struct {
	From, To string
	// Owners are the components that may declare it.
	Owners []string
}

// holdsIn reports whether a component, as it is afterwards, has the new name in place of the old.
func (r Rename) holdsIn(c *component) bool {
	// In a goal machine, a parameter stands for a dropped variable and is named after it.
	isRenamed := func(parameter bsystem.Declaration) bool { return parameter.Name == r.To }
	if c.Generated && slices.Contains(r.Owners, c.Name) && slices.ContainsFunc(c.Events, func(e bsystem.Event) bool { return slices.ContainsFunc(e.Parameters, isRenamed) }) {
		return true
	}
	return !c.sees(r.From) && slices.ContainsFunc(c.visible, func(v *component) bool { return v.declared[r.To] && slices.Contains(r.Owners, v.Name) })
}

func isPrimed(name string) bool { return strings.HasSuffix(name, prime) }

func renamedTree(n *formula.Node, renames []Rename) *formula.Node {
	for _, r := range renames {
		n = formula.Rename(n, r.From, r.To)
	}
	return n
}

func renamedNames(names []string, renames []Rename) []string {
	renamed := make([]string, len(names))
	for i, name := range names {
		renamed[i] = renamedTree(formula.Name(name), renames).Name
	}
	return renamed
}

// A renamer makes renames in the proofs of one file.
type renamer struct {
	file    *file
	renames []Rename
	// values has what became of each value so far. The proofs of a file share most of their formulas.
	values map[value]renamedValue
	// formerNames has the name of each proof that takes another, by that other.
	formerNames map[string]string
}

func newRenamer(f *file, renames []Rename) *renamer {
	return &renamer{f, renames, map[value]renamedValue{}, map[string]string{}}
}

// edits returns those that rename in a proof and store it under name, or why it must stay as it is.
// There are neither for a proof that the renames do not concern.
func (r *renamer) edits(p proof, name string) (edits []textfile.Edit, reason string) {
	fresh := p.list("prFresh")
	for _, rename := range r.renames {
		if slices.Contains(fresh, rename.To) {
			return nil, fmt.Sprintf("it introduces the name %s", rename.To)
		}
		if slices.Contains(fresh, rename.From) && !strings.HasPrefix(p.name(), bsystem.Initialisation+"/") {
			// The name is its own, so it did not fit. Only an initialisation may introduce a variable's name, and still use it primed.
			return nil, ""
		}
	}
	var s survey
	r.visit(p.Element, &s)
	if s.obstacle != "" && (len(s.edits) > 0 || s.mayHideName) {
		return nil, s.obstacle
	}
	if name != p.name() {
		if r.file.named[name].confidence() > p.confidence() {
			return nil, name + " has a better proof already"
		}
		s.edits, r.formerNames[name] = append(s.edits, r.file.setValue(p.Attribute("name"), name)), p.name()
	}
	return s.edits, ""
}

// makingRoom gives each proof whose name another takes the name that the other had, so that none is lost.
func (r *renamer) makingRoom(renamed []Stored) (edits []textfile.Edit) {
	for _, stored := range renamed {
		former, isRelabelled := r.formerNames[stored.Name]
		if holder, isTaken := r.file.named[stored.Name]; isRelabelled && isTaken {
			edits = append(edits, r.file.setValue(holder.Attribute("name"), former))
		}
	}
	return edits
}

// A survey is what a walk through a proof has found.
type survey struct {
	edits []textfile.Edit
	// obstacle is the first reason not to make the edits.
	obstacle string
	// mayHideName says that something which cannot be read has an old name in it.
	mayHideName bool
}

func (r *renamer) visit(e *xmlsyntax.Element, s *survey) {
	if !isRodins(e.Tag) && s.obstacle == "" {
		s.obstacle = plugInData(e.Tag)
	}
	for i := range e.Attributes {
		attribute := &e.Attributes[i]
		renamed := r.renamed(e, attribute)
		if renamed.text != attribute.Value {
			s.edits = append(s.edits, r.file.setValue(attribute, renamed.text))
		}
		if s.mayHideName = s.mayHideName || renamed.mayHideName; s.obstacle == "" {
			s.obstacle = renamed.obstacle
		}
	}
	for _, child := range e.Children {
		r.visit(child, s)
	}
}

func (r *renamer) renamed(e *xmlsyntax.Element, a *xmlsyntax.Attribute) renamedValue {
	v := value{sortOf(e, a.Name), a.Value}
	if v.sort == foreign {
		return renamedValue{a.Value, plugInData(a.Name), slices.ContainsFunc(r.renames, func(rename Rename) bool { return hasWord(a.Value, rename.From) })}
	}
	isConcerned := func(rename Rename) bool { return hasWord(a.Value, rename.From) || hasWord(a.Value, rename.To) }
	if v.sort == inert || !slices.ContainsFunc(r.renames, isConcerned) {
		return renamedValue{text: a.Value}
	}
	if _, isKnown := r.values[v]; !isKnown {
		r.values[v] = v.renamed(r.renames)
	}
	return r.values[v]
}

func plugInData(name string) string { return "it has a plug-in's data, " + name }
