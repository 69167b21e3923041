package bsystem

import (
	"slices"
	"strings"
	"unicode/utf8"

	"kaossync/internal/syntax/btoken"
)

type pieceKind uint8

const (
	pieceSpace pieceKind = iota
	pieceNewline
	pieceComment
	pieceSeparator
	// pieceHole is where something was removed.
	pieceHole
)

type piece struct {
	kind pieceKind
	text string
}

// gap is the text between two items of a list, or between an item and the list's edge.
type gap []piece

// splitGap cuts text that holds only spaces, comments and a separator.
func splitGap(text string) (g gap) {
	for text != "" {
		next := piece{kind: pieceNewline, text: text[:newlineSize(text)]}
		switch blanks := len(text) - len(strings.TrimLeftFunc(text, isBlank)); {
		case next.text != "":
		case blanks > 0:
			next = piece{pieceSpace, text[:blanks]}
		case strings.HasPrefix(text, "/*"):
			next = piece{pieceComment, text[:strings.Index(text[2:], "*/")+4]}
		case strings.HasPrefix(text, "//"):
			next = piece{pieceComment, text}
			if end := strings.IndexAny(text, "\r\n"); end >= 0 {
				next.text = text[:end]
			}
		case strings.HasPrefix(text, "||"):
			next = piece{pieceSeparator, "||"}
		default:
			_, size := utf8.DecodeRuneInString(text)
			next = piece{pieceSeparator, text[:size]}
		}
		g, text = append(g, next), text[len(next.text):]
	}
	return g
}

func isBlank(r rune) bool { return btoken.IsSpace(r) && r != '\n' && r != '\r' }

func newlineSize(text string) int {
	switch {
	case strings.HasPrefix(text, "\r\n"):
		return 2
	case strings.HasPrefix(text, "\n"), strings.HasPrefix(text, "\r"):
		return 1
	}
	return 0
}

// indentAt returns the blanks before offset, and whether they are all that its line has before it.
func indentAt(text string, offset int) (string, bool) {
	before := strings.TrimRight(text[:offset], " \t")
	return text[len(before):offset], before == "" || newlineSize(before[len(before)-1:]) > 0
}

func (g gap) String() string {
	var text strings.Builder
	for _, p := range g {
		text.WriteString(p.text)
	}
	return text.String()
}

func (g gap) index(kind pieceKind) int {
	return slices.IndexFunc(g, func(p piece) bool { return p.kind == kind })
}

func (g gap) has(kind pieceKind) bool { return g.index(kind) >= 0 }

func (g gap) hasText() bool { return g.has(pieceComment) || g.has(pieceSeparator) }

// leads reports whether the separator is on a later line than the item before it.
func (g gap) leads() bool {
	return g.has(pieceNewline) && g.index(pieceNewline) < g.index(pieceSeparator)
}

// keepSeparator makes holes of all separators but one: the first, or the last
// if the gap puts them at the start of lines. It keeps none unless needed.
func (g gap) keepSeparator(needed bool) {
	kept, leads := -1, g.leads()
	for i, p := range g {
		if p.kind == pieceSeparator && needed && (kept < 0 || leads) {
			kept = i
		}
	}
	for i, p := range g {
		if p.kind == pieceSeparator && i != kept {
			g[i] = piece{kind: pieceHole}
		}
	}
}

// closeHoles removes the lines that are left empty, and the spaces round each hole.
func (g gap) closeHoles() (closed gap) {
	for first := true; ; first = false {
		end := g.index(pieceNewline)
		if end < 0 {
			return append(closed, g.closeLine(!first, true)...)
		}
		if line := g[:end]; first || line.hasText() || !line.has(pieceHole) {
			closed = append(append(closed, line.closeLine(!first, false)...), g[end])
		}
		g = g[end+1:]
	}
}

// closeLine keeps the space on the left of a hole at the start of a line or
// before an item, and otherwise that on its right.
func (g gap) closeLine(startsLine, beforeItem bool) (closed gap) {
	isFiller := func(p piece) bool { return p.kind == pieceSpace || p.kind == pieceHole }
	for start := 0; start < len(g); {
		end := start + 1
		for end < len(g) && isFiller(g[start]) && isFiller(g[end]) {
			end++
		}
		filler := g[start:end]
		switch atEnd := end == len(g); {
		case !filler.has(pieceHole):
			closed = append(closed, filler...)
		case startsLine && start == 0, atEnd && beforeItem:
			closed = append(closed, filler[:filler.index(pieceHole)]...)
		case !atEnd && filler[len(filler)-1].kind == pieceSpace:
			closed = append(closed, filler[len(filler)-1])
		case !atEnd && g[end].kind == pieceComment:
			closed = append(closed, piece{pieceSpace, " "})
		}
		start = end
	}
	return closed
}

// layout returns the white space of a gap as it would be without its comments.
func (g gap) layout(newline string) string {
	breaks, space, blank := 0, "", false
	for i, p := range g {
		switch {
		case p.kind == pieceNewline && blank:
			breaks, space = 2, ""
		case p.kind == pieceNewline:
			breaks, space, blank = max(breaks, 1), "", true
		case p.kind != pieceSpace:
			blank = false
		case i == 0 || g[i-1].kind == pieceNewline:
			space = p.text
		}
	}
	return strings.Repeat(newline, breaks) + space
}

// joint is the layout of a separator: what stands before and after it.
type joint struct{ before, separator, after string }

func (j joint) String() string { return j.before + j.separator + j.after }

func (j joint) leads() bool { return countNewlines(j.before) > 0 }

func (j joint) trails() bool { return !j.leads() && countNewlines(j.after) > 0 }

// inline returns the separator as it stands at the end of an item's line.
func (j joint) inline() string {
	if j.leads() {
		return " " + j.separator
	}
	return j.before + j.separator
}
