package gitmerge

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A node is an element of a file, with the text around it that goes wherever it goes.
type node struct {
	// key tells it from its siblings, and title names it for the user.
	key, title string
	// hint lets an element with the same content be known under another label. In Rodin it is the internal name.
	hint string
	// rank is the place of its kind among siblings. Order has a meaning only within one rank.
	rank int
	// nameless marks what is known only by its text, so that an edit of it looks like a deletion and an addition.
	nameless bool
	// quiet marks bookkeeping, in which a difference is no change.
	quiet bool

	// text is all of a leaf, or what comes before the items of a list.
	text string
	// meaning is what a leaf says, or a list apart from its items, whatever the layout.
	meaning string
	list    *list

	lead  lead
	trail trail
}

// A lead is the white space before a node, and all from its first comment on.
type lead struct{ space, comments string }

// A trail is a node's separator, with the comments before it and those that end its line.
type trail struct{ before, separator, after string }

// A list is the inside of a node that is merged item by item.
type list struct {
	items []*node
	// opening is the white space before the first item, remarks the comments after the last, and closing all after those.
	opening, remarks, closing string
	// separator goes after an item that has none and is no longer the last. trailing says that the last has one too.
	separator string
	trailing  bool

	unordered bool
	// shared says that when both sides add the list, it takes the items of both.
	shared bool
	// sharedWith, if set, says so of one that both have made from the same start.
	sharedWith func(other *node) bool
	// optional says that no list is the same as an empty one.
	optional bool
	// count, if set, respells a closing that has the number of the items in it.
	count func(closing string, items int) string
	// prepare, if set, sees the matched items before they are merged.
	prepare func([]*entry)
	// respell, if set, makes the merged items fit each other.
	respell func([]*node)
}

func (n *node) items() []*node {
	if n == nil || n.list == nil {
		return nil
	}
	return n.list.items
}

// comments returns those that belong to the node itself.
func (n *node) comments() string {
	return squeeze(n.lead.comments+n.trail.before+n.trail.after) + n.remarks()
}

// remarks returns the comments after the last item.
func (n *node) remarks() string {
	if n.list == nil {
		return ""
	}
	return squeeze(n.list.remarks)
}

type detail bool

const (
	withComments    detail = true
	withoutComments detail = false
)

// digest is the same for two nodes that say the same. Its own comments are no part of it.
func (n *node) digest(d detail) string {
	if n == nil {
		return ""
	}
	var parts []string
	for _, item := range slices.SortedStableFunc(slices.Values(n.items()), func(a, b *node) int { return cmp.Compare(a.rank, b.rank) }) {
		if !item.quiet {
			parts = append(parts, item.whole(d))
		}
	}
	if n.list != nil && n.list.unordered {
		slices.Sort(parts)
	}
	return strconv.Quote(n.meaning) + "(" + strings.Join(parts, "") + ")"
}

// whole is the digest with the node's own comments.
func (n *node) whole(d detail) string {
	if n == nil || d == withoutComments {
		return n.digest(d)
	}
	return n.digest(d) + strconv.Quote(n.comments())
}

// squeeze drops the white space outside strings.
func squeeze(text string) string {
	var inString, isEscaped bool
	return strings.Map(func(r rune) rune {
		if r == '"' && !isEscaped {
			inString = !inString
		}
		if isEscaped = r == '\\' && !isEscaped; !inString && unicode.IsSpace(r) {
			return -1
		}
		return r
	}, text)
}

// source returns the text of a tree.
func (n *node) source(newline string) string {
	w := writer{newline: newline}
	w.node(n, n.lead.space, "")
	return w.String()
}

type writer struct {
	strings.Builder
	newline string
	// inComment says that the text so far ends in a comment that runs to the end of its line.
	inComment bool
}

func (w *writer) node(n *node, space, separator string) {
	w.text(space)
	w.text(n.lead.comments)
	if n.list == nil {
		w.text(n.text)
	} else {
		w.mayEndInComment(n.text)
		w.list(n.list)
	}
	w.mayEndInComment(n.trail.before)
	w.text(separator)
	w.mayEndInComment(n.trail.after)
}

func (w *writer) list(l *list) {
	for i, item := range l.items {
		space, separator := item.lead.space, cmp.Or(item.trail.separator, l.separator)
		if i == 0 {
			space = l.opening
		}
		if i == len(l.items)-1 && !l.trailing {
			separator = ""
		}
		w.node(item, space, separator)
	}
	w.mayEndInComment(l.remarks)
	if l.count != nil {
		w.text(l.count(l.closing, len(l.items)))
	} else {
		w.text(l.closing)
	}
}

// text never lets a comment swallow a neighbour that came from the other side.
func (w *writer) text(text string) {
	if rest := strings.TrimLeft(text, " \t"); w.inComment && rest != "" {
		if w.inComment = false; rest[0] != '\n' && rest[0] != '\r' {
			w.WriteString(w.newline)
		}
	}
	w.WriteString(text)
}

func (w *writer) mayEndInComment(text string) {
	w.text(text)
	if strings.Contains(text, "//") && !strings.HasSuffix(text, "-->") {
		w.inComment = endsInLineComment(text)
	}
}
