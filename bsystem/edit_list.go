package bsystem

import (
	"slices"
	"sort"
	"strings"

	"kaossync/bsystem/formula"
)

// wrapColumn is where a long line of new names is broken.
const wrapColumn = 100

// entry is an item as a list should have it.
type entry struct {
	// old is the item that this one was, perhaps in another list.
	old *item
	// comment is the label comment, with the space after it.
	label, comment string
	// rescued holds the comments from inside a formula that text replaces.
	text, rescued string
	term          *formula.BTerm
	// written says that text is printed from a formula, and not the user's.
	written bool
}

// listEditor turns one list into the wanted entries with the least change.
type listEditor struct {
	*editor
	list *list
	// joint is the layout of the nearest separator so far.
	joint joint
	// lineBreak starts a line for an item.
	lineBreak string
	// ownsComments says that comments inside a removed item go with it.
	ownsComments bool
	out          strings.Builder
}

func (e *editor) newListEditor(l *list, separator, indent string) *listEditor {
	if len(l.items) > 0 {
		if own, ok := indentAt(e.text, l.items[0].from); ok {
			indent = own
		}
	}
	le := &listEditor{editor: e, list: l, lineBreak: e.newline + indent}
	switch separator {
	case ",":
		le.joint = joint{"", separator, " "}
	case ";":
		le.joint = joint{"", separator, le.lineBreak}
	default:
		le.joint = joint{" ", separator, le.lineBreak}
	}
	if len(l.items) > 1 {
		le.learn(le.gapBefore(1))
	}
	return le
}

// isUnchanged reports whether entries are exactly items.
func (e *editor) isUnchanged(items []*item, entries []entry) bool {
	return slices.EqualFunc(items, entries, func(it *item, want entry) bool {
		return want.old == it && want.comment == e.text[it.from:it.start] && want.text == e.source(it)
	})
}

func (le *listEditor) gapBefore(index int) gap {
	start, end := le.list.start, le.list.end
	if index > 0 {
		start = le.list.items[index-1].end
	}
	if index < len(le.list.items) {
		end = le.list.items[index].from
	}
	return splitGap(le.text[start:end])
}

// learn takes the layout of a gap, less its comments.
func (le *listEditor) learn(g gap) {
	if at := g.index(pieceSeparator); at >= 0 {
		le.joint = joint{g[:at].layout(le.newline), g[at].text, g[at+1:].layout(le.newline)}
	}
}

// staying returns, by the index of each old item, the index of the entry that
// stays in its place, or -1. As many stay as can.
func (le *listEditor) staying(entries []entry) []int {
	previous := make([]int, len(entries))
	// tails[n] is the entry that ends the best rising run of length n+1.
	var tails []int
	for i, want := range entries {
		if want.old == nil || want.old.list != le.list {
			continue
		}
		n := sort.Search(len(tails), func(n int) bool { return entries[tails[n]].old.index > want.old.index })
		if previous[i] = -1; n > 0 {
			previous[i] = tails[n-1]
		}
		if n == len(tails) {
			tails = append(tails, i)
		}
		tails[n] = i
	}
	stays := slices.Repeat([]int{-1}, len(le.list.items))
	if len(tails) > 0 {
		for i := tails[len(tails)-1]; i >= 0; i = previous[i] {
			stays[entries[i].old.index] = i
		}
	}
	return stays
}

// edit returns the new text of a list that has items, and is to have some.
func (le *listEditor) edit(entries []entry) string {
	stays := le.staying(entries)
	var g gap
	if slices.Max(stays) < 0 {
		// The first entry takes the place of the first item.
		stays[0] = 0
	}
	next := 0
	le.out.Grow(le.list.end - le.list.start)
	for i, it := range le.list.items {
		before := le.gapBefore(i)
		g = append(g, before...)
		if stays[i] < 0 {
			g = append(g, le.remains(it)...)
			continue
		}
		if stays[i] > next {
			le.learn(before)
		}
		le.fill(g, next > 0, entries[next:stays[i]], true)
		le.writeInPlace(it, entries[stays[i]])
		g, next = g[:0], stays[i]+1
	}
	if last := len(le.list.items) - 1; last > 0 {
		le.learn(le.gapBefore(last))
	}
	le.fill(append(g, le.gapBefore(len(le.list.items))...), true, entries[next:], false)
	return le.out.String()
}

// keptComments returns the user's comments inside an item that leaves its place.
func (le *listEditor) keptComments(it *item) string {
	if le.ownsComments || it.isClaimed {
		return ""
	}
	return le.commentsIn(it.start, it.end, le.lineBreak)
}

func (le *listEditor) remains(it *item) gap {
	hole := piece{kind: pieceHole}
	return slices.Concat(gap{hole}, splitGap(le.keptComments(it)), gap{hole})
}

func (le *listEditor) writeInPlace(it *item, want entry) {
	if want.old != it {
		le.write(want)
		le.out.WriteString(le.keptComments(it))
		return
	}
	le.out.WriteString(want.comment)
	le.out.WriteString(want.text + want.rescued)
}

// write puts an entry in a new place, where its label goes on the same line.
func (le *listEditor) write(want entry) {
	comment := want.comment
	if countNewlines(comment) > 0 {
		if comment = ""; want.label != "" {
			comment = labelComment(want.label, le.encoding) + " "
		}
	}
	le.out.WriteString(comment)
	le.out.WriteString(want.text + want.rescued)
}

func (le *listEditor) writeAll(entries []entry) {
	width, size, joint := 0, 0, le.joint.String()
	for i := range entries {
		size += len(entries[i].comment) + len(entries[i].text) + len(joint)
	}
	le.out.Grow(size)
	for i, want := range entries {
		between := joint
		if width += len(want.text) + len(between); i > 0 && width > wrapColumn && countNewlines(between) == 0 {
			between, width = le.joint.before+le.joint.separator+le.lineBreak, len(want.text)
		}
		if i > 0 {
			le.out.WriteString(between)
		}
		le.write(want)
	}
}

// fill writes a gap and the entries that are inserted there. Comments stay on
// the line of the item before them, or above the item after them.
func (le *listEditor) fill(g gap, afterItem bool, inserted []entry, beforeItem bool) {
	g.keepSeparator(afterItem && beforeItem)
	if hole := g.index(pieceHole); !afterItem && 0 <= hole && hole < g.index(pieceNewline) && !g.has(pieceComment) {
		// The first item was on the line that opens the list, and so the next moves up.
		g = g[:hole]
	}
	if g = g.closeHoles(); len(inserted) == 0 {
		le.out.WriteString(g.String())
		return
	}
	cut := g.index(pieceNewline)
	head, tail := g[:max(cut, 0)], g[max(cut, 0):]
	j := le.joint
	trailing := j.before + j.separator
	var before, after string
	switch {
	case !afterItem && cut >= 0 && j.trails():
		before, after = head.String()+j.after, trailing+tail.String()
	case beforeItem && (!afterItem || cut < 0):
		before, after = g.String(), j.String()
	case beforeItem && head.has(pieceSeparator):
		before, after = head.String()+le.breakAfter(j), j.inline()+tail.String()
	case j.leads():
		before, after = head.String()+j.String(), tail.String()
	case j.trails() || head.has(pieceComment):
		before, after = trailing+head.String()+le.breakAfter(j), tail.String()
	default:
		before, after = j.String(), g.String()
	}
	le.out.WriteString(before)
	le.writeAll(inserted)
	le.out.WriteString(after)
}

func (le *listEditor) breakAfter(j joint) string {
	if j.trails() {
		return j.after
	}
	return le.lineBreak
}
