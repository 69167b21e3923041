package join

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A project is Rodin's components, with their references followed.
type project struct{ components []*component }

type component struct {
	*bsystem.Component
	abstraction *component
	// sight has every context that it sees or extends, however indirectly.
	sight map[*component]bool
	content
}

// A content is what a component, or the same part of a level, declares and states by itself.
type content struct{ names, formulas map[string]bool }

func newContent() content { return content{map[string]bool{}, map[string]bool{}} }

func (c content) add(f *formula.Node) {
	if f != nil {
		for _, part := range partsOf(f) {
			c.formulas[part.byName] = true
		}
	}
}

func (c content) size() int { return len(c.names) + len(c.formulas) }

func projectOf(components []*bsystem.Component) project {
	var p project
	for _, c := range components {
		p.components = append(p.components, &component{Component: c, content: newContent()})
	}
	for _, c := range p.components {
		p.link(c)
		for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
			c.names[d.Name] = true
		}
		if c.abstraction != nil {
			for _, inherited := range c.abstraction.Variables {
				delete(c.names, inherited.Name)
			}
		}
		for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
			c.add(clause.Formula)
		}
	}
	return p
}

// link ends at a cycle, which Rodin rejects.
func (p project) link(c *component) {
	if c.sight != nil {
		return
	}
	c.sight = map[*component]bool{}
	if c.abstraction = p.find(bsystem.Machine, c.Refines); c.abstraction != nil {
		p.link(c.abstraction)
		maps.Copy(c.sight, c.abstraction.sight)
	}
	for _, name := range c.Sees {
		if context := p.find(bsystem.Context, name); context != nil {
			p.link(context)
			c.sight[context] = true
			maps.Copy(c.sight, context.sight)
		}
	}
}

func (p project) find(kind bsystem.Kind, name string) *component {
	if i := slices.IndexFunc(p.components, func(c *component) bool { return c.Kind == kind && c.Name == name }); i >= 0 {
		return p.components[i]
	}
	return nil
}

func (p project) names() (names []string) {
	for _, c := range p.components {
		names = append(names, c.Name)
	}
	return names
}

// introduces reports whether a context can share a level with the machine: it is new there, and nothing in sight extends it.
func (c *component) introduces(context *component) bool {
	for other := range c.sight {
		if other.sight[context] {
			return false
		}
	}
	return c.sight[context] && (c.abstraction == nil || !c.abstraction.sight[context])
}

// kindOf returns the kind of component that declares or states an entity.
func kindOf(e *meaning.Entity) bsystem.Kind {
	if e.Sort == meaning.Variable || e.Sort == meaning.Invariant {
		return bsystem.Machine
	}
	return bsystem.Context
}

func (s seat) content() content {
	c := newContent()
	for _, e := range s.level.Entities {
		if kindOf(e) != s.kind {
			continue
		}
		if e.Sort.IsName() {
			c.names[e.Name] = true
		}
		for _, line := range s.level.Lines(e) {
			if line.Role != meaning.RoleInit && line.Role != meaning.RoleDef {
				c.add(line.Formula)
			}
		}
	}
	return c
}
