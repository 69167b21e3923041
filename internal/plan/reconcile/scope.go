package reconcile

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// outer is what the other levels of a target make visible to one.
type outer struct {
	of *view
	// views has the nearest first.
	views []*view
	// above has the variables of the abstract machine, and known those that were inherited when last agreed.
	above map[string]bool
	known map[string]inheritance
}

func (v *view) outer() *outer {
	o := &outer{of: v, above: v.variablesAbove(), known: v.inheritances()}
	for _, level := range slices.Backward(v.level.Visible()) {
		o.views = append(o.views, v.side.views[level.Name])
	}
	return o
}

// variablesAbove returns the variables that the abstract machine declares in this target.
func (v *view) variablesAbove() map[string]bool {
	level := target.Abstraction(v.level)
	if level == nil || v.level.Machine == "" {
		return nil
	}
	above := v.side.views[level.Name]
	if above.state == active {
		return above.variables
	}
	if above.state == asleep && above.variablesFor == level {
		return above.variables
	}
	variables := make(map[string]bool, len(level.Kept))
	if above.state == asleep {
		above.variables, above.variablesFor = variables, level
	}
	for _, name := range level.Kept {
		variables[name] = true
	}
	for _, e := range level.Entities {
		if e.Sort == meaning.Variable && above.isAgreed(e.Name) {
			variables[e.Name] = true
		}
	}
	return variables
}

// isAgreed reports whether a view that is not read can be trusted to have one of the model's names.
func (v *view) isAgreed(name string) bool {
	if v.state == asleep {
		return true
	}
	_, linked := v.base.Links[trace.Key{Kind: trace.Name, Name: name}]
	return linked
}

// find returns the view that declares a name, or nil.
func (o *outer) find(name string) *view {
	for _, v := range o.views {
		var sort meaning.Sort
		if v.state == active {
			sort = v.reading.Sort(name)
		} else if e := v.level.Entity(meaning.Key{Name: name}); e != nil && v.isAgreed(name) {
			sort = e.Sort
		} else if owner := v.level.Entity(meaning.Key{Name: typeConstantOwner(name)}); owner != nil && owner.HasTypeConstant() && v.isAgreed(owner.Name) {
			sort = meaning.Constant
		}
		if sort != 0 && (sort != meaning.Variable || o.above[name]) {
			return v
		}
	}
	return nil
}

func typeConstantOwner(constant string) string {
	prefix := meaning.TypeConstantName("")
	if len(constant) > len(prefix) && constant[:len(prefix)] == prefix {
		return constant[len(prefix):]
	}
	return ""
}

// TypeOf implements backward.Outer.
func (o *outer) TypeOf(name string) *formula.Type {
	switch v := o.find(name); {
	case v == nil && o.of.side.IsBuiltIn(name):
		return formula.CarrierSet(name)
	case v == nil:
		return nil
	case v.state == active:
		return v.reading.Types[name]
	default:
		return v.level.TypeOf(name)
	}
}

// Declares implements backward.Outer.
func (o *outer) Declares(name string) bool { return o.find(name) != nil }

// Inherits implements backward.Outer. A variable that is gone from above is not this level's own for that.
func (o *outer) Inherits(name string) bool {
	return o.above[name] || (o.known[name].isKept() && o.of.variables[name] && !o.of.typesAfresh(name))
}

// typesAfresh reports whether the user has given a variable a typing in this machine, which moves it here.
func (v *view) typesAfresh(variable string) bool {
	return slices.ContainsFunc(v.clauses(backward.Invariants), func(c bsystem.Clause) bool {
		_, isPredicate := v.base.Links[trace.Key{Kind: trace.Invariant, Name: c.Label}]
		return c.Formula != nil && !isPredicate && slices.ContainsFunc(formula.Conjuncts(c.Formula), func(p *formula.Node) bool {
			return (p.Op == formula.In || p.Op == formula.SubsetEq || p.Op == formula.Subset) && p.Args[0].Op == formula.Ident && p.Args[0].Name == variable
		})
	})
}

// Lookup implements backward.Outer.
func (o *outer) Lookup(name string) *meaning.Entity {
	v := o.find(name)
	key := meaning.Key{Name: name}
	if v != nil && v.state == active && v.reading.Link(key) != nil {
		return v.reading.Link(key).Entity
	}
	if v != nil && v.state != active && v.level.Entity(key) != nil {
		return v.level.Entity(key).Normal()
	}
	return nil
}

// isBuiltIn reports whether an entity is a plain carrier set that the target has without declaring it.
func (s *side) isBuiltIn(e *meaning.Entity) bool {
	return e.Sort == meaning.CarrierSet && e.Members == nil && s.IsBuiltIn(e.Name)
}

func (o *outer) spellings() map[string]string {
	all := map[string]string{}
	for _, v := range o.views {
		// A file above may be about to declare a FLOAT of its own.
		if e := v.level.Entity(meaning.Key{Name: "FLOAT"}); e != nil && o.of.side.IsBuiltIn(e.Name) && !o.of.side.isBuiltIn(e) {
			all[e.Name] = e.Name + "_"
		}
		maps.Copy(all, v.spellings())
	}
	return all
}

// inheritedTypes types the variables that a level inherits in the model, which the file above may be about to get.
type inheritedTypes struct{ *view }

// TypeOf implements formula.Env.
func (i inheritedTypes) TypeOf(name string) *formula.Type {
	if e, owner := i.level.Lookup(name); e != nil && e.Sort == meaning.Variable && owner != i.level {
		return i.level.TypeOf(name)
	}
	return nil
}
