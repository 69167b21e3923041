package draft

import (
	"slices"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Reading is the entities that a level's files have.
type Reading struct {
	*backward.Reading
	// Model is the translation that guided the reading.
	Model *forward.Level
	// States spells each entity as the trace does.
	States map[*meaning.Entity]trace.State
	// Variables has those that the machine declared when it was read.
	Variables map[string]bool

	labels func() map[Label]LabelStatus
}

// Label names one formula of a level.
type Label struct {
	Section backward.Section
	Name    string
}

// Sections lists the lists of formulas that a model has a counterpart for.
var Sections = [...]backward.Section{backward.Axioms, backward.Invariants, backward.Actions}

// LabelStatus says whether a level's files have a formula, and whether it has a meaning.
type LabelStatus uint8

// The statuses of a label.
const (
	LabelGone LabelStatus = iota
	LabelRead
	LabelPending
)

// NewReading indexes what the backward rules made of a level's components.
func NewReading(read *backward.Reading, model *forward.Level, static, dynamic *bsystem.Component) *Reading {
	r := &Reading{Reading: read, Model: model, States: make(map[*meaning.Entity]trace.State, len(read.Links))}
	if dynamic != nil {
		r.Variables = VariablesOf(dynamic)
	}
	for _, link := range read.Links {
		if link.Entity != nil {
			values := link.Entity.Values()
			r.States[link.Entity] = values.State()
		}
	}
	r.labels = sync.OnceValue(func() map[Label]LabelStatus {
		labels := map[Label]LabelStatus{}
		for _, in := range Sections {
			for _, clause := range backward.Clauses(static, dynamic, in) {
				if clause.Label != "" {
					labels[Label{in, clause.Label}] = LabelRead
				}
			}
		}
		for _, pending := range read.Pending {
			if pending.Clause {
				labels[Label{pending.Section, pending.Element}] = LabelPending
			}
		}
		return labels
	})
	return r
}

// Status returns the status of a label.
func (r *Reading) Status(section backward.Section, label string) LabelStatus {
	return r.labels()[Label{section, label}]
}

// EventUsers lists the uses of names in the parts of the files that the model has no counterpart for.
func (l *Level) EventUsers(names map[string]bool) []target.Use {
	var uses []target.Use
	for _, pt := range l.Parts {
		for _, use := range pt.Doc.Users(names) {
			use.Where += " in " + pt.Path
			uses = append(uses, use)
		}
	}
	return uses
}

// TypesAfresh reports whether the user has given a variable a typing in this machine, which moves it here.
func (l *Level) TypesAfresh(variable string) bool {
	isTyping := func(p *formula.Node) bool {
		isMembership := p.Op == formula.In || p.Op == formula.SubsetEq || p.Op == formula.Subset
		return isMembership && p.Args[0].Op == formula.Ident && p.Args[0].Name == variable
	}
	return slices.ContainsFunc(l.Clauses(backward.Invariants), func(c bsystem.Clause) bool {
		_, isPredicate := l.Agreed.Links[trace.Key{Kind: trace.Invariant, Name: c.Label}]
		return c.Formula != nil && !isPredicate && slices.ContainsFunc(formula.Conjuncts(c.Formula), isTyping)
	})
}
