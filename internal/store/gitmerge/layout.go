package gitmerge

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// The comments of JSON and B text, and whatever XML allows between two elements.
const (
	slashComment = `(?s:/\*.*?\*/)|//[^\r\n]*`
	xmlFiller    = `(?s:<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>)|[^<\s]+`
)

// A layout matches what may stand between two items: a comment or, as its first group, a separator.
type layout func() *regexp.Regexp

var (
	slashLayout = layout(pattern(slashComment + `|([,;&]|\|\|)`))
	xmlLayout   = layout(pattern(xmlFiller))
)

func isSeparator(match []int) bool { return len(match) > 2 && match[2] >= 0 }

// A span is a node with its place in the text.
type span struct {
	*node
	start, end int
}

// fill makes a list of the items, which stand in text between from and to. The node runs from start to end.
func (y layout) fill(n *node, text string, start, from int, items []span, to, end int) span {
	l, bound := n.list, to
	if len(items) > 0 {
		bound = items[0].start
	}
	from += len(y.restOfLine(text[from:bound]))
	n.text = text[start:from]
	var previous *node
	for _, item := range items {
		gap := y.splitTrail(previous, text[from:item.start])
		comments := strings.TrimLeftFunc(gap, unicode.IsSpace)
		item.lead = lead{gap[:len(gap)-len(comments)], comments}
		l.items, previous, from = append(l.items, item.node), item.node, item.end
	}
	gap := text[from:to]
	if previous != nil {
		gap = y.splitTrail(previous, gap+"\n")
		gap, l.trailing = strings.TrimSuffix(gap, "\n"), previous.trail.separator != ""
	}
	l.remarks = strings.TrimRightFunc(gap, unicode.IsSpace)
	l.closing = gap[len(l.remarks):] + text[to:end]
	l.learnSpacing()
	return span{n, start, end}
}

// learnSpacing lets the first item stand elsewhere, and the last have a neighbour, in the style of the others.
func (l *list) learnSpacing() {
	if len(l.items) == 0 {
		return
	}
	first := l.items[0]
	if l.opening = first.lead.space; !strings.ContainsAny(l.opening, "\r\n") {
		first.lead.space = " "
	}
	if len(l.items) > 1 {
		if l.separator = first.trail.separator; !strings.ContainsAny(l.opening, "\r\n") {
			first.lead.space = l.items[1].lead.space
		}
	}
}

// splitTrail gives a node, which may be nil, its part of the gap after it, and returns the rest.
func (y layout) splitTrail(n *node, gap string) string {
	if n == nil {
		return gap
	}
	for _, found := range y().FindAllStringSubmatchIndex(gap, -1) {
		if isSeparator(found) {
			n.trail.before = strings.TrimRightFunc(gap[:found[0]], unicode.IsSpace)
			n.trail.separator, gap = gap[len(n.trail.before):found[1]], gap[found[1]:]
			break
		}
	}
	n.trail.after = y.restOfLine(gap)
	return gap[len(n.trail.after):]
}

// restOfLine returns the comments that a gap starts with, if nothing but they is left on that line.
func (y layout) restOfLine(gap string) string {
	end := 0
	for _, found := range y().FindAllStringSubmatchIndex(gap, -1) {
		if isSeparator(found) || strings.Trim(gap[end:found[0]], " \t") != "" {
			break
		}
		end = found[1]
	}
	if rest := strings.TrimLeft(gap[end:], " \t"); strings.IndexAny(rest, "\r\n") != 0 {
		return ""
	}
	return gap[:end]
}

var stringOrComment = pattern(`"(?:[^"\\]|\\.)*"|` + slashComment)

func endsInLineComment(text string) bool {
	all := stringOrComment().FindAllStringIndex(text, -1)
	return len(all) > 0 && all[len(all)-1][1] == len(text) && strings.HasPrefix(text[all[len(all)-1][0]:], "//")
}

// pattern puts off the compiling, which would slow the start of every command.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
