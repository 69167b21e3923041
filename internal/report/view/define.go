package view

import (
	"fmt"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// define says in a line what the model says of an element.
func define(e *Element) string {
	entity := e.Entity
	if !entity.Sort.IsName() {
		return predicateText(e.Source)
	}
	var parts []string
	switch r := entity.Relation; {
	case r != nil:
		parts = append(parts, fmt.Sprintf("from %s [%s] to %s [%s]", SetText(r.Domain), r.DomainCard, SetText(r.Range), r.RangeCard))
		parts = append(parts, Characteristics(r)...)
	case entity.MemberOf != nil:
		parts = append(parts, "member of "+SetText(entity.MemberOf))
	case entity.SubsetOf != nil:
		parts = append(parts, "subset of "+SetText(entity.SubsetOf))
	case e.Source != nil && e.Source.DefinedBy != "":
		parts = append(parts, "defined by "+e.Source.DefinedBy)
	}
	if len(entity.Members) > 0 {
		parts = append(parts, "exactly "+strings.Join(entity.Members, ", "))
	}
	if entity.Value != nil {
		parts = append(parts, "equal to "+entity.Value.String())
	}
	return strings.Join(parts, "; ")
}

func predicateText(source *domainjson.Element) string {
	switch {
	case source == nil:
		return ""
	case source.Formula != "":
		return source.Formula
	case len(source.Body) == 0:
		return strings.Join(source.Head, " ∧ ")
	}
	return strings.Join(source.Body, " ∧ ") + " ⇒ " + strings.Join(source.Head, " ∧ ")
}

// SetText writes a set as a model does, or "?" for one that could not be read.
func SetText(set *formula.Node) string {
	if set == nil {
		return "?"
	}
	return forward.PrintSet(set, formula.Unicode)
}

// Characteristics lists, in words, what a relation is beyond its ends and their bounds.
func Characteristics(r *meaning.Relation) []string {
	var words []string
	for _, flag := range []struct {
		meaning.Flags
		word string
	}{
		{meaning.Transitive, "transitive"}, {meaning.Symmetric, "symmetric"}, {meaning.Asymmetric, "antisymmetric"},
		{meaning.Reflexive, "reflexive"}, {meaning.Irreflexive, "irreflexive"},
	} {
		if r.Flags&flag.Flags != 0 {
			words = append(words, flag.word)
		}
	}
	if r.Parent != "" {
		words = append(words, "subset of "+r.Parent)
	}
	return words
}

// Provenance says where the element was first written, or "" if that is not known.
func (e *Element) Provenance() string {
	switch {
	case e.Origin == "":
		return ""
	case e.Origin == trace.Model:
		return "first written in the model"
	case e.BackwardRule == "":
		return "first written in " + SideTitle(e.Origin)
	}
	return fmt.Sprintf("first written in %s, backward rule %q", SideTitle(e.Origin), e.BackwardRule)
}
