package simulation

import (
	"strings"

	"kaossync/domainjson"
)

// A kind is one sort of thing, as each editor writes it. In its texts NAME is
// the thing, ONE and TWO its numbers, NOTE its comment, USED the thing that it
// uses, and a # ends the names that the level starts with.
type kind struct {
	element domainjson.Element
	// declares is the list that it is declared in, if any.
	declares list
	// rodin and b are its formula, with odd spacing that has to stay.
	rodin, b string
	// rodinStart and bStart initialise a variable.
	rodinStart, bStart string
	// usesThing says that it needs a constant or variable number to stand for USED.
	usesThing, isNumber bool
	// staysHome marks what is the user's alone, and has no counterpart in another file.
	staysHome bool
}

type list uint8

const (
	noList list = iota
	sets
	constants
	variables
	// items are constants that join the level's enumeration.
	items
)

var kinds = []*kind{
	{element: domainjson.Element{Kind: domainjson.Concept}, declares: sets},
	{declares: items},
	{
		element:  domainjson.Element{Kind: domainjson.Concept, Parent: "Base#"},
		declares: constants, rodin: "NAME  ∈ ℙ( Base#)", b: "NAME  : POW( Base#)",
	},
	{
		element:  domainjson.Element{Kind: domainjson.Individual, Concept: "Base#"},
		declares: constants, rodin: "NAME∈  Base#", b: "NAME:  Base#",
	},
	{
		element:  domainjson.Element{Kind: domainjson.Concept, Parent: "Base#", IsVariable: true, VariableOnly: true},
		declares: variables, rodin: "NAME ⊆  Base#", b: "NAME <:  Base#", rodinStart: "NAME ≔ ∅", bStart: "NAME := {}",
	},
	{
		element:  domainjson.Element{Kind: domainjson.DataValue, Type: "0..ONE"},
		declares: constants, rodin: "NAME ∈ (0 ‥ ONE)", b: "NAME : (0 .. ONE)", isNumber: true,
	},
	{
		element: domainjson.Element{
			Kind: domainjson.DataValue, Type: "0..2*ONE", IsVariable: true, Initial: domainjson.Initial{Form: domainjson.InitialValue, Text: "TWO"},
		},
		declares: variables, rodin: "NAME∈0‥2∗ONE", b: "NAME:0..2*ONE", rodinStart: "NAME≔TWO", bStart: "NAME:=TWO", isNumber: true,
	},
	{
		element:  domainjson.Element{Kind: domainjson.Attribute, Domain: "1..ONE", Range: "1..TWO", IsFunctional: true},
		declares: constants, rodin: "NAME ∈ (1‥ONE) ⇸ (1‥TWO)", b: "NAME : (1..ONE) +-> (1..TWO)",
	},
	{
		element:  domainjson.Element{Kind: domainjson.Attribute, Domain: "1..ONE", Range: "1..TWO", IsVariable: true},
		declares: variables, rodin: "NAME ⊆ (1‥ONE)×(1‥TWO)", b: "NAME <: (1..ONE)*(1..TWO)", rodinStart: "NAME ≔ ∅", bStart: "NAME := {}",
	},
	{
		element:  domainjson.Element{Kind: domainjson.Relation, Domain: "1..ONE", Range: "Base#"},
		declares: constants, rodin: "NAME ∈ 1‥ONE↔Base#", b: "NAME : 1..ONE<->Base#",
	},
	{element: domainjson.Element{Kind: domainjson.Predicate, Formula: "const# < ONE"}, rodin: "(const#)<ONE", b: "(const#)<ONE"},
	{element: domainjson.Element{Kind: domainjson.Predicate, Formula: "var# + USED < ONE"}, rodin: "var#+USED  <ONE", b: "var#+USED  <ONE", usesThing: true},
}

var (
	event = &kind{rodin: "0+USED  ≠ ONE", b: "0+USED  /= ONE", usesThing: true, staysHome: true}
	// A remark is a comment in JSON or B text, or a plug-in's data in Rodin.
	remark = &kind{staysHome: true}
)

func (k *kind) numbers() int {
	all := k.rodin + k.rodinStart
	return strings.Count(all, "ONE") + strings.Count(all, "TWO")
}

func (k *kind) isDynamic() bool { return k.declares == variables || k.usesThing }

func (k *kind) takesComment() bool { return k.declares != items && !k.staysHome }

func (k *kind) elementWith(fill *strings.Replacer) domainjson.Element {
	el := k.element
	el.Name, el.Comment = "NAME", "NOTE"
	for _, text := range []*string{&el.Name, &el.Comment, &el.Parent, &el.Concept, &el.Type, &el.Domain, &el.Range, &el.Formula, &el.Initial.Text} {
		*text = fill.Replace(*text)
	}
	return el
}

// startingModel has something in every clause of B text, for editors to add to.
func startingModel(level string, parent string) *domainjson.Model {
	n := strings.TrimPrefix(level, "level")
	return &domainjson.Model{Name: level, Parent: parent, Elements: []domainjson.Element{
		{Kind: domainjson.Concept, Name: "Base" + n},
		{Kind: domainjson.DataSet, Name: "Enum" + n, Elements: []string{"item" + n}},
		{Kind: domainjson.DataValue, Name: "const" + n, Type: "NATURAL"},
		{Kind: domainjson.DataValue, Name: "var" + n, Type: "NATURAL", IsVariable: true, Initial: domainjson.Initial{Form: domainjson.InitialValue, Text: "0"}},
	}}
}
