// Package layering divides a Rodin project's contexts and machines into levels.
//
// A machine shares a level with a context if that context is all that it sees,
// and nothing outside its refinements needs the context. Every other component
// is a level of its own. So each level sees exactly what its components did.
package layering

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/forward"
)

// A node is a context or a machine.
type node struct {
	name string
	// component is nil for one that a model already stands for.
	component *bsystem.Component
	// model names its level, once known.
	model string
	// partner is the context or machine that shares its level.
	partner *node
	above   *node
	sees    []*node
	// sight has every context visible from it, itself included.
	sight map[*node]bool
	// hasMachine marks a context whose existing level has a machine too.
	hasMachine bool
}

type project struct {
	contexts, machines map[string]*node
	fresh              []*node
}

// Models returns an empty model for each new level. Bound are the levels that
// exist already; taken reports the names that a new model's file cannot have.
func Models(components []*bsystem.Component, bound []*forward.Level, taken func(name string) bool) []*domainjson.Model {
	p := &project{contexts: map[string]*node{}, machines: map[string]*node{}}
	p.addBound(bound)
	for _, c := range components {
		n := &node{name: c.Name, component: c}
		if p.fresh = append(p.fresh, n); c.Kind == bsystem.Context {
			p.contexts[c.Name] = n
		} else {
			p.machines[c.Name] = n
		}
	}
	// Each node comes after those that it refers to.
	var ordered []*node
	for _, n := range p.fresh {
		ordered = p.link(n, ordered)
	}
	p.fresh = withoutClashes(ordered)
	p.pair()
	p.name(components, bound, taken)
	var models []*domainjson.Model
	for _, n := range p.fresh {
		if n.isMachine() || n.partner == nil {
			models = append(models, n.header())
		}
	}
	return models
}

func (n *node) isMachine() bool { return n.component != nil && n.component.Kind == bsystem.Machine }

func (p *project) addBound(levels []*forward.Level) {
	for _, level := range levels {
		sight := map[*node]bool{}
		for _, other := range level.Visible() {
			if other.Context != "" {
				sight[p.contexts[other.Context]] = true
			}
		}
		if level.Context != "" {
			p.contexts[level.Context] = &node{name: level.Context, model: level.Name, sight: sight, hasMachine: level.Machine != ""}
			sight[p.contexts[level.Context]] = true
		}
		if level.Machine != "" {
			p.machines[level.Machine] = &node{name: level.Machine, model: level.Name, sight: sight}
		}
	}
}

// link resolves a component's references. One that is missing, or closes a cycle, is left out.
func (p *project) link(n *node, ordered []*node) []*node {
	if n.sight != nil {
		return ordered
	}
	n.sight = map[*node]bool{}
	follow := func(other *node) bool {
		if other == nil {
			return false
		}
		ordered = p.link(other, ordered)
		if other.component != nil && !slices.Contains(ordered, other) {
			return false
		}
		maps.Copy(n.sight, other.sight)
		return true
	}
	if above := p.machines[n.component.Refines]; follow(above) {
		n.above = above
	}
	for _, name := range n.component.Sees {
		if context := p.contexts[name]; follow(context) {
			n.sees = append(n.sees, context)
		}
	}
	if !n.isMachine() {
		n.sight[n] = true
	}
	return append(ordered, n)
}

func (p *project) pair() {
	for _, machine := range p.fresh {
		if !machine.isMachine() {
			continue
		}
		for _, context := range machine.sees {
			isNew := machine.above == nil || !machine.above.sight[context]
			if context.component != nil && context.partner == nil && isNew && len(context.sight) == len(machine.sight) {
				machine.partner, context.partner = context, machine
				break
			}
		}
	}
	// A level cannot lend its context alone, so one that is needed elsewhere stands apart.
	for parted := true; parted; {
		parted = false
		for _, n := range p.fresh {
			if !n.isMachine() && n.partner != nil {
				continue
			}
			for _, context := range n.uses() {
				if context.partner != nil && context.component != nil {
					context.partner.partner, context.partner, parted = nil, nil, true
				}
			}
		}
	}
}

// uses returns the contexts that a level needs beyond those of the level above.
func (n *node) uses() []*node {
	direct := n.sees
	if n.partner != nil {
		direct = n.partner.sees
	}
	var used []*node
	for _, context := range direct {
		isImplied := slices.ContainsFunc(direct, func(other *node) bool { return other != context && other.sight[context] })
		if !isImplied && (n.above == nil || !n.above.sight[context]) && !slices.Contains(used, context) {
			used = append(used, context)
		}
	}
	return used
}

// name calls each level after its machine, or else its context. In B text that is an identifier like any other.
func (p *project) name(components []*bsystem.Component, bound []*forward.Level, taken func(string) bool) {
	identifiers, models := map[string]bool{}, map[string]bool{}
	for _, c := range components {
		for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
			identifiers[d.Name] = true
		}
		for _, event := range c.Events {
			identifiers[event.Label] = true
		}
	}
	for _, level := range bound {
		models[strings.ToLower(level.Name)] = true
	}
	for _, n := range p.fresh {
		if n.isMachine() || n.partner == nil {
			n.model = patch.FreeLabel(n.name, func(name string) bool { return identifiers[name] || models[strings.ToLower(name)] || taken(name) })
			models[strings.ToLower(n.model)] = true
		}
	}
}

func (n *node) header() *domainjson.Model {
	// The user's relations have no type constants, and those added later should look like them.
	model := &domainjson.Model{Name: n.model, TypeConstants: new(false)}
	context, machine := n.name, ""
	if n.isMachine() {
		if context, machine = "", n.name; n.partner != nil {
			context = n.partner.name
		}
	}
	if context != n.model+"_ctx" {
		model.Context = &context
	}
	if machine != n.model {
		model.Machine = &machine
	}
	if n.above != nil {
		model.Parent = n.above.model
	}
	uses := n.uses()
	for _, used := range uses {
		model.Uses = append(model.Uses, used.model)
	}
	// A parent would pass on its variables, which a context cannot see.
	if !n.isMachine() && len(uses) == 1 && !uses[0].hasMachine {
		model.Parent, model.Uses = model.Uses[0], nil
	}
	return model
}
