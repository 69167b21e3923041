package proofs

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/rodinxml"
)

// A project is one state of a Rodin folder. It reads a component when that is first asked for.
type project struct {
	// read returns nil for a file that is absent or cannot be read.
	read       func(file string) *bsystem.Component
	components map[string]*component
}

type component struct {
	*bsystem.Component
	file string
	// visible has this component last, after all that it sees, extends or refines, at any distance.
	visible  []*component
	abstract *component
	declared map[string]bool
	// clauses are its axioms or its invariants.
	clauses hypotheses
	events  map[string]*event
}

// An event has what it inherits, as well as its own parts.
type event struct {
	bsystem.Event
	abstract []*event
	// writers has the action that assigns each variable.
	writers map[string]*formula.Node
	// assumed has the guards, and after them what the witnesses and the actions say.
	assumed hypotheses
}

func newProject(read func(file string) *bsystem.Component) *project {
	return &project{read, map[string]*component{}}
}

func parseComponent(file string, data []byte) *bsystem.Component {
	doc, err := rodinxml.Parse(file, data)
	if err != nil {
		return nil
	}
	return doc.Exact()
}

// component returns nil for one that is absent, or that is asked for in a cycle of references.
func (p *project) component(name string) *component {
	if c, isKnown := p.components[name]; isKnown {
		return c
	}
	p.components[name] = nil
	for _, file := range []string{name + ".bum", name + ".buc"} {
		if content := p.read(file); content != nil {
			p.components[name] = p.link(file, content)
			break
		}
	}
	return p.components[name]
}

func (p *project) link(file string, content *bsystem.Component) *component {
	c := &component{Component: content, file: file, declared: map[string]bool{}, events: map[string]*event{}}
	c.abstract, c.clauses.formulas = p.component(c.Refines), trees(slices.Concat(c.Axioms, c.Invariants))
	isListed := map[*component]bool{}
	for _, name := range append(slices.Clone(c.Sees), c.Refines) {
		if above := p.component(name); above != nil {
			for _, v := range above.visible {
				if !isListed[v] {
					c.visible, isListed[v] = append(c.visible, v), true
				}
			}
		}
	}
	c.visible = append(c.visible, c)
	for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
		c.declared[d.Name] = true
	}
	for _, own := range c.Events {
		c.events[own.Label] = c.complete(own)
	}
	return c
}

func (c *component) complete(own bsystem.Event) *event {
	e := &event{Event: own, writers: map[string]*formula.Node{}}
	if own.Label == bsystem.Initialisation {
		e.Refines = []string{bsystem.Initialisation}
	}
	for _, label := range e.Refines {
		if c.abstract != nil && c.abstract.events[label] != nil {
			e.abstract = append(e.abstract, c.abstract.events[label])
		}
	}
	if e.Extended && len(e.abstract) == 1 {
		above := e.abstract[0]
		e.Parameters, e.Guards, e.Actions = slices.Concat(above.Parameters, e.Parameters), slices.Concat(above.Guards, e.Guards), slices.Concat(above.Actions, e.Actions)
	}
	e.assumed.formulas = trees(slices.Concat(e.Guards, e.Witnesses))
	for _, action := range trees(e.Actions) {
		for _, variable := range action.Vars {
			e.writers[variable.Name] = action
		}
		switch action.Op {
		case formula.BecomesMember:
			e.assumed.formulas = append(e.assumed.formulas, formula.New(formula.In, formula.Name(action.Vars[0].Name+prime), action.Args[0]))
		case formula.BecomesSuchThat:
			e.assumed.formulas = append(e.assumed.formulas, action.Args[0])
		default: // The value is substituted in the goal.
		}
	}
	return e
}

// sees reports whether a name is declared in c or above it.
func (c *component) sees(name string) bool {
	return slices.ContainsFunc(c.visible, func(v *component) bool { return v.declared[name] })
}

// refined returns an event that e refines, or one that does nothing. Merged events all have the same actions.
func (e *event) refined() *event {
	if len(e.abstract) == 0 {
		return &event{}
	}
	return e.abstract[0]
}

// tree stands for a formula that cannot be read by a name, which is the same while its text is.
func tree(c bsystem.Clause) *formula.Node {
	if c.Formula == nil {
		return formula.Name(c.Text)
	}
	return c.Formula
}

func trees(clauses []bsystem.Clause) []*formula.Node {
	formulas := make([]*formula.Node, len(clauses))
	for i, c := range clauses {
		formulas[i] = tree(c)
	}
	return formulas
}
