package proofs

import (
	"maps"
	"path"
	"slices"

	"kaossync/bsystem/formula"
)

// A passage is the way of one component from before an edit to after it.
type passage struct {
	before *component
	// renames are those that hold in the component.
	renames []Rename
	// old and now are its obligations. If isLost, now is of a component of another name, which does not find its proofs.
	old, now map[string]obligation
	isLost   bool
	// successors has the new name of each obligation whose label changes.
	successors map[string]string
	// stored has the predicates of its proofs by their text, and nil for one that cannot be read.
	stored map[string]*formula.Node
	// shapes has those of the hypotheses, which many proofs share.
	shapes map[*formula.Node]shape
}

func newPassage(before *component, project *project, e Edit) *passage {
	p := &passage{before: before, old: before.obligations(), now: map[string]obligation{}, stored: map[string]*formula.Node{}, shapes: map[*formula.Node]shape{}}
	after := project.component(before.Name)
	if p.isLost = after == nil; p.isLost {
		for _, name := range e.created(path.Ext(before.file)) {
			if heir := project.component(name); heir != nil {
				maps.Copy(p.now, heir.obligations())
			}
		}
		return p
	}
	p.now = after.obligations()
	p.renames = slices.DeleteFunc(slices.Clone(e.Renames), func(r Rename) bool { return !r.holdsIn(after) })
	for _, move := range e.Moves {
		if move.From == before.Name {
			p.followMove(move, project.component(move.To))
		}
	}
	p.findSuccessors()
	return p
}

// followMove has a proof judged by the obligation that its copy is stored for.
func (p *passage) followMove(move Move, to *component) {
	if to == nil {
		return
	}
	there := to.obligations()
	for name, nameThere := range move.Names {
		if o, exists := there[nameThere]; exists {
			p.now[name] = o
		}
	}
}

// findSuccessors pairs each obligation that goes with a new one that is the same but for its label.
func (p *passage) findSuccessors() {
	type identity struct {
		kind    kind
		event   string
		subject shape
	}
	identify := func(o obligation, subject *formula.Node) identity {
		id := identity{kind: o.kind, subject: shapeOf(subject)}
		if o.event != nil {
			id.event = o.event.Label
		}
		return id
	}
	fresh := map[identity][]string{}
	for _, name := range onlyIn(p.now, p.old) {
		id := identify(p.now[name], p.now[name].subject)
		fresh[id] = append(fresh[id], name)
	}
	p.successors = map[string]string{}
	for _, name := range onlyIn(p.old, p.now) {
		if id := identify(p.old[name], renamedTree(p.old[name].subject, p.renames)); len(fresh[id]) > 0 {
			p.successors[name], fresh[id] = fresh[id][0], fresh[id][1:]
		}
	}
}

func onlyIn(these, others map[string]obligation) (names []string) {
	for name := range these {
		if _, isShared := others[name]; !isShared {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// successor returns the name that an obligation has after the edit.
func (p *passage) successor(name string) string {
	if successor, isRelabelled := p.successors[name]; isRelabelled {
		return successor
	}
	return name
}

// reopens reports whether a proof fitted its obligation, and will not. An obligation that goes needs no proof.
func (p *passage) reopens(stored proof, isRenamed bool) bool {
	successor := p.successor(stored.name())
	old, existed := p.old[stored.name()]
	now, exists := p.now[successor]
	if !existed || !exists {
		return false
	}
	var renames []Rename
	if isRenamed {
		renames = p.renames
	}
	needs := p.needsOf(stored)
	if needs.excludes(old) {
		return false
	}
	isLeftBehind := p.isLost || (successor != stored.name() && !isRenamed)
	return isLeftBehind || needs.renamed(renames).excludes(now) || p.losesHypothesis(needs, old, now, renames) || needs.losesGoal(old, now, p.renames)
}

// needs are what a proof asks of its obligation.
type needs struct {
	// hasGoal is false for a proof of any goal. Formulas that cannot be read are left out, the goal too.
	hasGoal    bool
	goal       *formula.Node
	hypotheses []*formula.Node
	// declared and fresh are the names that must be declared, and that must not.
	declared, fresh []string
}

func (p *passage) needsOf(stored proof) needs {
	texts := stored.predicates()
	predicate := func(reference string) *formula.Node {
		text := texts[reference]
		if _, isRead := p.stored[text]; !isRead {
			p.stored[text], _ = formula.Parse(text, formula.Predicate, formula.Unicode) // It may use a plug-in's operators.
		}
		return p.stored[text]
	}
	n := needs{declared: stored.identifiers(), fresh: stored.list("prFresh")}
	for _, reference := range stored.list("prGoal") {
		n.hasGoal, n.goal = true, predicate(reference)
	}
	if n.goal != nil {
		n.declared = append(n.declared, formula.FreeNames(n.goal)...)
	}
	for _, reference := range stored.list("prHyps") {
		if hypothesis := predicate(reference); hypothesis != nil {
			n.hypotheses = append(n.hypotheses, hypothesis)
		}
	}
	return n
}

// renamed returns n with its goal and its names renamed.
func (n needs) renamed(renames []Rename) needs {
	n.goal, n.declared, n.fresh = renamedTree(n.goal, renames), renamedNames(n.declared, renames), renamedNames(n.fresh, renames)
	return n
}

// excludes reports whether an obligation certainly has another goal or other names.
func (n needs) excludes(o obligation) bool {
	if slices.ContainsFunc(n.declared, func(name string) bool { return !o.declares(name) }) ||
		slices.ContainsFunc(n.fresh, func(name string) bool { return !isPrimed(name) && o.declares(name) }) {
		return true
	}
	g := o.goal()
	return n.goal != nil && g.isExact && shapeOf(n.goal) != shapeOf(g.parts...)
}

// losesHypothesis passes over a hypothesis that Rodin derived, since it is not found before the edit either.
func (p *passage) losesHypothesis(n needs, old, now obligation, renames []Rename) bool {
	return slices.ContainsFunc(n.hypotheses, func(h *formula.Node) bool {
		if p.shapes[h] == "" {
			p.shapes[h] = shapeOf(h)
		}
		before, after := p.shapes[h], p.shapes[h]
		if len(renames) > 0 {
			after = shapeOf(renamedTree(h, renames))
		}
		return !now.assumes(after) && old.assumes(before)
	})
}

// losesGoal reports whether a goal that cannot be compared with the stored one is made from other parts than it was.
// A rename in the parts is no such change: a goal that has the old name is excluded for that.
func (n needs) losesGoal(old, now obligation, renames []Rename) bool {
	after := now.goal()
	if !n.hasGoal || (after.isExact && n.goal != nil) {
		return false
	}
	return !slices.EqualFunc(old.goal().parts, after.parts, func(a, b *formula.Node) bool { return shapeOf(renamedTree(a, renames)) == shapeOf(b) })
}
