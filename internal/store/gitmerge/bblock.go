package gitmerge

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/syntax/btoken"
)

// The parts of a plain block, under whichever keywords, in their order.
const (
	parametersPart = iota + 1
	guardsPart
	actionsPart
)

// plainShapes are one construct, which is spelt by the parts that it has.
var plainShapes = map[string][]int{
	"BEGIN": {actionsPart}, "SELECT THEN": {guardsPart, actionsPart}, "ANY WHERE THEN": {parametersPart, guardsPart, actionsPart},
}

// block reads an event or a substitution that is one block, into its heading, parameters, guards and actions.
func (b bText) block(t tokens) (span, bool) {
	openers := t.outermost(btoken.OpensBlock)
	if len(openers) != 1 || t.closer(openers[0]) != len(t)-1 {
		return span{}, false
	}
	body, last := t[openers[0]:len(t)-1], t[len(t)-1]
	starts, shape := []int{0}, body[0].Text
	for _, at := range body[1:].outermost(func(text string) bool { return slices.Contains([]string{"WHERE", "THEN", "WHEN", "ELSE"}, text) }) {
		starts, shape = append(starts, at+1), shape+" "+body[at+1].Text
	}
	ranks, isPlain := plainShapes[shape]
	if !isPlain && !slices.Contains([]string{"PRE THEN", "ASSERT THEN", "WITNESS THEN"}, shape) {
		return span{}, false
	}
	n, parts := &node{meaning: shape, list: &list{}}, b.sections(body, starts)
	if isPlain {
		n.meaning = "BEGIN"
		n.list.respell = func(items []*node) {
			respellBlock(items, parts[0].lead.space, strings.TrimSuffix(n.list.closing, last.Text))
		}
	}
	for i, rank := range ranks {
		part := parts[i]
		part.meaning, part.key, part.rank = strings.TrimPrefix(part.meaning, part.key), strconv.Itoa(rank), rank
		part.list.shared, part.list.optional = true, rank != actionsPart
	}
	items := parts
	if openers[0] > 0 {
		heading := b.leaf(t[:openers[0]])
		heading.key, heading.title = nameKey, "heading"
		n.hint, items = heading.title, append([]span{heading}, parts...)
		if b.all[0].Text == "REFINEMENT" {
			n.list.sharedWith = func(other *node) bool { return copySameEvent(n, other) }
		}
	}
	return slashLayout.fill(n, b.text, t[0].Start, t[0].Start, items, last.Start, last.End()), true
}

// copySameEvent reports whether two events have a labelled action in common. A refinement leaves out an event
// to which it adds nothing, so two people who each add something both write it anew, round a copy of what it inherits.
func copySameEvent(a, b *node) bool {
	actions := func(event *node) []*node { return event.items()[len(event.items())-1].items() }
	return slices.ContainsFunc(actions(a), func(action *node) bool {
		return bLabel().MatchString(action.lead.comments) &&
			slices.ContainsFunc(actions(b), func(other *node) bool { return other.whole(withComments) == action.whole(withComments) })
	})
}

// respellBlock gives the parts of a plain block the keywords of the shape that they make together.
// One that has become the first, or ceased to be, gets the white space that goes there.
func respellBlock(items []*node, beforeFirst, beforeOthers string) {
	parts := items[slices.IndexFunc(items, func(n *node) bool { return n.rank > 0 }):]
	for shape, ranks := range plainShapes {
		if !slices.EqualFunc(parts, ranks, func(n *node, rank int) bool { return n.rank == rank }) {
			continue
		}
		for i, keyword := range strings.Fields(shape) {
			part := *parts[i]
			if i == 0 && part.title != keyword {
				part.lead.space = beforeFirst
			} else if part.title != keyword {
				part.lead.space = beforeOthers
			}
			part.text, part.title = keyword+strings.TrimPrefix(part.text, part.title), keyword
			parts[i] = &part
		}
	}
}
