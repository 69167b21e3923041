package gitmerge

import (
	"cmp"
	"slices"
	"strings"
)

// A merger makes one tree of three, and ends each clash in favour of its winner.
type merger struct {
	winner version
	// keepsComments ends a clash of comments by keeping the loser's new ones too.
	keepsComments bool
	clashes       []Clash
}

func (m *merger) clash(path []string, cause Cause) {
	titles := slices.DeleteFunc(slices.Clone(path), func(title string) bool { return title == "" })
	if clash := (Clash{cmp.Or(strings.Join(titles, ", "), "the file"), cause}); !slices.Contains(m.clashes, clash) {
		m.clashes = append(m.clashes, clash)
	}
}

// merge returns what becomes of an element, or nil.
func (m *merger) merge(e *entry, path []string) *node {
	nodes := e.nodes
	path = append(slices.Clip(path), e.either().title)
	switch {
	case nodes[ours] != nil && nodes[theirs] != nil:
		return m.combine(nodes, path)
	case nodes[base] == nil:
		return cmp.Or(nodes[ours], nodes[theirs])
	}
	keeper, cause := ours, TheirsDeleted
	if nodes[ours] == nil {
		keeper, cause = theirs, OursDeleted
	}
	switch kept := nodes[keeper]; {
	case kept == nil || kept.whole(withComments) == nodes[base].whole(withComments):
		return nil
	case kept.quiet:
		return nodes[ours]
	case kept.list != nil && kept.list.optional && isAlike(kept, nodes[base]) && kept.comments() == nodes[base].comments():
		nodes[keeper.other()] = nodes[base].with(nil)
		if merged := m.combine(nodes, path); len(merged.items()) > 0 {
			return merged
		}
		return nil
	}
	m.clash(path, cause)
	return nodes[m.winner]
}

// isAlike reports whether two nodes are lists that differ only in their items.
func isAlike(a, b *node) bool { return a.list != nil && b.list != nil && a.meaning == b.meaning }

// with returns a copy of a list that has other items.
func (n *node) with(items []*node) *node {
	copied, l := *n, *n.list
	copied.list, l.items = &l, items
	return &copied
}

// combine merges an element that both sides have.
func (m *merger) combine(nodes versions[*node], path []string) *node {
	cause := BothChanged
	if nodes[base] == nil {
		cause = BothAdded
	}
	// choose returns the side that changed what a part says, or else how it is spelt.
	choose := func(says, spelling func(*node) string) *node {
		switch said := each(nodes, says); {
		case said[ours] == said[theirs]:
			return nodes[changed(each(nodes, spelling))]
		case said[ours] == said[base] || said[theirs] == said[base] || nodes[ours].quiet:
			return nodes[changed(said)]
		}
		m.clash(path, cause)
		return nodes[m.winner]
	}
	var merged node
	if isMergedInside(nodes) {
		inside := m.mergeItems(nodes, path)
		if inside == nil {
			return nil
		}
		merged = *inside
		remarks := func(n *node) string { return n.list.remarks }
		merged.list.remarks = remarks(choose(squeezed(remarks), remarks))
	} else {
		merged = *choose(func(n *node) string { return n.digest(withComments) + n.remarks() }, func(n *node) string { return n.text })
	}
	leadComments := func(n *node) string { return n.lead.comments }
	trailComments := func(n *node) string { return n.trail.before + n.trail.after }
	merged.lead = choose(squeezed(leadComments), func(n *node) string { return n.lead.space + n.lead.comments }).lead
	merged.trail = choose(squeezed(trailComments), func(n *node) string { return n.trail.separator + trailComments(n) }).trail
	for _, comment := range m.missingComments(each(nodes, leadComments), merged.lead.comments) {
		if endsInLineComment(comment) && !strings.Contains(merged.lead.space, "\n") {
			comment += "\n"
		}
		merged.lead.comments = comment + cmp.Or(merged.lead.space, " ") + merged.lead.comments
	}
	return &merged
}

