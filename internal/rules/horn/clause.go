// Package horn turns a Horn clause into a formula.
//
// An atom is C(t), R(t, u), not(atom) or any predicate, with variables written
// ?x. Head-only variables are existential, the rest universal.
package horn

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem/formula"
)

// Clause says that the atoms of Body imply those of Head.
type Clause struct{ Body, Head []string }

// Parser reads a term or a predicate in the scope of the clause's model.
type Parser func(text string, c formula.Category) (*formula.Node, error)

// Position is a place in a clause.
type Position struct {
	InHead       bool
	Atom, Offset int
}

// Formula translates the clause. A variable keeps its name unless taken holds
// for it. Offsets, in the tree and in the errors, are for Locate.
func (c Clause) Formula(parse Parser, taken func(name string) bool) (*formula.Node, []error) {
	atoms := slices.Concat(c.Body, c.Head)
	mark := variableMark(atoms...)
	var errs []error
	var nodes []*formula.Node
	var variables []string
	universal, base := 0, 0
	for i, atom := range atoms {
		node, err := readAtom(span{strings.ReplaceAll(atom, "?", mark), base}, parse)
		if err != nil {
			errs = append(errs, err)
		}
		nodes = append(nodes, node)
		variables = appendVariables(variables, atom)
		if i < len(c.Body) {
			universal = len(variables)
		}
		base += len(atom) + 1
	}
	if len(errs) > 0 {
		return nil, errs
	}
	names := nameVariables(variables, nodes, taken)
	for i := range nodes {
		for j, variable := range variables {
			nodes[i] = formula.Rename(nodes[i], mark+variable, names[j])
		}
	}
	return assemble(nodes[:len(c.Body)], nodes[len(c.Body):], names[:universal], names[universal:]), nil
}

// Locate finds the atom that an offset given by Formula lies in.
func (c Clause) Locate(offset int) Position {
	for i, atom := range slices.Concat(c.Body, c.Head) {
		if offset > len(atom) {
			offset -= len(atom) + 1
		} else if i < len(c.Body) {
			return Position{Atom: i, Offset: offset}
		} else {
			return Position{InHead: true, Atom: i - len(c.Body), Offset: offset}
		}
	}
	return Position{InHead: len(c.Body) == 0}
}

func assemble(body, head []*formula.Node, universal, existential []string) *formula.Node {
	conclusion := quantify(formula.Exists, existential, formula.Conjoin(head...))
	if len(body) == 0 {
		return conclusion
	}
	return quantify(formula.ForAll, universal, formula.New(formula.Implies, formula.Conjoin(body...), conclusion))
}

func quantify(op formula.Op, names []string, body *formula.Node) *formula.Node {
	if len(names) == 0 {
		return body
	}
	return formula.Bind(op, names, body)
}

// nameVariables picks names that capture and shadow nothing.
func nameVariables(variables []string, atoms []*formula.Node, taken func(string) bool) []string {
	used := map[string]bool{}
	for _, atom := range atoms {
		collectNames(atom, used)
	}
	names := make([]string, len(variables))
	for i, variable := range variables {
		name := variable
		if formula.CheckName(name+"_1") != nil {
			variable = "v" + variable
			name = variable
		}
		for n := 1; used[name] || formula.CheckName(name) != nil || formula.IsASCIIKeyword(name) || taken(name); n++ {
			name = variable + "_" + strconv.Itoa(n)
		}
		used[name], names[i] = true, name
	}
	return names
}

func collectNames(n *formula.Node, names map[string]bool) {
	if n.Op == formula.Ident {
		names[n.Name] = true
	}
	for _, child := range slices.Concat(n.Vars, n.Args) {
		collectNames(child, names)
	}
}
