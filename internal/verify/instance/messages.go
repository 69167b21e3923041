package instance

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// The codes of the diagnostics; docs/instances.md explains each.
const (
	codeContradiction = "contradiction"
	codeInitial       = "false-initialisation"
	codeInfeasible    = "infeasible-initialisation"
	codeTheorem       = "false-theorem"
	codeUndecided     = "undecided"
)

// What a message shows at most.
const (
	mostLabels, mostLines, mostValues = 6, 12, 8
	longestText                       = 120
)

// Statement is one formula of a clash.
type Statement struct {
	Model   string `json:"model"`
	Element string `json:"element"`
	Label   string `json:"label"`
	Formula string `json:"formula"`
	diag.Place
}

// Statements lists the formulas that clash. A relation's type is one of them, even if it takes a constant to say.
func (c *Clash) Statements() (statements []Statement) {
	for _, f := range c.facts {
		written := f.Formula
		for _, other := range c.facts {
			switch {
			case other.entity != f.entity:
			case f.Role == meaning.RoleDef && other.Role == meaning.RoleType:
				written = nil
			case f.Role == meaning.RoleType && other.Role == meaning.RoleDef:
				written = formula.New(formula.In, written.Args[0], other.Formula.Args[1])
			}
		}
		if written != nil {
			statements = append(statements, Statement{f.level.Name, f.entity.Name, f.Label, written.String(), f.place()})
		}
	}
	return statements
}

// Extent says for which sizes the clash holds.
func (c *Clash) Extent() string {
	var sets []string
	for _, finite := range finiteCarriers(c.facts) {
		sets = append(sets, finite.names[0])
	}
	switch {
	case c.Certain:
		return "this is certain, whatever the sizes"
	case c.UpTo > 0:
		return fmt.Sprintf("this holds up to %d elements in %s; a larger or an infinite set was not tried", c.UpTo, joined(sets))
	}
	return "this holds for any finite size of " + joined(sets) + "; an infinite set was not tried"
}

// Diagnostic is the warning for the clash.
func (c *Clash) Diagnostic() diag.Diagnostic {
	statements := c.Statements()
	var names, lines []string
	for i, s := range statements {
		if names = append(names, s.Label); i < mostLines {
			lines = append(lines, fmt.Sprintf("%s:%d:%d: %s: %s", s.File, s.Line, s.Column, s.Label, clipped(s.Formula)))
		}
	}
	if more := len(statements) - mostLines; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more, which `kaossync instance --json` lists", more))
	}
	d := diag.Diagnostic{Severity: diag.Warning, Code: codeContradiction, Place: c.culprit().place()}
	verb, advice := "cannot hold together", "change one of these"
	if len(statements) == 1 {
		verb, advice = "cannot hold", "change this"
	}
	d.Message = fmt.Sprintf("the model is contradictory: %s %s (%s)", abridged(names), verb, c.Extent())
	switch {
	case c.hasStart():
		d.Code, d.Message = codeInitial, fmt.Sprintf("the model has no first state: %s %s (%s)", abridged(names), verb, c.Extent())
	case c.Certain:
		advice += ", or Rodin can prove anything from the model"
	}
	if finite := finiteCarriers(c.facts); !c.Certain && len(finite) > 0 {
		advice += fmt.Sprintf("; if the set is meant to be infinite, say so with the predicate not(finite(%s))", finite[0].names[0])
	}
	if !c.Minimal {
		advice += "; fewer of them may clash already"
	}
	d.Hint = advice + ":\n" + strings.Join(lines, "\n")
	return d
}

func undecided(level *forward.Level, obstacle *fact, reason string) diag.Diagnostic {
	d := diag.Diagnostic{
		Severity: diag.Info, Code: codeUndecided, Place: level.Doc.Place(domainjson.Spot{Key: "name"}),
		Message: fmt.Sprintf("whether %s is consistent is undecided: %s", level.Name, reason),
	}
	if obstacle != nil {
		d.Place = obstacle.place()
	}
	return d
}

