package static

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

const contextExtension, machineExtension = ".buc", ".bum"

type rodinSource struct {
	file      string
	component *bsystem.Component
}

func openRodin(file File) source {
	if file.Load != nil {
		file.Component = file.Load()
	}
	if file.Component == nil {
		return nil
	}
	return rodinSource{file.Path, file.Component}
}

func (s rodinSource) needs() []string {
	var keys []string
	if s.component.Refines != "" {
		keys = append(keys, s.component.Refines+machineExtension)
	}
	for _, context := range s.component.Sees {
		keys = append(keys, context+contextExtension)
	}
	return keys
}

// checker checks one Rodin component.
type checker struct {
	reporter
	project   *Project
	component *bsystem.Component
	scope     *scope
	// partial says that a file that cannot be read may declare more names.
	partial bool
	// abstraction is nil unless the machine refines one that exists.
	abstraction *exports
	// reserved gives an abstract event for each name of a parameter, which nothing else may take.
	reserved map[string]string
}

func (s rodinSource) check(p *Project) *result {
	component := s.component
	size := len(component.Sets) + len(component.Constants) + len(component.Variables)
	c := &checker{reporter: reporter{file: s.file}, project: p, component: component, scope: &scope{own: make(map[string]*symbol, size)}}
	c.refine()
	passed := &exports{component: component.Name, inherited: c.see()}
	passed.partial = c.partial
	if component.Kind == bsystem.Context {
		passed.names = c.context()
	} else {
		passed.names, passed.events = c.machine()
	}
	return p.newResult(c.faults, passed)
}

func (c *checker) context() []name {
	for _, d := range c.component.Sets {
		if set := c.declare(c.scope, d, carrierSet, ""); set != nil {
			set.typ = formula.CarrierSet(d.Name)
		}
	}
	for _, d := range c.component.Constants {
		c.declare(c.scope, d, constant, "")
	}
	c.clauses(c.component.Axioms, make(labels, len(c.component.Axioms)), clauseRules{noun: "axiom", scope: c.scope, types: true})
	return c.commit(c.scope, "axiom")
}

func (c *checker) machine() ([]name, []passedEvent) {
	for _, d := range c.component.Variables {
		c.declareVariable(d)
	}
	used := make(labels, len(c.component.Invariants))
	c.clauses(c.component.Invariants, used, clauseRules{noun: "invariant", scope: c.scope, types: true, readsAbstract: true})
	names := c.commit(c.scope, "invariant")
	for _, variant := range c.component.Variants {
		if variant.Label == "" {
			variant.Label = defaultVariantLabel
		}
		c.clause(&variant, used, clauseRules{noun: "variant", scope: c.scope, accept: c.acceptVariant})
	}
	return names, c.events(used)
}

const defaultVariantLabel = "vrn"

func (c *checker) acceptVariant(at site, f *formula.Node, _ formula.Types) bool {
	t, err := formula.TypeOf(f, c.scope)
	if err == nil && t.Kind != formula.IntegerType && t.Kind != formula.PowerType {
		c.add(at, IllTyped, formula.FreeNames(f), "a variant is an integer or a set, and this has type %s", t)
		return false
	}
	return true
}

func (c *checker) declareVariable(d bsystem.Declaration) {
	at, old := site{origin: d.Origin}, c.scope.own[d.Name]
	switch event, reserved := c.reserved[d.Name]; {
	case reserved:
		c.about(at, NameClash, d.Name, "%s cannot be a variable: it is a parameter of event %s of %s", event, c.component.Refines)
	case old == nil || old.role != droppedVariable:
		if sym := c.declare(c.scope, d, variable, ""); sym != nil {
			// An abstraction that cannot be read may have typed it.
			sym.opaque = c.abstraction != nil && c.abstraction.partial
		}
	case old.abstract:
		old.role, old.owner = variable, c.component.Name
	default:
		c.about(at, Disappeared, d.Name, "%s cannot be declared again: it was a variable of a machine above, and %s does not have it", c.component.Refines)
	}
}

