package instance

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance/encode"
)

const (
	// exampleSteps is what making the examples more telling may take.
	exampleSteps = 4_000_000
	// longestInterval is the most members of a defined set of integers that are listed.
	longestInterval = 12
)

// Assignment is a name with its value in an example.
type Assignment struct {
	Name   string
	Level  *forward.Level
	Entity *meaning.Entity
	Type   *formula.Type
	// Value is set if IsListed. Text spells it, or else is the formula that defines the name.
	Value    evaluate.Value
	IsListed bool
	Text     string
}

// Example returns the instance that was found, or nil. The smallest is mostly empty sets,
// so this looks for one in which sets have members and individuals differ. So many examples share the effort.
func (o *Outcome) Example(ctx context.Context, examples int) []Assignment {
	return o.example(ctx, examples, o.parts, func(string) bool { return true })
}

// OwnExample is an Example of only the names that the level declares or mentions, and the carrier sets in their types.
func (o *Outcome) OwnExample(ctx context.Context, examples int) []Assignment {
	isShown := map[string]bool{}
	for _, e := range o.level.Entities {
		if e.Sort.IsName() {
			isShown[e.Name] = true
		}
	}
	var parts []*verdict
	for _, part := range o.parts {
		own := selected(part.facts, func(f *fact) bool { return f.level == o.level })
		for _, f := range own {
			for _, name := range f.names {
				isShown[name] = true
			}
		}
		if len(own) > 0 {
			parts = append(parts, part)
		}
	}
	return o.example(ctx, examples, parts, func(name string) bool { return isShown[name] })
}

func (o *Outcome) example(ctx context.Context, examples int, parts []*verdict, isShown func(name string) bool) []Assignment {
	if o.Answer != Found {
		return nil
	}
	r := newRun(ctx, nil)
	r.left = exampleSteps / examples
	values := map[string]*Assignment{}
	for i, part := range parts {
		r.withShare(len(parts)-i, func() {
			assign := assigner(o.level, r.enriched(part).model)
			for _, f := range part.facts {
				for _, name := range f.names {
					if _, known := values[name]; !known && isShown(name) {
						values[name] = assign(name)
					}
				}
			}
		})
	}
	all := make([]Assignment, 0, len(values))
	for _, level := range inSight(o.level) {
		for _, e := range level.Entities {
			a := values[e.Name]
			if a == nil && e.Sort == meaning.CarrierSet && isShown(e.Name) {
				// Nothing is said of it.
				a = assigner(o.level, evaluate.Model{Types: level, Values: map[string]evaluate.Value{e.Name: evaluate.Carrier(e.Name+"#", 2)}})(e.Name)
			}
			if a != nil && a.Entity == e {
				all = append(all, *a)
			}
		}
	}
	return all
}

// enriched returns an instance of the part that grants as many wishes as halving their list finds.
func (r *run) enriched(part *verdict) *attempt {
	scope := encode.Scope{Size: max(part.scope.Size, 3), Large: part.scope.Large}
	facts, found := part.facts, part.found
	var grant func(wishes []*fact)
	grant = func(wishes []*fact) {
		if len(wishes) == 0 {
			return
		}
		more := slices.Concat(facts, wishes)
		if a := r.find(more, scope); a.status == confirmed {
			facts, found = more, a
		} else if len(wishes) > 1 && a.status != exhausted {
			grant(wishes[:len(wishes)/2])
			grant(wishes[len(wishes)/2:])
		}
	}
	grant(wishesFor(part.facts))
	return found
}

// wishesFor says what would make an example of the facts tell more.
func wishesFor(facts []*fact) (wishes []*fact) {
	settled, individuals := map[string]bool{}, map[string][]*formula.Node{}
	for _, f := range facts {
		if f.Role == meaning.RoleMaplets || f.Role == meaning.RoleValue || f.Role == meaning.RoleMembers || f.isStart() && f.Formula.Op == formula.BecomesEqual {
			for _, name := range f.subjects() {
				settled[name] = true
			}
		}
	}
	for _, f := range facts {
		for i, name := range f.names {
			if settled[name] {
				continue
			}
			e, _ := f.level.Lookup(name)
			if e == nil {
				continue
			}
			settled[name] = true
			wish := func(op formula.Op, args ...*formula.Node) {
				wishes = append(wishes, newFact(f.level, formula.New(op, args...)))
			}
			switch self, t := formula.Name(name), f.types[i]; {
			case e.Sort == meaning.CarrierSet:
				wish(formula.Greater, formula.New(formula.Card, self), formula.Number(1))
			case t.Kind == formula.PowerType:
				wish(formula.NotEqual, self, formula.New(formula.EmptySet))
				if e.SubsetOf != nil && e.SubsetOf.Op == formula.Ident {
					wish(formula.NotEqual, self, e.SubsetOf)
				}
			case t.Kind == formula.IntegerType:
				wish(formula.Greater, self, formula.Number(0))
			case t.Kind == formula.GivenType && e.Sort == meaning.Constant:
				if earlier := individuals[t.Name]; len(earlier) > 0 {
					wish(formula.NotIn, self, formula.New(formula.SetExtension, earlier...))
				}
				individuals[t.Name] = append(slices.Clone(individuals[t.Name]), self)
			}
		}
	}
	return selected(wishes, func(wish *fact) bool { return !slices.Contains(wish.types, nil) })
}

// assigner gives the value of a name, or nil if that is no entity in the level's scope.
func assigner(level *forward.Level, model evaluate.Model) func(name string) *Assignment {
	rename := elementNames(level, model)
	model.IsWellTyped = true
	return func(name string) *Assignment {
		e, owner := level.Lookup(name)
		if e == nil || model.Types.TypeOf(name) == nil {
			return nil
		}
		a := &Assignment{Name: name, Level: owner, Entity: e, Type: owner.TypeOf(name)}
		value, err := model.Eval(formula.Name(name))
		if definition := model.Defined[name]; err != nil || definition != nil && definition.Op == formula.UpTo && len(value.Members()) > longestInterval {
			a.Text = definition.String()
		} else {
			a.Value, a.IsListed = value.Renamed(rename), true
			a.Text = strings.ReplaceAll(a.Value.String(), "{}", "∅")
		}
		return a
	}
}

// elementNames calls an element after a constant that equals it, or else after its carrier set and a number.
func elementNames(level *forward.Level, model evaluate.Model) func(string) string {
	names, counts := map[string]string{}, map[string]int{}
	// An individual of a closed set has the best claim, being sure to differ from the others.
	var listed, others []string
	for _, name := range slices.Sorted(maps.Keys(model.Values)) {
		if e, _ := level.Lookup(name); e != nil {
			if listed = append(listed, e.Members...); e.Sort == meaning.Constant && level.TypeOf(name).Kind == formula.GivenType {
				others = append(others, name)
			}
		}
	}
	for _, name := range append(listed, others...) {
		if value, ok := model.Values[name]; ok && names[value.String()] == "" {
			names[value.String()] = name
		}
	}
	return func(element string) string {
		carrier, _, _ := strings.Cut(element, "#")
		for names[element] == "" {
			counts[carrier]++
			if name := carrier + strconv.Itoa(counts[carrier]); level.TypeOf(name) == nil {
				names[element] = name
			}
		}
		return names[element]
	}
}
