package domainjson

import (
	"fmt"
	"maps"
	"slices"

	"kaossync/internal/syntax/jsonsyntax"
)

// The slots whose value is a list or an object.

func itemsOf(v *jsonsyntax.Value) []jsonsyntax.Value {
	if v == nil {
		return nil
	}
	return v.Items
}

type texts []string

func (t *texts) read(f *jsonsyntax.File, v *jsonsyntax.Value) { *t = f.Strings(v) }
func (t *texts) isSet() bool                                  { return len(*t) > 0 }

func (t *texts) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	have := make([]string, len(itemsOf(old)))
	for i := range have {
		have[i] = old.Items[i].Text
	}
	return jsonsyntax.Align(old, have, *t, draftString)
}

// terms are expressions, among which a number or a Boolean needs no quotes.
type terms []string

func (t *terms) isSet() bool { return len(*t) > 0 }

func (t *terms) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	for i := range f.List(v) {
		if checkExpression(f, &v.Items[i]) {
			*t = append(*t, expression(&v.Items[i]))
		}
	}
}

func (t *terms) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	have := make([]string, len(itemsOf(old)))
	for i := range have {
		have[i] = expression(&old.Items[i])
	}
	return jsonsyntax.Align(old, have, *t, draftExpression)
}

type maplets []Maplet

func (m *maplets) isSet() bool { return len(*m) > 0 }

func (m *maplets) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	const hint = `write each maplet as a pair: "maplets": [["antecedent", "image"]]`
	for i := range f.List(v) {
		switch pair := &v.Items[i]; {
		case pair.Kind != jsonsyntax.Array:
			f.Mismatch(pair, "a pair", hint)
		case len(pair.Items) != 2:
			f.Report(pair, "bad-maplet", fmt.Sprintf("a maplet has 2 ends, not %d", len(pair.Items)), hint)
		default:
			antecedent, image := checkExpression(f, &pair.Items[0]), checkExpression(f, &pair.Items[1])
			if antecedent && image {
				*m = append(*m, mapletOf(pair))
			}
		}
	}
}

func mapletOf(pair *jsonsyntax.Value) Maplet {
	return Maplet{expression(&pair.Items[0]), expression(&pair.Items[1])}
}

func (m *maplets) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	have := make([]Maplet, len(itemsOf(old)))
	for i := range have {
		have[i] = mapletOf(&old.Items[i])
	}
	return jsonsyntax.Align(old, have, *m, draftMaplet)
}

func draftMaplet(old *jsonsyntax.Value, m Maplet) jsonsyntax.Draft {
	var antecedent, image *jsonsyntax.Value
	if old != nil {
		antecedent, image = &old.Items[0], &old.Items[1]
	}
	ends := []jsonsyntax.Draft{draftExpression(antecedent, m.Antecedent), draftExpression(image, m.Image)}
	return jsonsyntax.Draft{From: old, Kind: jsonsyntax.Array, Items: ends}
}

type dictionary map[string]string

func (c *dictionary) isSet() bool { return len(*c) > 0 }

func (c *dictionary) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if !f.Expect(v, jsonsyntax.Object) || len(v.Items) == 0 {
		return
	}
	*c = make(dictionary, len(v.Items))
	for i := range v.Items {
		(*c)[v.Items[i].Key] = f.String(&v.Items[i])
	}
}

func (c *dictionary) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	var changes []jsonsyntax.Change
	for i := range itemsOf(old) {
		change := jsonsyntax.Change{Key: old.Items[i].Key, Old: &old.Items[i]}
		if value, ok := (*c)[change.Key]; ok {
			change.New = draftString(change.Old, value)
		}
		changes = append(changes, change)
	}
	existing := old.Index()
	for _, name := range slices.Sorted(maps.Keys(*c)) {
		if existing(name) == nil {
			changes = append(changes, jsonsyntax.Change{Key: name, New: draftString(nil, (*c)[name])})
		}
	}
	return optionalObject(old, changes)
}

func optionalObject(old *jsonsyntax.Value, changes []jsonsyntax.Change) jsonsyntax.Draft {
	object := jsonsyntax.Merge(old, changes)
	object.Optional = true
	return object
}

// rodinNames is the "rodin" key.
type rodinNames Model

func rodinShape() *jsonsyntax.Shape {
	return &jsonsyntax.Shape{Name: `"rodin"`, Keys: []string{"context", "machine"}}
}

// names is in the order of rodinShape's keys.
func (r *rodinNames) names() [2]**string { return [...]**string{&r.Context, &r.Machine} }
func (r *rodinNames) isSet() bool        { return r.Context != nil || r.Machine != nil }

func (r *rodinNames) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	for i, name := range f.Members(v, rodinShape()) {
		switch {
		case name.Kind == jsonsyntax.Null:
			*r.names()[i] = new("")
		case name.Kind == jsonsyntax.String && name.Text == "":
			f.Report(name, "empty-value", fmt.Sprintf("%q is empty", name.Key), "give the component's name, or null for none")
		case f.Expect(name, jsonsyntax.String):
			*r.names()[i] = new(name.Text)
		}
	}
}

func (r *rodinNames) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	var changes []jsonsyntax.Change
	for i, key := range rodinShape().Keys {
		change := jsonsyntax.Change{Key: key, Old: old.Member(key)}
		if name := *r.names()[i]; name != nil && *name == "" {
			change.New = jsonsyntax.Literal(change.Old, jsonsyntax.Null, "null")
		} else if name != nil {
			change.New = draftString(change.Old, *name)
		}
		changes = append(changes, change)
	}
	return optionalObject(old, changes)
}