func (c counterexample) diagnostic() diag.Diagnostic {
	d := diag.Diagnostic{Severity: diag.Warning, Place: c.claim.place()}
	stated, example := c.claim.Label+": "+clipped(c.claim.Formula.String()), c.example()
	switch {
	case c.claim.Theorem:
		d.Code, d.Message = codeTheorem, "the theorem "+c.claim.Label+" is false"+example
		d.Hint = fmt.Sprintf("%s/THM cannot be proved; mend the theorem, or add what rules these values out\n%s", c.claim.Label, stated)
	case c.claim.isStart():
		d.Code, d.Message = codeInfeasible, "there is no first value for "+joined(c.claim.subjects())+example
		d.Hint = fmt.Sprintf("INITIALISATION/%s/FIS cannot be proved; give another first value, or add what makes sure that there is one\n%s", c.claim.Label, stated)
	default:
		d.Code, d.Message = codeInitial, "the first state can break "+c.claim.Label+example
		d.Hint = fmt.Sprintf(`INITIALISATION/%s/INV cannot be proved; choose first values that meet it, with "initial", "initialIn" or "initialSuchThat"`+"\n%s", c.claim.Label, stated)
		for _, start := range c.starts[:min(len(c.starts), mostLines)] {
			at := start.place()
			d.Hint += fmt.Sprintf("\n%s:%d:%d: %s: %s", at.File, at.Line, at.Column, start.Label, clipped(start.Formula.String()))
		}
	}
	if o := c.objection; o != nil {
		d.Severity, d.Message = diag.Info, "by the model alone, "+d.Message
		d.Hint = fmt.Sprintf("the specification may rule that out with %s: %s", o.Label, clipped(o.Text))
	}
	return d
}

// example gives the values of the claim's names, and of those that its first values are made from.
func (c counterexample) example() string {
	names := slices.Clone(c.denial.names)
	for _, start := range c.starts {
		names = append(names, start.names...)
	}
	var values []string
	assign, isListed := assigner(c.claim.level, c.model), map[string]bool{}
	for _, name := range names {
		if isListed[name] {
			continue
		}
		isListed[name] = true
		if a := assign(name); a != nil && len(values) < mostValues && a.Text != a.Name && a.Text != "{"+strings.Join(a.Entity.Members, ", ")+"}" {
			values = append(values, a.Name+" = "+clipped(a.Text))
		}
	}
	if len(values) == 0 {
		return ""
	}
	return ", as when " + strings.Join(values, ", ")
}

// keys gives the fields that may be the source of each role's formula.
var keys = map[meaning.Role][]string{
	meaning.RoleMembers: {"individuals", "elements"}, meaning.RoleDomainCard: {"domainCardinality"}, meaning.RoleRangeCard: {"rangeCardinality", "isTotal"},
	meaning.RoleParent: {"parent"}, meaning.RoleTransitive: {"isTransitive"}, meaning.RoleSymmetric: {"isSymmetric"},
	meaning.RoleAsymmetric: {"isASymmetric"}, meaning.RoleReflexive: {"isReflexive"}, meaning.RoleIrreflexive: {"isIrreflexive"},
	meaning.RoleMaplets: {"maplets"}, meaning.RoleValue: {"lexicalForm"}, meaning.RoleInit: {"initial", "maplets", "lexicalForm"},
	meaning.RoleFormula: {"formula", "head"},
}

// place is that of the field that the fact comes from, or else of its element.
func (f *fact) place() diag.Place {
	level := f.level
	if f.entity.Sort.IsName() {
		_, level = level.Lookup(f.entity.Name)
	}
	if stated := level.Stated(f.entity.Key()); stated != nil {
		return level.Doc.Place(stated[0].Spot)
	}
	source := level.Source(f.entity.Key())
	element := level.Doc.Place(domainjson.Spot{Element: source.ID})
	for _, key := range keys[f.Role] {
		if at := level.Doc.Place(domainjson.Spot{Element: source.ID, Key: key}); at != element {
			return at
		}
	}
	return element
}

func labels(facts []*fact) string {
	var names []string
	for _, f := range facts {
		if f.Role != meaning.RoleDef {
			names = append(names, f.Label)
		}
	}
	return abridged(names)
}

func abridged(names []string) string {
	if len(names) > mostLabels {
		names = append(names[:mostLabels-1:mostLabels-1], fmt.Sprintf("%d more", len(names)-mostLabels+1))
	}
	return joined(names)
}

func joined(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

func clipped(text string) string {
	if runes := []rune(text); len(runes) > longestText {
		return string(runes[:longestText-1]) + "…"
	}
	return text
}
