package recall

import (
	"fmt"
	"slices"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/gitmerge"
	"kaossync/trace"
)

// withOwnChanges merges in their changes to what only this file has, which includes the lost elements.
// Those to the rest are conflicts of their own, which the user may have ended otherwise.
func withOwnChanges(side trace.Side, name string, v gitmerge.Versions, lost []string) ([]byte, error) {
	isLost := func(element string) bool { return element != "" && slices.Contains(lost, element) }
	merged, _, err := gitmerge.TheirsWinsKeepingComments(name, v)
	before, after := itemsOf(side, name, v.Ours), itemsOf(side, name, merged)
	isOwn := func(it item) bool { return it.isOwn || isLost(it.element) }
	if err != nil || !slices.ContainsFunc(after.changedSince(before), func(at string) bool { return !isOwn(before[at]) && !isOwn(after[at]) }) {
		return merged, err
	}
	if side == trace.Model {
		return withElementsOf(name, merged, v.Ours, isLost)
	}
	// What neither has changed stays, so that comments keep their places.
	base, theirs, isChanged := itemsOf(side, name, v.Base), itemsOf(side, name, v.Theirs), map[string]bool{}
	for _, element := range elementsOf(slices.DeleteFunc(theirs.changedSince(base), func(at string) bool { return base[at].isOwn || theirs[at].isOwn }), base, theirs) {
		isChanged[element] = true
	}
	isLeftOut := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return isChanged[name] }) && !slices.ContainsFunc(names, isLost)
	}
	for _, version := range []*[]byte{&v.Base, &v.Theirs} {
		if *version, err = withoutEntities(target.Of(side), name, *version, isLeftOut); err != nil {
			return nil, err
		}
	}
	merged, _, err = gitmerge.TheirsWinsKeepingComments(name, v)
	return merged, err
}

// withElementsOf returns a model file that says what another does, but with its own comments, x- keys and lost elements.
func withElementsOf(name string, data, other []byte, isLost func(string) bool) ([]byte, error) {
	doc, _ := domainjson.Parse(name, data)
	source, _ := domainjson.Parse(name, other)
	if doc == nil || source == nil {
		return nil, fmt.Errorf("%s cannot be read", name)
	}
	want, has := source.Model().Clone(), doc.Model().Clone().Elements
	for i := range want.Elements {
		want.Elements[i].ID = 0
	}
	for _, el := range has {
		at := slices.IndexFunc(want.Elements, func(other domainjson.Element) bool { return other.Kind == el.Kind && other.Name == el.Name })
		switch stays := slices.ContainsFunc(slices.Concat([]string{el.Name, el.VariableName}, el.Individuals, el.Elements), isLost); {
		case stays && at >= 0:
			want.Elements[at] = el
		case stays:
			want.Elements = append(want.Elements, el)
		case at >= 0:
			want.Elements[at].ID = el.ID
		}
	}
	return doc.Update(want)
}

// withoutEntities returns a component less the declarations and formulas that go by some names.
func withoutEntities(t target.Target, name string, data []byte, isLeftOut func(names ...string) bool) ([]byte, error) {
	doc, err := t.Open(name, data, bsystem.Scope{})
	if err != nil {
		return nil, err
	}
	c := doc.Component().Clone()
	for _, list := range []*[]bsystem.Declaration{&c.Sets, &c.Constants, &c.Variables} {
		*list = slices.DeleteFunc(*list, func(d bsystem.Declaration) bool { return isLeftOut(d.Name) })
	}
	isCarried := func(c bsystem.Clause) bool { return !isUnread(c) && isLeftOut(namesOf(&c)...) }
	c.Axioms, c.Invariants = slices.DeleteFunc(c.Axioms, isCarried), slices.DeleteFunc(c.Invariants, isCarried)
	if start := c.Event(bsystem.Initialisation); start != nil {
		start.Actions = slices.DeleteFunc(start.Actions, isCarried)
	}
	c.Events = slices.DeleteFunc(c.Events, func(e bsystem.Event) bool { return e.Label == bsystem.Initialisation && len(e.Actions) == 0 })
	return doc.Update(c, doc.Types())
}