// refine brings the abstraction's variables and contexts into scope.
func (c *checker) refine() {
	target := c.component.Refines
	if target == "" {
		return
	}
	r := c.project.resultOf(target + machineExtension)
	if r == nil {
		c.about(site{through: target}, MissingComponent, target, "the machine %s, which %s refines, is not in the folder", c.component.Name)
		return
	}
	c.abstraction, c.reserved = r.exports(), map[string]string{}
	c.partial = c.abstraction.partial
	lineage := c.project.lineage(c.abstraction.inherited)
	c.scope.contexts = make([]seenContext, len(lineage), len(lineage)+1)
	for i, u := range lineage {
		c.scope.contexts[i] = seenContext{exports: u.result.exports(), unit: u}
	}
	symbols := make([]symbol, len(c.abstraction.names))
	for i, n := range c.abstraction.names {
		symbols[i] = symbol{name: name{n.text, droppedVariable, n.typ}, owner: target, opaque: n.typ == nil, abstract: n.role == variable}
		c.scope.put(&symbols[i])
	}
	for _, event := range c.abstraction.events {
		for _, p := range event.parameters {
			c.reserved[p.text] = event.label
		}
	}
}

// reference is a sees or extends clause, with all the contexts that it brings.
type reference struct {
	target string
	units  []*unit
	faulty bool
}

// see brings into scope the contexts that the component sees or extends. It returns the keys of those whose lineage it passes on.
func (c *checker) see() (keys []string) {
	if c.abstraction != nil {
		keys = c.abstraction.inherited
	}
	inherited := len(c.scope.contexts)
	var references []*reference
	for _, target := range c.component.Sees {
		key := target + contextExtension
		r := c.project.resultOf(key)
		if r == nil {
			c.about(site{through: target}, MissingComponent, target, "the context %s, which %s depends on, is not in the folder", c.component.Name)
			continue
		}
		c.partial = c.partial || r.exports().partial
		references = append(references, &reference{target: target, units: c.project.lineage([]string{key})})
		c.bring(references, inherited)
	}
	for _, r := range references {
		if !r.faulty {
			keys = c.project.inheriting(keys, r.target+contextExtension)
		}
	}
	if slices.ContainsFunc(references, func(r *reference) bool { return r.faulty }) {
		isSound := setOf(c.project.lineage(keys))
		for i := range c.scope.contexts {
			c.scope.contexts[i].faulty = !isSound[c.scope.contexts[i].unit]
		}
	}
	return keys
}

// bring adds the contexts of the last reference. The first few in scope come from the abstraction.
func (c *checker) bring(references []*reference, inherited int) {
	brought, known := references[len(references)-1].units, make([]*unit, len(c.scope.contexts))
	for i := range known {
		known[i] = c.scope.contexts[i].unit
	}
	// The contexts of one reference have been checked against each other.
	var strangers []int
	if !hasPrefix(brought, known) {
		isBrought := setOf(brought)
		for i, u := range known {
			if !isBrought[u] {
				strangers = append(strangers, i)
			}
		}
	}
	news := union(known, brought)[len(known):]
	c.scope.contexts = slices.Grow(c.scope.contexts, len(news))
	for _, u := range news {
		context := seenContext{exports: u.result.exports(), unit: u}
		if c.abstraction != nil || len(strangers) > 0 {
			context.refused = map[string]bool{}
			c.findClashes(context, references, strangers, inherited)
		}
		c.scope.contexts = append(c.scope.contexts, context)
	}
}

func (c *checker) findClashes(context seenContext, references []*reference, strangers []int, inherited int) {
	clash := func(n name, other role, owner string) {
		last := references[len(references)-1]
		last.faulty, context.refused[n.text] = true, true
		c.about(site{through: last.target}, NameClash, n.text, "%s is %s of %s, and also %s of %s", n.role, context.component, other, owner)
	}
	for _, n := range context.names {
		if event, reserved := c.reserved[n.text]; reserved {
			clash(n, parameter, "event "+event+" of "+c.component.Refines)
		} else if c.scope.own[n.text] != nil {
			clash(n, variable, c.component.Refines+" or of a machine above")
		}
		for _, i := range strangers {
			stranger := c.scope.contexts[i]
			other := stranger.find(n.text)
			if other == nil {
				continue
			}
			clash(n, other.role, stranger.component)
			if i >= inherited {
				references[slices.IndexFunc(references, func(r *reference) bool { return slices.Contains(r.units, stranger.unit) })].faulty = true
			}
		}
	}
}
