package meaning

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

// An item is one member, flag or maplet of a list field.
type item struct {
	text string
	node *formula.Node
}

// list returns a field as a list whose order has no meaning, if it is one.
func (e *Entity) list(f Field) ([]item, bool) {
	switch f {
	case FieldMembers:
		return namedItems(e.Members), true
	case FieldFlags:
		if e.Relation != nil {
			return namedItems(e.Relation.Flags.names()), true
		}
	case FieldValue, FieldInit:
		return listedItems(e.Node(f))
	}
	return nil, false
}

// listIn is list for a field as Values spells it.
func listIn(f Field, text string) ([]item, bool) {
	switch f {
	case FieldMembers, FieldFlags:
		if text == "" {
			return nil, true
		}
		return namedItems(strings.Split(text, listSeparator)), true
	case FieldValue, FieldInit:
		if node, err := formula.Parse(text, f.category(), formula.Unicode); err == nil {
			return listedItems(node)
		}
	}
	return nil, false
}

func namedItems(names []string) []item {
	items := make([]item, len(names))
	for i, name := range names {
		items[i].text = name
	}
	return items
}

// listedItems returns the members of {a, b} or of x ≔ {a, b}.
func listedItems(node *formula.Node) ([]item, bool) {
	if node != nil && node.Op == formula.BecomesEqual && len(node.Args) == 1 {
		node = node.Args[0]
	}
	if node == nil || (node.Op != formula.SetExtension && node.Op != formula.EmptySet) {
		return nil, false
	}
	items := make([]item, len(node.Args))
	for i, member := range node.Args {
		items[i] = item{member.String(), member}
	}
	return items, true
}

func textSet(items []item) map[string]bool {
	set := make(map[string]bool, len(items))
	for _, it := range items {
		set[it.text] = true
	}
	return set
}

func includes(set map[string]bool, items []item) bool {
	return !slices.ContainsFunc(items, func(it item) bool { return !set[it.text] })
}

func sameItems(a, b []item) bool { return includes(textSet(a), b) && includes(textSet(b), a) }

// Shrinks reports whether e's field lacks something that the agreed value had.
func (e *Entity) Shrinks(f Field, agreed string) bool {
	if before, ok := listIn(f, agreed); ok {
		if now, ok := e.list(f); ok {
			return !includes(textSet(now), before)
		}
	}
	return agreed != "" && e.Values()[f] == ""
}

// MergeList returns e with the additions and removals that other made to a list
// field since its agreed value. It fails if the field is no list, or if both
// sides gave one antecedent new, different images.
func (e *Entity) MergeList(f Field, agreed string, other *Entity) (*Entity, bool) {
	before, baseOK := listIn(f, agreed)
	ours, oursOK := e.list(f)
	theirs, theirsOK := other.list(f)
	if !baseOK || !oursOK || !theirsOK {
		return nil, false
	}
	inBefore, inOurs, inTheirs := textSet(before), textSet(ours), textSet(theirs)
	var merged []item
	remapped := map[string]bool{}
	for _, it := range ours {
		if inTheirs[it.text] || !inBefore[it.text] {
			merged = append(merged, it)
		}
		if !inTheirs[it.text] && !inBefore[it.text] && it.antecedent() != "" {
			remapped[it.antecedent()] = true
		}
	}
	for _, it := range theirs {
		if inOurs[it.text] || inBefore[it.text] {
			continue
		}
		if remapped[it.antecedent()] {
			return nil, false
		}
		merged = append(merged, it)
	}
	return e.withList(f, merged), true
}

func (it item) antecedent() string {
	if it.node == nil || it.node.Op != formula.Maplet {
		return ""
	}
	return it.node.Args[0].String()
}

func (e *Entity) withList(f Field, items []item) *Entity {
	texts, nodes := make([]string, len(items)), make([]*formula.Node, len(items))
	for i, it := range items {
		texts[i], nodes[i] = it.text, it.node
	}
	set := formula.New(formula.SetExtension, nodes...)
	if len(items) == 0 {
		set = formula.New(formula.EmptySet)
	}
	return e.With(f, &Entity{
		Members:  texts,
		Relation: &Relation{Flags: flagsNamed(texts)},
		Value:    set,
		Init:     formula.Bind(formula.BecomesEqual, []string{e.Name}, set),
	})
}

// WithMember returns the values with a name among the members, or without it.
func (v Values) WithMember(name string, isMember bool) Values {
	members := strings.Split(v[FieldMembers], listSeparator)
	if slices.Contains(members, name) == isMember {
		return v
	}
	members = slices.DeleteFunc(members, func(member string) bool { return member == name || member == "" })
	if isMember {
		members = append(members, name)
	}
	slices.Sort(members)
	v[FieldMembers] = strings.Join(members, listSeparator)
	return v
}