// missingComments returns those that the loser has added to a text and the merge lacks, if they are to be kept.
func (m *merger) missingComments(texts versions[string], merged string) []string {
	if !m.keepsComments {
		return nil
	}
	return slices.DeleteFunc(stringOrComment().FindAllString(texts[m.winner.other()], -1), func(found string) bool {
		return found[0] == '"' || strings.Contains(texts[base], found) || strings.Contains(merged, found)
	})
}

func isMergedInside(nodes versions[*node]) bool {
	if !isAlike(nodes[ours], nodes[theirs]) {
		return false
	}
	if l := nodes[ours].list; nodes[base] == nil {
		return l.shared || l.sharedWith != nil && l.sharedWith(nodes[theirs])
	}
	return isAlike(nodes[base], nodes[ours])
}

// each gives "" for a version that lacks the node.
func each(nodes versions[*node], part func(*node) string) (parts versions[string]) {
	for v, n := range nodes {
		if n != nil {
			parts[v] = part(n)
		}
	}
	return parts
}

func squeezed(part func(*node) string) func(*node) string {
	return func(n *node) string { return squeeze(part(n)) }
}

// mergeItems returns the list with the items of both sides, or nil if it goes with its last item.
func (m *merger) mergeItems(lists versions[*node], path []string) *node {
	l, orders := lists[ours].list, match(lists)
	order, agree := mergeOrder(orders, m.winner)
	if l.unordered && !agree {
		order, _ = mergeOrder(orders, ours)
	} else if !agree {
		m.clash(path, BothReordered)
	}
	if l.prepare != nil {
		l.prepare(order)
	}
	contested := m.takenKeys(order, path)
	if !l.unordered {
		contested = append(contested, m.rivalHeirs(orders[base], path)...)
	}
	var items []*node
	for _, e := range order {
		item := e.nodes[m.winner]
		if !slices.Contains(contested, e) {
			item = m.merge(e, path)
		}
		if item != nil {
			items = append(items, item)
		}
	}
	if len(items) == 0 && len(l.items) > 0 && len(lists[theirs].items()) > 0 {
		if l.optional {
			return nil
		} else if l.separator != "" {
			m.clash(path, BothEmptied)
			items = lists[m.winner].items()
		}
	}
	if l.respell != nil {
		items = slices.Clone(items)
		l.respell(items)
	}
	return frameFor(lists, len(items) > 0).with(items)
}

// frameFor picks the side whose brackets and spacing the merged items get.
func frameFor(lists versions[*node], hasItems bool) *node {
	side := changed(each(lists, func(n *node) string { return n.text + n.list.opening + n.list.closing }))
	if hasItems != (len(lists[side].items()) > 0) {
		side = side.other()
	}
	return lists[side]
}

// takenKeys finds the elements that would share a label, as when one side relabels and the other adds.
func (m *merger) takenKeys(order []*entry, path []string) (contested []*entry) {
	newKey := func(e *entry, side version) string {
		if n := e.nodes[side]; n != nil && (e.nodes[base] == nil || e.nodes[base].key != n.key) {
			return n.key
		}
		return ""
	}
	takers := map[string]*entry{}
	for _, e := range order {
		if key := newKey(e, ours); key != newKey(e, theirs) {
			takers[key] = e
		}
	}
	delete(takers, "")
	for _, e := range order {
		if taker := takers[newKey(e, theirs)]; taker != nil && newKey(e, theirs) != newKey(e, ours) {
			m.clash(append(slices.Clip(path), e.nodes[theirs].title), BothAdded)
			contested = append(contested, taker, e)
		}
	}
	return contested
}

// rivalHeirs finds the elements that both sides deleted, but did not replace by the same.
func (m *merger) rivalHeirs(earlier []*entry, path []string) (contested []*entry) {
	for _, e := range earlier {
		if e.nodes[ours] != nil || e.nodes[theirs] != nil || e.heirs[ours] == e.heirs[theirs] {
			continue
		}
		cause := BothChanged
		if e.heirs[ours] == nil {
			cause = OursDeleted
		} else if e.heirs[theirs] == nil {
			cause = TheirsDeleted
		}
		m.clash(append(slices.Clip(path), e.nodes[base].title), cause)
		contested = append(contested, e.heirs[ours], e.heirs[theirs])
	}
	return contested
}
