package forward

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// Components returns the level's Rodin components afresh, nil where it has
// none. Clauses have a Formula and no Text; the only event is the initialisation.
func (l *Level) Components() (context, machine *bsystem.Component) { return l.components(l.gather()) }

// Frames is Components with no declaration, axiom or invariant.
func (l *Level) Frames() (context, machine *bsystem.Component) { return l.components(l.frame()) }

func (l *Level) frame() *bsystem.Component { return &bsystem.Component{Comment: l.Doc.Model().Comment} }

func (l *Level) components(all *bsystem.Component) (context, machine *bsystem.Component) {
	actions := l.ownActions()
	if l.Context != "" {
		context = &bsystem.Component{
			Name: l.Context, Kind: bsystem.Context, Comment: all.Comment, Sees: l.nearestContexts(),
			Sets: all.Sets, Constants: all.Constants, Axioms: all.Axioms,
		}
	}
	if l.Machine == "" {
		return context, nil
	}
	machine = &bsystem.Component{
		Name: l.Machine, Kind: bsystem.Machine, Comment: all.Comment, Sees: []string{l.Context},
		Variables: all.Variables, Invariants: all.Invariants,
	}
	if l.Context == "" {
		machine.Sees = l.nearestContexts()
	}
	event := bsystem.Event{Label: bsystem.Initialisation, Actions: actions}
	if abstract := l.abstractMachine(); abstract != nil {
		machine.Refines = abstract.Machine
		event.Extended = len(l.Dropped) == 0 && len(l.body.restarts) == 0
	}
	if !event.Extended {
		event.Actions = l.withKeptActions(actions)
	}
	for _, w := range l.body.witnesses {
		event.Witnesses = append(event.Witnesses, bsystem.Clause{Label: w.Variable + "'", Formula: w.Predicate})
	}
	machine.Events = []bsystem.Event{event}
	return context, machine
}

// nearestContexts names the contexts in sight that no other context in sight extends.
func (l *Level) nearestContexts() []string {
	var nearest []*Level
	for _, other := range slices.Backward(l.visible) {
		if other.Context != "" && !slices.ContainsFunc(nearest, func(near *Level) bool { return near.Sees(other) }) {
			nearest = append(nearest, other)
		}
	}
	var contexts []string
	for _, near := range slices.Backward(nearest) {
		contexts = append(contexts, near.Context)
	}
	return contexts
}

// ownActions lists the actions of the level's own variables, a joint one once.
func (l *Level) ownActions() []bsystem.Clause {
	actions, written := make([]bsystem.Clause, 0, len(l.body.variables)), map[*formula.Node]bool{}
	for _, e := range l.Entities {
		if e.Init != nil && !written[e.Init] {
			written[e.Init] = true
			actions = append(actions, bsystem.Clause{Label: actionLabel(e.Init), Formula: e.Init})
		}
	}
	return actions
}

// gather lists the level's declarations, axioms and invariants.
func (l *Level) gather() *bsystem.Component {
	all := l.frame()
	for _, name := range l.Kept {
		all.Variables = append(all.Variables, bsystem.Declaration{Name: name})
	}
	write := func(line Line, comment string) {
		clause := bsystem.Clause{Label: line.Label, Formula: line.Formula, Comment: comment, Theorem: line.Theorem, Enumerates: line.Enumerates}
		if line.Dynamic {
			all.Invariants = append(all.Invariants, clause)
		} else {
			all.Axioms = append(all.Axioms, clause)
		}
	}
	waiting := map[int][]Line{}
	for rank, e := range l.Entities {
		addDeclarations(all, e)
		proved := l.definitionOf(e, rank)
		for _, line := range l.Lines(e) {
			after := l.lastTyping(line)
			if line.Role == meaning.RoleMaplets {
				proved = after
			} else if line.Theorem {
				after = proved
			}
			switch {
			case line.Role == meaning.RoleFormula:
				write(line, e.Comment)
			case line.Role == meaning.RoleInit:
			case after > rank:
				waiting[after] = append(waiting[after], line)
			default:
				write(line, "")
			}
		}
		for _, line := range waiting[rank] {
			write(line, "")
		}
	}
	return all
}

func addDeclarations(c *bsystem.Component, e *meaning.Entity) {
	if e.Relation != nil && e.Relation.TypeConstant {
		c.Constants = append(c.Constants, bsystem.Declaration{Name: meaning.TypeConstantName(e.Name)})
	}
	declaration := bsystem.Declaration{Name: e.Name, Comment: e.Comment}
	switch e.Sort {
	case meaning.CarrierSet:
		c.Sets = append(c.Sets, declaration)
	case meaning.Constant:
		c.Constants = append(c.Constants, declaration)
	case meaning.Variable:
		c.Variables = append(c.Variables, declaration)
	}
}

// lastTyping returns the index of the last entity that a line must follow.
// Entities are ordered by their types alone, so members, a parent and the ends
// of maplets may come after the entity that mentions them.
func (l *Level) lastTyping(line Line) (rank int) {
	if line.Role != meaning.RoleMembers && line.Role != meaning.RoleParent && line.Role != meaning.RoleMaplets {
		return 0
	}
	for _, name := range formula.FreeNames(line.Formula) {
		if s := l.body.names[name]; s != nil && s.isVariable() == line.Dynamic {
			rank = max(rank, s.rank)
		}
	}
	return rank
}

// definitionOf returns the index of the predicate r = E that the theorem which types a relation has to follow.
// It is zero if there is none, or if an assumption before it needs the relation typed.
func (l *Level) definitionOf(e *meaning.Entity, rank int) int {
	if !e.Theorem || e.Relation == nil {
		return 0
	}
	defines := func(p *formula.Node) bool {
		return p.Op == formula.Equal && slices.ContainsFunc(p.Args, func(side *formula.Node) bool { return side.Op == formula.Ident && side.Name == e.Name })
	}
	for i := rank + 1; i < len(l.Entities); i++ {
		if other := l.Entities[i]; isDynamic(other) == isDynamic(e) && slices.Contains(other.Uses(), e.Name) {
			if !other.Theorem && slices.ContainsFunc(formula.Conjuncts(other.Formula), defines) {
				return i
			}
			break
		}
	}
	return 0
}

// withKeptActions puts the actions of the kept variables before the level's own.
func (l *Level) withKeptActions(own []bsystem.Clause) []bsystem.Clause {
	actions := make([]bsystem.Clause, 0, len(l.Kept)+len(own))
	written := make(map[*formula.Node]bool, len(own))
	for _, clause := range own {
		written[clause.Formula] = true
	}
	for _, name := range l.Kept {
		// A joint action is written for its first variable.
		if action := l.action(name); action != nil && action.Vars[0].Name == name && !written[action] {
			actions = append(actions, bsystem.Clause{Label: actionLabel(action), Formula: action})
		}
	}
	return append(actions, own...)
}
